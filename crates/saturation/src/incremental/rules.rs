//! The rules for one closed schema, by the tables that they read and write.

use hashbrown::{HashMap, HashSet};
use roaring::RoaringBitmap;
use surnia_datalog::Program;
use surnia_datatypes::{Datatype, DatatypeMap, DatatypeSet, Reading};
use surnia_tables::join::{Atom, Row, UNBOUND, Variable};
use surnia_tables::values::with_reading;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, TermId, Triple};

use crate::Closure;
use crate::atom::{Argument, Predicate};
use crate::specialise::{Instance, LongChains, Specialiser};

/// Ordering a join costs the square of its atoms, which the budget of an update does not count.
const MOST_ATOMS: usize = 64;

impl Instance {
    pub(super) fn empty_row(&self) -> Row {
        let variables = self.body.iter().flatten().filter_map(Argument::variable);
        Row::from_elem(UNBOUND, variables.map(|variable| variable.index() + 1).max().unwrap_or(0))
    }
}

#[derive(Default)]
pub(super) struct Rules {
    all: Vec<Instance>,
    /// Each rule with the position of an atom, by the table of that atom. `None` is for those that fit any table.
    readers: HashMap<Option<Predicate>, Vec<(usize, usize)>>,
    writers: HashMap<Option<Predicate>, Vec<usize>>,
    /// The tables that the rules were made from.
    schema: HashSet<Predicate>,
    /// The terms in those tables, and in the program.
    pub schema_terms: RoaringBitmap,
    /// The facts that hold whatever is asserted about individuals.
    pub constants: Graph,
    /// The properties whose objects a rule joins, tests or passes on.
    compared: HashSet<TermId>,
    /// The id of each of [`Datatype::ALL`].
    datatypes: Vec<TermId>,
}

fn table_of([_, predicate, object]: Triple) -> Predicate {
    if predicate == TYPE { Predicate::Class(object) } else { Predicate::Property(predicate) }
}

fn table_of_atom([_, predicate, object]: Atom) -> Option<Predicate> {
    Some(table_of([UNBOUND, *predicate.constant()?, object.constant().copied().unwrap_or(UNBOUND)]))
}

impl Rules {
    /// Every instance of the program for the schema in a closure, whether or not it has a match yet. `None` if
    /// some are no rules over listed triples.
    pub fn of(program: &Program, dictionary: &mut Dictionary, closure: &Closure) -> Option<Self> {
        let specialiser = Specialiser::new(program, dictionary);
        let instances = specialiser.instances(closure, dictionary, LongChains::Whole);
        if specialiser.reads_any_predicate || instances.has_unpaired_list || instances.reads_views {
            return None;
        }
        let mut rules = Self {
            schema: instances.schema_tables,
            schema_terms: instances.schema_terms,
            constants: instances.facts,
            datatypes: specialiser.program.datatypes,
            ..Self::default()
        };
        let mut seen = HashSet::new();
        for instance in instances.all {
            if instance.body.len() > MOST_ATOMS || reads_differences(&instance) {
                return None;
            }
            rules.add(instance, &mut seen);
        }
        rules.compared = rules.all.iter().flat_map(|rule| rules.compared_by(rule)).collect();
        for rule in equality_rules() {
            rules.add(rule, &mut seen);
        }
        Some(rules)
    }

    fn add(&mut self, rule: Instance, seen: &mut HashSet<Instance>) {
        if !seen.insert(rule.clone()) {
            return;
        }
        for (position, &atom) in rule.body.iter().enumerate() {
            self.readers.entry(table_of_atom(atom)).or_default().push((self.all.len(), position));
        }
        if let Some(head) = rule.head {
            self.writers.entry(table_of_atom(head)).or_default().push(self.all.len());
        }
        self.all.push(rule);
    }

    /// The properties for which it matters to a rule which literal is the object.
    fn compared_by(&self, rule: &Instance) -> Vec<TermId> {
        let is_read = |head: &Atom| match table_of_atom(*head) {
            Some(Predicate::Class(class)) => self.reads_class(class),
            _ => true,
        };
        let atoms = || rule.body.iter().chain(rule.head.iter().filter(|head| is_read(head)));
        let is_compared = |atom: &&Atom| {
            atom[2].constant().is_some() || atoms().flatten().filter(|&&term| term == atom[2]).count() > 1
        };
        atoms().filter(is_compared).filter_map(|atom| atom[1].constant().copied()).collect()
    }

    /// The rules that may use a fact, each with the position of the atom.
    pub fn reading(&self, fact: Triple) -> impl Iterator<Item = (&Instance, usize)> {
        let lists = [Some(table_of(fact)), None].into_iter().filter_map(|table| self.readers.get(&table));
        lists.flatten().map(|&(rule, position)| (&self.all[rule], position))
    }

    /// The rules that may conclude a fact.
    pub fn concluding(&self, fact: Triple) -> impl Iterator<Item = &Instance> {
        let lists = [Some(table_of(fact)), None].into_iter().filter_map(|table| self.writers.get(&table));
        lists.flatten().map(|&rule| &self.all[rule])
    }

    pub fn is_schema(&self, fact: Triple) -> bool {
        self.schema.contains(&table_of(fact))
    }

    pub fn reads_class(&self, class: TermId) -> bool {
        self.readers.contains_key(&Some(Predicate::Class(class)))
    }

    /// Whether a rule reads or writes the table of a class or a property with this name.
    pub fn has_table(&self, name: TermId) -> bool {
        let tables = [Predicate::Class(name), Predicate::Property(name)].map(Some);
        tables.iter().any(|table| self.readers.contains_key(table) || self.writers.contains_key(table))
    }

    pub fn compares_values_of(&self, property: TermId) -> bool {
        self.compared.contains(&property)
    }

    pub fn datatypes(&self) -> &[TermId] {
        &self.datatypes
    }

    /// The datatypes whose value space holds the term with this text.
    pub fn datatypes_of(&self, text: &str) -> impl Iterator<Item = TermId> + use<'_> {
        let holding = with_reading(DatatypeMap::Full, text, |reading| match reading {
            Reading::Value(value) => value.datatypes(),
            _ => DatatypeSet::default(),
        });
        let all = Datatype::ALL.iter().zip(&self.datatypes);
        all.filter(move |(datatype, _)| holding.contains(**datatype)).map(|(_, id)| *id)
    }

    /// Whether it is certain that the term with this text makes no clash by being in a class.
    pub fn may_have_type(&self, text: &str, class: TermId) -> bool {
        !text.starts_with('"') || !self.datatypes.contains(&class) || self.datatypes_of(text).any(|it| it == class)
    }
}

/// Whether an instance needs differences between literals, which the closure does not list.
fn reads_differences(Instance { head, body }: &Instance) -> bool {
    body.iter().any(|&[s, p, o]| p == Argument::Constant(DIFFERENT_FROM) && (s != o || head.is_some()))
}

/// `eq-sym`, `eq-rep-s` and `eq-rep-o`. The second gives `eq-trans`, and no predicate has two names.
fn equality_rules() -> [Instance; 3] {
    let [a, b, p, x] = [0, 1, 2, 3].map(|number| Argument::Variable(Variable(number)));
    let equal = [a, Argument::Constant(SAME_AS), b];
    let rule = |head: Atom, body: &[Atom]| Instance { head: Some(head), body: body.into() };
    [rule([b, equal[1], a], &[equal]), rule([b, p, x], &[equal, [a, p, x]]), rule([x, p, b], &[equal, [x, p, a]])]
}
