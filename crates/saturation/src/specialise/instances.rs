//! Every instance of a program for one closed schema, for an engine that meets the facts about individuals later.
//!
//! They are the instances that [`saturate`](crate::saturate) would make, whether or not they have a match yet. Left out
//! are those of the two rules that read the datatypes of literals, `dt-type2` and `dt-not-type`, which that engine must
//! stand in for.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_datalog::{Pattern, Program, Term};
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, GraphBuilder, TermId, bitmap};

use super::{Auxiliaries, Schema, head_atom, residue};
use crate::Closure;
use crate::atom::{Atom, Predicate, value};
use crate::bulk::database::{Database, Facts};
use crate::bulk::equality::Equality;
use crate::bulk::views;
use crate::compiled::Compiled;

/// A specialised rule: it has only triples, and their predicates are constants.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance<C = TermId> {
    /// None concludes false.
    pub head: Option<Pattern<C>>,
    /// It is not empty.
    pub body: SmallVec<[Pattern<C>; 2]>,
}

impl<C: Copy> Instance<C> {
    /// An instance for each head of a rule of triples. Without a head, there is one that concludes false.
    pub fn for_each_head(heads: &[Pattern<C>], body: impl IntoIterator<Item = Pattern<C>>) -> Vec<Self> {
        let body: SmallVec<_> = body.into_iter().collect();
        if heads.is_empty() {
            return vec![Self { head: None, body }];
        }
        heads.iter().map(|&head| Self { head: Some(head), body: body.clone() }).collect()
    }

    /// The same instance with other constants.
    pub fn map<D>(&self, constant: impl Fn(C) -> D) -> Instance<D> {
        let pattern = |pattern: Pattern<C>| {
            pattern.map(|term| match term {
                Term::Variable(variable) => Term::Variable(variable),
                Term::Constant(old) => Term::Constant(constant(old)),
            })
        };
        Instance { head: self.head.map(pattern), body: self.body.iter().copied().map(pattern).collect() }
    }
}

/// How an instance reads a property chain of more than two steps.
#[derive(Clone, Copy)]
pub enum LongChains {
    /// It has an atom for each step.
    Whole,
    /// It reads an [auxiliary](Instances::auxiliary) predicate, which instances of two atoms fill.
    Split,
}

/// The instances of a program for one schema.
#[derive(Default)]
pub struct Instances {
    /// The instances, in an order that is the same in every run.
    pub all: Vec<Instance>,
    /// Whether a list of disjoint classes or properties is too long to pair, so that instances are missing.
    pub has_unpaired_list: bool,
    /// Whether a rule reads more than stored triples: `rdf:type` or `owl:sameAs` as an ordinary property, or a built-in
    /// condition. Of the last, there is no instance.
    pub(crate) reads_views: bool,
    /// The heads of the instances without a body.
    pub(crate) facts: Graph,
    /// The tables that the instances were made from, and those that the datatype map fills.
    pub(crate) schema_tables: HashSet<Predicate>,
    /// The terms in those tables, and in the program.
    pub(crate) schema_terms: RoaringBitmap,
    /// The id after those of the dictionary.
    first_auxiliary: u32,
}

impl Instances {
    /// The number of an auxiliary predicate, if a constant of an instance is one and no term.
    pub fn auxiliary(&self, constant: TermId) -> Option<u32> {
        constant.0.checked_sub(self.first_auxiliary)
    }

    fn add(&mut self, head: Option<Atom>, body: &[Atom]) {
        let is_view = |atom: &Atom| matches!(atom.predicate(), Predicate::Identity | Predicate::Property(TYPE));
        self.reads_views |= body.iter().chain(&head).any(is_view);
        let head = head.map(|head| self.pattern(head).expect("no head is a built-in condition"));
        let Some(body) = body.iter().map(|&atom| self.pattern(atom)).collect::<Option<SmallVec<_>>>() else {
            self.reads_views = true;
            return;
        };
        if head.is_none_or(|head| !body.contains(&head)) && !body.is_empty() {
            self.all.push(Instance { head, body });
        }
    }

    /// The triple that an atom stands for, unless it is a built-in condition.
    fn pattern(&self, atom: Atom) -> Option<Pattern<TermId>> {
        let (subject, predicate, object) = match atom {
            Atom::Unary(Predicate::Class(class), member) => (member, TYPE, Term::Constant(class)),
            Atom::Binary(Predicate::Property(property), subject, object) => (subject, property, object),
            Atom::Binary(Predicate::Identity, subject, object) => (subject, SAME_AS, object),
            Atom::Binary(Predicate::Auxiliary(number), from, to) => (from, TermId(self.first_auxiliary + number), to),
            _ => return None,
        };
        Some([subject, Term::Constant(predicate), object])
    }
}

