//! Adds the class expressions of one question to a compiled theory, and takes them away again.
//!
//! This is the structural transformation without absorption. Each subexpression in negation normal form gets a new
//! atom that implies it. Of the theory's atoms, the new rules mention only classes and nominals, and never as premises.
//!
//! - **Sound:** a model of the theory is one of the new rules, with each new atom read as its expression.
//! - **Complete:** by induction, an element of a complete graph that has a new atom is in its expression.
//! - **Conservative:** no new rule applies to a label without a new atom. So the contexts, the cached pseudo models and
//!   the model of the assertions are as saturated as they were.
//!
//! The induction needs the theory's rules to be complete for the new restrictions too. Where the normalisation has
//! relied on their absence, there is an [`Obstacle`].

use foldhash::HashMap;
use surnia_owl::task::value_set;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{TermId, vocabulary};

use super::{NormalForm, SUCCESSORS, lower_at_least_bounds, sum_of_at_most_bounds};
use crate::concept::{Bound, Concept, Role};
use crate::program::{Goals, Kind, Program};
use crate::roles::Property;

/// Why a question is not answered by extending a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The role hierarchy lacks a property.
    NewProperty,
    /// The question makes edges of a role that the theory has none of, and whose universals were dropped.
    UnusedProperty,
    /// A nominal reaches the assertions, which were left out.
    AssertionsLeftOut,
    /// A data range may distinguish asserted literals that the value partition has replaced, or revive a dropped key.
    ReplacedLiterals,
    /// An at-most restriction or a nominal may count the successors that cardinality reduction has left out.
    ReducedCardinalities,
    NewIndividual,
    /// `¬∃r.Self` needs a rule for every loop, which the contexts of the theory have not applied.
    NegatedSelf,
    /// The question may have a gap of its own: it is not OWL 2 DL, has a huge cardinality, or meets an unknown
    /// datatype.
    PossibleGap,
    /// To be read off labels, a class expression needs rules whose premises are of the theory.
    ClassifiedExpression,
    /// A test has taken long, and absorption may help it.
    HardTest,
    /// Nothing is compiled yet, and there may be no second question.
    FirstQuestion,
    /// [`Settings::extension`](crate::Settings::extension) is off.
    Disabled,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Polarity {
    Positive,
    Negative,
}

impl Polarity {
    pub fn opposite(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }

    fn apply(self, concept: Concept) -> Concept {
        match self {
            Self::Positive => concept,
            Self::Negative => !concept,
        }
    }
}

/// The filler of a restriction. None is `owl:Thing` or `rdfs:Literal`.
type Filler = Option<Node>;

/// A program with the atoms of one question. Dropping it restores the program.
pub struct Extension<'a> {
    theory: &'a mut NormalForm,
    factory: &'a Factory,
    names: HashMap<(Node, Polarity), Concept>,
    /// The classes that the theory lacks.
    classes: HashMap<TermId, Concept>,
    nominals: HashMap<u32, Concept>,
    uses_data: bool,
    uses_nominals: bool,
    /// The atoms of the theory that only the question counts.
    newly_counted: Vec<Concept>,
    /// The number of the theory's own [`Program::values`].
    theory_values: usize,
    theory_has_nominals: bool,
}

impl<'a> Extension<'a> {
    pub fn new(theory: &'a mut NormalForm, factory: &'a Factory) -> Self {
        Self {
            theory_values: theory.program.values.len(),
            theory_has_nominals: theory.program.has_nominals,
            theory,
            factory,
            names: HashMap::default(),
            classes: HashMap::default(),
            nominals: HashMap::default(),
            uses_data: false,
            uses_nominals: false,
            newly_counted: Vec::new(),
        }
    }

    /// The program, if it is complete for all that was added.
    pub fn finish(&mut self) -> Result<&Program, Obstacle> {
        let shortcuts = self.theory.shortcuts;
        let program = &mut self.theory.program;
        program.has_nominals |= self.uses_nominals;
        let kinds = &mut program.kinds[program.theory_atoms..];
        let counted = sum_of_at_most_bounds(kinds);
        if shortcuts.has_reduced_cardinalities && (counted > 0 || self.uses_nominals) {
            return Err(Obstacle::ReducedCardinalities);
        }
        if shortcuts.lacks_tables && self.uses_nominals {
            return Err(Obstacle::AssertionsLeftOut);
        }
        if shortcuts.has_unknown_datatypes && self.uses_data {
            return Err(Obstacle::PossibleGap);
        }
        // Without nominals, no atom of the question gets to an individual.
        if shortcuts.has_replaced_literals && self.uses_data && program.has_nominals {
            return Err(Obstacle::ReplacedLiterals);
        }
        if let Some(enough) = shortcuts.enough_successors
            && !self.uses_nominals
        {
            lower_at_least_bounds(kinds, &program.roles, enough.saturating_add(counted));
        }
        if kinds.iter().any(|kind| matches!(kind, Kind::AtLeast(bound) if bound.count > SUCCESSORS)) {
            return Err(Obstacle::PossibleGap);
        }
        Ok(program)
    }

