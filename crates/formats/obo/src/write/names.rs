//! Ids for IRIs, and the entities that can have a stanza.

use std::borrow::Cow;
use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use surnia_model::vocabulary::{ANNOTATION_PROPERTIES, NOTHING, PREFIXES, THING};
use surnia_model::{TermId, text};
use surnia_owl::{Factory, Node, Ontology, Prefixes, Tag};

use crate::ids::{IdSpaces, is_scheme, is_unencoded};
use crate::vocabulary::{BUILT_INS, OBO, XSD};

pub(super) struct Names<'a> {
    ontology: &'a Ontology,
    factory: &'a Factory,
    /// The value of the `ontology` tag.
    pub ontology_id: Option<&'a str>,
    pub spaces: IdSpaces,
    /// Whether the usual look goes before reading back exactly, as [`write_release`](super::write_release) has it.
    pub is_release: bool,
    tags: HashMap<TermId, &'static str>,
    properties: HashMap<&'static str, TermId>,
    declared: BTreeSet<Node>,
    shorthands: HashMap<TermId, String>,
    /// The shorthands, and the other ids of typedefs.
    pub typedef_ids: HashSet<String>,
}

impl<'a> Names<'a> {
    pub fn new(ontology: &'a Ontology, factory: &'a Factory, is_release: bool) -> Self {
        let ontology_id = ontology.header.iri.and_then(|iri| text::iri(factory.dictionary.text(iri))).map(|iri| {
            let short = iri.strip_prefix(OBO).and_then(|rest| rest.strip_suffix(".owl"));
            short.filter(|short| !short.is_empty() && !short.contains(':')).unwrap_or(iri)
        });
        let mut spaces = IdSpaces::new(ontology_id);
        for (prefix, namespace) in Prefixes::new(&ontology.prefixes).iter() {
            let is_reserved = is_scheme(prefix) || matches!(prefix, "" | "xml" | "rdf" | "rdfs" | "owl" | "xsd");
            if !is_reserved && !namespace.starts_with(OBO) {
                spaces.declared.insert(prefix.to_owned(), namespace.to_owned());
            }
        }
        let properties: HashMap<_, _> = BUILT_INS
            .iter()
            .filter_map(|it| Some((it.tag, factory.dictionary.find(&format!("<{}>", it.iri))?)))
            .collect();
        let tags = properties.iter().map(|(&tag, &term)| (term, tag)).collect();
        let (declared, shorthands, typedef_ids) = (ontology.declared(factory), HashMap::new(), HashSet::new());
        let mut names = Self {
            ontology,
            factory,
            ontology_id,
            spaces,
            is_release,
            tags,
            properties,
            declared,
            shorthands,
            typedef_ids,
        };
        names.name_typedefs();
        names
    }

    fn name_typedefs(&mut self) {
        let is_typedef = |entity: &Node| entity.tag() != Tag::Class && self.has_stanza(*entity);
        let typedefs: Vec<Node> = self.declared.iter().copied().filter(is_typedef).collect();
        self.typedef_ids = typedefs.iter().filter_map(|&typedef| self.full_id(typedef)).collect();
        for typedef in typedefs {
            let (Some(term), Some(id)) = (typedef.term(), self.full_id(typedef)) else { continue };
            let is_free = |name: &Cow<'_, str>| is_plain(name) && !self.typedef_ids.contains(&**name);
            let shorthand = self.values(term, "shorthand").filter_map(|value| self.string(value)).find(is_free);
            let has_xref = self.values(term, "xref").any(|value| self.string(value).is_some_and(|xref| xref == id));
            let is_class = self.declared.contains(&Node::leaf(Tag::Class, term));
            if let Some(shorthand) =
                shorthand.filter(|_| has_xref && !is_class && id.contains(':') && !id.contains(['!', ',', ']']))
            {
                self.typedef_ids.insert(shorthand.clone().into_owned());
                self.shorthands.insert(term, shorthand.into_owned());
            }
        }
    }

