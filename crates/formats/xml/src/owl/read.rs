//! Reading. An element's children leave their nodes on a stack, and its constructor's signature checks them.

use oxrdf::vocab::xsd;
use surnia_diagnostic::Fault;
use surnia_owl::{Builder, Factory, MAX_DEPTH, Malformed, Node, Notes, Ontology, Sort, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::PREFIXES;

use super::iris::Iris;
use super::{OWL_NAMESPACE, drafts};
use crate::xml::{
    Element, Handler, Location, Parser, RDF_NAMESPACE, Scope, Unlocated, excerpt, is_space, with_line_feeds,
};

/// Reads a document.
pub fn read(text: &str, base: Option<&str>, factory: &mut Factory, notes: &mut Notes) -> Result<Ontology, Fault> {
    let text = with_line_feeds(text);
    let mut reader = Reader {
        builder: Builder::new(&text, None, factory, notes),
        iris: Iris::default(),
        frames: Vec::new(),
        stack: Vec::new(),
        content: String::new(),
        skipped: 0,
        namespace: String::new(),
    };
    Parser::new(base).parse(&text, &mut reader)?;
    Ok(reader.builder.finish())
}

#[derive(Clone, Copy)]
enum Kind {
    Ontology,
    Prefix,
    Import,
    Iri,
    AbbreviatedIri,
    Literal(Option<TermId>),
    Leaf(Node),
    Constructor(Tag),
    /// Of the drafts: the axiom's annotations, an entity, and the entity's annotations.
    EntityAnnotation,
    /// Of the drafts: `Label` or `Comment`, which may hold its text directly.
    Remark,
}

struct Frame {
    kind: Kind,
    /// Where the element starts in the text.
    offset: usize,
    /// The length of the stack before its arguments.
    below: usize,
}

struct Reader<'a> {
    builder: Builder<'a>,
    iris: Iris,
    frames: Vec<Frame>,
    stack: Vec<Node>,
    /// The text of the innermost element.
    content: String,
    /// The number of open elements that are being passed over.
    skipped: usize,
    /// That of the root, which in a draft is not OWL's.
    namespace: String,
}

