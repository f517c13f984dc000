//! Data properties, which are called attributes here.
//!
//! The data ranges of OWL 2 EL are convex: one that lies in a union of others lies in one of them. So a value that
//! is only known to be in a range meets exactly the conditions that hold of the whole range. A known value needs no
//! such argument, so other ranges do no harm while every value is known.

use hashbrown::{HashMap, HashSet};
use roaring::RoaringBitmap;
use surnia_datatypes::Datatype;
use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};
use surnia_owl::task::{Gap, datum, value_set};
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::{BOTTOM_DATA_PROPERTY, TOP_DATA_PROPERTY};
use surnia_tables::{TermId, vocabulary};

use super::expressions::OUTSIDE;
use super::hierarchy::Hierarchy;
use super::{Index, NEGATIVE, POSITIVE, Shape, term};
use crate::{BOTTOM, Concept, TOP};

/// Those of OWL 2 EL, and the other infinite ones that keep data ranges convex.
const CONVEX: [Datatype; 27] = {
    use Datatype::*;
    [
        Literal,
        PlainLiteral,
        XmlLiteral,
        Real,
        Rational,
        Decimal,
        Integer,
        NonNegativeInteger,
        String,
        NormalizedString,
        Token,
        Name,
        NcName,
        NmToken,
        HexBinary,
        Base64Binary,
        AnyUri,
        DateTime,
        DateTimeStamp,
        LangString,
        Date,
        Time,
        GYear,
        GYearMonth,
        Duration,
        YearMonthDuration,
        DayTimeDuration,
    ]
};
/// Pairs of those that are not convex together. A plain literal is a string or has a language, and the two kinds of
/// duration share exactly one value.
const NOT_CONVEX_TOGETHER: [[Datatype; 2]; 2] =
    [[Datatype::PlainLiteral, Datatype::LangString], [Datatype::YearMonthDuration, Datatype::DayTimeDuration]];
const UNKNOWN_VALUE: &str = "a literal or a datatype is one whose values are not known";

/// What a value may be.
#[derive(Clone)]
pub(crate) enum Values {
    /// That of a literal.
    One(Datum, TermId),
    Many(ValueSet),
}

