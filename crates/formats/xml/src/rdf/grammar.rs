//! The productions of RDF/XML, with a frame for each open element. A triple is given as soon as it is known.

use oxrdf::vocab::rdf::XML_LITERAL;
use surnia_owl::Notes;

use super::Sink;
use super::attributes::{Attributes, Owner, check_of_root, is_reserved, of_rdf_1_2};
use super::literal::XmlLiteral;
use super::names::{Name, Names};
use super::terms::{Rdf, Terms, push_iri};
use crate::xml::{Element, Handler, Location, Scope, Unlocated, declared_prefix, excerpt, is_space};

const MISPLACED: &str = "an attribute of RDF means nothing on its element, and was passed over";
const IDLE_DATATYPE: &str = "a property has rdf:datatype but no text for it, and was read without it";

/// A triple that lacks its object.
#[derive(Clone, Copy)]
struct Link {
    subject: u32,
    predicate: u32,
    /// The resource that reifies it.
    statement: Option<u32>,
}

#[derive(Clone, Copy)]
enum Frame {
    /// `rdf:RDF`, which holds nodes.
    Root,
    /// It holds properties, of which `members` were `rdf:li`.
    Node {
        subject: u32,
        members: u64,
    },
    /// A property that holds text or a node, and so far no node.
    Open(Link),
    /// A property that has had its node.
    Filled(Link),
    /// A property whose attributes gave its object.
    Empty,
    /// The link leads to the rest of the list.
    Collection(Link),
    Literal(Link),
}

pub(super) struct Grammar<'a, S> {
    pub prefixes: Vec<(String, String)>,
    terms: Terms<'a, S>,
    names: Names,
    frames: Vec<Frame>,
    /// The depths of the nested `rdf:RDF` elements that stand where a node may, and so need no frame.
    wrappers: Vec<usize>,
    /// The text and the datatype of the [`Frame::Open`], which is always the innermost.
    text: String,
    datatype: String,
    literal: Option<XmlLiteral>,
}

impl<'a, S: Sink> Grammar<'a, S> {
    pub fn new(terms: Terms<'a, S>) -> Self {
        Self {
            prefixes: Vec::new(),
            terms,
            names: Names::default(),
            frames: Vec::new(),
            wrappers: Vec::new(),
            text: String::new(),
            datatype: String::new(),
            literal: None,
        }
    }

