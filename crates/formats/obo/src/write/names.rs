//! Ids for IRIs, and the entities that can have a stanza.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use percent_encoding::percent_decode_str;
use surnia_owl::{Factory, Node, Ontology, Tag, is_built_in};
use surnia_tables::vocabulary::{ANNOTATION_PROPERTIES, NOTHING, PREFIXES, THING, is_reserved};
use surnia_tables::{TermId, text};

use super::Style;
use super::clause::{is_word, unquoted};
use super::facts::Facts;
use crate::ids::{IdSpaces, is_preferred, is_scheme, relation_id};
use crate::vocabulary::{OBO, is_owl_datatype};

const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// The id of a typedef that stands for one of its xrefs.
pub(super) struct Shorthand {
    pub id: String,
    pub xref: String,
}

pub(super) struct Names<'a> {
    factory: &'a Factory,
    style: Style,
    pub facts: Facts<'a>,
    /// The value of the `ontology` tag.
    pub ontology_id: Option<&'a str>,
    /// The ontology's project in the OBO library, such as `pato` for `pato/pato-base.owl`.
    project: Option<&'a str>,
    pub spaces: IdSpaces,
    /// The ids of the classes and the properties, which are asked for again and again.
    ids: HashMap<TermId, String>,
    pub shorthands: HashMap<TermId, Shorthand>,
    /// The IRI that each id of a typedef stands for.
    typedefs: HashMap<String, TermId>,
}

impl<'a> Names<'a> {
    pub fn new(ontology: &'a Ontology, factory: &'a Factory, style: Style) -> Self {
        let iri = ontology.header.iri.and_then(|iri| text::iri(factory.dictionary.text(iri)));
        let ontology_id = iri.map(ontology_id);
        let mut spaces = IdSpaces::new(ontology_id);
        for (prefix, namespace) in &ontology.prefixes {
            if is_idspace(prefix, namespace) {
                spaces.declared.insert(prefix.clone(), namespace.clone());
            }
        }
        let mut names = Self {
            factory,
            style,
            facts: Facts::new(ontology, factory),
            ontology_id,
            project: iri.and_then(project),
            spaces,
            ids: HashMap::new(),
            shorthands: HashMap::new(),
            typedefs: HashMap::new(),
        };
        names.name_entities();
        names
    }

    /// Shorthands go first, since they take their ids from whatever else could have them.
    fn name_entities(&mut self) {
        let entities = self.facts.classes_and_properties();
        let typedefs: Vec<TermId> = entities.iter().copied().filter(|&term| self.is_typedef(term)).collect();
        let mut taken = HashSet::new();
        for &term in &typedefs {
            taken.extend(self.exact_id(term));
        }
        for &term in &typedefs {
            if let Some(shorthand) = self.usable_shorthand(term).filter(|it| taken.insert(it.id.clone())) {
                self.typedefs.insert(shorthand.id.clone(), term);
                self.shorthands.insert(term, shorthand);
            }
        }
        for term in entities {
            if let Some(id) = self.make_id(term) {
                self.ids.insert(term, id);
            }
        }
        for term in typedefs {
            if let Some(id) = self.ids.get(&term)
                && !self.shorthands.contains_key(&term)
            {
                self.typedefs.insert(id.clone(), term);
            }
        }
    }

    fn is_typedef(&self, term: TermId) -> bool {
        self.facts.is(Tag::ObjectProperty, term) || self.facts.is_metadata_tag(term)
    }

    /// A shorthand reads back only beside an xref with the full id. A release adds that xref if need be.
    fn usable_shorthand(&self, term: TermId) -> Option<Shorthand> {
        let id = self.facts.texts(term, "shorthand").filter(|id| is_word(id) && !id.contains(':')).min()?;
        let own = self.facts.texts(term, "xref").filter(|xref| xref.contains(':') && self.term(xref) == Some(term));
        let xref = match own.min() {
            Some(xref) => xref.into_owned(),
            None if self.style == Style::Release => self.exact_id(term).filter(|id| id.contains(':'))?,
            None => return None,
        };
        Some(Shorthand { id: id.into_owned(), xref })
    }

