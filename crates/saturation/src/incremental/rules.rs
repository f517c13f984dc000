//! The rules for one closed schema, by the tables that they read and write.

use hashbrown::{HashMap, HashSet};
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_datalog::Program;
use surnia_datatypes::{Datatype, Reading};
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, GraphBuilder, TermId, Triple, bitmap};

use super::values::with_reading;
use crate::Closure;
use crate::atom::{Argument, Atom, Predicate, Row, UNBOUND, Variable, value};
use crate::bulk::database::{Database, Facts};
use crate::bulk::equality::Equality;
use crate::compiled::Compiled;
use crate::specialise::{Schema, head_atom, residue};

/// A search has a bit for each atom.
const MOST_ATOMS: usize = 64;

/// A triple with variables.
pub(super) type Shape = [Argument; 3];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rule {
    /// None concludes false.
    pub head: Option<Shape>,
    pub body: SmallVec<[Shape; 2]>,
}

impl Rule {
    pub fn empty_row(&self) -> Row {
        let variables = self.body.iter().flatten().filter_map(Argument::variable);
        Row::from_elem(UNBOUND, variables.map(|variable| variable.index() + 1).max().unwrap_or(0))
    }
}

#[derive(Default)]
pub(super) struct Rules {
    all: Vec<Rule>,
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

fn table_of_shape([_, predicate, object]: Shape) -> Option<Predicate> {
    Some(table_of([UNBOUND, *predicate.constant()?, object.constant().copied().unwrap_or(UNBOUND)]))
}

/// The triple that an atom stands for, unless its table is a view of others.
fn shape(atom: Atom) -> Option<Shape> {
    match atom {
        Atom::Unary(Predicate::Class(class), member) => {
            Some([member, Argument::Constant(TYPE), Argument::Constant(class)])
        }
        Atom::Binary(Predicate::Property(property), s, o) if property != TYPE => {
            Some([s, Argument::Constant(property), o])
        }
        _ => None,
    }
}

impl Rules {
    /// Every instance of the program for the schema in a closure, whether or not it has a match yet.
    pub fn of(program: &Program, dictionary: &mut Dictionary, closure: &Closure) -> Option<Self> {
        let Compiled { templates, constants, datatypes, .. } = Compiled::new(program, dictionary);
        let mut equality = Equality::new(true, dictionary.len());
        let equations = closure.equal.iter().flat_map(|(&first, all)| all.iter().map(move |&other| (first, other)));
        equality.merge(&equations.collect::<Vec<_>>());
        let mut database = Database::default();
        let mut facts = Facts::of_graph(&closure.facts);
        facts.push((Predicate::Datatypes, Facts::from_ids(datatypes.iter().map(|datatype| datatype.0).collect())));
        database.insert(facts);
        let schema = Schema { database: &database, equality: &equality };

        let mut rules = Self { schema_terms: constants, datatypes, ..Self::default() };
        let (mut seen, mut constants) = (HashSet::new(), GraphBuilder::default());
        for template in &templates {
            rules.schema.extend(schema.tables_of(template));
            schema.free_predicates(template).is_empty().then_some(())?;
            for row in schema.rows_for_any_data(template)? {
                let body = residue(template, &row, schema, &mut |_, _, _| None)?;
                let heads = template.rule.head.iter().map(|head| Some(head_atom(head, &row, &equality)));
                for head in heads.chain(template.concludes_false().then_some(None)) {
                    match (head, &body[..]) {
                        (Some(head), []) => constants.push(shape(head)?.map(|term| value(term, &row))),
                        (Some(head), [Atom::Unary(Predicate::Datatypes, _)]) => {
                            _ = rules.schema.insert(head.predicate());
                        }
                        // `datatypes_of` and `may_have_type` stand for these two.
                        (Some(Atom::Unary(Predicate::Class(a), _)), &[Atom::Unary(Predicate::Inside(b), _)])
                        | (None, &[Atom::Unary(Predicate::Outside(a), _), Atom::Unary(Predicate::Class(b), _)])
                            if a == b => {}
                        (Some(head), _) if body.contains(&head) => {}
                        _ => rules.add(instance(head, &body)?, &mut seen),
                    }
                }
            }
        }
        rules.constants = constants.finish();
        rules.compared = rules.all.iter().flat_map(|rule| rules.compared_by(rule)).collect();
        equality_rules().into_iter().for_each(|rule| rules.add(rule, &mut seen));
        for &table in &rules.schema {
            let pairs = database.runs(table).iter().flat_map(|run| run.forward().iter());
            rules.schema_terms |= bitmap(pairs.flat_map(|(s, o)| [s.0, o.0]).collect()) | &**database.set(table);
        }
        Some(rules)
    }

