//! Data properties and their restrictions.
//!
//! The data ranges of OWL 2 EL are convex: one that lies in a union of others lies in one of them. So a value that
//! is only known to be in a range meets exactly the conditions that hold of the whole range. A known value needs no
//! such argument, so other ranges do no harm while every value is known.

use hashbrown::{HashMap, HashSet};
use roaring::RoaringBitmap;
use surnia_datatypes::Datatype;
use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};
use surnia_owl::task::{Gap, Theory, datum, value_set};
use surnia_owl::{Category, Factory, Node, Tag};
use surnia_tables::vocabulary::{BOTTOM_DATA_PROPERTY, TOP_DATA_PROPERTY};
use surnia_tables::{TermId, vocabulary};

use super::hierarchy::Hierarchy;
use super::{Index, OUTSIDE_EL, Polarity, Shape, term};
use crate::ids::{BOTTOM, Concept, DataRole, Set, TOP};

/// The infinite datatypes outside OWL 2 EL that keep data ranges convex too.
const ALSO_CONVEX: [Datatype; 8] = {
    use Datatype::*;
    [LangString, Date, Time, GYear, GYearMonth, Duration, YearMonthDuration, DayTimeDuration]
};
/// Pairs of datatypes that are not convex together. A plain literal is a string or has a language, and the two kinds of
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
            (Self::Many(a), Self::Many(b)) => Self::unless_empty(a.and(b)),
            (Self::One(a, _), Self::One(b, _)) => (a == b).then(|| self.clone()),
            (one @ Self::One(value, _), Self::Many(set)) | (Self::Many(set), one @ Self::One(value, _)) => {
                set.contains(value).then(|| one.clone())
            }
        }
    }

    fn unless_empty(set: ValueSet) -> Option<Self> {
        if set.is_empty() == Some(true) { None } else { Some(Self::Many(set)) }
    }

    fn is_within(&self, set: &ValueSet) -> bool {
        match self {
            Self::One(value, _) => set.contains(value),
            Self::Many(all) => all.is_subset(set) == Some(true),
        }
    }
}

#[derive(Default)]
pub(crate) struct Data {
    pub hierarchy: Hierarchy<DataRole>,
    first_domain: Concept,
    pub functional: Set<DataRole>,
    /// Sets of properties that share no value.
    pub disjoint: Vec<Vec<DataRole>>,
    /// The properties whose values are compared within a context: the functional ones, and those of disjoint sets.
    pub compared: Set<DataRole>,
    definitions: HashMap<Node, Node>,
    /// The values of the defined datatypes that were used.
    defined: HashMap<Node, Option<Values>>,
    /// For each property, what its ranges and those above it allow, unless that is nothing.
    ranges: Vec<Option<Values>>,
    /// The property and the values of each [`Shape::DataExistential`].
    pub restrictions: Vec<(DataRole, Values)>,
    /// The concept of each property with a literal or a data range.
    pub concepts: HashMap<(DataRole, Node), Concept>,
    /// The negative restrictions, by property.
    on_value: HashMap<(DataRole, Datum), Vec<Concept>>,
    on_set: HashMap<DataRole, Vec<(ValueSet, Concept)>>,
    with_range: Set<DataRole>,
    with_condition: Set<DataRole>,
    datatypes_in_use: HashSet<Datatype>,
    /// An axiom with a data range that is not convex.
    non_convex: Option<Node>,
    /// An axiom whose range is a datatype that is not known.
    unknown_range: Option<Node>,
}

impl Data {
    /// A concept below the domains of a property and of those above it.
    pub fn domain(&self, role: DataRole) -> Concept {
        Concept(self.first_domain.0 + role.0)
    }

    /// Shows `visit` the negative restrictions that a value of a property meets.
    pub fn conditions(&self, role: DataRole, values: &Values, mut visit: impl FnMut(Concept)) {
        for above in (self.hierarchy.above(role) & &self.with_condition).iter() {
            if let Values::One(value, _) = values {
                for &concept in self.on_value.get(&(above, value.clone())).into_iter().flatten() {
                    visit(concept);
                }
            }
            for (set, concept) in self.on_set.get(&above).into_iter().flatten() {
                if values.is_within(set) {
                    visit(*concept);
                }
            }
        }
    }

    /// Notes that a datatype is in use, and says whether it keeps the data ranges convex.
    fn stays_convex_with(&mut self, datatype: Datatype) -> bool {
        self.datatypes_in_use.insert(datatype);
        let is_used = |pair: &[Datatype; 2]| pair.iter().all(|one| self.datatypes_in_use.contains(one));
        (datatype.is_in_el_and_ql() || ALSO_CONVEX.contains(&datatype)) && !NOT_CONVEX_TOGETHER.iter().any(is_used)
    }

    fn in_range(&self, role: DataRole, values: &Values) -> Option<Values> {
        self.ranges[role].as_ref()?.and(values)
    }
}

impl Index {
    pub(super) fn data_role(&self, property: Node) -> DataRole {
        self.data.hierarchy.get(term(property))
    }

