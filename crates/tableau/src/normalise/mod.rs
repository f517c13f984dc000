//! Brings a task into normal form.

mod absorb;
mod automaton;
mod axioms;
mod chains;
mod choices;
mod classes;
mod data;
mod expression;
mod keys;
mod naming;
mod tables;
mod unknown;
mod unknown_literals;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::{Datum, ValueSet};
use surnia_owl::task::{Facts, Gap, Task};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Lists, TermId};

use self::absorb::Strength;
use self::expression::{Expressions, Id};
use self::naming::naming;
use crate::Settings;
use crate::concept::{Concept, Role};
use crate::program::{Assertions, Kind, Program};
use crate::roles::{Property, Roles};

/// The most successors that one restriction may make.
const SUCCESSORS: u32 = 100_000;

struct Builder<'a> {
    factory: &'a Factory,
    settings: &'a Settings,
    /// The axiom that is being read.
    axiom: Option<Node>,
    gaps: Vec<Gap>,

    expressions: Expressions,
    read: HashMap<Node, Id>,
    names: HashMap<Id, Concept>,
    strengths: HashMap<Id, Strength>,
    triggers: HashMap<Id, Concept>,
    /// The triggers that a neighbour brings about.
    heard: HashSet<Concept>,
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
    places: Vec<u32>,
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

/// With `exact`, the assertions of the individuals outside it may come out inexact.
pub fn normalise(task: Task<'_>, settings: &Settings, exact: Option<&RoaringBitmap>) -> Program {
    let mut builder = Builder::new(task, settings);
    let (assertions, axioms): (Vec<Node>, Vec<Node>) =
        task.axioms.iter().partition(|&&axiom| axioms::is_assertion(axiom));
    axioms.into_iter().for_each(|axiom| builder.axiom(axiom));
    let classes = task.classes.iter().map(|&class| builder.equivalent(class)).collect();
    let questions = task.questions.iter().map(|&(sub, sup)| builder.counter_example(sub, sup)).collect();
    // A nominal in an assertion does not reach a model of a class that is laid beside a model of the assertions.
    let has_nominals = builder.has_nominals;
    assertions.into_iter().for_each(|axiom| builder.axiom(axiom));
    builder.has_nominals = has_nominals || builder.assertions.count > builder.assertions.names.len();
    let has_tables = builder.has_nominals || task.facts > Facts::Consistent;
    let tables = if has_tables { builder.object_tables(task.assertions) } else { Vec::new() };
    let roles = builder.roles();
    builder.drop_idle_keys(&tables, &roles);
    builder.data_tables(&tables, &roles, exact.filter(|_| !builder.has_nominals));
    builder.gaps.extend(unknown_literals::gap(task));
    if !builder.unknown_datatypes.is_empty() {
        builder.gaps.extend(unknown::gaps(task, &builder.definitions));
    }
    builder.finish(roles, task.facts, classes, questions)
}