    pub fn tag(&self, property: Node) -> Option<&'static str> {
        self.tags.get(&property.term()?).copied()
    }

    pub fn property(&self, tag: &str) -> Option<TermId> {
        self.properties.get(tag).copied()
    }

    /// A subject's values for a tag, in assertions without annotations.
    pub fn values(&self, subject: TermId, tag: &str) -> impl Iterator<Item = Node> + use<'a> {
        let pairs = self.property(tag).map_or(&[][..], |property| self.ontology.annotation_assertions.pairs(property));
        let own =
            pairs[pairs.partition_point(|pair| pair.0 < subject)..].iter().take_while(move |pair| pair.0 == subject);
        own.map(|pair| Node::leaf(Tag::Literal, pair.1))
    }

    /// The text of a literal with neither a language nor a datatype. In a release it is that of any literal.
    pub fn string(&self, value: Node) -> Option<Cow<'a, str>> {
        Some(
            text::literal(Some(self.factory.text(value)).filter(|text| self.is_release || text.ends_with('"'))?)?
                .lexical,
        )
    }

    /// As [`string`](Self::string), where in a release an IRI stands as its id.
    pub fn text(&self, value: Node) -> Option<Cow<'a, str>> {
        self.string(value).or_else(|| self.id(value).filter(|_| self.is_release).map(Cow::Owned))
    }

    pub fn boolean(&self, value: Node) -> Option<bool> {
        let parts = text::literal(self.factory.text(value))?;
        parts.lexical.parse().ok().filter(|_| self.is_release || parts.datatype.strip_prefix(XSD) == Some("boolean"))
    }

    pub fn is_set(&self, entity: Node, flag: &str) -> bool {
        entity.term().is_some_and(|term| self.values(term, flag).any(|value| self.boolean(value) == Some(true)))
    }

    pub fn has_stanza(&self, entity: Node) -> bool {
        let is_also = |kind| entity.term().is_some_and(|term| self.declared.contains(&Node::leaf(kind, term)));
        let fits = match entity.tag() {
            Tag::Class | Tag::ObjectProperty => true,
            Tag::AnnotationProperty => {
                self.is_set(entity, "is_metadata_tag") && !is_also(Tag::ObjectProperty) && !is_also(Tag::Class)
            }
            _ => false,
        };
        fits && self.declared.contains(&entity) && self.full_id(entity).is_some()
    }

    /// The entity whose stanza takes the annotations of a term.
    pub fn owner(&self, term: TermId) -> Option<Node> {
        let entities = [Tag::Class, Tag::ObjectProperty, Tag::AnnotationProperty].map(|kind| Node::leaf(kind, term));
        entities.into_iter().find(|&entity| self.has_stanza(entity))
    }

    pub fn shorthand(&self, leaf: Node) -> Option<&str> {
        self.shorthands.get(&leaf.term()?).map(String::as_str)
    }

    pub fn id(&self, leaf: Node) -> Option<String> {
        self.shorthand(leaf).map(str::to_owned).or_else(|| self.full_id(leaf))
    }

    /// The id as it is written.
    pub fn word(&self, leaf: Node) -> Option<String> {
        self.id(leaf).map(|id| escaped(&id, "!"))
    }

    /// The id that is no shorthand. An IRI with an unusual scheme has none.
    pub fn full_id(&self, leaf: Node) -> Option<String> {
        let (iri, mut expanded) = (self.factory.iri_of(leaf)?, String::new());
        let local = iri.strip_prefix(OBO);
        let is_usual = |(prefix, local): &(&str, &str)| {
            !self.is_release || !prefix.contains('_') || local.bytes().all(|byte| byte.is_ascii_digit())
        };
        let split = local.and_then(|local| local.split_once("_#").or_else(|| local.rsplit_once('_').filter(is_usual)));
        let is_known =
            leaf.term().is_some_and(|term| [THING, NOTHING].contains(&term) || ANNOTATION_PROPERTIES.contains(&term));
        if self.is_release && is_known && leaf.tag() != Tag::Class && !iri.starts_with(PREFIXES[2].1) {
            return iri.rsplit_once('#').map(|it| it.1.to_owned());
        }
        let declared = self.spaces.declared.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
        let spaces = declared.chain(PREFIXES.into_iter().filter(|_| is_known));
        let prefixed =
            split.into_iter().chain(spaces.filter_map(|(prefix, space)| Some((prefix, iri.strip_prefix(space)?))));
        let prefixed = prefixed.filter(|(prefix, local)| is_plain(prefix) && is_plain(local));
        // An id that is taken may be the shorthand of something else.
        let is_free = |id: &&str| !self.typedef_ids.contains(*id) || !self.shorthands.values().any(|taken| taken == id);
        let unprefixed = iri.strip_prefix(&self.spaces.unprefixed).filter(|id| is_plain(id)).filter(is_free);
        let ids = prefixed.map(|(prefix, local)| [prefix, ":", local].concat());
        let exact = ids.chain(unprefixed.into_iter().chain([iri]).map(str::to_owned)).find(|id| {
            self.spaces.expand(id, &mut expanded);
            expanded == iri
        });
        match exact {
            Some(id) if self.is_release && id == iri => self.usual_id(leaf, iri).or(Some(id)),
            None if self.is_release => Some(iri.to_owned()).filter(|_| !self.is_logical(leaf)),
            exact => exact,
        }
    }

    /// The id in a release of what has no short id that reads back. A class or a relation gets one only if it belongs
    /// to the release's own project, as `pato#x` does in `pato/pato-base`.
    fn usual_id(&self, leaf: Node, iri: &str) -> Option<String> {
        let project = |path: &str| path.split(['/', '#']).next().map(str::to_owned);
        let is_short = match self.is_logical(leaf) {
            true => iri.strip_prefix(OBO).is_some_and(|path| project(path) == self.ontology_id.and_then(project)),
            false => iri.starts_with(OBO) || self.declared.contains(&Node::leaf(Tag::AnnotationProperty, leaf.term()?)),
        };
        let fragment = iri.rsplit_once('#').filter(|_| is_short)?.1;
        (is_plain(fragment) && !self.shorthands.values().any(|taken| taken == fragment)).then(|| fragment.to_owned())
    }

    fn is_logical(&self, leaf: Node) -> bool {
        let is = |kind| leaf.term().is_some_and(|term| self.declared.contains(&Node::leaf(kind, term)));
        is(Tag::Class) || is(Tag::ObjectProperty)
    }
}

pub(super) fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(is_unencoded)
}

/// Escapes backslashes, line feeds, tabs and the `special` characters.
pub(super) fn escaped(text: &str, special: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for char in text.chars() {
        match char {
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            _ if char == '\\' || char.is_ascii_punctuation() && special.contains(char) => out.extend(['\\', char]),
            _ => out.push(char),
        }
    }
    out
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text, "\""))
}
