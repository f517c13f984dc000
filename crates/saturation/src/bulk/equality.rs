//! `owl:sameAs` by rewriting (Motik, Nenov, Piro and Horrocks, "Handling owl:sameAs via Rewriting").
//!
//! Of equal terms, only the one with the lowest id stands in the tables and in the specialised rules.
//! Nothing is lost: the equality rules make `owl:sameAs` a congruence, so a triple is in the plain closure exactly
//! if the triple of its terms' representatives is. The rules must be rewritten along with the facts, or a rule
//! with a constant that was replaced would stop matching.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Pair, Partition, TermId, bitmap, pairs};

use crate::atom::Predicate;
use crate::bulk::database::{Database, Facts};
use crate::table::{Run, Table};

/// The sets of equal terms.
#[derive(Clone)]
pub(crate) struct Equality {
    /// Whether `owl:sameAs` means equality in this program.
    is_active: bool,
    partition: Partition,
    /// The terms that are not their own representative.
    replaced: Vec<TermId>,
    /// The representatives that stood in an equation, even in one that merged nothing.
    pub equated: RoaringBitmap,
}

impl Equality {
    pub fn new(is_active: bool) -> Self {
        Self { is_active, partition: Partition::default(), replaced: Vec::new(), equated: RoaringBitmap::new() }
    }

    #[inline]
    pub fn find(&self, term: TermId) -> TermId {
        self.partition.find(term)
    }

    /// The predicate that states equations, if there is one.
    pub fn predicate(&self) -> Option<TermId> {
        self.is_active.then(|| self.find(SAME_AS))
    }

    /// The table that a rule's body reads for a predicate.
    pub fn table_to_read(&self, predicate: TermId) -> Predicate {
        let predicate = self.find(predicate);
        if Some(predicate) == self.predicate() { Predicate::Identity } else { Predicate::Property(predicate) }
    }

    pub fn replaced(&self) -> &[TermId] {
        &self.replaced
    }

    /// Removes the equations from the tables and returns them.
    pub fn take_equations(&self, database: &mut Database) -> Vec<Pair> {
        let Some(same_as) = self.predicate() else { return Vec::new() };
        let runs = database.tables.remove(&Predicate::Property(same_as)).unwrap_or_default().into_runs();
        let mut equations: Vec<Pair> = runs.iter().flat_map(|run| run.forward().iter().copied()).collect();
        if same_as == TYPE {
            for (predicate, members) in
                database.sets.extract_if(|predicate, _| matches!(predicate, Predicate::Class(_)))
            {
                equations.extend(members.iter().filter_map(|member| Some((TermId(member), predicate.term()?))));
            }
        }
        equations.sort();
        equations
    }

    /// Merges the sides of each equation. Returns the equations that joined two sets, and the terms that they replaced.
    pub fn merge(&mut self, equations: &[Pair]) -> (Vec<Pair>, RoaringBitmap) {
        let mut effective = Vec::new();
        let before = self.replaced.len();
        for &(a, b) in equations {
            let higher = self.find(a).max(self.find(b));
            if self.partition.join(a, b) {
                self.replaced.push(higher);
                effective.push((a, b));
            }
        }
        self.equated |= bitmap(equations.iter().map(|&(a, _)| self.find(a).0).collect());
        (effective, bitmap(self.replaced[before..].iter().map(|term| term.0).collect()))
    }

    /// Some facts as they read with representatives.
    pub fn normalised(&self, facts: Vec<(Predicate, Facts)>) -> Vec<(Predicate, Facts)> {
        if self.replaced.is_empty() {
            return facts;
        }
        let normalise = |(predicate, facts): (Predicate, Facts)| {
            let facts = match facts {
                Facts::Members(members) => Facts::from_ids(members.iter().map(|id| self.find(TermId(id)).0).collect()),
                Facts::Pairs(run) => {
                    Facts::from_pairs(run.forward().iter().map(|&(s, o)| (self.find(s), self.find(o))).collect())
                }
            };
            (predicate.map(|term| self.find(term)), facts)
        };
        facts.into_par_iter().map(normalise).collect()
    }

    /// Removes the facts that hold a term of `replaced`, and returns them as they read with representatives.
    pub fn rewrite(&self, database: &mut Database, replaced: &RoaringBitmap) -> Vec<(Predicate, Facts)> {
        let renamed = |predicate: Predicate| predicate.map(|term| self.find(term));
        let set = |(&predicate, members): (&Predicate, &mut Arc<RoaringBitmap>)| {
            let moving = if renamed(predicate) == predicate { &**members & replaced } else { (**members).clone() };
            if moving.is_empty() {
                return None;
            }
            *Arc::make_mut(members) -= &moving;
            Some((renamed(predicate), Facts::from_ids(moving.iter().map(|id| self.find(TermId(id)).0).collect())))
        };
        let table = |(&predicate, table): (&Predicate, &mut Table)| {
            let is_renamed = renamed(predicate) != predicate;
            let moves = |&(s, o): &Pair| is_renamed || self.find(s) != s || self.find(o) != o;
            let mut moving: Vec<Pair> = Vec::new();
            for run in std::mem::take(table).into_runs() {
                let kept: Run = if run.forward().iter().any(moves) {
                    let (moved, kept): (Vec<Pair>, Vec<Pair>) = run.forward().iter().partition(|pair| moves(pair));
                    moving.extend(moved.into_iter().map(|(s, o)| (self.find(s), self.find(o))));
                    pairs::concatenated(vec![kept]).into()
                } else {
                    run
                };
                if !kept.is_empty() {
                    table.push(kept);
                }
            }
            (!moving.is_empty()).then(|| (renamed(predicate), Facts::from_pairs(moving)))
        };
        let mut moved: Vec<_> = Vec::from_iter(&mut database.sets).into_par_iter().filter_map(set).collect();
        moved.par_extend(Vec::from_iter(&mut database.tables).into_par_iter().filter_map(table));
        database.sets.retain(|_, members| !members.is_empty());
        database.tables.retain(|_, table| !table.runs().is_empty());
        moved
    }

    /// The sets with more than one term, each in order, by representative.
    pub fn sets(&self) -> BTreeMap<TermId, Vec<TermId>> {
        let sorted = |(representative, members): (TermId, &[TermId])| {
            let mut members = members.to_vec();
            members.sort_unstable();
            (representative, members)
        };
        self.partition.sets().into_iter().map(sorted).collect()
    }
}