impl<'a> Builder<'a> {
    fn new(task: Task<'a>, settings: &'a Settings) -> Self {
        let names: Vec<TermId> = task.individuals.iter().map(TermId).collect();
        let mut places = vec![u32::MAX; names.last().map_or(0, |last| last.index() + 1)];
        (0..).zip(&names).for_each(|(place, name)| places[name.index()] = place);
        let definitions = task.axioms.iter().filter(|axiom| axiom.tag() == Tag::DatatypeDefinition);
        Self {
            factory: task.factory,
            settings,
            axiom: None,
            gaps: Vec::new(),
            expressions: Expressions::default(),
            read: HashMap::default(),
            names: HashMap::default(),
            strengths: HashMap::default(),
            triggers: HashMap::default(),
            heard: HashSet::default(),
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
            places,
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
            definitions: definitions
                .map(|&axiom| task.factory.arguments(axiom))
                .map(|parts| (parts[0], parts[1]))
                .collect(),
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

    fn counter_example(&mut self, sub: Node, sup: Node) -> Concept {
        let (sub, sup) = (self.class(sub), self.class(sup));
        let outside = self.expressions.not(sup);
        let both = self.expressions.and([sub, outside]);
        self.name(both)
    }

    fn roles(&mut self) -> Roles {
        let properties = self.properties.iter().copied().collect();
        let roles = Roles::new(properties, &self.inclusions, &self.disjoint, self.chains.iter().map(|chain| chain.1));
        for (_, axiom) in std::mem::take(&mut self.must_be_simple).into_iter().filter(|used| !roles.is_simple(used.0)) {
            self.axiom = axiom;
            self.gap("a property that must be simple is transitive or implied by a chain");
        }
        self.axiom = None;
        roles
    }

    fn finish(mut self, roles: Roles, facts: Facts, classes: Vec<Concept>, questions: Vec<Concept>) -> Program {
        let keys = self.compile_keys(&roles);
        let markers = if facts == Facts::All { self.markers(&roles) } else { Vec::new() };
        self.nest_choices();
        self.oppose_names();
        self.cap_successors(&roles);
        self.compile_chains(&roles);
        self.describe_nominals();

        let count = self.kinds.len() * 2;
        let objects = (0..roles.count() as u32).filter(|&role| !roles.is_data(Role(role)));
        let ranges = self.ranges.iter().map(|&(role, filler)| (role.0, filler));
        let ranges: Vec<_> = ranges.chain(objects.map(|role| (role, Concept::THING))).collect();
        let universals: Vec<_> =
            self.universals.iter().map(|&(guard, role, next)| (guard.index(), (role, next))).collect();
        let implied = Lists::sets(count, &self.implied);
        let is_empty =
            |result: Concept| result == Concept::BOTTOM || implied[result.index()].contains(&Concept::BOTTOM);
        let rivals: Vec<_> =
            self.pairs.iter().filter(|pair| is_empty(pair.1.1)).map(|pair| (pair.0, pair.1.0)).collect();
        let mut counted = vec![false; self.kinds.len()];
        for kind in &self.kinds {
            if let Kind::AtMost(bound) = kind {
                counted[bound.filler.number()] = true;
            }
        }
        Program {
            naming: naming(&self.kinds, &self.implied),
            kinds: self.kinds,
            implied,
            pairs: Lists::sets(count, &self.pairs),
            rivals: Lists::sets(count, &rivals),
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
            classes,
            questions,
            markers,
            gaps: self.gaps,
        }
    }

    fn markers(&mut self, roles: &Roles) -> Vec<(Role, Concept)> {
        let is_wanted = |name| name != surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;
        let named = roles.properties.iter().enumerate().filter(|(_, property)| property.name.is_some_and(is_wanted));
        let markers: Vec<_> = named.map(|(place, _)| (Role::forward(place), self.fresh())).collect();
        self.universals.extend(markers.iter().map(|&(role, marker)| (marker, role, Concept::MARK)));
        markers
    }

    /// The names of an expression and of its negation clash at once.
    fn oppose_names(&mut self) {
        let opposite =
            |(&id, &name): (&Id, &Concept)| Some((name, *self.names.get(&self.expressions.known_negation(id)?)?));
        let pairs: Vec<(Concept, Concept)> = self.names.iter().filter_map(opposite).collect();
        pairs.into_iter().for_each(|(first, second)| self.rule(first, second, Concept::BOTTOM));
    }

    /// Without nominals, more successors than all at-most restrictions can count are as good as any number: one of
    /// them is counted by none, and can be copied.
    fn cap_successors(&mut self, roles: &Roles) {
        let bounds = self.kinds.iter().map(|kind| if let Kind::AtMost(bound) = kind { bound.count } else { 0 });
        let enough = bounds.fold(2, u32::saturating_add);
        let can_copy = self.settings.small_counts && !self.kinds.iter().any(|kind| matches!(kind, Kind::Nominal(_)));
        let mut too_many = false;
        for kind in &mut self.kinds {
            let Kind::AtLeast(bound) = kind else { continue };
            if can_copy && !roles.is_data(bound.role) {
                bound.count = bound.count.min(enough);
            }
            too_many |= bound.count > SUCCESSORS;
            bound.count = bound.count.min(SUCCESSORS);
        }
        if too_many {
            self.gap("a cardinality above 100,000 was taken as 100,000");
        }
    }

    /// Puts each nominal on its individual, and lets it imply the individual's types.
    fn describe_nominals(&mut self) {
        let nominal = |(number, kind): (u32, &Kind)| match *kind {
            Kind::Nominal(individual) => Some((individual, Concept::atom(number))),
            _ => None,
        };
        let nominals: Vec<(u32, Concept)> = (0..).zip(&self.kinds).filter_map(nominal).collect();
        if nominals.is_empty() {
            return;
        }
        let of: HashMap<u32, Concept> = nominals.iter().copied().collect();
        let types =
            self.assertions.types.iter().filter_map(|(individual, class)| Some((of.get(individual)?.index(), *class)));
        self.implied.extend(types);
        self.assertions.types.extend(nominals);
    }
}