/// A program that waits for a schema.
pub struct Specialiser {
    pub(crate) program: Compiled,
    /// The predicates whose triples the instances are made from.
    pub predicates: BTreeSet<TermId>,
    /// The classes whose members they are made from.
    pub classes: BTreeSet<TermId>,
    /// Whether a rule has an instance for each predicate in use.
    pub reads_any_predicate: bool,
}

impl Specialiser {
    /// The program's constants are added to the dictionary.
    pub fn new(program: &Program, dictionary: &mut Dictionary) -> Self {
        let program = Compiled::new(program, dictionary);
        let schema = Schema { database: &Database::default(), equality: &Equality::new(program.has_equality) };
        let mut predicates = BTreeSet::new();
        let mut classes = BTreeSet::new();
        for table in program.templates.iter().flat_map(|template| schema.tables_of(template)) {
            match table {
                Predicate::Property(predicate) => predicates.insert(predicate),
                Predicate::Identity => predicates.insert(SAME_AS),
                Predicate::Class(class) => classes.insert(class),
                _ => continue,
            };
        }
        let reads_any_predicate = program.templates.iter().any(|it| !schema.free_predicates(it).is_empty());
        Self { program, predicates, classes, reads_any_predicate }
    }

    /// Whether `owl:sameAs` is equality, and literals are compared by value.
    pub fn has_equality(&self) -> bool {
        self.program.has_equality
    }

    /// The instances for the schema in a closure.
    pub fn instances(&self, closure: &Closure, dictionary: &Dictionary, long_chains: LongChains) -> Instances {
        let (database, equality) = self.tables(closure);
        let schema = Schema { database: &database, equality: &equality };
        let mut instances = Instances { first_auxiliary: dictionary.len() as u32, ..Instances::default() };
        let mut auxiliaries = Auxiliaries::default();
        let mut shorten = |steps: &[Predicate], from, to| match long_chains {
            LongChains::Whole => None,
            LongChains::Split => auxiliaries.shorten(steps, from, to),
        };
        let mut facts = GraphBuilder::default();
        for template in &self.program.templates {
            instances.schema_tables.extend(schema.tables_of(template));
            let rows = schema.rows_for_any_data(template).unwrap_or_else(|| {
                instances.has_unpaired_list = true;
                schema.rows(template).0
            });
            for row in rows {
                let Some(body) = residue(template, &row, schema, &mut shorten) else { continue };
                let is_dt_not_type = matches!(
                    body[..],
                    [Atom::Unary(Predicate::Outside(a), _), Atom::Unary(Predicate::Class(b), _)] if a == b
                );
                if template.concludes_false() && !is_dt_not_type {
                    instances.add(None, &body);
                }
                for head in template.rule.head.iter().map(|head| head_atom(head, &row, &equality)) {
                    match (head, &body[..]) {
                        (_, []) => {
                            let pattern = instances.pattern(head).expect("no head is a built-in condition");
                            facts.push(pattern.map(|term| value(term, &row)));
                        }
                        (_, [Atom::Unary(Predicate::Datatypes, _)]) => {
                            instances.schema_tables.insert(head.predicate());
                        }
                        // `dt-type2`
                        (Atom::Unary(Predicate::Class(a), _), &[Atom::Unary(Predicate::Inside(b), _)]) if a == b => {}
                        _ if body.contains(&head) => {}
                        _ => instances.add(Some(head), &body),
                    }
                }
            }
        }
        for rule in &auxiliaries.new_rules {
            instances.add(Some(rule.head), &rule.body);
        }
        instances.facts = facts.finish();
        instances.schema_terms = self.program.constants.clone();
        for &table in &instances.schema_tables {
            let pairs = database.runs(table).iter().flat_map(|run| run.forward().iter());
            instances.schema_terms |= bitmap(pairs.flat_map(|(s, o)| [s.0, o.0]).collect()) | &**database.set(table);
        }
        instances
    }

    /// The facts and the equal terms of a closure, as the bulk engine had them.
    fn tables(&self, closure: &Closure) -> (Database, Equality) {
        let mut equality = Equality::new(self.program.has_equality);
        let equations = closure.equal.iter().flat_map(|(&first, all)| all.iter().map(move |&other| (first, other)));
        equality.merge(&equations.collect::<Vec<_>>());
        let mut facts = Facts::of_graph(&closure.facts);
        facts.push((Predicate::Datatypes, Facts::from_ids(self.program.datatypes.iter().map(|it| it.0).collect())));
        let mut database = Database::default();
        database.insert(facts);
        if self.predicates.contains(&SAME_AS) {
            let terms = views::terms(Schema { database: &database, equality: &equality });
            database.insert(vec![(Predicate::Identity, views::identity(&terms))]);
        }
        (database, equality)
    }
}
