//! Writing, an axiom on a line.

use std::io::{self, BufWriter, Write};

use surnia_owl::{AxiomRef, Factory, Node, Ontology, Prefixes, Tag};
use surnia_tables::text;

/// Writes a document. Functional syntax holds every ontology.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<()> {
    let prefixes = Prefixes::new(&ontology.prefixes);
    let header = &ontology.header;
    let renderer = Renderer { factory, prefixes: &prefixes };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    for (prefix, namespace) in prefixes.iter() {
        writeln!(out, "Prefix({prefix}:=<{namespace}>)")?;
    }
    let names =
        header.iri.iter().chain(header.iri.and(header.version.as_ref())).map(|&iri| factory.dictionary.text(iri));
    writeln!(out, "\nOntology({}", names.collect::<Vec<_>>().join(" "))?;
    for &import in &header.imports {
        writeln!(out, "Import({})", factory.dictionary.text(import))?;
    }

    let mut line = String::new();
    let mut put = |fill: &dyn Fn(&mut String)| {
        line.clear();
        fill(&mut line);
        line.push('\n');
        out.write_all(line.as_bytes())
    };
    for &annotation in &header.annotations {
        put(&|line| renderer.push_node(line, annotation))?;
    }
    ontology.try_for_each(factory, |axiom| put(&|line| renderer.push_axiom(line, axiom)))?;
    writeln!(out, ")")?;
    out.flush()
}

/// Gives the text of axioms and expressions.
pub struct Renderer<'a> {
    /// Their nodes.
    pub factory: &'a Factory,
    /// The prefixes to shorten IRIs with.
    pub prefixes: &'a Prefixes,
}

impl Renderer<'_> {
    /// Appends an axiom.
    pub fn push_axiom(&self, out: &mut String, AxiomRef { tag, arguments, annotations }: AxiomRef<'_>) {
        out.extend([tag.name(), "("]);
        self.push_annotations(out, annotations);
        match (tag, arguments) {
            (Tag::Declaration, &[entity]) => self.push_wrapped(out, entity),
            (Tag::HasKey, [class, properties @ ..]) => {
                self.push_node(out, *class);
                for is_data in [false, true] {
                    out.push_str(" (");
                    self.push_all(
                        out,
                        properties.iter().filter(|property| (property.tag() == Tag::DataProperty) == is_data),
                    );
                    out.push(')');
                }
            }
            _ => self.push_all(out, arguments),
        }
        out.push(')');
    }

    /// Appends anything but an axiom.
    pub fn push_node(&self, out: &mut String, node: Node) {
        match self.factory.open(node) {
            (Tag::Number, _) => out.push_str(&node.as_number().unwrap_or_default().to_string()),
            (Tag::Literal, _) => self.push_literal(out, node),
            (Tag::AnonymousIndividual, _) => out.push_str(self.factory.text(node)),
            (Tag::Variable, _) => self.push_wrapped(out, node),
            (tag, _) if tag.is_leaf() => self.push_iri(out, self.factory.iri_of(node).unwrap_or_default()),
            (Tag::FacetRestriction | Tag::Annotations, parts) => self.push_all(out, parts),
            (Tag::Annotation, [parts @ .., annotations]) => {
                out.push_str("Annotation(");
                self.push_annotations(out, *annotations);
                self.push_all(out, parts);
                out.push(')');
            }
            (tag, arguments) => {
                out.extend([tag.name(), "("]);
                self.push_all(out, arguments);
                out.push(')');
            }
        }
    }

    fn push_all<'n>(&self, out: &mut String, nodes: impl IntoIterator<Item = &'n Node>) {
        for (position, &node) in nodes.into_iter().enumerate() {
            if position > 0 {
                out.push(' ');
            }
            self.push_node(out, node);
        }
    }

    fn push_annotations(&self, out: &mut String, annotations: Node) {
        for &annotation in self.factory.arguments(annotations) {
            self.push_node(out, annotation);
            out.push(' ');
        }
    }

    fn push_wrapped(&self, out: &mut String, leaf: Node) {
        out.extend([leaf.tag().name(), "("]);
        self.push_iri(out, self.factory.iri_of(leaf).unwrap_or_default());
        out.push(')');
    }

    fn push_iri(&self, out: &mut String, iri: &str) {
        out.extend(self.prefixes.shorten(iri).map_or(["<", iri, ">"], |(prefix, local)| [prefix, ":", local]));
    }

    fn push_literal(&self, out: &mut String, literal: Node) {
        let Some(parts) = text::literal(self.factory.text(literal)) else { return };
        out.push('"');
        let mut rest = &*parts.lexical;
        while let Some(at) = memchr::memchr2(b'"', b'\\', rest.as_bytes()) {
            out.extend([&rest[..at], "\\", &rest[at..=at]]);
            rest = &rest[at + 1..];
        }
        out.extend([rest, "\""]);
        if let Some(language) = parts.language {
            out.extend(["@", language]);
        } else if text::is_typed_literal(self.factory.text(literal)) {
            out.push_str("^^");
            self.push_iri(out, parts.datatype);
        }
    }
}
