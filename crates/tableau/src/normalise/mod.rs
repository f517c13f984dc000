//! Compiles axioms into a [`Program`]: negation normal form, structural transformation and absorption.

mod absorb;
mod assertions;
mod automaton;
mod axioms;
mod classes;
mod data;
mod extend;
mod keys;
mod literal_choices;
mod nnf;
mod nominals;
mod role_chains;
mod unknown_datatypes;
mod unknown_literals;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::{Datum, ValueSet};
use surnia_owl::task::{Facts, Gap, Task};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Lists, TermId, vocabulary};

use self::absorb::Absorbability;
pub use self::extend::{Extension, Obstacle, Polarity};
use self::nnf::{Expressions, Id};
use self::role_chains::RoleAutomata;
use crate::Settings;
use crate::concept::{Concept, Role};
use crate::program::{Assertions, Goals, Kind, Marker, Program};
use crate::roles::{Property, Roles};

/// The most successors that one restriction may generate.
const SUCCESSORS: u32 = 100_000;

/// How much of the asserted literals a program keeps, from least to most.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Precision {
    /// As `Partitioned`. Besides, the assertions of the individuals outside this set may come out
    /// [inexact](Assertions::inexact).
    ExactFor(RoaringBitmap),
    /// What the data ranges of the axioms can distinguish.
    #[default]
    Partitioned,
    Exact,
}

impl Precision {
    /// Makes the literals of some more individuals exact, or of all. The second time it is always all.
    pub fn raise(&mut self, individuals: Option<&RoaringBitmap>) {
        *self = match (&*self, individuals) {
            (Self::ExactFor(exact), Some(individuals)) if exact.is_empty() => Self::ExactFor(individuals.clone()),
            _ => Self::Partitioned,
        };
    }
}

/// What a program is to be ready for besides its task. The default is nothing.
#[derive(Default)]
pub struct Provisions {
    pub precision: Precision,
    /// Whether any named class may be asked about.
    pub all_classes: bool,
    /// Properties that a question may make edges of.
    pub properties: IndexSet<Property, RandomState>,
    /// Whether a question may do so for any property of the axioms.
    pub all_properties: bool,
}

/// A program, and what it takes to [extend](Extension) it.
pub struct NormalForm {
    pub program: Program,
    classes: HashMap<TermId, Concept>,
    properties: IndexSet<Property, RandomState>,
    /// The atom of each individual that has one.
    nominals: HashMap<u32, Concept>,
    automata: RoleAutomata,
    shortcuts: Shortcuts,
}

impl NormalForm {
    /// Whether the program has the assertions and the markers for these facts.
    pub fn is_ready_for(&self, facts: Facts) -> bool {
        let has_tables = facts == Facts::Consistent || !self.shortcuts.lacks_tables;
        has_tables && (facts < Facts::All || !self.shortcuts.lacks_markers)
    }

    /// Drops what only an extension needs.
    pub fn into_program(self) -> Program {
        self.program
    }
}

/// The steps of the normalisation that are only right for the axioms that it has seen.
#[derive(Clone, Copy, Default)]
struct Shortcuts {
    /// The tables of plain assertions were left out.
    lacks_tables: bool,
    lacks_markers: bool,
    /// Asserted literals were replaced, or a key was dropped.
    has_replaced_literals: bool,
    has_reduced_cardinalities: bool,
    /// The sum of all at-most bounds, plus two, if cardinalities can be reduced to it.
    enough_successors: Option<u32>,
    /// The gaps for unknown datatypes were worked out.
    has_unknown_datatypes: bool,
}