    fn add(&mut self, rule: Rule, seen: &mut HashSet<Rule>) {
        if !seen.insert(rule.clone()) {
            return;
        }
        for (position, &atom) in rule.body.iter().enumerate() {
            self.readers.entry(table_of_shape(atom)).or_default().push((self.all.len(), position));
        }
        if let Some(head) = rule.head {
            self.writers.entry(table_of_shape(head)).or_default().push(self.all.len());
        }
        self.all.push(rule);
    }

    /// The properties for which it matters to a rule which literal is the object.
    fn compared_by(&self, rule: &Rule) -> Vec<TermId> {
        let is_read = |head: &Shape| match table_of_shape(*head) {
            Some(Predicate::Class(class)) => self.reads_class(class),
            _ => true,
        };
        let atoms = || rule.body.iter().chain(rule.head.iter().filter(|head| is_read(head)));
        let is_compared = |atom: &&Shape| {
            atom[2].constant().is_some() || atoms().flatten().filter(|&&term| term == atom[2]).count() > 1
        };
        atoms().filter(is_compared).filter_map(|atom| atom[1].constant().copied()).collect()
    }

    /// The rules that may use a fact, each with the position of the atom.
    pub fn reading(&self, fact: Triple) -> impl Iterator<Item = (&Rule, usize)> {
        let lists = [Some(table_of(fact)), None].into_iter().filter_map(|table| self.readers.get(&table));
        lists.flatten().map(|&(rule, position)| (&self.all[rule], position))
    }

    /// The rules that may conclude a fact.
    pub fn concluding(&self, fact: Triple) -> impl Iterator<Item = &Rule> {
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
        let set =
            with_reading(text, |reading| if let Reading::Value(it) = reading { Some(it.datatypes()) } else { None });
        let all = Datatype::ALL.iter().zip(&self.datatypes);
        all.filter(move |(datatype, _)| set.flatten().is_some_and(|set| set.contains(**datatype))).map(|(_, id)| *id)
    }

    /// Whether it is certain that the term with this text makes no clash by being in a class.
    pub fn may_have_type(&self, text: &str, class: TermId) -> bool {
        !text.starts_with('"') || !self.datatypes.contains(&class) || self.datatypes_of(text).any(|it| it == class)
    }
}

/// The rule for an instance, unless it needs facts that the closure does not list.
fn instance(head: Option<Atom>, body: &[Atom]) -> Option<Rule> {
    let reads_differences = |atom: &Atom| match *atom {
        Atom::Binary(Predicate::Property(DIFFERENT_FROM), s, o) => s != o || head.is_some(),
        _ => false,
    };
    ((1..=MOST_ATOMS).contains(&body.len()) && !body.iter().any(reads_differences)).then_some(())?;
    let head = head.map_or(Some(None), |head| shape(head).map(Some))?;
    Some(Rule { head, body: body.iter().map(|&atom| shape(atom)).collect::<Option<_>>()? })
}

/// `eq-sym`, `eq-rep-s` and `eq-rep-o`. The second gives `eq-trans`, and no predicate has two names.
fn equality_rules() -> [Rule; 3] {
    let [a, b, p, x] = [0, 1, 2, 3].map(|number| Argument::Variable(Variable(number)));
    let equal = [a, Argument::Constant(SAME_AS), b];
    let rule = |head: Shape, body: &[Shape]| Rule { head: Some(head), body: body.into() };
    [rule([b, equal[1], a], &[equal]), rule([b, p, x], &[equal, [a, p, x]]), rule([x, p, b], &[equal, [x, p, a]])]
}