    fn root(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated> {
        let is_idle = |name: &str| is_reserved(name) || name.ends_with(":schemaLocation") || name.ends_with(":version");
        for (name, _) in element.attributes.iter().filter(|(name, _)| !is_idle(name)) {
            check_of_root(name, scope)?;
            location.loss(self.terms.notes, "an attribute of rdf:RDF describes nothing, and was passed over", name);
        }
        if !self.frames.is_empty() {
            location.repair(self.terms.notes, "rdf:RDF is inside another element, and was read through", element.name);
        }
        match self.frames.last() {
            None | Some(Frame::Node { .. }) => self.frames.push(Frame::Root),
            Some(_) => self.wrappers.push(scope.depth()),
        }
        Ok(())
    }

    fn node(
        &mut self,
        name: Name,
        element: &Element<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Frame, Unlocated> {
        let class = match name {
            Name::Description => None,
            Name::Term(class) | Name::Suspect(class) => Some(class),
            Name::Type => Some(self.terms.rdf(Rdf::Type)),
            _ => return Err(Unlocated::new(format_args!("`{}` cannot be a node element", element.name))),
        };
        let given = Attributes::of(element, Owner::Node, &mut self.names, &mut self.terms, scope, location)?;
        let subject = match (given.about, given.id, given.node_id) {
            (Some(reference), None, None) => self.terms.iri(reference, scope, location)?,
            (None, Some(id), None) => self.terms.identified(id, scope, location)?,
            (None, None, Some(label)) => self.terms.labelled(label, location),
            (None, None, None) => self.terms.blank(),
            _ => return Err(Unlocated::new("a node can have only one of rdf:about, rdf:ID and rdf:nodeID")),
        };
        if let Some(value) = given.resource.or(given.datatype).or(given.parse_type) {
            location.loss(self.terms.notes, MISPLACED, format_args!("\"{value}\" on {}", element.name));
        }
        self.attach(subject, element.name, location)?;
        if let Some(class) = class {
            self.state(subject, Rdf::Type, class);
        }
        self.describe(subject, &given);
        Ok(Frame::Node { subject, members: 0 })
    }

    /// Makes a node the object of the property that holds it, if there is one.
    fn attach(&mut self, node: u32, name: &str, location: &Location<'_>) -> Result<(), Unlocated> {
        let Some(&parent) = self.frames.last() else { return Ok(()) };
        let next = match parent {
            Frame::Open(_) if !is_space(&self.text) => {
                return Err(Unlocated::new(format_args!("a property holds both text and the element `{name}`"))
                    .with_hint("markup in a value needs rdf:parseType=\"Literal\", or `&lt;` for each `<`"));
            }
            Frame::Open(link) => {
                if !self.datatype.is_empty() {
                    location.repair(self.terms.notes, IDLE_DATATYPE, &self.datatype);
                }
                self.complete(link, node);
                Frame::Filled(Link { statement: None, ..link })
            }
            Frame::Filled(link) => {
                location.repair(self.terms.notes, "a property holds several nodes, and each was read as a value", name);
                self.complete(link, node);
                parent
            }
            Frame::Collection(link) => {
                let cell = self.terms.blank();
                self.complete(link, cell);
                self.state(cell, Rdf::First, node);
                Frame::Collection(Link { subject: cell, predicate: self.terms.rdf(Rdf::Rest), statement: None })
            }
            Frame::Empty => {
                return Err(Unlocated::new(format_args!(
                    "a property whose attributes give its value cannot hold `{name}`"
                )));
            }
            Frame::Root | Frame::Node { .. } | Frame::Literal(_) => parent,
        };
        self.frames.pop();
        self.frames.push(next);
        Ok(())
    }

    fn property(
        &mut self,
        [subject, predicate]: [u32; 2],
        element: &Element<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<Frame, Unlocated> {
        self.text.clear();
        self.datatype.clear();
        if element.attributes.is_empty() {
            return Ok(Frame::Open(Link { subject, predicate, statement: None }));
        }
        let given = Attributes::of(element, Owner::Property, &mut self.names, &mut self.terms, scope, location)?;
        given.parse_type.map_or(Ok(()), check_parse_type)?;
        let statement = given.id.map(|id| self.terms.identified(id, scope, location)).transpose()?;
        let link = Link { subject, predicate, statement };
        let has_object = given.resource.is_some() || given.node_id.is_some() || !given.properties.is_empty();
        let misplaced = if has_object { given.about.or(given.parse_type) } else { given.about };
        if let Some(value) = misplaced {
            location.loss(self.terms.notes, MISPLACED, format_args!("\"{value}\" on {}", element.name));
        }
        match given.datatype {
            Some(datatype) if has_object || given.parse_type.is_some() => {
                location.repair(self.terms.notes, IDLE_DATATYPE, datatype);
            }
            Some(datatype) => push_iri(&mut self.datatype, datatype, scope, location, self.terms.notes)?,
            None => {}
        }
        let object = match (given.resource, given.node_id, given.parse_type) {
            (Some(_), Some(_), _) => {
                return Err(Unlocated::new("a property cannot have both rdf:resource and rdf:nodeID"));
            }
            (Some(reference), ..) => self.terms.iri(reference, scope, location)?,
            (_, Some(label), _) => self.terms.labelled(label, location),
            (.., Some("Resource")) => self.terms.blank(),
            _ if has_object => self.terms.blank(),
            (.., None) => return Ok(Frame::Open(link)),
            (.., Some("Collection")) => return Ok(Frame::Collection(link)),
            (.., Some(_)) => {
                self.literal = Some(XmlLiteral::default());
                return Ok(Frame::Literal(link));
            }
        };
        self.complete(link, object);
        self.describe(object, &given);
        Ok(if given.parse_type == Some("Resource") {
            Frame::Node { subject: object, members: 0 }
        } else {
            Frame::Empty
        })
    }

    fn describe(&mut self, subject: u32, given: &Attributes<'_>) {
        for &[predicate, object] in &given.properties {
            self.terms.sink.triple([subject, predicate, object]);
        }
    }

    fn state(&mut self, subject: u32, predicate: Rdf, object: u32) {
        let predicate = self.terms.rdf(predicate);
        self.terms.sink.triple([subject, predicate, object]);
    }

    fn complete(&mut self, Link { subject, predicate, statement }: Link, object: u32) {
        self.terms.sink.triple([subject, predicate, object]);
        if let Some(statement) = statement {
            let class = self.terms.rdf(Rdf::Statement);
            self.state(statement, Rdf::Type, class);
            self.state(statement, Rdf::Subject, subject);
            self.state(statement, Rdf::Predicate, predicate);
            self.state(statement, Rdf::Object, object);
        }
    }
}

/// RDF 1.1 reads any other parse type as `Literal`, which would turn the triples that it means into a text.
fn check_parse_type(parse_type: &str) -> Result<(), Unlocated> {
    match parse_type {
        "Resource" | "Collection" | "Literal" | "literal" => Ok(()),
        "Triple" => Err(of_rdf_1_2("rdf:parseType=\"Triple\"")),
        other => Err(Unlocated::new(format_args!("the parse type `{}` is unknown", excerpt(other)))
            .with_hint("the parse types are Resource, Collection and Literal")),
    }
}

impl<S: Sink> Handler for Grammar<'_, S> {
    fn start(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated> {
        if let Some(frame) = self.frames.last_mut()
            && let Frame::Open(link) = *frame
            && self.datatype.eq_ignore_ascii_case(XML_LITERAL.as_str())
        {
            let kind = "an XML literal has no rdf:parseType, and was read as if it had";
            location.repair(self.terms.notes, kind, element.name);
            *frame = Frame::Literal(link);
            self.literal.insert(XmlLiteral::default()).text(&self.text);
        }
        if let Some(literal) = &mut self.literal {
            return literal.start(element, &scope.namespaces);
        }
        if self.frames.is_empty() && self.prefixes.is_empty() {
            let declared = element.attributes.iter().filter_map(|(name, iri)| Some((declared_prefix(name)?, iri)));
            let declared = declared.filter(|&(prefix, iri)| prefix != "xml" && !iri.is_empty());
            self.prefixes.extend(declared.map(|(prefix, iri)| (prefix.to_owned(), iri.to_string())));
        }
        let name = self.names.get(element.name, &mut self.terms, scope, location)?;
        let frame = match self.frames.last_mut() {
            _ if name == Name::Root => return self.root(element, scope, location),
            Some(Frame::Node { subject, members }) => {
                let predicate = match name {
                    Name::Term(predicate) | Name::Suspect(predicate) => predicate,
                    Name::Type => self.terms.rdf(Rdf::Type),
                    Name::Li => {
                        *members += 1;
                        self.terms.member(*members)
                    }
                    _ => return Err(Unlocated::new(format_args!("`{}` cannot be a property element", element.name))),
                };
                let subject = *subject;
                self.property([subject, predicate], element, scope, location)?
            }
            _ => self.node(name, element, scope, location)?,
        };
        self.frames.push(frame);
        Ok(())
    }

    fn end(&mut self, name: &str, scope: &Scope, _: &Location<'_>) -> Result<(), Unlocated> {
        if let Some(literal) = self.literal.as_mut().filter(|literal| literal.has_open_element()) {
            literal.end(name);
            return Ok(());
        }
        if self.wrappers.pop_if(|depth| *depth == scope.depth()).is_some() {
            return Ok(());
        }
        let (link, object) = match self.frames.pop() {
            Some(Frame::Open(link)) => (link, self.terms.literal(&self.text, &self.datatype, scope.language())),
            Some(Frame::Collection(link)) => (link, self.terms.rdf(Rdf::Nil)),
            Some(Frame::Literal(link)) => {
                let lexical = self.literal.take().unwrap_or_default().finish()?;
                (link, self.terms.literal(&lexical, XML_LITERAL.as_str(), ""))
            }
            _ => return Ok(()),
        };
        self.complete(link, object);
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Unlocated> {
        match (&mut self.literal, self.frames.last()) {
            (Some(literal), _) => literal.text(text),
            (_, Some(Frame::Open(_))) => self.text.push_str(text),
            _ if is_space(text) => {}
            _ => return Err(Unlocated::new(format_args!("the text `{}` is the value of no property", excerpt(text)))),
        }
        Ok(())
    }

    fn comment(&mut self, comment: &str) -> Result<(), Unlocated> {
        self.literal.as_mut().map_or(Ok(()), |literal| literal.comment(comment))
    }

    fn instruction(&mut self, content: &str) -> Result<(), Unlocated> {
        self.literal.as_mut().map_or(Ok(()), |literal| literal.instruction(content))
    }

    fn is_quoting(&self) -> bool {
        self.literal.is_some()
    }

    fn notes(&mut self) -> &mut Notes {
        self.terms.notes
    }
}