impl Values {
    /// What is in both, unless that is nothing.
    pub fn and(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Many(a), Self::Many(b)) => Some(a.and(b)).filter(|set| set.is_empty() != Some(true)).map(Self::Many),
            (Self::One(a, _), Self::One(b, _)) => (a == b).then(|| self.clone()),
            (one @ Self::One(value, _), Self::Many(set)) | (Self::Many(set), one @ Self::One(value, _)) => {
                set.contains(value).then(|| one.clone())
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Data {
    pub hierarchy: Hierarchy,
    first_domain: Concept,
    pub functional: RoaringBitmap,
    /// Sets of attributes that share no value.
    pub disjoint: Vec<Vec<u32>>,
    /// The attributes whose values are compared within a context: the functional ones, and those of disjoint sets.
    pub compared: RoaringBitmap,
    definitions: HashMap<Node, Node>,
    /// The values of the defined datatypes that were used.
    defined: HashMap<Node, Option<Values>>,
    /// For each attribute, what its ranges and those above it allow, unless that is nothing.
    ranges: Vec<Option<Values>>,
    /// The attribute and the values of each [`Shape::Value`].
    pub restrictions: Vec<(u32, Values)>,
    numbers: HashMap<(u32, Node), Concept>,
    /// The conditions, by attribute.
    on_value: HashMap<(u32, Datum), Vec<Concept>>,
    on_set: HashMap<u32, Vec<(ValueSet, Concept)>>,
    /// The attributes with a range, and those with a condition.
    ranged: RoaringBitmap,
    tested: RoaringBitmap,
    /// The datatypes that are in use.
    datatypes: HashSet<Datatype>,
    /// An axiom with a range that is not convex, and one whose range is a datatype that is not known.
    exotic: Option<Node>,
    unknown: Option<Node>,
}

impl Data {
    /// A concept below the domains of an attribute and of those above it.
    pub fn domain(&self, attribute: u32) -> Concept {
        self.first_domain + attribute
    }

    /// Shows `visit` the conditions that a value of an attribute meets.
    pub fn conditions(&self, attribute: u32, values: &Values, mut visit: impl FnMut(Concept)) {
        for above in self.hierarchy.above(attribute) & &self.tested {
            if let Values::One(value, _) = values {
                self.on_value.get(&(above, value.clone())).into_iter().flatten().copied().for_each(&mut visit);
            }
            let is_met = |(set, _): &&(ValueSet, Concept)| match values {
                Values::One(value, _) => set.contains(value),
                Values::Many(all) => all.is_subset(set) == Some(true),
            };
            self.on_set.get(&above).into_iter().flatten().filter(is_met).for_each(|&(_, concept)| visit(concept));
        }
    }

    /// Notes that a datatype is in use, and says whether it keeps the data ranges convex.
    fn stays_convex_with(&mut self, datatype: Datatype) -> bool {
        self.datatypes.insert(datatype);
        let is_used = |pair: &[Datatype; 2]| pair.iter().all(|one| self.datatypes.contains(one));
        CONVEX.contains(&datatype) && !NOT_CONVEX_TOGETHER.iter().any(is_used)
    }

    fn in_range(&self, attribute: u32, values: &Values) -> Option<Values> {
        self.ranges[attribute as usize].as_ref()?.and(values)
    }
}

impl Index<'_> {
    pub(super) fn attribute(&self, property: Node) -> u32 {
        self.data.hierarchy.number(term(property))
    }

    /// Numbers the attributes, and reads the axioms about them that have no class.
    pub(super) fn attributes(&mut self, names: RoaringBitmap) {
        let [top, bottom] = [TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY].map(|name| self.data.hierarchy.add(name));
        for name in names {
            self.data.hierarchy.add(TermId(name));
        }
        let mut ranges = Vec::new();
        for &axiom in self.task.axioms.iter().filter(|axiom| axiom.tag() >= Tag::SubDataPropertyOf) {
            self.current = Some(axiom);
            let (tag, parts) = self.task.factory.open(axiom);
            let is_top = |part: &Node| *part == Node::leaf(Tag::DataProperty, TOP_DATA_PROPERTY);
            if parts[..if tag == Tag::SubDataPropertyOf { 1 } else { parts.len() }].iter().any(is_top) {
                self.gap("it restricts the top data property");
            }
            match (tag, parts) {
                (Tag::SubDataPropertyOf, &[sub, sup]) => {
                    let pair = (self.attribute(sub), self.attribute(sup));
                    self.data.hierarchy.inclusions.push(pair);
                }
                (Tag::EquivalentDataProperties, all) => {
                    let all: Vec<_> = all.iter().map(|&property| self.attribute(property)).collect();
                    self.data.hierarchy.inclusions.extend(all.iter().flat_map(|&it| [(all[0], it), (it, all[0])]));
                }
                (Tag::FunctionalDataProperty, &[property]) => {
                    self.data.functional.insert(self.attribute(property));
                }
                (Tag::DisjointDataProperties, all) => {
                    let all = all.iter().map(|&property| self.attribute(property)).collect();
                    self.data.disjoint.push(all);
                }
                (Tag::DataPropertyRange, &[property, range]) => ranges.push((axiom, self.attribute(property), range)),
                (Tag::DatatypeDefinition, &[datatype, range]) => {
                    let is_reserved = self.task.factory.iri_of(datatype).is_some_and(vocabulary::is_reserved);
                    if is_reserved || self.data.definitions.insert(datatype, range).is_some_and(|known| known != range)
                    {
                        self.gap("it defines a datatype that has a meaning already");
                    }
                }
                _ => {}
            }
        }
        self.data.compared = self.data.disjoint.iter().flatten().collect::<RoaringBitmap>() | &self.data.functional;
        let count = self.data.hierarchy.len();
        self.data.hierarchy.inclusions.extend((0..count).map(|attribute| (attribute, top)));
        self.data.hierarchy.close();
        self.data.first_domain = self.shapes.len() as Concept;
        for _ in 0..count {
            self.fresh(Shape::Atom, 0);
        }
        let data = &self.data;
        self.told.extend(data.hierarchy.inclusions.iter().map(|&(sub, sup)| (data.domain(sub), data.domain(sup))));
        self.told.push((data.domain(bottom), BOTTOM));

        self.data.ranges = vec![Some(Values::Many(ValueSet::all())); count as usize];
        for (axiom, attribute, range) in ranges {
            self.current = Some(axiom);
            let Ok(values) = self.values(range, 0) else {
                match range.tag() == Tag::Datatype && !self.data.definitions.contains_key(&range) {
                    true => self.data.unknown = Some(axiom),
                    false => self.gap(UNKNOWN_VALUE),
                }
                continue;
            };
            self.data.ranged.insert(attribute);
            for sub in (0..count).filter(|&sub| self.data.hierarchy.is_below(sub, attribute)) {
                self.data.ranges[sub as usize] = values.as_ref().and_then(|values| self.data.in_range(sub, values));
            }
        }
    }

    /// The values of a literal or a data range, unless there is none.
    fn values(&mut self, range: Node, depth: usize) -> Result<Option<Values>, Unsupported> {
        let factory = self.task.factory;
        match factory.open(range) {
            _ if depth > surnia_owl::MAX_DEPTH => Err(Unsupported::TooLarge),
            (Tag::Literal, _) => Ok(Some(Values::One(datum(range, factory)?, term(range)))),
            (Tag::DataOneOf, &[only]) => self.values(only, depth),
            (Tag::DataIntersectionOf, parts) => {
                parts.iter().try_fold(Some(Values::Many(ValueSet::all())), |all, &part| {
                    Ok(self.values(part, depth + 1)?.zip(all).and_then(|(part, all)| all.and(&part)))
                })
            }
            _ if self.data.defined.contains_key(&range) => Ok(self.data.defined[&range].clone()),
            _ if self.data.definitions.contains_key(&range) => {
                let values = self.values(self.data.definitions[&range], depth + 1)?;
                self.data.defined.insert(range, values.clone());
                Ok(values)
            }
            _ => {
                let set = value_set(range, factory)?;
                let datatype = factory.iri_of(range).and_then(Datatype::from_iri);
                if !datatype.is_some_and(|datatype| self.data.stays_convex_with(datatype)) {
                    self.data.exotic = self.current;
                }
                Ok((set.is_empty() != Some(true)).then_some(Values::Many(set)))
            }
        }
    }

    /// The concept for `∃property.range`, which is a part of `whole`.
    pub(super) fn restriction(&mut self, whole: Node, property: Node, range: Node, polarity: u8) -> Concept {
        let attribute = self.attribute(property);
        if let Some(&known) = self.data.numbers.get(&(attribute, range)) {
            self.flags[known as usize] |= polarity;
            return known;
        }
        match self.values(range, 0) {
            // The top property gives every element every value.
            Ok(Some(values)) if term(property) == TOP_DATA_PROPERTY => match values {
                Values::Many(set) if set.is_empty().is_none() => self.gap(UNKNOWN_VALUE),
                _ => return TOP,
            },
            Ok(values) => {
                let concept = self.value(attribute, values, polarity);
                self.data.numbers.insert((attribute, range), concept);
                return concept;
            }
            Err(_) => self.gap(UNKNOWN_VALUE),
        }
        let opaque = self.intern(Shape::Opaque(whole), 0);
        self.told.push((opaque, self.data.domain(attribute)));
        opaque
    }

    fn value(&mut self, attribute: u32, values: Option<Values>, polarity: u8) -> Concept {
        let Some(values) = values.and_then(|values| self.data.in_range(attribute, &values)) else { return BOTTOM };
        self.data.restrictions.push((attribute, values));
        self.fresh(Shape::Value(self.data.restrictions.len() as u32 - 1), polarity)
    }

    /// Files the conditions, once all are known.
    pub(super) fn index_data(&mut self) {
        for ((&shape, flags), concept) in self.shapes.iter().zip(&self.flags).zip(0..) {
            if let (Shape::Value(number), true) = (shape, flags & NEGATIVE != 0) {
                let (attribute, values) = self.data.restrictions[number as usize].clone();
                self.data.tested.insert(attribute);
                match values {
                    Values::One(value, _) => self.data.on_value.entry((attribute, value)).or_default().push(concept),
                    Values::Many(set) => self.data.on_set.entry(attribute).or_default().push((set, concept)),
                }
            }
        }
    }

    /// Shows `visit` each subject of some assertions with the concepts that they give it. A value has a concept of
    /// its own only if it may have to be compared with another, so that individuals can share their work.
    pub(super) fn asserted_values(
        &mut self,
        property: TermId,
        pairs: impl Iterator<Item = (TermId, TermId)>,
        mut visit: impl FnMut(TermId, Concept),
    ) {
        let attribute = self.data.hierarchy.number(property);
        let reaches = |set: &RoaringBitmap| self.data.hierarchy.reaches(attribute, set);
        let keyed = self.keys.iter().flat_map(|key| &key.attributes).collect();
        let (is_compared, is_tested) = (reaches(&self.data.compared) || reaches(&keyed), reaches(&self.data.tested));
        let is_ranged = reaches(&self.data.ranged);
        let mut concepts = HashMap::new();
        for (subject, literal) in pairs {
            visit(subject, self.data.domain(attribute));
            if !(is_compared || is_tested || is_ranged) {
                continue;
            }
            let node = Node::leaf(Tag::Literal, literal);
            match datum(node, self.task.factory).map(|value| Values::One(value, literal)) {
                Ok(values) if is_compared => {
                    let new = || self.value(attribute, Some(values), POSITIVE);
                    visit(subject, *concepts.entry(literal).or_insert_with(new));
                }
                Ok(values) => match self.data.in_range(attribute, &values) {
                    Some(_) => self.data.conditions(attribute, &values, |concept| visit(subject, concept)),
                    None => visit(subject, BOTTOM),
                },
                Err(_) => {
                    self.current = Some(node);
                    self.gap(UNKNOWN_VALUE);
                }
            }
        }
    }

    /// Gives each concluded restriction its superconcepts.
    pub(super) fn finish_data(&mut self) {
        let mut has_open_values = false;
        for ((&shape, flags), concept) in self.shapes.iter().zip(&self.flags).zip(0..) {
            if let (Shape::Value(number), true) = (shape, flags & POSITIVE != 0) {
                let (attribute, values) = &self.data.restrictions[number as usize];
                has_open_values |= matches!(values, Values::Many(_));
                self.told.push((concept, self.data.domain(*attribute)));
                self.data.conditions(*attribute, values, |condition| self.told.push((concept, condition)));
            }
        }

        if let Some(axiom) = self.data.exotic.filter(|_| has_open_values) {
            self.gaps.push(Gap::of_axiom(Some(axiom), OUTSIDE));
        }
        // An unknown datatype may be taken to hold every value, unless a restriction speaks of values.
        if let Some(axiom) = self.data.unknown.filter(|_| !self.data.restrictions.is_empty()) {
            self.gaps.push(Gap::of_axiom(Some(axiom), UNKNOWN_VALUE));
        }
    }
}
