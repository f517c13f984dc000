//! Realizes many individuals by reasoning once for each group that looks alike.
//!
//! An individual is described by a *core*: its asserted types, and what its neighbours' universal restrictions send to
//! it. Each distinct core goes to the tableau, what comes out is sent along the asserted edges, and so on until nothing
//! changes. That gives [`bounds`]. Where they do not meet, the individual goes into a graph with those that it has
//! [`ties`] to, once for each shape of such [`islands`].
//!
//! No tie leaves an island, so the models of the upper bound are still models of the other individuals by themselves.

mod bounds;
mod islands;
mod local;
mod spread;
mod ties;

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, Group, Matter, Method};
use surnia_tables::{GraphBuilder, TermId};

use self::bounds::Bounds;
use self::islands::{Batch, Islands};
use self::local::Local;
use self::spread::Network;
use self::ties::Ties;
use super::candidates::Classes;
use super::literals::Literals;
use super::prover::Base;
use super::realize::{self, Hints};
use super::relations::has_certain_edges;
use super::returns::paths_may_return;
use super::settled_among;
use crate::program::Program;

/// Why there is no answer.
pub enum Failure {
    Conflict(Conflict),
    /// The assertions must be read again, with the literals of these individuals as they are, or of all.
    Inexact(Option<RoaringBitmap>),
    TooLarge,
}

impl From<Conflict> for Failure {
    fn from(conflict: Conflict) -> Self {
        Self::Conflict(conflict)
    }
}

/// Whether the models of the cores can be joined at all: they must not name individuals.
pub fn applies(program: &Program) -> bool {
    program.keys.is_empty() && !program.names_individuals()
}

/// The facts about the individuals. `base` is empty.
pub fn realize(
    base: &Base<'_>,
    classes: &Classes<'_>,
    facts: Facts,
    literals: &Literals<'_>,
) -> Result<Answer, Failure> {
    let (program, settings) = (base.shared.program, base.shared.settings);
    let (network, wanted) = (Network::new(program)?, 0..if facts >= Facts::Types { classes.apart } else { 0 });
    // The rules find the links that rest on certain edges between individuals. Any other needs its whole path in a graph.
    let may_return = facts == Facts::All && paths_may_return(program);
    let mut bounds = Bounds::new(base, &network, (classes, &wanted), facts, literals, !may_return)?;
    if !settings.islands && bounds.is_open.contains(&true) {
        bounds.is_open.fill(true);
    }
    let solve = |cuts: bool| {
        let islands = Islands::new(program, &network, &bounds, &Ties::new(program, &network, &bounds, cuts));
        // A merge compares the values of two individuals, and a value may be entailed for a further property.
        let compared = if facts == Facts::All { &islands.members } else { &islands.mergeable };
        if !program.assertions.inexact.is_disjoint(compared) {
            return Err(Failure::Inexact(Some(compared.clone())));
        }
        if islands.batches.iter().any(|batch| batch.assertions.size() > settings.largest_graph) {
            return Err(Failure::TooLarge);
        }
        let solve = |batch: &Batch| {
            let base = Base::of(&batch.assertions, base.shared, base.tally)?;
            let is_whole = !cuts || facts < Facts::All || !base.is_model || has_certain_edges(&base);
            Ok(is_whole.then(|| batch.copied(realize::facts(&base, classes, facts, Hints::default(), literals))))
        };
        let found: Vec<Result<Option<Answer>, Conflict>> = islands.batches.par_iter().map(solve).collect();
        let found = found.into_iter().collect::<Result<Vec<_>, _>>()?;
        Ok(found.into_iter().collect::<Option<Vec<Answer>>>().map(|found| (found, islands.members)))
    };
    let (found, searched) = if !bounds.is_open.contains(&true) {
        Default::default()
    } else if let Some(solved) = solve(settings.islands && !may_return)? {
        solved
    } else {
        solve(false)?.expect("without cuts, each island is whole")
    };

    let mut answer = merged(found);
    let (names, settled) = (&program.assertions.names, settled_among(searched.len(), &answer.open));
    answer.settled.add(Method::Search, Matter::Individual, settled);
    answer.settled.add(Method::Bounds, Matter::Individual, names.len() as u64 - searched.len());
    if facts >= Facts::Types {
        add_bounded(&mut answer, names, &network, (classes, &wanted), &bounds, &searched);
    }
    Ok(answer)
}

/// Pairwise, since adding to a table copies it.
fn merged(found: Vec<Answer>) -> Answer {
    let both = |mut first: Answer, second| {
        first.add_facts(second);
        first
    };
    found.into_par_iter().with_max_len(1).reduce(Answer::default, both)
}

/// Adds the individuals that the bounds settle, and the further names of all.
fn add_bounded(
    answer: &mut Answer,
    names: &[TermId],
    network: &Network<'_>,
    (classes, wanted): (&Classes<'_>, &Range<u32>),
    bounds: &Bounds,
    searched: &RoaringBitmap,
) {
    let (mut members, mut aliases) = (HashMap::<u32, Vec<TermId>>::default(), HashMap::<_, Vec<_>>::default());
    for (individual, &name) in names.iter().enumerate() {
        let first = network.first(individual as u32);
        if first != individual {
            answer.equal.join(names[first], name);
        }
        if !searched.contains(first as u32) {
            members.entry(bounds.cores[first]).or_default().push(name);
        } else if first != individual {
            aliases.entry(names[first]).or_default().push(name);
        }
    }
    let (mut groups, mut relations) = (BTreeMap::<Vec<u32>, Vec<TermId>>::new(), GraphBuilder::default());
    for Group { members, types } in answer.groups.drain(..) {
        let others = members.iter().filter_map(|member| aliases.get(member)).flatten();
        groups.entry(types).or_default().extend(others.chain(&members));
    }
    for (core, members) in members {
        let Local { label, values, .. } = &bounds.entailed[&core];
        for &(property, literal) in values {
            members.iter().for_each(|&member| relations.push([member, property, literal]));
        }
        let mut types: Vec<u32> = label.items().iter().filter_map(|&atom| classes.place(atom, wanted)).collect();
        types.sort_unstable();
        groups.entry(types).or_default().extend(members);
    }
    let group = |(types, mut members): (Vec<u32>, Vec<TermId>)| {
        members.sort();
        Group { members, types }
    };
    answer.groups = groups.into_iter().map(group).collect();
    answer.relations.add(&relations.finish());
}