    /// The term that an id is read as, if it is no shorthand and the dictionary has the term.
    pub fn term(&self, id: &str) -> Option<TermId> {
        let mut iri = String::new();
        self.spaces.expand(id.trim_ascii(), &mut iri);
        self.factory.dictionary.find(&format!("<{iri}>"))
    }

    /// Whether an entity can have a stanza.
    pub fn has_stanza(&self, entity: Node) -> bool {
        let Some(term) = entity.term() else { return false };
        let fits = match entity.tag() {
            Tag::Class | Tag::ObjectProperty => self.facts.is(entity.tag(), term) && !is_built_in(entity, self.factory),
            Tag::AnnotationProperty => self.facts.is_metadata_tag(term),
            _ => false,
        };
        fits && self.ids.contains_key(&term)
    }

    /// The entities whose stanzas take the annotations of a term.
    pub fn owners(&self, term: TermId) -> impl Iterator<Item = Node> {
        let entities = [Tag::Class, Tag::ObjectProperty, Tag::AnnotationProperty].map(|kind| Node::leaf(kind, term));
        entities.into_iter().filter(|&entity| self.has_stanza(entity))
    }

    /// The property whose typedef has an id.
    pub fn relation(&self, id: &str) -> Option<TermId> {
        self.typedefs.get(id).copied()
    }

    /// The shorthand of a property. A class or a value with the same IRI goes by its full id.
    pub fn shorthand(&self, leaf: Node) -> Option<&Shorthand> {
        if !matches!(leaf.tag(), Tag::ObjectProperty | Tag::AnnotationProperty) {
            return None;
        }
        self.shorthands.get(&leaf.term()?)
    }

    /// Whether an xref in a typedef would give that another IRI.
    pub fn is_renaming(&self, typedef: Node, xref: &str) -> bool {
        let Some(shorthand) = self.shorthand(typedef) else {
            return self.id(typedef).is_none_or(|id| relation_id(&id, &[xref]) != id);
        };
        let own = shorthand.xref.as_str();
        let in_order =
            if is_preferred(own) && xref.to_lowercase() < own.to_lowercase() { [xref, own] } else { [own, xref] };
        relation_id(&shorthand.id, &in_order) != own
    }