struct Builder<'a> {
    factory: &'a Factory,
    settings: &'a Settings,
    provisions: &'a Provisions,
    /// The axiom that is being read.
    axiom: Option<Node>,
    gaps: Vec<Gap>,
    shortcuts: Shortcuts,

    expressions: Expressions,
    read: HashMap<Node, Id>,
    names: HashMap<Id, Concept>,
    absorbabilities: HashMap<Id, Absorbability>,
    triggers: HashMap<Id, Concept>,
    /// The triggers that a neighbour propagates.
    propagated_triggers: HashSet<Concept>,
    counters: HashMap<Id, Concept>,
    conjunctions: HashMap<(Concept, Concept), Concept>,

    kinds: Vec<Kind>,
    atoms: HashMap<Kind, Concept>,
    classes: HashMap<TermId, Concept>,
    implied: Vec<(u32, Concept)>,
    pairs: Vec<(u32, (Concept, Concept))>,
    universals: Vec<(Concept, Role, Concept)>,
    ranges: Vec<(Role, Concept)>,
    loops: Vec<(u32, Concept)>,
    keys: Vec<(Concept, Vec<Role>)>,
    assertions: Assertions,
    /// By term: the number of the individual, or `u32::MAX`.
    individuals: Vec<u32>,
    has_nominals: bool,

    properties: IndexSet<Property, RandomState>,
    inclusions: Vec<(Role, Role)>,
    chains: Vec<(Vec<Role>, Role)>,
    disjoint: Vec<Vec<Role>>,
    must_be_simple: Vec<(Role, Option<Node>)>,

    values: Vec<ValueSet>,
    data: HashMap<Datum, Concept>,
    literals: Vec<(Concept, Node)>,
    unknown_datatypes: HashMap<String, Concept>,
    definitions: HashMap<Node, Node>,
    /// The data ranges that are being read, from the outermost in.
    defining: Vec<Node>,
}

/// Compiles the axioms of a task together with what it asks.
pub fn normalise(task: Task<'_>, settings: &Settings, provisions: &Provisions) -> (NormalForm, Goals) {
    let _span = tracing::info_span!("normalise", axioms = task.axioms.len()).entered();
    let mut builder = Builder::new(task, settings, provisions);
    let (assertions, axioms): (Vec<Node>, Vec<Node>) =
        task.axioms.iter().partition(|&&axiom| axioms::is_assertion(axiom));
    for axiom in axioms {
        builder.axiom(axiom);
    }
    let goals = Goals {
        classes: task.classes.iter().map(|&class| builder.equivalent(class)).collect(),
        counterexamples: task.questions.iter().map(|&(sub, sup)| builder.counterexample(sub, sup)).collect(),
        are_unabsorbed: false,
    };
    // A nominal in an assertion does not reach a model of a class in its disjoint union with one of the assertions.
    let has_nominals = builder.has_nominals;
    for axiom in assertions {
        builder.axiom(axiom);
    }
    builder.has_nominals = has_nominals || builder.assertions.count > builder.assertions.names.len();
    let mut data_tables = Vec::new();
    if builder.has_nominals || task.facts > Facts::Consistent {
        data_tables = builder.object_tables(task.assertions);
    } else {
        builder.shortcuts.lacks_tables = true;
    }
    builder.properties.extend(&provisions.properties);
    let roles = builder.roles();
    builder.drop_idle_keys(&data_tables, &roles);
    builder.data_tables(&data_tables, &roles);
    builder.gaps.extend(unknown_literals::gap(task));
    if !builder.unknown_datatypes.is_empty() {
        builder.shortcuts.has_unknown_datatypes = true;
        builder.gaps.extend(unknown_datatypes::gaps(task, &builder.definitions));
    }
    let normal_form = builder.finish(roles, task.facts, &goals);
    tracing::debug!(atoms = normal_form.program.kinds.len(), gaps = normal_form.program.gaps.len());
    (normal_form, goals)
}