impl Reader<'_> {
    /// The value of an attribute, whatever its prefix.
    fn attribute<'e>(&mut self, element: &'e Element<'_>, wanted: &str) -> Option<&'e str> {
        let named = || element.attributes.iter().filter(|(name, _)| !name.starts_with("xml"));
        named().find(|(name, _)| local(name) == wanted).map(|(_, value)| &**value).or_else(|| {
            let (name, value) = named().find(|(name, _)| drafts::modern_name(local(name)) == Some(wanted))?;
            self.builder.repair(drafts::REPAIR, name);
            Some(value)
        })
    }

    fn required<'e>(&mut self, element: &'e Element<'_>, wanted: &str) -> Result<&'e str, Unlocated> {
        let missing = || Unlocated::new(format_args!("`{}` needs the attribute `{wanted}`", element.name));
        self.attribute(element, wanted).ok_or_else(missing)
    }

    fn iri(&mut self, reference: &str, scope: &Scope, location: &Location<'_>) -> Result<TermId, Unlocated> {
        self.iris.full(reference, &mut self.builder, scope, location)
    }

    /// The IRI that an element has in one attribute or the other.
    fn named(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<TermId, Unlocated> {
        match self.required(element, "IRI") {
            Ok(reference) => self.iri(reference, scope, location),
            Err(missing) => {
                let name = self.attribute(element, "abbreviatedIRI").ok_or(missing)?;
                self.iris.abbreviated(name, &mut self.builder, scope, location)
            }
        }
    }

    fn ontology(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<Kind, Unlocated> {
        let (prefix, name) = element.name.split_once(':').unwrap_or(("", element.name));
        if name != "Ontology" {
            let cause = format!("expected `Ontology` as the root element, found `{}`", excerpt(element.name));
            return Err(Unlocated::new(cause).with_hint("if the file is not OWL/XML, name its syntax with --from"));
        }
        let namespace = scope.namespaces.namespace(prefix);
        namespace.clone_into(&mut self.namespace);
        if namespace != OWL_NAMESPACE {
            let kind = "the elements are not in OWL's namespace, and were read as if they were";
            self.builder.repair(kind, format_args!("<{namespace}>"));
        }
        for (name, is_version) in [("ontologyIRI", false), ("versionIRI", true)] {
            let mut reference = self.attribute(element, name);
            if reference.is_none() && !is_version {
                reference = self.attribute(element, "IRI");
            }
            let Some(reference) = reference else { continue };
            let iri = self.iri(reference, scope, location)?;
            let header = &mut self.builder.ontology.header;
            match (is_version, header.iri, header.version) {
                (false, None, _) => header.iri = Some(iri),
                (true, Some(_), None) => header.version = Some(iri),
                _ => {
                    self.builder.loss("an ontology cannot have this IRI or version IRI, so it was left out", reference);
                }
            }
            if !is_version && scope.base() == Some(reference) {
                self.iris.stem = Some(reference.to_owned());
            }
        }
        Ok(Kind::Ontology)
    }

    /// Whether the prefix of an element puts it into another language.
    fn is_foreign(&self, name: &str, scope: &Scope) -> bool {
        let Some((prefix, _)) = name.split_once(':') else { return false };
        ![OWL_NAMESPACE, &self.namespace, ""].contains(&scope.namespaces.namespace(prefix))
    }

    /// What an element below the root is, if it is anything. Its attributes that are arguments go onto the stack.
    fn kind(
        &mut self,
        element: &Element<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Option<Kind>, Unlocated> {
        let written = local(element.name);
        if self.is_foreign(element.name, scope) {
            return Ok(None);
        }
        let name = drafts::modern_name(written).inspect(|_| self.builder.repair(drafts::REPAIR, written));
        let is_topmost = self.frames.len() == 1;
        Ok(Some(match name.unwrap_or(written) {
            "Prefix" if is_topmost => {
                let prefix = self.required(element, "name")?;
                let namespace = self.required(element, "IRI")?;
                self.builder.ontology.prefixes.insert(prefix.trim_end_matches(':').to_owned(), namespace.to_owned());
                Kind::Prefix
            }
            "Import" if is_topmost => Kind::Import,
            "IRI" => Kind::Iri,
            "AbbreviatedIRI" => Kind::AbbreviatedIri,
            "Literal" => Kind::Literal(self.datatype(element, scope, location)?),
            "AnonymousIndividual" => {
                let label = self.required(element, "nodeID")?.trim_ascii();
                Kind::Leaf(self.builder.anonymous(label.strip_prefix("_:").unwrap_or(label)))
            }
            "EntityAnnotation" if is_topmost => {
                self.builder.repair(drafts::REPAIR, written);
                Kind::EntityAnnotation
            }
            "Label" | "Comment" => {
                self.builder.repair(drafts::REPAIR, written);
                let property = self.builder.factory.iri(&[PREFIXES[1].1, &written.to_lowercase()].concat());
                self.stack.push(Node::leaf(Tag::AnnotationProperty, property));
                Kind::Remark
            }
            name => match Tag::from_name(name) {
                None | Some(Tag::Iri | Tag::Number | Tag::Annotations) => return Ok(None),
                Some(tag) if tag.is_leaf() => Kind::Leaf(Node::leaf(tag, self.named(element, scope, location)?)),
                Some(tag) => {
                    let first = self.first_argument(tag, element, scope, location)?;
                    self.stack.extend(first);
                    Kind::Constructor(tag)
                }
            },
        }))
    }

    /// The datatype of a literal, unless it is one whose literals are written as their text and their language.
    fn datatype(
        &mut self,
        element: &Element<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Option<TermId>, Unlocated> {
        // Without what an unknown attribute says, it would be another literal.
        let is_known = |name: &str| name.starts_with("xml") || ["datatypeIRI", "datatypeURI"].contains(&local(name));
        if let Some((name, _)) = element.attributes.iter().find(|(name, _)| !is_known(name)) {
            let fault = Unlocated::new(format_args!("a literal has no attribute `{}`", excerpt(name)));
            return Err(fault.with_hint("it has datatypeIRI and xml:lang"));
        }
        let is_plain = |iri: &str| matches!(iri.strip_prefix(RDF_NAMESPACE), Some("PlainLiteral" | "langString"));
        let Some(reference) = self.attribute(element, "datatypeIRI").filter(|iri| !is_plain(iri)) else {
            return Ok(None);
        };
        if element.attributes.iter().any(|(name, language)| *name == "xml:lang" && !language.is_empty()) {
            self.builder.loss("a literal has a datatype and a language, and its language was left out", reference);
        }
        self.iri(reference, scope, location).map(Some)
    }

    fn first_argument(
        &mut self,
        tag: Tag,
        element: &Element<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Option<Node>, Unlocated> {
        Ok(Some(match tag {
            Tag::BuiltInAtom => Node::leaf(Tag::Iri, self.named(element, scope, location)?),
            Tag::FacetRestriction => match self.required(element, "facet")? {
                bare if !bare.is_empty() && bare.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                    self.builder.repair(drafts::REPAIR, bare);
                    self.builder.leaf(Tag::Iri, &xsd::STRING.as_str().replace("string", bare))?
                }
                reference => Node::leaf(Tag::Iri, self.iri(reference, scope, location)?),
            },
            Tag::Annotation => {
                let Some(reference) = self.attribute(element, "annotationURI") else { return Ok(None) };
                self.builder.repair(drafts::REPAIR, "annotationURI");
                Node::leaf(Tag::AnnotationProperty, self.iri(reference, scope, location)?)
            }
            _ if tag.signature().fixed.first() == Some(&Sort::Number) => {
                let number = self.required(element, "cardinality")?;
                Node::number(number.trim_ascii().parse().map_err(|_| {
                    Unlocated::new(format_args!(
                        "expected a cardinality from 0 to {}, found `{}`",
                        u32::MAX,
                        excerpt(number)
                    ))
                })?)
            }
            _ => return Ok(None),
        }))
    }

    /// Takes the stack from `below` on, and gives the node of a constructor that is no axiom.
    fn construct(&mut self, tag: Tag, below: usize) -> Result<Option<Node>, Unlocated> {
        let is_axiom = tag.signature().sort == Sort::Axiom;
        let children = &mut self.stack[below..];
        let is_annotation = |node: &Node| (is_axiom || tag == Tag::Annotation) && node.tag() == Tag::Annotation;
        let count = children.iter().filter(|node| is_annotation(node)).count();
        if count > 0 {
            children.sort_by_key(|node| !is_annotation(node));
        }
        if tag == Tag::Annotation {
            let own = self.builder.make(Tag::Annotations, &children[..count])?;
            self.stack.push(own);
        }
        let (annotations, arguments) = self.stack[below..].split_at_mut(count);
        if drafts::rearrange(tag, arguments) {
            self.builder.repair(drafts::REPAIR, format_args!("the arguments of {}", tag.name()));
        }
        Ok(if is_axiom {
            self.builder.add(tag, arguments, annotations).map(|()| None)
        } else {
            self.builder.make(tag, arguments).map(Some)
        }?)
    }

    fn annotate_entity(&mut self, below: usize) -> Result<(), Unlocated> {
        let children = &self.stack[below..];
        let mut others = children.iter().enumerate().filter(|(_, node)| node.tag() != Tag::Annotation);
        let (Some((at, &entity)), None) = (others.next(), others.next()) else {
            return Err(self.builder.error("EntityAnnotation needs one entity").into());
        };
        let subject = match entity.term() {
            Some(iri) if entity.tag().is_entity() => Node::leaf(Tag::Iri, iri),
            _ => entity,
        };
        for &annotation in &children[at + 1..] {
            let &[property, value, own] = self.builder.factory.arguments(annotation) else { continue };
            let annotations = [&children[..at], self.builder.factory.arguments(own)].concat();
            self.builder.add(Tag::AnnotationAssertion, &[property, subject, value], &annotations)?;
        }
        Ok(())
    }
}

impl Handler for Reader<'_> {
    fn start(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated> {
        if self.skipped > 0 {
            self.skipped += 1;
            return Ok(());
        }
        self.builder.offset = location.offset;
        self.content.clear();
        let below = self.stack.len();
        let misplaced = || Unlocated::new(format_args!("the element `{}` cannot be here", excerpt(element.name)));
        let kind = match self.frames.last().map(|frame| frame.kind) {
            None => self.ontology(element, scope, location)?,
            // The root, an axiom and a leaf are no levels of an expression.
            _ if self.frames.len() > MAX_DEPTH + 2 => return Err(Unlocated::new(Malformed::TooDeep)),
            Some(Kind::Ontology) => match self.kind(element, scope, location)? {
                Some(kind) => kind,
                None => {
                    self.builder.loss("an element is no part of OWL/XML, and was passed over", element.name);
                    self.skipped = 1;
                    return Ok(());
                }
            },
            Some(Kind::Constructor(_) | Kind::EntityAnnotation | Kind::Remark) => {
                match self.kind(element, scope, location)?.ok_or_else(misplaced)? {
                    Kind::Constructor(tag) if tag.signature().sort == Sort::Axiom => return Err(misplaced()),
                    kind => kind,
                }
            }
            Some(Kind::Literal(_)) => return Err(misplaced().with_hint("a `<` in a literal must be written `&lt;`")),
            Some(_) => return Err(misplaced()),
        };
        self.frames.push(Frame { kind, offset: location.offset, below });
        Ok(())
    }

    fn end(&mut self, name: &str, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated> {
        if self.skipped > 0 {
            self.skipped -= 1;
            return Ok(());
        }
        let Some(Frame { kind, offset, below }) = self.frames.pop() else { return Ok(()) };
        let builder = &mut self.builder;
        let content = &self.content;
        builder.offset = offset;
        let node = match kind {
            Kind::Ontology | Kind::Prefix => None,
            Kind::Import => {
                let import = self.iris.full(content, builder, scope, location)?;
                builder.ontology.header.imports.push(import);
                None
            }
            Kind::Iri => Some(Node::leaf(Tag::Iri, self.iris.full(content, builder, scope, location)?)),
            Kind::AbbreviatedIri => {
                Some(Node::leaf(Tag::Iri, self.iris.abbreviated(content, builder, scope, location)?))
            }
            Kind::Literal(Some(datatype)) => Some(builder.typed(content, datatype)?),
            Kind::Literal(None) => Some(builder.string(content, scope.language())?),
            Kind::Leaf(node) => Some(node),
            Kind::Constructor(tag) => self.construct(tag, below)?,
            Kind::EntityAnnotation => self.annotate_entity(below).map(|()| None)?,
            Kind::Remark => {
                if self.stack.len() == below + 1 {
                    self.stack.push(builder.string(content, scope.language())?);
                }
                self.construct(Tag::Annotation, below)?
            }
        };
        self.stack.truncate(below);
        match node {
            Some(node) if self.frames.len() > 1 => self.stack.push(node),
            Some(node) if node.tag() == Tag::Annotation => self.builder.ontology.header.annotations.push(node),
            Some(_) => self.builder.loss("an element is outside any axiom, and was passed over", name),
            None => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Unlocated> {
        match self.frames.last().map(|frame| frame.kind) {
            Some(Kind::Import | Kind::Iri | Kind::AbbreviatedIri | Kind::Literal(_) | Kind::Remark) => {
                self.content.push_str(text);
            }
            _ if self.skipped > 0 || is_space(text) => {}
            _ => self.builder.loss("text is outside any literal, and was passed over", excerpt(text)),
        }
        Ok(())
    }

    fn is_quoting(&self) -> bool {
        self.skipped > 0
    }

    fn notes(&mut self) -> &mut Notes {
        self.builder.notes
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}