    /// Adds some named classes, and a name for `sub ⊓ ¬sup` for each subsumption.
    pub fn goals(&mut self, classes: &[Node], subsumptions: &[(Node, Node)]) -> Result<Goals, Obstacle> {
        let mut goals = Goals::default();
        for class in classes {
            let atom = self.class_named(class.term().ok_or(Obstacle::ClassifiedExpression)?);
            goals.classes.push(if atom == Concept::TOP { Concept::THING } else { atom });
        }
        for &(sub, sup) in subsumptions {
            let both = [self.name(sub, Polarity::Positive)?, self.name(sup, Polarity::Negative)?];
            goals.counterexamples.push(self.subclass_of(&both));
        }
        Ok(goals)
    }

    /// A new atom that implies these concepts.
    pub fn subclass_of(&mut self, concepts: &[Concept]) -> Concept {
        self.push(Kind::Plain, concepts, &[])
    }

    /// A concept that implies a class expression or a data range, or its complement.
    pub fn name(&mut self, node: Node, polarity: Polarity) -> Result<Concept, Obstacle> {
        if node.tag() == Tag::Class {
            return Ok(polarity.apply(self.class_named(node.term().expect("a class is a leaf"))));
        }
        if let Some(&name) = self.names.get(&(node, polarity)) {
            return Ok(name);
        }
        let name = self.compound(node, polarity)?;
        self.names.insert((node, polarity), name);
        Ok(name)
    }

    fn compound(&mut self, node: Node, polarity: Polarity) -> Result<Concept, Obstacle> {
        let (tag, parts) = self.factory.open(node);
        match (tag, polarity) {
            (Tag::ObjectComplementOf, _) => self.name(parts[0], polarity.opposite()),
            (Tag::ObjectIntersectionOf, Polarity::Positive)
            | (Tag::ObjectUnionOf | Tag::ObjectOneOf, Polarity::Negative) => {
                let conjuncts = self.names_of(parts, polarity)?;
                Ok(self.subclass_of(&conjuncts))
            }
            (Tag::ObjectIntersectionOf | Tag::ObjectUnionOf | Tag::ObjectOneOf, _) => {
                let disjuncts = self.names_of(parts, polarity)?;
                Ok(self.or(disjuncts))
            }
            (Tag::NamedIndividual | Tag::AnonymousIndividual, _) => Ok(polarity.apply(self.nominal(node)?)),
            (Tag::ObjectHasSelf, Polarity::Negative) => Err(Obstacle::NegatedSelf),
            (Tag::ObjectHasSelf, Polarity::Positive) => {
                let role = self.role(parts[0])?;
                self.check_live(role)?;
                Ok(self.push(Kind::Loop(role), &[], &[]))
            }
            (Tag::DataSomeValuesFrom | Tag::DataAllValuesFrom, _) if parts.len() != 2 => Err(Obstacle::PossibleGap),
            (Tag::ObjectSomeValuesFrom | Tag::ObjectHasValue | Tag::DataSomeValuesFrom | Tag::DataHasValue, _) => {
                let role = self.role(parts[0])?;
                let filler = self.name(parts[1], polarity)?;
                match polarity {
                    Polarity::Positive => self.at_least(1, role, filler),
                    Polarity::Negative => self.all(role, filler),
                }
            }
            (Tag::ObjectAllValuesFrom | Tag::DataAllValuesFrom, _) => {
                let role = self.role(parts[0])?;
                let filler = self.name(parts[1], polarity)?;
                match polarity {
                    Polarity::Positive => self.all(role, filler),
                    Polarity::Negative => self.at_least(1, role, filler),
                }
            }
            (Tag::ObjectMinCardinality | Tag::DataMinCardinality, _) => self.minimum(parts, 0, polarity),
            (Tag::ObjectMaxCardinality | Tag::DataMaxCardinality, _) => self.minimum(parts, 1, polarity.opposite()),
            (Tag::ObjectExactCardinality | Tag::DataExactCardinality, _) => {
                let both = vec![self.minimum(parts, 0, polarity)?, self.minimum(parts, 1, polarity.opposite())?];
                match polarity {
                    Polarity::Positive => Ok(self.subclass_of(&both)),
                    Polarity::Negative => Ok(self.or(both)),
                }
            }
            _ => Ok(polarity.apply(self.data_range(node)?)),
        }
    }

