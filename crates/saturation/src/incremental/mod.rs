//! Keeps a closure current by deleting and rederiving (Gupta, Mumick and Subrahmanian; see Motik, Nenov, Piro and
//! Horrocks, "Maintenance of Datalog Materialisations Revisited").
//!
//! The rules are specialised to the schema once. That holds for as long as no table of the schema changes, so a
//! change that reaches one is given up, and the caller saturates anew. So is a change that leads to a clash, that
//! costs more than a saturation would, or whose result depends on how a literal is spelled.
//!
//! Equal terms each have their own facts here, and three rules keep those alike. Removing an equation is then like
//! removing any other fact.

mod expand;
mod join;
mod rules;
mod values;

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use hashbrown::HashSet;
use join::Join;
use rules::Rules;
use surnia_datalog::{DatatypeMap, Program};
use surnia_tables::text::Kind;
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, Index, Pattern, TermId, Terms, Triple};
use values::Values;

use crate::{Options, saturate};

/// A step costs about as much as four facts do in a saturation.
const FACTS_PER_STEP: u64 = 4;

/// What changes in the asserted triples.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    /// The terms.
    pub terms: &'a Terms,
    /// The asserted triples afterwards.
    pub asserted: &'a Index,
    /// Those that are new.
    pub added: &'a [Triple],
    /// Those that are gone.
    pub removed: &'a [Triple],
}

/// What no change touches.
struct Fixed {
    rules: Rules,
    values: Values,
    naming: Naming,
}

/// The tables that hold a fact about each IRI in the data, where rules must tell those from blank nodes.
#[derive(Clone, Copy, Default)]
pub struct Naming {
    /// The class that each is in.
    pub class: Option<TermId>,
    /// The property that links each to itself.
    pub identity: Option<TermId>,
}

impl Naming {
    fn facts(self, term: TermId, terms: &Terms) -> Vec<Triple> {
        if self.class.is_none() || terms.kind(term) != Kind::Iri {
            return Vec::new();
        }
        let member = self.class.map(|class| [term, TYPE, class]);
        member.into_iter().chain(self.identity.map(|identity| [term, identity, term])).collect()
    }
}

/// A closure that can follow changes. A clone is cheap.
#[derive(Clone)]
pub struct Maintained {
    fixed: Arc<Fixed>,
    facts: Index,
}

/// A closure before it is indexed.
pub struct Prepared {
    fixed: Fixed,
    /// The facts, with every name of each individual.
    pub facts: Graph,
}

impl Prepared {
    /// The closure of `premises`, which are the asserted triples with another schema. None if it has a clash, or a
    /// schema that treats the vocabulary as data.
    pub fn new(
        program: &Program,
        dictionary: &mut Dictionary,
        premises: &Graph,
        asserted: &Graph,
        naming: Naming,
    ) -> Option<Self> {
        assert_eq!(program.datatype_map, DatatypeMap::Full, "a plain closure is not maintained");
        let closure = saturate(program, dictionary, premises, Options { max_clashes: Some(1), ..Options::default() });
        (closure.clashes.is_empty() && closure.broken_lists.is_empty()).then_some(())?;
        let mut rules = Rules::of(program, dictionary, &closure)?;
        rules.constants.add(&premises.without(asserted));
        let values = Values::of(dictionary);
        let facts = expand::facts(closure, premises, dictionary, &rules, &values)?;
        Some(Self { fixed: Fixed { rules, values, naming }, facts })
    }

    /// Whether the literal with this text may have another spelling, so that `facts` may have either.
    pub fn is_varied(&self, text: &str) -> bool {
        self.fixed.values.is_varied(text)
    }

    /// Indexes the facts, and shares what it can with another index.
    pub fn finish(self, other: &Index) -> Maintained {
        Maintained { facts: Index::of(&self.facts).sharing(other), fixed: Arc::new(self.fixed) }
    }
}

impl Maintained {
    /// Whether a fact is in the closure.
    pub fn contains(&self, fact: Triple) -> bool {
        self.facts.contains(fact)
    }

    /// Whether a fact fits a pattern.
    pub fn has(&self, pattern: Pattern) -> bool {
        self.facts.has(pattern)
    }

    /// The closure after a change, and the facts that may have come or gone. None if the change is given up.
    ///
    /// It may take `free_steps` more than a saturation would cost.
    pub fn after(&self, change: Change<'_>, free_steps: u64) -> Option<(Self, Vec<Triple>)> {
        let steps = free_steps.saturating_add(self.facts.len() / FACTS_PER_STEP);
        let mut run = Run { fixed: &self.fixed, change, facts: self.facts.clone(), touched: Vec::new(), steps };
        run.apply().continue_value()?;
        run.facts.compact();
        Some((Self { fixed: self.fixed.clone(), facts: run.facts }, run.touched))
    }
}

