//! For the tests of readers and writers: seeded random ontologies, and a form in which two can be compared.

use std::collections::BTreeSet;

use crate::{Builder, Factory, Node, Notes, Ontology, Repeat, Sort, Tag};

/// One line for each axiom and each part of the header, whatever the factory. Blank nodes have no label.
pub fn comparable(ontology: &Ontology, factory: &Factory) -> BTreeSet<String> {
    let header = &ontology.header;
    let iris = [("Ontology", header.iri), ("Version", header.version)].into_iter();
    let iris = iris.chain(header.imports.iter().map(|&import| ("Import", Some(import))));
    let mut lines: BTreeSet<String> =
        iris.filter_map(|(what, iri)| Some(format!("{what}({})", factory.dictionary.text(iri?)))).collect();
    lines.extend(header.annotations.iter().map(|&annotation| shown(annotation, factory)));
    ontology.for_each(factory, |axiom| {
        lines.insert(applied(axiom.tag, axiom.arguments, factory) + &shown(axiom.annotations, factory));
    });
    lines
}

fn shown(node: Node, factory: &Factory) -> String {
    match node.tag() {
        _ if node == Node::UNANNOTATED => String::new(),
        Tag::AnonymousIndividual => "_:".to_owned(),
        Tag::Number => node.as_number().unwrap_or_default().to_string(),
        Tag::Iri | Tag::Literal => factory.text(node).to_owned(),
        tag if tag.is_leaf() => format!("{}{}", tag.name(), factory.text(node)),
        tag => applied(tag, factory.arguments(node), factory),
    }
}

fn applied(tag: Tag, arguments: &[Node], factory: &Factory) -> String {
    let mut arguments: Vec<String> = arguments.iter().map(|&argument| shown(argument, factory)).collect();
    if let Some((_, Repeat::Set(_))) = tag.signature().rest {
        arguments[tag.signature().fixed.len()..].sort_unstable();
    }
    format!("{}({})", tag.name(), arguments.join(" "))
}

/// An ontology of up to 12 random axioms of any kind. Each entity has one kind and is declared, and no set has a repeat.
pub fn random(seed: u64, factory: &mut Factory) -> Ontology {
    let mut notes = Notes::default();
    let mut random = Random { state: seed, builder: Builder::new("", None, factory, &mut notes) };
    let [iri, version, import] =
        ["", "/1", "/other"].map(|end| random.builder.factory.iri(&format!("http://example.com/o{end}")));
    random.builder.ontology.prefixes.insert(String::new(), "http://example.com/o#".to_owned());
    if random.below(4) > 0 {
        let version = (random.below(2) == 0).then_some(version);
        let imports = vec![import; random.below(2)];
        random.builder.ontology.header =
            crate::Header { iri: Some(iri), version, imports, annotations: random.annotations(2) };
    }
    for _ in 0..random.below(13) {
        let tag = random.tag(Sort::Axiom, 1);
        let arguments = random.arguments(tag, 2);
        let annotations = random.annotations(2);
        random.builder.add(tag, &arguments, &annotations).expect("the arguments fit");
    }
    random.builder.finish()
}

struct Random<'a> {
    state: u64,
    builder: Builder<'a>,
}

impl Random<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn tag(&mut self, sort: Sort, depth: usize) -> Tag {
        let all: Vec<Tag> = Tag::ALL.iter().copied().filter(|&tag| sort.admits(tag)).collect();
        let leaves: Vec<Tag> = all.iter().copied().filter(|tag| tag.is_leaf()).collect();
        let wants_leaf = !leaves.is_empty() && (depth == 0 || self.below(2) == 0);
        self.pick(if wants_leaf { &leaves } else { &all })
    }

    fn annotations(&mut self, depth: usize) -> Vec<Node> {
        let count = if depth == 0 { 0 } else { self.pick(&[0, 0, 0, 1, 2]) };
        let annotation = |_| {
            let [property, value] = [Sort::AnnotationProperty, Sort::AnnotationValue].map(|sort| self.node(sort, 0));
            let inner = self.annotations(depth - 1);
            let inner = self.builder.make(Tag::Annotations, &inner).expect("they are annotations");
            self.builder.make(Tag::Annotation, &[property, value, inner]).expect("the arguments fit")
        };
        Vec::from_iter((0..count).map(annotation).collect::<BTreeSet<_>>())
    }

    fn arguments(&mut self, tag: Tag, depth: usize) -> Vec<Node> {
        let signature = tag.signature();
        let mut arguments: Vec<Node> = signature.fixed.iter().map(|&sort| self.node(sort, depth)).collect();
        let Some((sort, repeat)) = signature.rest else { return arguments };
        let wanted =
            signature.fewest() + self.below(2) + usize::from(matches!(repeat, Repeat::Set(0) | Repeat::List(0)));
        while arguments.len() < wanted {
            let next = self.node(sort, depth);
            if !matches!(repeat, Repeat::Set(_)) || !arguments.contains(&next) {
                arguments.push(next);
            }
        }
        arguments
    }

    fn node(&mut self, sort: Sort, depth: usize) -> Node {
        const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
        let tag = self.tag(sort, depth);
        let number = self.below(4);
        let node = match tag {
            Tag::Number => Ok(Node::number(number as u32)),
            Tag::AnonymousIndividual => Ok(self.builder.anonymous(&number.to_string())),
            Tag::Literal => self.literal(),
            Tag::Datatype if number == 0 => {
                return self.builder.leaf(tag, &format!("{XSD}integer")).expect("it is an IRI");
            }
            Tag::FacetRestriction => {
                let facet = self.pick(&["minInclusive", "maxExclusive", "length", "pattern"]);
                let facet = Node::leaf(Tag::Iri, self.builder.factory.iri(&format!("{XSD}{facet}")));
                self.literal().and_then(|value| self.builder.make(tag, &[facet, value]))
            }
            _ if tag.is_leaf() => {
                let namespace = if number == 3 { "urn:odd:é/(" } else { "http://example.com/o#" };
                self.builder.leaf(tag, &format!("{namespace}{}{number}", tag.name()))
            }
            _ => {
                let arguments = self.arguments(tag, depth.saturating_sub(1));
                self.builder.make(tag, &arguments)
            }
        };
        let node = node.expect("the parts fit");
        if tag.is_entity() {
            self.builder.add(Tag::Declaration, &[node], &[]).expect("it is an entity");
        }
        node
    }

    fn literal(&mut self) -> Result<Node, surnia_diagnostic::Fault> {
        let lexical =
            self.pick(&["", "7", "07", "-1.50", "true", " a \"b\" \\ 'c' ", "<é&>\t#{x} ! (y)", "two\nlines\r\n"]);
        match self.pick(&["", "", "@en-gb", "integer", "decimal", "boolean", "float"]) {
            language @ ("" | "@en-gb") => self.builder.string(lexical, language.trim_start_matches('@')),
            datatype => {
                let datatype = self.builder.factory.iri(&format!("http://www.w3.org/2001/XMLSchema#{datatype}"));
                self.builder.typed(lexical, datatype)
            }
        }
    }
}