    fn names_of(&mut self, nodes: &[Node], polarity: Polarity) -> Result<Vec<Concept>, Obstacle> {
        nodes.iter().map(|&node| self.name(node, polarity)).collect()
    }

    fn filler(&mut self, filler: Filler, polarity: Polarity) -> Result<Concept, Obstacle> {
        match filler {
            Some(node) => self.name(node, polarity),
            None => Ok(polarity.apply(Concept::TOP)),
        }
    }

    /// `≥ (n + offset) r.C` or its complement, from the arguments `n`, `r` and `C` of a cardinality restriction.
    fn minimum(&mut self, parts: &[Node], offset: u32, polarity: Polarity) -> Result<Concept, Obstacle> {
        let count = parts[0].as_number().and_then(|count| count.checked_add(offset)).ok_or(Obstacle::PossibleGap)?;
        let role = self.role(parts[1])?;
        let filler = parts.get(2).copied();
        match (count, polarity) {
            (0, _) => Ok(polarity.apply(Concept::TOP)),
            (_, Polarity::Positive) => {
                let filler = self.filler(filler, Polarity::Positive)?;
                self.at_least(count, role, filler)
            }
            (1, Polarity::Negative) => {
                let filler = self.filler(filler, Polarity::Negative)?;
                self.all(role, filler)
            }
            (_, Polarity::Negative) => self.at_most(count - 1, role, filler),
        }
    }

    /// The disjuncts are tried in this order: those that add nothing to a model first, named classes last.
    fn or(&mut self, mut disjuncts: Vec<Concept>) -> Concept {
        let program = &self.theory.program;
        let cost = |concept: Concept| match program.kind(concept) {
            _ if concept.is_negative() => 0,
            Kind::Plain if program.is_of_question(concept) => 1,
            Kind::AtMost(_) => 2,
            Kind::Plain | Kind::Nominal(_) => 4,
            _ => 3,
        };
        disjuncts.retain(|&disjunct| disjunct != Concept::BOTTOM);
        disjuncts.sort_unstable_by_key(|&disjunct| (cost(disjunct), disjunct));
        disjuncts.dedup();
        match disjuncts[..] {
            [] => Concept::BOTTOM,
            [only] => only,
            _ => self.push(Kind::Or(disjuncts.into()), &[], &[]),
        }
    }

    fn at_least(&mut self, count: u32, role: Role, filler: Concept) -> Result<Concept, Obstacle> {
        self.check_live(role)?;
        Ok(self.push(Kind::AtLeast(Bound { count, role, filler }), &[], &[]))
    }

    /// A label says whether its element is in a named class. For any other filler there is the choose-rule.
    fn at_most(&mut self, count: u32, role: Role, filler: Filler) -> Result<Concept, Obstacle> {
        if !self.theory.program.roles.is_simple(role) {
            return Err(Obstacle::PossibleGap);
        }
        let mut inside = self.filler(filler, Polarity::Positive)?;
        if inside == Concept::BOTTOM {
            return Ok(Concept::TOP);
        }
        let mut choose = Vec::new();
        if filler.is_some_and(|filler| filler.tag() != Tag::Class) {
            inside = self.subclass_of(&[inside]);
            let outside = self.filler(filler, Polarity::Negative)?;
            choose.push((role, self.or(vec![outside, inside])));
        }
        let program = &mut self.theory.program;
        if !program.counted[inside.number()] && !program.is_of_question(inside) {
            self.newly_counted.push(inside);
        }
        program.counted[inside.number()] = true;
        Ok(self.push(Kind::AtMost(Bound { count, role, filler: inside }), &[], &choose))
    }