impl<'a> Builder<'a> {
    fn new(task: Task<'a>, settings: &'a Settings, provisions: &'a Provisions) -> Self {
        let names: Vec<TermId> = task.individuals.iter().map(TermId).collect();
        let mut individuals = vec![u32::MAX; names.last().map_or(0, |last| last.index() + 1)];
        for (number, name) in (0..).zip(&names) {
            individuals[name.index()] = number;
        }
        let definitions = task.axioms.iter().filter(|axiom| axiom.tag() == Tag::DatatypeDefinition);
        let definitions = definitions.map(|&axiom| task.factory.arguments(axiom));
        Self {
            factory: task.factory,
            settings,
            provisions,
            axiom: None,
            gaps: Vec::new(),
            shortcuts: Shortcuts::default(),
            expressions: Expressions::default(),
            read: HashMap::default(),
            names: HashMap::default(),
            absorbabilities: HashMap::default(),
            triggers: HashMap::default(),
            propagated_triggers: HashSet::default(),
            counters: HashMap::default(),
            conjunctions: HashMap::default(),
            kinds: vec![Kind::Plain; Concept::RESERVED],
            atoms: HashMap::default(),
            classes: HashMap::default(),
            implied: Vec::new(),
            pairs: Vec::new(),
            universals: Vec::new(),
            ranges: Vec::new(),
            loops: Vec::new(),
            keys: Vec::new(),
            assertions: Assertions { count: names.len(), names, ..Assertions::default() },
            individuals,
            has_nominals: false,
            properties: IndexSet::default(),
            inclusions: Vec::new(),
            chains: Vec::new(),
            disjoint: Vec::new(),
            must_be_simple: Vec::new(),
            values: Vec::new(),
            data: HashMap::default(),
            literals: Vec::new(),
            unknown_datatypes: HashMap::default(),
            definitions: definitions.map(|parts| (parts[0], parts[1])).collect(),
            defining: Vec::new(),
        }
    }

    fn gap(&mut self, reason: &'static str) {
        let gap = Gap::of_axiom(self.axiom, reason);
        if self.gaps.last() != Some(&gap) {
            self.gaps.push(gap);
        }
    }

    fn fresh(&mut self) -> Concept {
        self.kinds.push(Kind::Plain);
        Concept::atom(self.kinds.len() as u32 - 1)
    }

    fn atom(&mut self, kind: Kind) -> Concept {
        *self.atoms.entry(kind).or_insert_with_key(|kind| {
            self.kinds.push(kind.clone());
            Concept::atom(self.kinds.len() as u32 - 1)
        })
    }

    /// An atom that is equivalent to a class expression.
    fn equivalent(&mut self, class: Node) -> Concept {
        match class.term().map(|name| self.class_named(name)) {
            Some(Concept::TOP) => Concept::THING,
            Some(atom) => atom,
            None => {
                let atom = self.fresh();
                let both = [self.expressions.literal(atom), self.class(class)];
                self.equate(&both);
                atom
            }
        }
    }

    /// A name for `sub ⊓ ¬sup`.
    fn counterexample(&mut self, sub: Node, sup: Node) -> Concept {
        let sub = self.class(sub);
        let sup = self.class(sup);
        let outside = self.expressions.not(sup);
        let both = self.expressions.and([sub, outside]);
        self.name(both)
    }

    fn roles(&mut self) -> Roles {
        let properties = self.properties.iter().copied().collect();
        let roles = Roles::new(properties, &self.inclusions, &self.disjoint, self.chains.iter().map(|chain| chain.1));
        for (role, axiom) in std::mem::take(&mut self.must_be_simple) {
            if !roles.is_simple(role) {
                self.axiom = axiom;
                self.gap("a property that must be simple is transitive or implied by a chain");
            }
        }
        self.axiom = None;
        roles
    }

