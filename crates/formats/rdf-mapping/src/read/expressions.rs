//! Class expressions, data ranges, property expressions, individuals and literals.

use surnia_datatypes::{Datatype, Reading, read};
use surnia_owl::{MAX_DEPTH, Malformed, Node, Side, Sort, Tag};
use surnia_tables::{TermId, pairs, text};

use super::kinds::{DATA, DATATYPE, OBJECT};
use super::{Purpose, Reader, remarks};
use crate::words::{CARDINALITIES, FACETS, RDFS, Word};

/// The predicates of the Boolean constructors and of enumerations.
pub(super) const CONNECTIVES: [Word; 4] = [Word::IntersectionOf, Word::UnionOf, Word::ComplementOf, Word::OneOf];

impl Reader<'_> {
    /// The node for a term that is an argument of this sort.
    pub(super) fn node(&mut self, sort: Sort, term: TermId) -> Option<Node> {
        match sort {
            Sort::ClassExpression | Sort::DataRange if self.is_blank(term) => {
                self.expression(term, Side::data_if(sort == Sort::DataRange))
            }
            Sort::ObjectPropertyExpression | Sort::SubPropertyExpression if self.is_blank(term) => self.inverse(term),
            Sort::KeyProperty if self.is_data_property(term) => self.entity(Tag::DataProperty, term),
            Sort::KeyProperty => self.node(Sort::ObjectPropertyExpression, term),
            Sort::Literal | Sort::AnnotationValue if self.literals.contains(term) => self.literal(term),
            Sort::Individual | Sort::AnnotationSubject | Sort::AnnotationValue if self.is_blank(term) => {
                Some(Node::leaf(Tag::AnonymousIndividual, term))
            }
            Sort::IndividualArgument | Sort::DataArgument => self.argument(sort, term),
            Sort::Facet => self.facet(term),
            Sort::Atom => self.atom(term),
            _ => match sort.tag_of_iri()? {
                tag @ (Tag::Iri | Tag::NamedIndividual) => self.is_iri(term).then_some(Node::leaf(tag, term)),
                tag => self.entity(tag, term),
            },
        }
    }

    /// The terms as the arguments of a constructor.
    pub(super) fn arguments(&mut self, tag: Tag, terms: &[TermId]) -> Option<Vec<Node>> {
        let mut nodes = Vec::with_capacity(terms.len());
        for (position, &term) in terms.iter().enumerate() {
            nodes.push(self.node(tag.signature().sort_at(position)?, term)?);
        }
        Some(nodes)
    }

    /// A constructor applied to terms. `at` is the node to blame.
    pub(super) fn apply(&mut self, tag: Tag, terms: &[TermId], at: TermId) -> Option<Node> {
        let arguments = self.arguments(tag, terms)?;
        self.make(tag, &arguments, at)
    }

    pub(super) fn make(&mut self, tag: Tag, arguments: &[Node], at: TermId) -> Option<Node> {
        match self.builder.factory.make(tag, arguments) {
            Err(Malformed::TooDeep | Malformed::TooLarge) => self.lose(remarks::TOO_DEEP, at),
            made => made.ok(),
        }
    }

    pub(super) fn is_data_property(&self, property: TermId) -> bool {
        self.property_kinds(property) & (OBJECT | DATA) == DATA
    }

    /// Whether a property with this range or filler is a data property. As in the OWL API, the filler comes first.
    pub(super) fn takes_data(&self, property: TermId, filler: TermId) -> bool {
        self.kind_for(filler).map_or_else(|| self.is_data_property(property), |kind| kind == DATA)
    }

    fn literal(&mut self, term: TermId) -> Option<Node> {
        if !self.aliases.contains(term) {
            return Some(Node::leaf(Tag::Literal, term));
        }
        self.remark(remarks::PLAIN_LITERAL, term);
        let text = self.text(term).to_owned();
        let parts = text::literal(&text)?;
        let datatype = self.builder.factory.iri(parts.datatype);
        self.builder.typed(&parts.lexical, datatype).ok()
    }

    /// The property that a blank node is the inverse of. Its other `owl:inverseOf` triples are axioms.
    pub(super) fn inverted(&self, node: TermId) -> Option<TermId> {
        let values = pairs::starting_with(self.pairs(Word::InverseOf), node);
        values.iter().take(MAX_DEPTH).map(|pair| pair.1).find(|&value| self.is_iri(value))
    }

    fn inverse(&mut self, node: TermId) -> Option<Node> {
        let property = self.inverted(node)?;
        self.trail.push([node, self.words.term(Word::InverseOf), property]);
        self.take_type(node, Word::ObjectProperty);
        self.apply(Tag::ObjectInverseOf, &[property], node)
    }

    fn expression(&mut self, node: TermId, side: Side) -> Option<Node> {
        if let Some(&known) = self.expressions.get(&(node, side)) {
            return known;
        } else if self.depth >= MAX_DEPTH {
            return self.lose(remarks::TOO_DEEP, node);
        }
        self.expressions.insert((node, side), None);
        self.depth += 1;
        let made = self
            .attempt(|reader| if side == Side::Data { reader.data_range(node) } else { reader.class_expression(node) });
        self.depth -= 1;
        self.expressions.insert((node, side), made);
        if made.is_none() && self.depth == 0 { self.lose(remarks::BROKEN, node) } else { made }
    }

    fn class_expression(&mut self, node: TermId) -> Option<Node> {
        let is_class = self.take_type(node, Word::Class);
        let (made, has_type) = if self.value(node, Word::OnProperty).or(self.value(node, Word::OnProperties)).is_some()
        {
            (self.restriction(node)?, self.take_type(node, Word::Restriction))
        } else {
            let (word, value) = CONNECTIVES.into_iter().find_map(|word| Some((word, self.take(node, word)?)))?;
            (self.connective(node, word, value, Side::Object)?, is_class)
        };
        if !has_type {
            self.repair(remarks::WRONG_TYPE, node);
        }
        Some(made)
    }

    pub(super) fn data_range(&mut self, node: TermId) -> Option<Node> {
        let made = if let Some(datatype) = self.take(node, Word::OnDatatype) {
            let facets = self.take(node, Word::WithRestrictions)?;
            let terms = [vec![datatype], self.list(node, Word::WithRestrictions, facets)?].concat();
            self.apply(Tag::DatatypeRestriction, &terms, node)?
        } else {
            let mut words = [Word::DatatypeComplementOf].into_iter().chain(CONNECTIVES);
            let (word, value) = words.find_map(|word| Some((word, self.take(node, word)?)))?;
            self.connective(node, word, value, Side::Data)?
        };
        let is_datatype = self.take_type(node, Word::Datatype);
        if self.take_type(node, Word::DataRange) {
            self.remark(remarks::OWL_1, self.words.term(Word::DataRange));
        } else if !is_datatype {
            self.take_type(node, Word::Class);
            self.repair(remarks::WRONG_TYPE, node);
        }
        Some(made)
    }

    /// The expression for one of [`CONNECTIVES`] with its value.
    pub(super) fn connective(&mut self, node: TermId, word: Word, value: TermId, side: Side) -> Option<Node> {
        let tag = match word {
            Word::IntersectionOf => [Tag::ObjectIntersectionOf, Tag::DataIntersectionOf],
            Word::UnionOf => [Tag::ObjectUnionOf, Tag::DataUnionOf],
            Word::OneOf => [Tag::ObjectOneOf, Tag::DataOneOf],
            _ => {
                return self.apply(side.choose(Tag::ObjectComplementOf, Tag::DataComplementOf), &[value], value);
            }
        }[side as usize];
        let items = self.list(node, word, value)?;
        let operands = self.arguments(tag, &items)?;
        if operands.len() >= tag.signature().fewest() {
            return self.make(tag, &operands, value);
        }
        if side == Side::Data && word != Word::OneOf {
            self.repair(remarks::FEW_OPERANDS, self.words.term(word));
        } else {
            self.remark(remarks::OWL_1, self.words.term(word));
        }
        match (operands.first(), word == Word::IntersectionOf) {
            (Some(&only), _) => Some(only),
            (None, is_all) if side == Side::Data => {
                let all = Node::leaf(Tag::Datatype, self.builder.factory.iri(&format!("{RDFS}Literal")));
                if is_all { Some(all) } else { self.make(Tag::DataComplementOf, &[all], value) }
            }
            (None, is_all) => Some(if is_all { Node::THING } else { Node::NOTHING }),
        }
    }

    fn facet(&mut self, node: TermId) -> Option<Node> {
        let (facet, value) = FACETS.into_iter().find_map(|word| Some((word, self.take(node, word)?)))?;
        self.apply(Tag::FacetRestriction, &[self.words.term(facet), value], node)
    }

    pub(super) fn restriction(&mut self, node: TermId) -> Option<Node> {
        let property = self.take(node, Word::OnProperty).or_else(|| {
            // Every data range of OWL 2 is unary.
            let list = self.take(node, Word::OnProperties)?;
            <[TermId; 1]>::try_from(self.list(node, Word::OnProperties, list)?).ok().map(|[only]| only)
        })?;
        for (word, tags) in [
            (Word::SomeValuesFrom, [Tag::ObjectSomeValuesFrom, Tag::DataSomeValuesFrom]),
            (Word::AllValuesFrom, [Tag::ObjectAllValuesFrom, Tag::DataAllValuesFrom]),
        ] {
            if let Some(filler) = self.take(node, word) {
                return self.apply(tags[usize::from(self.takes_data(property, filler))], &[property, filler], node);
            }
        }
        if let Some(value) = self.take(node, Word::HasValue) {
            let tag = if self.literals.contains(value) { Tag::DataHasValue } else { Tag::ObjectHasValue };
            return self.apply(tag, &[property, value], node);
        } else if let Some(value) = self.take(node, Word::HasSelf) {
            if !matches!(&*self.lexical(value, Datatype::Boolean)?, "true" | "1") {
                return None;
            }
            return self.apply(Tag::ObjectHasSelf, &[property], node);
        }
        self.cardinality(node, property)
    }

    fn cardinality(&mut self, node: TermId, property: TermId) -> Option<Node> {
        let (value, is_qualified, tags) = CARDINALITIES.into_iter().find_map(|(words, tags)| {
            words.into_iter().find_map(|word| Some((self.take(node, word)?, word == words[1], tags)))
        })?;
        let lexical = self.lexical(value, Datatype::Integer)?;
        let (whole, fraction) = lexical.split_once('.').unwrap_or((&lexical, ""));
        if fraction.bytes().any(|digit| digit != b'0') {
            return None;
        }
        let number = whole.parse::<i64>().ok()?;
        let filler = self.take(node, Word::OnClass).or_else(|| self.take(node, Word::OnDataRange));
        if filler.is_some() != is_qualified {
            self.repair(remarks::QUALIFIED, property);
        }
        let number = Node::number(number.try_into().ok()?);
        if filler.is_none() && self.two_sided.contains(&property) {
            return self.two_sided_cardinality(tags[0], number, property);
        }
        let is_data = match filler {
            Some(filler) => self.value(node, Word::OnClass).is_none() || self.takes_data(property, filler),
            None => self.is_data_property(property),
        };
        let tag = tags[usize::from(is_data)];
        let mut arguments = vec![number];
        for term in [property].into_iter().chain(filler) {
            arguments.push(self.node(tag.signature().sort_at(arguments.len())?, term)?);
        }
        self.make(tag, &arguments, node)
    }

    /// A cardinality of a property that is used both ways. Its individuals and its literals are counted apart: a
    /// maximum holds of both, and a minimum of either.
    fn two_sided_cardinality(&mut self, tag: Tag, number: Node, property: TermId) -> Option<Node> {
        use Tag::*;
        let (connective, sides) = match tag {
            ObjectMinCardinality => (ObjectUnionOf, [ObjectMinCardinality, DataMinCardinality]),
            ObjectMaxCardinality => (ObjectIntersectionOf, [ObjectMaxCardinality, DataMaxCardinality]),
            _ => {
                let least = self.two_sided_cardinality(ObjectMinCardinality, number, property)?;
                let most = self.two_sided_cardinality(ObjectMaxCardinality, number, property)?;
                return self.make(ObjectIntersectionOf, &[least, most], property);
            }
        };
        let object = self.entity(ObjectProperty, property)?;
        let data = self.entity(DataProperty, property)?;
        let both = [self.make(sides[0], &[number, object], property)?, self.make(sides[1], &[number, data], property)?];
        self.make(connective, &both, property)
    }

    /// The text of a literal, with a note unless its value is in a datatype.
    fn lexical(&mut self, literal: TermId, datatype: Datatype) -> Option<String> {
        let parts = text::literal(self.text(literal))?;
        let lexical = parts.lexical.trim().to_owned();
        let reading = read(&parts.lexical, parts.datatype, parts.language);
        let fits = matches!(reading, Reading::Value(value) if value.datatypes().contains(datatype));
        if !fits {
            self.repair(remarks::LOOSE_VALUE, literal);
        }
        Some(lexical)
    }

    /// Takes the expressions that no axiom has. The W3C's parsing allows them.
    pub(super) fn unused_expressions(&mut self) {
        let classes = [Word::Class, Word::Restriction, Word::Datatype, Word::DataRange].map(|word| self.members(word));
        let mut nodes: Vec<TermId> = classes.into_iter().flatten().filter(|&node| self.is_blank(node)).collect();
        nodes.sort_unstable();
        // For reasoning, a broken one is no loss: its triples stay unmapped, and `idle` finds that they mean nothing.
        let before =
            (self.purpose == Purpose::Reasoning).then(|| (self.builder.notes.clone(), self.broken_lists.len()));
        let mut unused = Vec::new();
        for node in nodes {
            let is_new = [Side::Object, Side::Data].iter().all(|&side| !self.expressions.contains_key(&(node, side)));
            if is_new && self.expression(node, Side::data_if(self.range_kind(node) == DATATYPE)).is_some() {
                unused.push(node);
            }
        }
        if let Some((notes, broken_lists)) = before {
            *self.builder.notes = notes;
            self.broken_lists.truncate(broken_lists);
        }
        for node in unused {
            self.remark(remarks::UNUSED, node);
        }
    }
}
