//! Triple patterns on a closure, with the facts that it leaves unlisted.
//!
//! The closure has each fact once, with representatives for equal terms. It lists neither `owl:sameAs` nor the
//! differences between literals.

use hashbrown::HashMap;
use surnia_datalog::Program;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Index, Pattern, TermId, Triple, Triples};

use crate::{Closure, LiteralValues};

/// About as many classes as one individual has.
const TYPES_OF_A_TERM: usize = 32;

pub(super) struct Facts {
    closure: Closure,
    index: Index,
    /// Whether the rules make `owl:sameAs` equality.
    has_equality: bool,
    /// The representative of each term that has several names.
    representatives: HashMap<TermId, TermId>,
}

impl Facts {
    pub fn new(closure: Closure, program: &Program) -> Self {
        let representatives = closure.equal.iter().flat_map(|(&first, all)| all.iter().map(move |&one| (one, first)));
        Self {
            representatives: representatives.collect(),
            index: Index::of(&closure.facts),
            has_equality: !program.equality_axioms.is_empty(),
            closure,
        }
    }

    pub fn values(&self) -> &LiteralValues {
        &self.closure.values
    }

    fn representative(&self, term: TermId) -> TermId {
        self.representatives.get(&term).copied().unwrap_or(term)
    }

    fn rewritten(&self, pattern: Pattern) -> Pattern {
        pattern.map(|term| term.map(|term| self.representative(term)))
    }

    /// The given term of a pattern, or else each name of the representative that was found there.
    fn names(&self, given: Option<TermId>, found: TermId) -> impl Iterator<Item = TermId> + '_ {
        let (first, others) = match (given, self.closure.equal.get(&found)) {
            (None, Some(all)) => (all[0], &all[1..]),
            _ => (given.unwrap_or(found), &[][..]),
        };
        std::iter::once(first).chain(others.iter().copied())
    }

    pub fn contains(&self, triple: Triple) -> bool {
        match triple.map(|term| self.representative(term)) {
            [subject, SAME_AS, object] if self.has_equality => subject == object,
            [a, DIFFERENT_FROM, b] if self.has_equality && self.values().have_same_value(a, b) == Some(false) => true,
            triple => self.index.contains(triple),
        }
    }

    /// About how many triples fit a pattern.
    pub fn estimate(&self, pattern: Pattern) -> usize {
        match self.rewritten(pattern) {
            [_, None, _] | [None, Some(TYPE | SAME_AS), None] => usize::MAX,
            [Some(term), Some(SAME_AS), _] | [_, Some(SAME_AS), Some(term)] => self.names(None, term).count(),
            [Some(_), Some(TYPE), _] => self.closure.facts.classes.len().min(TYPES_OF_A_TERM),
            pattern => self.index.estimate(pattern),
        }
    }

    /// The triples that fit a pattern, under every name of the terms that it leaves open.
    pub fn matching(&self, pattern: Pattern) -> impl Iterator<Item = Triple> + '_ {
        let [subject, predicate, object] = self.rewritten(pattern);
        let predicates = match predicate {
            Some(predicate) => vec![predicate],
            None => [TYPE, SAME_AS].into_iter().chain(self.index.predicates().filter(|&it| it > SAME_AS)).collect(),
        };
        let found = predicates.into_iter().flat_map(move |predicate| self.in_table(subject, predicate, object));
        found.flat_map(move |triple| {
            let names = move |position: usize| self.names(pattern[position], triple[position]);
            names(0).flat_map(move |s| names(1).flat_map(move |p| names(2).map(move |o| [s, p, o])))
        })
    }

    /// The triples of representatives that fit.
    fn in_table(&self, subject: Option<TermId>, predicate: TermId, object: Option<TermId>) -> Triples<'_> {
        let listed = || self.index.matching([subject, Some(predicate), object]);
        match (subject, predicate, object) {
            // Of the terms that are only equal to themselves, one is enough to show that the predicate is in use.
            (None, SAME_AS, None) if self.has_equality => {
                Box::new(self.closure.equal.keys().chain([&TYPE]).map(|&term| [term, SAME_AS, term]))
            }
            (Some(a), SAME_AS, Some(b)) if self.has_equality && a != b => Box::new(std::iter::empty()),
            (Some(term), SAME_AS, _) | (_, SAME_AS, Some(term)) if self.has_equality => {
                Box::new(std::iter::once([term, SAME_AS, term]))
            }
            // So is one of the differences between literals.
            (None, DIFFERENT_FROM, None) if self.has_equality => Box::new(listed().chain(self.some_difference())),
            // Class by class, these need no second sort order.
            (None, TYPE, None) => Box::new(self.closure.facts.triples().take_while(|triple| triple[1] == TYPE)),
            _ => listed(),
        }
    }

    fn some_difference(&self) -> Option<Triple> {
        let mut literals = self.values().valued.iter().map(|literal| self.representative(TermId(literal)));
        let one = literals.next()?;
        Some([one, DIFFERENT_FROM, literals.find(|&other| other != one)?])
    }
}