/// One change. `Break` gives it up.
struct Run<'a> {
    fixed: &'a Fixed,
    change: Change<'a>,
    facts: Index,
    touched: Vec<Triple>,
    steps: u64,
}

fn unless(is_given_up: bool) -> ControlFlow<()> {
    if is_given_up { Break(()) } else { Continue(()) }
}

impl Run<'_> {
    fn apply(&mut self) -> ControlFlow<()> {
        let (Change { terms, added, removed, .. }, Fixed { rules, values, naming }) = (self.change, self.fixed);
        let mut open = added.to_vec();
        for &[subject, predicate, object] in added {
            open.extend(naming.facts(subject, terms));
            if predicate != TYPE {
                open.extend(naming.facts(object, terms));
            }
        }
        for literal in added.iter().map(|triple| triple[2]).filter(|&object| terms.kind(object) == Kind::Literal) {
            values.note(literal, terms.text(literal));
            let datatypes = rules.datatypes_of(terms.text(literal)).filter(|&datatype| rules.reads_class(datatype));
            open.extend(datatypes.map(|datatype| [literal, TYPE, datatype]));
        }
        for &[subject, predicate, object] in added.iter().chain(removed) {
            let is_sensitive = || rules.compares_values_of(predicate) || self.has_other_name(subject);
            unless(values.is_varied(terms.text(object)) && is_sensitive())?;
        }

        let doubtful = self.overdelete()?;
        doubtful.iter().for_each(|&fact| _ = self.facts.remove(fact));
        for &fact in &doubtful {
            let mut join = Join { facts: &self.facts, steps: &mut self.steps };
            open.extend(join.derives(rules, fact)?.then_some(fact));
        }
        self.touched = doubtful;
        while let Some(fact) = open.pop() {
            if self.facts.insert(fact) {
                self.touched.push(fact);
                self.follow(fact, &mut open)?;
            }
        }
        Continue(())
    }

    /// The facts that have a derivation from a removed one. One that is given stays, and so shields its consequences.
    fn overdelete(&mut self) -> ControlFlow<(), Vec<Triple>> {
        let (mut open, mut seen, mut doubtful) = (self.change.removed.to_vec(), HashSet::new(), Vec::new());
        while let Some(fact) = open.pop() {
            if seen.insert(fact) && self.facts.contains(fact) && !self.is_given(fact) {
                doubtful.push(fact);
                self.follow(fact, &mut open)?;
            }
        }
        Continue(doubtful)
    }

    /// Adds the immediate consequences of a fact that comes or goes.
    fn follow(&mut self, fact: Triple, open: &mut Vec<Triple>) -> ControlFlow<()> {
        unless(!self.may_change(fact))?;
        let (Fixed { rules, values, .. }, start) = (self.fixed, open.len());
        Join { facts: &self.facts, steps: &mut self.steps }.consequences(rules, fact, open)?;
        unless(open[start..].iter().any(|derived| values.is_varied(self.change.terms.text(derived[2]))))
    }

    fn is_given(&self, fact @ [subject, predicate, object]: Triple) -> bool {
        let (Change { terms, asserted, .. }, rules) = (self.change, &self.fixed.rules);
        asserted.contains(fact)
            || rules.constants.contains(fact)
            || self.fixed.naming.facts(subject, terms).contains(&fact)
            || predicate == TYPE && rules.datatypes_of(terms.text(subject)).any(|datatype| datatype == object)
    }

    fn has_other_name(&self, term: TermId) -> bool {
        self.facts.has([Some(term), Some(SAME_AS), None])
    }

    /// Whether the rules stay the same without this fact and with it, and the datatype rules have nothing against it.
    fn may_change(&self, fact @ [subject, predicate, object]: Triple) -> bool {
        let (terms, rules) = (self.change.terms, &self.fixed.rules);
        let is_individual = |term: TermId| {
            terms.kind(term) != Kind::Literal
                && !rules.schema_terms.contains(term.0)
                && !self.facts.has([None, Some(term), None])
                && !self.facts.has([None, Some(TYPE), Some(term)])
        };
        !rules.is_schema(fact)
            && match predicate {
                SAME_AS => is_individual(subject) && is_individual(object),
                TYPE => !self.has_other_name(object) && rules.may_have_type(terms.text(subject), object),
                _ => !self.has_other_name(predicate),
            }
    }
}