    fn finish(mut self, roles: Roles, facts: Facts, goals: &Goals) -> NormalForm {
        let keys = self.compile_keys(&roles);
        self.shortcuts.lacks_markers = facts < Facts::All;
        let markers = if self.shortcuts.lacks_markers { Vec::new() } else { self.markers(&roles) };
        self.nest_literal_choices();
        self.make_complements_disjoint();
        self.reduce_cardinalities(&roles);
        let automata = self.compile_chains(&roles);
        let nominals = self.absorb_assertions_into_nominals();

        let count = self.kinds.len() * 2;
        let object_roles = (0..roles.count() as u32).filter(|&role| !roles.is_data(Role(role)));
        let ranges = self.ranges.iter().map(|&(role, filler)| (role.0, filler));
        let ranges: Vec<_> = ranges.chain(object_roles.map(|role| (role, Concept::THING))).collect();
        let universals: Vec<_> =
            self.universals.iter().map(|&(guard, role, next)| (guard.index(), (role, next))).collect();
        let implied = Lists::sets(count, &self.implied);
        let mut disjoint = Vec::new();
        for &(first, (second, result)) in &self.pairs {
            if result == Concept::BOTTOM || implied[result.index()].contains(&Concept::BOTTOM) {
                disjoint.push((first, second));
            }
        }
        let mut counted = vec![false; self.kinds.len()];
        for kind in &self.kinds {
            if let Kind::AtMost(bound) = kind {
                counted[bound.filler.number()] = true;
            }
        }
        let observed =
            if self.provisions.all_classes { self.classes.values().copied().collect() } else { goals.classes.clone() };
        let program = Program {
            implies_nominal: nominals::implying_nominals(&self.kinds, &self.implied),
            theory_atoms: self.kinds.len(),
            kinds: self.kinds,
            implied,
            pairs: Lists::sets(count, &self.pairs),
            disjoint: Lists::sets(count, &disjoint),
            universals: Lists::sets(count, &universals),
            ranges: roles.inherit(&ranges),
            loops: roles.inherit(&self.loops),
            counted,
            roles,
            values: self.values,
            literals: self.literals,
            keys,
            assertions: self.assertions,
            has_nominals: self.has_nominals,
            question_nominals: Vec::new(),
            observed,
            markers,
            gaps: self.gaps,
        };
        NormalForm {
            program,
            classes: self.classes,
            properties: self.properties,
            nominals,
            automata,
            shortcuts: self.shortcuts,
        }
    }

    fn markers(&mut self, roles: &Roles) -> Vec<Marker> {
        let mut markers = Vec::new();
        for (number, property) in roles.properties.iter().enumerate() {
            if property.name.is_some_and(|name| name != vocabulary::TOP_OBJECT_PROPERTY) {
                let marker = Marker { role: Role::forward(number), atom: self.fresh() };
                self.universals.push((marker.atom, marker.role, Concept::MARK));
                markers.push(marker);
            }
        }
        markers
    }

    /// Early clash detection: the names of an expression and of its negation clash at once.
    fn make_complements_disjoint(&mut self) {
        let with_complement =
            |(&id, &name): (&Id, &Concept)| Some((name, *self.names.get(&self.expressions.known_negation(id)?)?));
        let pairs: Vec<(Concept, Concept)> = self.names.iter().filter_map(with_complement).collect();
        for (name, complement) in pairs {
            self.rule(name, complement, Concept::BOTTOM);
        }
    }

    /// Without nominals, more successors than all at-most restrictions can count are as good as any number: one of
    /// them is counted by none, and can be copied.
    fn reduce_cardinalities(&mut self, roles: &Roles) {
        if self.settings.cardinality_reduction && !self.kinds.iter().any(|kind| matches!(kind, Kind::Nominal(_))) {
            let enough = sum_of_at_most_bounds(&self.kinds).saturating_add(2);
            self.shortcuts.enough_successors = Some(enough);
            self.shortcuts.has_reduced_cardinalities = lower_at_least_bounds(&mut self.kinds, roles, enough);
        }
        let mut has_too_many = false;
        for kind in &mut self.kinds {
            if let Kind::AtLeast(bound) = kind
                && bound.count > SUCCESSORS
            {
                bound.count = SUCCESSORS;
                has_too_many = true;
            }
        }
        if has_too_many {
            self.gap("a cardinality above 100,000 was taken as 100,000");
        }
    }
}

fn sum_of_at_most_bounds(kinds: &[Kind]) -> u32 {
    let bounds = kinds.iter().map(|kind| if let Kind::AtMost(bound) = kind { bound.count } else { 0 });
    bounds.fold(0, u32::saturating_add)
}

/// Lowers the bounds on object properties to `enough`, and says whether any was higher.
fn lower_at_least_bounds(kinds: &mut [Kind], roles: &Roles, enough: u32) -> bool {
    let mut has_lowered = false;
    for kind in kinds {
        if let Kind::AtLeast(bound) = kind
            && bound.count > enough
            && !roles.is_data(bound.role)
        {
            bound.count = enough;
            has_lowered = true;
        }
    }
    has_lowered
}