    /// Numbers the data properties, and reads the axioms about them that have no class.
    pub(super) fn index_data_properties(&mut self, names: RoaringBitmap, theory: &Theory, factory: &Factory) {
        let top = self.data.hierarchy.add(TOP_DATA_PROPERTY);
        let bottom = self.data.hierarchy.add(BOTTOM_DATA_PROPERTY);
        for name in names {
            self.data.hierarchy.add(TermId(name));
        }
        for &axiom in &theory.axioms {
            self.index_data_axiom(axiom, factory);
        }
        let data = &mut self.data;
        data.compared = data.disjoint.iter().flatten().copied().chain(data.functional.iter()).collect();
        let all = data.hierarchy.all();
        data.hierarchy.inclusions.extend(all.map(|role| (role, top)));
        data.hierarchy.close(&self.settings);
        data.first_domain = Concept(self.concepts.len() as u32);
        for _ in data.hierarchy.all() {
            self.concepts.fresh_atom();
        }
        self.told.extend(data.hierarchy.inclusions.iter().map(|&(sub, sup)| (data.domain(sub), data.domain(sup))));
        self.told.push((data.domain(bottom), BOTTOM));

        data.ranges = vec![Some(Values::Many(ValueSet::all())); data.hierarchy.len()];
        for &axiom in theory.axioms.iter().filter(|axiom| axiom.tag() == Tag::DataPropertyRange) {
            self.index_data_range(axiom, factory);
        }
    }

    fn index_data_axiom(&mut self, axiom: Node, factory: &Factory) {
        use Tag::*;
        let tag = axiom.tag();
        let may_have_data_property = matches!(
            tag.category(),
            Category::DataPropertyAxiom | Category::DatatypeDefinition | Category::Key | Category::Assertion
        );
        if !may_have_data_property {
            return;
        }
        self.current = Some(axiom);
        let parts = factory.arguments(axiom);
        let restricted = if tag == SubDataPropertyOf { &parts[..1] } else { parts };
        if restricted.contains(&Node::leaf(DataProperty, TOP_DATA_PROPERTY)) {
            self.gap("it restricts the top data property");
        }
        match (tag, parts) {
            (SubDataPropertyOf, &[sub, sup]) => {
                let inclusion = (self.data_role(sub), self.data_role(sup));
                self.data.hierarchy.inclusions.push(inclusion);
            }
            (EquivalentDataProperties, all) => {
                let all: Vec<_> = all.iter().map(|&property| self.data_role(property)).collect();
                self.data.hierarchy.add_equivalence(&all);
            }
            (FunctionalDataProperty, &[property]) => {
                self.data.functional.insert(self.data_role(property));
            }
            (DisjointDataProperties, all) => {
                let all = all.iter().map(|&property| self.data_role(property)).collect();
                self.data.disjoint.push(all);
            }
            (DatatypeDefinition, &[datatype, range]) => {
                let is_reserved = factory.iri_of(datatype).is_some_and(vocabulary::is_reserved);
                if is_reserved || self.data.definitions.insert(datatype, range).is_some_and(|known| known != range) {
                    self.gap("it defines a datatype that has a meaning already");
                }
            }
            _ => {}
        }
    }

    fn index_data_range(&mut self, axiom: Node, factory: &Factory) {
        self.current = Some(axiom);
        let &[property, range] = factory.arguments(axiom) else { unreachable!("a range axiom has two arguments") };
        let role = self.data_role(property);
        let Ok(values) = self.values(range, 0, factory) else {
            if range.tag() == Tag::Datatype && !self.data.definitions.contains_key(&range) {
                self.data.unknown_range = Some(axiom);
            } else {
                self.gap(UNKNOWN_VALUE);
            }
            return;
        };
        self.data.with_range.insert(role);
        for sub in self.data.hierarchy.all() {
            if self.data.hierarchy.is_below(sub, role) {
                self.data.ranges[sub] = values.as_ref().and_then(|values| self.data.in_range(sub, values));
            }
        }
    }

    /// The values of a literal or a data range, unless there is none.
    fn values(&mut self, range: Node, depth: usize, factory: &Factory) -> Result<Option<Values>, Unsupported> {
        if depth > surnia_owl::MAX_DEPTH {
            return Err(Unsupported::TooLarge);
        }
        if let Some(values) = self.data.defined.get(&range) {
            return Ok(values.clone());
        }
        if let Some(&definition) = self.data.definitions.get(&range) {
            let values = self.values(definition, depth + 1, factory)?;
            self.data.defined.insert(range, values.clone());
            return Ok(values);
        }
        match factory.open(range) {
            (Tag::Literal, _) => Ok(Some(Values::One(datum(range, factory)?, term(range)))),
            (Tag::DataOneOf, &[only]) => self.values(only, depth, factory),
            (Tag::DataIntersectionOf, parts) => {
                let mut all = Some(Values::Many(ValueSet::all()));
                for &part in parts {
                    let part = self.values(part, depth + 1, factory)?;
                    all = all.zip(part).and_then(|(all, part)| all.and(&part));
                }
                Ok(all)
            }
            _ => {
                let set = value_set(range, factory)?;
                let datatype = factory.iri_of(range).and_then(Datatype::from_iri);
                if !datatype.is_some_and(|datatype| self.data.stays_convex_with(datatype)) {
                    self.data.non_convex = self.current;
                }
                Ok(Values::unless_empty(set))
            }
        }
    }

