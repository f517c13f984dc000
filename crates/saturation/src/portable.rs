//! The rules for one closed schema as plain data, for an engine that keeps the facts about individuals elsewhere.
//!
//! They are the instances that [`saturate`](crate::saturate) would make, whether or not they have a match yet. Those
//! that read nothing but the schema are left out, since the closure has all that they give. So are the two that read
//! the datatypes of literals, `dt-type2` and `dt-not-type`, which that engine must stand in for.

use std::collections::BTreeSet;

use surnia_datalog::{Pattern, Program, Term};
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Dictionary, TermId};

use crate::Closure;
use crate::atom::{Argument, Atom, Predicate};
use crate::bulk::database::{Database, Facts};
use crate::bulk::equality::Equality;
use crate::bulk::views;
use crate::compiled::Compiled;
use crate::specialise::{Auxiliaries, Schema, head_atom, residue};

/// A constant of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    /// A term.
    Term(TermId),
    /// The predicate of an intermediate result.
    Auxiliary(u32),
}

/// A rule with constant predicates.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance<C = Name> {
    /// None concludes false.
    pub head: Option<Pattern<C>>,
    /// It is not empty.
    pub body: Vec<Pattern<C>>,
}

/// A program that waits for a schema.
pub struct Portable {
    compiled: Compiled,
    /// The predicates whose triples the instances are made from.
    pub predicates: BTreeSet<TermId>,
    /// The classes whose members they are made from.
    pub classes: BTreeSet<TermId>,
    /// Whether a rule has an instance for each predicate in use.
    pub reads_any_predicate: bool,
}

impl Portable {
    /// The program's constants are added to the dictionary.
    pub fn new(program: &Program, dictionary: &mut Dictionary) -> Self {
        let compiled = Compiled::new(program, dictionary);
        let (database, equality) = (Database::default(), Equality::new(compiled.has_equality, 0));
        let schema = Schema { database: &database, equality: &equality };
        let (mut predicates, mut classes) = (BTreeSet::new(), BTreeSet::new());
        for table in compiled.templates.iter().flat_map(|template| schema.tables_of(template)) {
            match table {
                Predicate::Property(predicate) => predicates.insert(predicate),
                Predicate::Identity => predicates.insert(SAME_AS),
                Predicate::Class(class) => classes.insert(class),
                _ => false,
            };
        }
        let reads_any_predicate = compiled.templates.iter().any(|it| !schema.free_predicates(it).is_empty());
        Self { compiled, predicates, classes, reads_any_predicate }
    }

    /// Whether `owl:sameAs` is equality, and literals are compared by value.
    pub fn has_equality(&self) -> bool {
        self.compiled.has_equality
    }

    /// The instances for the schema in a closure, in an order that is the same in every run, and whether those are
    /// all. They are not if a list of disjoint classes or properties is too long to pair.
    ///
    /// `is_schema` tells of a predicate and an object whether the closure has all such triples.
    pub fn instances(
        &self,
        closure: &Closure,
        dictionary: &Dictionary,
        is_schema: &dyn Fn(TermId, Option<TermId>) -> bool,
    ) -> (Vec<Instance>, bool) {
        let (mut database, equality) = tables(closure, &self.compiled, dictionary);
        if self.predicates.contains(&SAME_AS) {
            let terms = views::terms(Schema { database: &database, equality: &equality });
            database.insert(vec![(Predicate::Identity, views::identity(&terms))]);
        }
        let schema = Schema { database: &database, equality: &equality };
        let is_closed = |atom: &Atom| match atom.predicate() {
            Predicate::Class(class) => is_schema(TYPE, Some(class)),
            Predicate::Property(predicate) => is_schema(predicate, None),
            _ => false,
        };
        let (mut instances, mut auxiliaries, mut are_all) = (Vec::new(), Auxiliaries::default(), true);
        for template in &self.compiled.templates {
            let rows = schema.rows_for_any_data(template).unwrap_or_else(|| {
                are_all &= !template.concludes_false();
                schema.rows(template).0
            });
            for row in rows {
                let body = residue(template, &row, schema, &mut |steps, from, to| auxiliaries.shorten(steps, from, to));
                let Some(body) = body.filter(|body| !body.iter().all(is_closed)) else { continue };
                let heads = template.rule.head.iter().map(|head| Some(head_atom(head, &row, &equality)));
                let heads = heads.chain(template.concludes_false().then_some(None));
                instances.extend(heads.filter_map(|head| instance(head, &body)));
            }
        }
        instances.extend(auxiliaries.new_rules.iter().filter_map(|rule| instance(Some(rule.head), &rule.body)));
        (instances, are_all)
    }
}

/// The facts and the equal terms of a closure, as the engine had them.
pub(crate) fn tables(closure: &Closure, program: &Compiled, dictionary: &Dictionary) -> (Database, Equality) {
    let mut equality = Equality::new(program.has_equality, dictionary.len());
    let equations = closure.equal.iter().flat_map(|(&first, all)| all.iter().map(move |&other| (first, other)));
    equality.merge(&equations.collect::<Vec<_>>());
    let mut database = Database::default();
    let mut facts = Facts::of_graph(&closure.facts);
    facts.push((Predicate::Datatypes, Facts::from_ids(program.datatypes.iter().map(|datatype| datatype.0).collect())));
    database.insert(facts);
    (database, equality)
}

fn instance(head: Option<Atom>, body: &[Atom]) -> Option<Instance> {
    let head = head.map_or(Some(None), |head| pattern(head).map(Some))?;
    let body: Vec<_> = body.iter().map(|&atom| pattern(atom)).collect::<Option<_>>()?;
    head.is_none_or(|head| !body.contains(&head)).then_some(Instance { head, body })
}

/// The triple that an atom stands for, unless it is a built-in condition.
fn pattern(atom: Atom) -> Option<Pattern<Name>> {
    let term = |term| Term::Constant(Name::Term(term));
    let end = |argument: Argument| match argument {
        Term::Variable(variable) => Term::Variable(variable),
        Term::Constant(constant) => term(constant),
    };
    let (subject, predicate, object) = match atom {
        Atom::Unary(Predicate::Class(class), member) => (member, term(TYPE), Term::Constant(class)),
        Atom::Binary(Predicate::Property(property), subject, object) => (subject, term(property), object),
        Atom::Binary(Predicate::Identity, subject, object) => (subject, term(SAME_AS), object),
        Atom::Binary(Predicate::Auxiliary(number), from, to) => (from, Term::Constant(Name::Auxiliary(number)), to),
        _ => return None,
    };
    Some([end(subject), predicate, end(object)])
}