    pub fn id(&self, leaf: Node) -> Option<Cow<'_, str>> {
        self.shorthand(leaf).map(|shorthand| Cow::from(&shorthand.id)).or_else(|| self.full_id(leaf))
    }

    /// The id with its escapes.
    pub fn word(&self, leaf: Node) -> Option<String> {
        self.id(leaf).map(|id| unquoted(&id))
    }

    /// The id that is no shorthand. An IRI with an unusual scheme may have none.
    pub fn full_id(&self, leaf: Node) -> Option<Cow<'_, str>> {
        let term = leaf.term()?;
        match self.ids.get(&term) {
            Some(id) => Some(Cow::Borrowed(id)),
            None => self.make_id(term).map(Cow::Owned),
        }
    }

    fn iri(&self, term: TermId) -> Option<&'a str> {
        text::iri(self.factory.dictionary.text(term))
    }

    fn make_id(&self, term: TermId) -> Option<String> {
        let iri = self.iri(term)?;
        let exact = self.exact_id(term);
        if self.style == Style::Exact {
            return exact;
        }
        let is_short = exact.as_ref().is_some_and(|id| id != iri);
        let is_rdfs = iri.starts_with(PREFIXES[1].1);
        if is_short && !is_rdfs {
            return exact;
        }
        let id = self.customary_id(term, iri).or(exact);
        if id.is_none() && !self.facts.is_logical(term) {
            return Some(iri.to_owned());
        }
        id
    }

    /// The shortest id that reads back as the IRI.
    fn exact_id(&self, term: TermId) -> Option<String> {
        let iri = self.iri(term)?;
        let mut ids = Vec::new();
        if let Some((prefix, local)) = iri.strip_prefix(OBO).and_then(split_obo_name) {
            ids.push(format!("{prefix}:{}", decoded(local)));
        }
        if let Some((prefix, local)) = self.split_by_idspace(term, iri) {
            ids.push(format!("{prefix}:{}", decoded(local)));
        }
        if let Some(local) = iri.strip_prefix(&self.spaces.unprefixed) {
            ids.extend(Some(decoded(local).into_owned()).filter(|id| self.is_free(id, term)));
        }
        let mut expanded = String::new();
        let mut reads_back = |id: &str| {
            self.spaces.expand(id, &mut expanded);
            is_word(id) && expanded == iri
        };
        if let Some(id) = ids.into_iter().find(|id| reads_back(id)) {
            return Some(id);
        }
        if self.style == Style::Exact
            && let Some(id) = self.facts.texts(term, "id").find(|id| id.contains(':') && reads_back(id))
        {
            return Some(id.into_owned());
        }
        Some(iri.to_owned()).filter(|iri| reads_back(iri))
    }

    fn is_free(&self, id: &str, term: TermId) -> bool {
        self.relation(id).is_none_or(|owner| owner == term)
    }

    /// Of the reserved vocabulary, the OWL API expands only the names that it knows.
    fn split_by_idspace<'s>(&'s self, term: TermId, iri: &'s str) -> Option<(&'s str, &'s str)> {
        let is_known =
            [THING, NOTHING].contains(&term) || ANNOTATION_PROPERTIES.contains(&term) || is_owl_datatype(iri);
        let reserved = if is_known { &PREFIXES[..] } else { &[] };
        let declared = self.spaces.declared.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
        let spaces = declared.chain(reserved.iter().copied());
        let splits = spaces.filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
        splits.min_by_key(|(_, local)| local.len())
    }

    /// The part after `#`, by which releases name subsets, synonym types and annotation properties, though it does not
    /// read back. A class or a relation gets it only in its own project, as `pato#x` does in `pato/pato-base`.
    fn customary_id(&self, term: TermId, iri: &str) -> Option<String> {
        let (namespace, fragment) = iri.rsplit_once('#')?;
        if self.facts.is_logical(term) {
            let namesake = self.factory.dictionary.find(&format!("<{}{fragment}>", self.spaces.unprefixed));
            let is_ambiguous = namesake.is_some_and(|namesake| self.facts.is_logical(namesake));
            if is_ambiguous || self.project.is_none() || project(iri) != self.project {
                return None;
            }
        } else if !iri.starts_with(OBO) && !self.facts.is(Tag::AnnotationProperty, term) {
            return None;
        } else if let Some(local) = fragment.strip_prefix('_') {
            return Some(format!("{}:{local}", namespace.rsplit('/').next()?));
        }
        Some(fragment.to_owned()).filter(|id| is_word(id) && !id.contains([':', '/']) && self.is_free(id, term))
    }
}

fn ontology_id(iri: &str) -> &str {
    let short = iri.strip_prefix(OBO).and_then(|rest| rest.strip_suffix(".owl"));
    short.filter(|short| !short.is_empty() && !short.contains(':')).unwrap_or(iri)
}

fn project(iri: &str) -> Option<&str> {
    iri.strip_prefix(OBO)?.split(['/', '#', '.']).next()
}

/// Whether a prefix of the ontology is written as an `idspace`. The OBO library needs none.
fn is_idspace(prefix: &str, namespace: &str) -> bool {
    let is_taken = is_scheme(prefix) || PREFIXES.iter().any(|(reserved, _)| *reserved == prefix);
    let is_implicit = namespace.starts_with(OBO) || OBO.starts_with(namespace) || is_reserved(namespace);
    is_word(prefix) && !prefix.contains(':') && is_word(namespace) && !is_taken && !is_implicit && namespace != XML
}

/// The prefix and the local id of `GO_1`, `NCBI_gene_1` or `Wikipedia_#Barn_owl`.
fn split_obo_name(name: &str) -> Option<(&str, &str)> {
    let is_clear =
        |(prefix, local): &(&str, &str)| !prefix.contains('_') || local.bytes().all(|it| it.is_ascii_digit());
    let (prefix, local) = name.split_once("_#").or_else(|| name.rsplit_once('_').filter(is_clear))?;
    if prefix.is_empty() || local.is_empty() || prefix.contains(['/', '#']) {
        return None;
    }
    Some((prefix, local))
}

fn decoded(local: &str) -> Cow<'_, str> {
    percent_decode_str(local).decode_utf8_lossy()
}