    /// `∀role.filler`, with an atom for each state of the automaton of a complex role.
    fn all(&mut self, role: Role, filler: Concept) -> Result<Concept, Obstacle> {
        let NormalForm { program, automata, .. } = &mut *self.theory;
        if program.roles.is_simple(role) {
            return Ok(self.push(Kind::Plain, &[], &[(role, filler)]));
        }
        automata.build(&program.roles, [role].into_iter());
        if !automata.are_exact {
            return Err(Obstacle::PossibleGap);
        }
        let automaton = automata.get(&program.roles, role).clone();
        let first = program.kinds.len() as u32;
        let steps = |state: usize| -> Vec<(Role, Concept)> {
            automaton.transitions[state].iter().map(|&(role, next)| (role, Concept::atom(first + next))).collect()
        };
        for (state, &is_final) in automaton.finals.iter().enumerate() {
            let implied: &[Concept] = if is_final { &[filler] } else { &[] };
            self.push(Kind::Plain, implied, &steps(state));
        }
        Ok(Concept::atom(first))
    }

    fn class_named(&mut self, name: TermId) -> Concept {
        match name {
            vocabulary::THING => return Concept::TOP,
            vocabulary::NOTHING => return Concept::BOTTOM,
            _ => {}
        }
        if let Some(&atom) = self.theory.classes.get(&name).or_else(|| self.classes.get(&name)) {
            return atom;
        }
        let atom = self.subclass_of(&[]);
        self.classes.insert(name, atom);
        atom
    }

    fn nominal(&mut self, node: Node) -> Result<Concept, Obstacle> {
        self.uses_nominals = true;
        let name = node.term().expect("an individual is a leaf");
        let names = &self.theory.program.assertions.names;
        let individual = names.binary_search(&name).map_err(|_| Obstacle::NewIndividual)? as u32;
        if let Some(&atom) = self.theory.nominals.get(&individual).or_else(|| self.nominals.get(&individual)) {
            return Ok(atom);
        }
        let atom = self.push(Kind::Nominal(individual), &[], &[]);
        self.nominals.insert(individual, atom);
        self.theory.program.question_nominals.push((individual, atom));
        Ok(atom)
    }

    fn data_range(&mut self, node: Node) -> Result<Concept, Obstacle> {
        let set = value_set(node, self.factory).map_err(|_| Obstacle::PossibleGap)?;
        let values = &mut self.theory.program.values;
        values.push(set);
        let kind = Kind::Values(values.len() as u32 - 1);
        Ok(self.push(kind, &[], &[]))
    }

    fn role(&mut self, node: Node) -> Result<Role, Obstacle> {
        let Some(name) = node.term() else { return Ok(self.role(self.factory.arguments(node)[0])?.inverse()) };
        if name == vocabulary::TOP_DATA_PROPERTY {
            return Err(Obstacle::PossibleGap);
        }
        let is_data = node.tag() == Tag::DataProperty;
        self.uses_data |= is_data;
        let number = self.theory.properties.get_index_of(&Property { name: Some(name), is_data });
        Ok(Role::forward(number.ok_or(Obstacle::NewProperty)?))
    }

    fn check_live(&self, role: Role) -> Result<(), Obstacle> {
        if self.theory.automata.is_live(role) { Ok(()) } else { Err(Obstacle::UnusedProperty) }
    }

    /// Adds an atom with its rules.
    fn push(&mut self, kind: Kind, implied: &[Concept], universals: &[(Role, Concept)]) -> Concept {
        let program = &mut self.theory.program;
        program.implies_nominal.extend([matches!(kind, Kind::Nominal(_)), false]);
        program.counted.push(false);
        program.kinds.push(kind);
        program.implied.push(implied.iter().copied());
        program.universals.push(universals.iter().copied());
        // The lists of its negation.
        program.implied.push([]);
        program.universals.push([]);
        for _ in 0..2 {
            program.pairs.push([]);
            program.disjoint.push([]);
        }
        Concept::atom(program.kinds.len() as u32 - 1)
    }
}

impl Drop for Extension<'_> {
    fn drop(&mut self) {
        let program = &mut self.theory.program;
        let atoms = program.theory_atoms;
        program.kinds.truncate(atoms);
        program.counted.truncate(atoms);
        program.implies_nominal.truncate(2 * atoms);
        program.implied.truncate(2 * atoms);
        program.universals.truncate(2 * atoms);
        program.pairs.truncate(2 * atoms);
        program.disjoint.truncate(2 * atoms);
        program.values.truncate(self.theory_values);
        program.question_nominals.clear();
        program.has_nominals = self.theory_has_nominals;
        for atom in &self.newly_counted {
            program.counted[atom.number()] = false;
        }
    }
}
