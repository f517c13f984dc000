//! What kind of entity each name is: by its declarations, or else by its use.

use hashbrown::HashMap;
use surnia_datatypes::Datatype;
use surnia_owl::{MAX_DEPTH, Node, Tag, is_built_in};
use surnia_tables::vocabulary;
use surnia_tables::{Graph, TermId, text};

use super::{Purpose, Reader, remarks};
use crate::words::{CHARACTERISTICS, OWL, RDF, RDFS, Word, XSD};

pub(super) const CLASS: u8 = 1;
pub(super) const DATATYPE: u8 = 2;
pub(super) const OBJECT: u8 = 4;
pub(super) const DATA: u8 = 8;
pub(super) const ANNOTATION: u8 = 16;
pub(super) const PROPERTY: u8 = OBJECT | DATA | ANNOTATION;

/// The kinds that exclude each other, of which `kind` is one.
fn family(kind: u8) -> u8 {
    if kind & PROPERTY == 0 { CLASS | DATATYPE } else { PROPERTY }
}

impl Reader<'_> {
    pub(super) fn kinds(&self, term: TermId) -> u8 {
        self.declared[term.index()] | self.guessed[term.index()]
    }

    /// The kinds of property that a term is. One of which nothing is known is an annotation property.
    pub(super) fn property_kinds(&self, term: TermId) -> u8 {
        match self.kinds(term) & PROPERTY {
            _ if self.is_blank(term) => OBJECT,
            0 => ANNOTATION,
            kinds => kinds,
        }
    }

    /// The kinds of property that the triples of a predicate may be assertions of.
    pub(super) fn assertion_kinds(&self, term: TermId) -> u8 {
        let is_marked = self.mark.is_some_and(|(predicate, object)| self.graph.contains([term, predicate, object]));
        if is_marked && self.purpose == Purpose::Reasoning { ANNOTATION } else { self.property_kinds(term) }
    }

    /// The entity for an IRI, with a note if it is not declared as that.
    pub(super) fn entity(&mut self, tag: Tag, term: TermId) -> Option<Node> {
        let kind = match tag {
            Tag::Class => CLASS,
            Tag::Datatype => DATATYPE,
            Tag::ObjectProperty => OBJECT,
            Tag::DataProperty => DATA,
            _ => ANNOTATION,
        };
        let entity = self.is_iri(term).then_some(Node::leaf(tag, term))?;
        let is_known_datatype =
            || kind == DATATYPE && text::iri(self.text(term)).and_then(Datatype::from_iri).is_some();
        if self.declared[term.index()] & kind == 0
            && !is_built_in(entity, self.builder.factory)
            && !is_known_datatype()
            && self.undeclared.insert(entity)
        {
            match self.kinds(term) & family(kind) {
                known if known & !kind != 0 => self.repair(remarks::PUNNING, term),
                _ if kind != DATATYPE && self.is_reserved(term) => self.repair(remarks::RESERVED, term),
                0 if kind == ANNOTATION => self.remark(remarks::UNDECLARED_PREDICATE, term),
                _ if kind == DATATYPE && self.is_reserved(term) => self.remark(remarks::OUTSIDE_MAP, term),
                _ => self.remark(remarks::UNDECLARED, term),
            }
        }
        Some(entity)
    }

    /// [`CLASS`] or [`DATATYPE`] for a name or an expression, or 0 if it could be either.
    pub(super) fn range_kind(&self, mut term: TermId) -> u8 {
        for _ in 0..MAX_DEPTH {
            match self.kinds(term) & (CLASS | DATATYPE) {
                // Old files declare `xsd:integer` a class. Then the property tells which it is.
                _ if self.is_standard_datatype(term) => {
                    return if self.declared[term.index()] & CLASS == 0 { DATATYPE } else { 0 };
                }
                0 if self.is_blank(term) => {}
                kind @ (CLASS | DATATYPE) => return kind,
                _ => return 0,
            }
            let value = |words: [Word; 2]| words.into_iter().find_map(|word| self.value(term, word));
            if value([Word::OnDatatype, Word::DatatypeComplementOf]).is_some() {
                return DATATYPE;
            } else if let Some(item) = self.value(term, Word::OneOf).and_then(|list| self.value(list, Word::First)) {
                return if self.literals.contains(item) { DATATYPE } else { CLASS };
            }
            match value([Word::UnionOf, Word::IntersectionOf]).and_then(|list| self.value(list, Word::First)) {
                Some(operand) => term = operand,
                None => return CLASS,
            }
        }
        0
    }

    fn is_standard_datatype(&self, term: TermId) -> bool {
        text::iri(self.text(term)).is_some_and(|iri| {
            iri.starts_with(XSD)
                || iri.strip_prefix(RDFS) == Some("Literal")
                || matches!(iri.strip_prefix(OWL), Some("real" | "rational"))
                || matches!(iri.strip_prefix(RDF), Some("PlainLiteral" | "XMLLiteral" | "langString" | "HTML" | "JSON"))
        })
    }

    pub(super) fn find_kinds(&mut self, context: &Graph) {
        self.find_declarations(context);
        self.guess_classes();
        if self.purpose == Purpose::Reasoning {
            return self.type_untyped_properties(context);
        }
        for (property, kind) in self.demanded_kinds() {
            self.guess(property, kind);
        }
        self.spread_kinds();
        self.guess_logical_properties();
        self.spread_kinds();
    }

    fn find_declarations(&mut self, context: &Graph) {
        use vocabulary::*;
        for (kind, terms) in [
            (self::CLASS, &[THING, NOTHING][..]),
            (OBJECT, &[TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY]),
            (DATA, &[TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY]),
            (ANNOTATION, &ANNOTATION_PROPERTIES),
        ] {
            for term in terms.iter() {
                self.declared[term.index()] = kind;
            }
        }
        // The second part declares only what has no kind yet.
        for (word, kind, is_weak) in [
            (Word::Class, self::CLASS, false),
            (Word::Datatype, self::DATATYPE, false),
            (Word::DataRange, self::DATATYPE, false),
            (Word::ObjectProperty, OBJECT, false),
            (Word::DatatypeProperty, DATA, false),
            (Word::AnnotationProperty, ANNOTATION, false),
            (Word::OntologyProperty, ANNOTATION, false),
            (Word::InverseFunctionalProperty, OBJECT, true),
            (Word::SymmetricProperty, OBJECT, true),
            (Word::TransitiveProperty, OBJECT, true),
            (Word::Restriction, self::CLASS, true),
            (Word::RdfsClass, self::CLASS, true),
        ] {
            for term in self.members(word).chain(context.members(self.words.term(word))) {
                let others = self.declared[term.index()] & family(kind) & !kind;
                if is_weak && (others != 0 || self.is_standard_datatype(term)) {
                    continue;
                } else if others != 0 && self.declared[term.index()] & kind == 0 {
                    self.repair(remarks::PUNNING, term);
                }
                self.declared[term.index()] |= kind;
            }
        }
    }

    /// Gives a kind to a name that has none, and tells whether it had none.
    fn guess(&mut self, term: TermId, kind: u8) -> bool {
        let is_new = self.kinds(term) & family(kind) == 0 && self.is_iri(term);
        if is_new {
            self.guessed[term.index()] |= kind;
        }
        is_new
    }

    fn guess_classes(&mut self) {
        let pairs = [Word::SubClassOf, Word::DisjointWith, Word::ComplementOf].map(|word| self.pairs(word));
        let related = pairs.into_iter().flatten().flat_map(|&(subject, object)| [subject, object]);
        for term in related.chain(self.graph.classes.keys().copied()).chain(self.members(Word::DeprecatedClass)) {
            self.guess(term, CLASS);
        }
    }

    /// The uses that only one kind of property has, each with that kind.
    pub(super) fn demanded_kinds(&mut self) -> Vec<(TermId, u8)> {
        let mut objects: Vec<TermId> = CHARACTERISTICS[1..].iter().flat_map(|&(word, _)| self.members(word)).collect();
        objects.extend(self.pairs(Word::InverseOf).iter().flat_map(|&(first, second)| [first, second]));
        for &(property, chain) in self.pairs(Word::PropertyChainAxiom) {
            objects.push(property);
            objects.extend(self.peek_list(chain));
        }
        let mut demands: Vec<(TermId, u8)> = objects.into_iter().map(|property| (property, OBJECT)).collect();
        for word in [Word::OnProperty, Word::AssertionProperty, Word::PropertyPredicate] {
            for &(node, property) in self.pairs(word).iter().filter(|pair| !self.has_owl_type(pair.1)) {
                demands.extend(self.kind_in(node).map(|kind| (property, kind)));
            }
        }
        for &(property, range) in self.pairs(Word::Range) {
            demands.extend(self.kind_for(range).map(|kind| (property, kind)));
        }
        demands
    }

    pub(super) fn has_owl_type(&self, property: TermId) -> bool {
        self.declared[property.index()] & PROPERTY != 0
    }

    /// The kind of property that has this range or filler.
    pub(super) fn kind_for(&self, range: TermId) -> Option<u8> {
        match self.range_kind(range) {
            CLASS => Some(OBJECT),
            DATATYPE => Some(DATA),
            _ => None,
        }
    }

    /// The kind of property that a restriction, a negative assertion or an atom calls for.
    fn kind_in(&self, node: TermId) -> Option<u8> {
        let value = |words: &[Word]| words.iter().find_map(|&word| self.value(node, word));
        if let Some(filler) = value(&[Word::SomeValuesFrom, Word::AllValuesFrom]) {
            self.kind_for(filler)
        } else if let Some(value) = value(&[Word::HasValue, Word::TargetValue, Word::TargetIndividual]) {
            Some(if self.literals.contains(value) { DATA } else { OBJECT })
        } else if value(&[Word::OnClass, Word::HasSelf]).is_some() || self.is_a(node, Word::IndividualPropertyAtom) {
            Some(OBJECT)
        } else {
            (value(&[Word::OnDataRange]).is_some() || self.is_a(node, Word::DatavaluedPropertyAtom)).then_some(DATA)
        }
    }

    /// From the uses that suggest an object or a data property. Its values tell which.
    fn guess_logical_properties(&mut self) {
        let mut properties: Vec<TermId> = self.members(Word::FunctionalProperty).collect();
        properties.extend(self.pairs(Word::OnProperty).iter().map(|pair| pair.1));
        for word in [Word::EquivalentProperty, Word::PropertyDisjointWith] {
            properties.extend(self.pairs(word).iter().flat_map(|&(first, second)| [first, second]));
        }
        properties.extend(self.pairs(Word::Domain).iter().filter(|pair| self.is_blank(pair.1)).map(|pair| pair.0));
        properties.extend(self.pairs(Word::Range).iter().map(|pair| pair.0));
        for &(_, key) in self.pairs(Word::HasKey) {
            properties.extend(self.peek_list(key));
        }
        for &property in &properties {
            if let Some(&(_, value)) = self.graph.pairs(property).first() {
                self.guess(property, if self.literals.contains(value) { DATA } else { OBJECT });
            }
        }
        self.spread_kinds();
        for property in properties {
            self.guess(property, OBJECT);
        }
    }

    /// Gives a property without a kind that of a property which an axiom compares it with.
    fn spread_kinds(&mut self) {
        let mut neighbours = HashMap::<TermId, Vec<TermId>>::new();
        let mut open = Vec::new();
        for word in [Word::SubPropertyOf, Word::EquivalentProperty, Word::PropertyDisjointWith] {
            for (from, to) in self.pairs(word).iter().flat_map(|&(first, second)| [(first, second), (second, first)]) {
                if self.kinds(to) & PROPERTY == 0 {
                    neighbours.entry(from).or_default().push(to);
                    if self.kinds(from) & PROPERTY != 0 || self.is_blank(from) {
                        open.push(from);
                    }
                }
            }
        }
        while let Some(from) = open.pop() {
            let kind = 1 << self.property_kinds(from).trailing_zeros();
            open.extend(neighbours.remove(&from).into_iter().flatten().filter(|&to| self.guess(to, kind)));
        }
    }
}