    /// The concept for `∃property.range`, which is a part of `whole`.
    pub(super) fn data_existential(
        &mut self,
        whole: Node,
        property: Node,
        range: Node,
        polarity: Polarity,
        factory: &Factory,
    ) -> Concept {
        let role = self.data_role(property);
        if let Some(&known) = self.data.concepts.get(&(role, range)) {
            self.concepts.add_polarity(known, polarity);
            return known;
        }
        match self.values(range, 0, factory) {
            // The top property gives every element every value.
            Ok(Some(values)) if term(property) == TOP_DATA_PROPERTY => match values {
                Values::Many(set) if set.is_empty().is_none() => self.gap(UNKNOWN_VALUE),
                _ => return TOP,
            },
            Ok(values) => {
                let concept = self.fresh_restriction(role, values, polarity);
                self.data.concepts.insert((role, range), concept);
                return concept;
            }
            Err(_) => self.gap(UNKNOWN_VALUE),
        }
        let opaque = self.concepts.intern(Shape::Opaque(whole), Polarity::NONE);
        self.told.push((opaque, self.data.domain(role)));
        opaque
    }

    fn fresh_restriction(&mut self, role: DataRole, values: Option<Values>, polarity: Polarity) -> Concept {
        let Some(values) = values.and_then(|values| self.data.in_range(role, &values)) else { return BOTTOM };
        self.data.restrictions.push((role, values));
        self.concepts.fresh(Shape::DataExistential(self.data.restrictions.len() as u32 - 1), polarity)
    }

    /// Indexes the negative restrictions by property and value, once all are known.
    pub(super) fn index_data_conditions(&mut self) {
        for (concept, shape, polarity) in self.concepts.iter() {
            if let Shape::DataExistential(number) = shape
                && polarity.is_negative()
            {
                let (role, values) = self.data.restrictions[number as usize].clone();
                self.data.with_condition.insert(role);
                match values {
                    Values::One(value, _) => self.data.on_value.entry((role, value)).or_default().push(concept),
                    Values::Many(set) => self.data.on_set.entry(role).or_default().push((set, concept)),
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
        factory: &Factory,
        mut visit: impl FnMut(TermId, Concept),
    ) {
        let role = self.data.hierarchy.get(property);
        let is_below_any = |set| self.data.hierarchy.is_below_any(role, set);
        let keyed = self.keys.iter().flat_map(|key| &key.data_roles).copied().collect();
        let is_compared = is_below_any(&self.data.compared) || is_below_any(&keyed);
        let value_matters =
            is_compared || is_below_any(&self.data.with_condition) || is_below_any(&self.data.with_range);
        let mut concepts = HashMap::new();
        for (subject, literal) in pairs {
            visit(subject, self.data.domain(role));
            if !value_matters {
                continue;
            }
            let node = Node::leaf(Tag::Literal, literal);
            let Ok(value) = datum(node, factory) else {
                self.current = Some(node);
                self.gap(UNKNOWN_VALUE);
                continue;
            };
            let values = Values::One(value, literal);
            if is_compared {
                let fresh = || self.fresh_restriction(role, Some(values), Polarity::POSITIVE);
                visit(subject, *concepts.entry(literal).or_insert_with(fresh));
            } else if self.data.in_range(role, &values).is_some() {
                self.data.conditions(role, &values, |concept| visit(subject, concept));
            } else {
                visit(subject, BOTTOM);
            }
        }
    }

    /// Gives each positive restriction its told subsumers.
    pub(super) fn finish_data(&mut self) {
        let mut has_unspecified_values = false;
        for (concept, shape, polarity) in self.concepts.iter() {
            if let Shape::DataExistential(number) = shape
                && polarity.is_positive()
            {
                let (role, values) = &self.data.restrictions[number as usize];
                has_unspecified_values |= matches!(values, Values::Many(_));
                self.told.push((concept, self.data.domain(*role)));
                self.data.conditions(*role, values, |condition| self.told.push((concept, condition)));
            }
        }
        if has_unspecified_values && self.data.non_convex.is_some() {
            self.gaps.push(Gap::of_axiom(self.data.non_convex, OUTSIDE_EL));
        }
        // An unknown datatype may be taken to hold every value, unless a restriction speaks of values.
        if !self.data.restrictions.is_empty() && self.data.unknown_range.is_some() {
            self.gaps.push(Gap::of_axiom(self.data.unknown_range, UNKNOWN_VALUE));
        }
    }
}
