//! Abstraction refinement: realizes many individuals by reasoning once for each group that looks alike. See Glimm,
//! Kazakov, Liebig, Tran and Vialard, "Abstraction Refinement for Ontology Materialization" (2014).
//!
//! An individual is described by a *core*: its asserted types, and what its neighbours' universal restrictions
//! propagate to it. One [`representative`] of each core goes to the tableau, what comes out is propagated along the
//! edges of the [`abox`], and so on until nothing changes. That gives [`bounds`]. Where they do not meet, the ABox is
//! [`split`], and the tableau gets one of each shape of the [`islands`].
//!
//! No edge that matters leaves an island, so the models of the upper bound are still models of the other individuals.

mod abox;
mod bounds;
mod islands;
mod representative;
mod split;

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, Group, Matter, Method};
use surnia_tables::{GraphBuilder, TermId};
use tracing::{info, info_span};

use self::abox::Abox;
use self::bounds::Bounds;
use self::islands::{Batch, Islands};
use self::representative::Reader;
use self::split::{Split, Splitting};
use super::anonymous_paths::paths_may_return;
use super::candidates::Classes;
use super::literals::Literals;
use super::prover::Base;
use super::realize::{self, Hints};
use super::role_assertions::has_deterministic_edges;
use super::{Failure, decided_individuals};

/// The facts about the individuals. `base` is empty, and the program has no nominals and no keys.
pub fn realize(
    base: &Base<'_>,
    classes: &Classes<'_>,
    facts: Facts,
    literals: &Literals<'_>,
) -> Result<Answer, Failure> {
    let program = base.shared.program;
    let names = &program.assertions.names;
    let _span = info_span!("abstraction", individuals = names.len()).entered();
    let abox = Abox::new(program)?;
    let reader = Reader::new(program, classes, &abox, facts, literals);
    let mut bounds = Bounds::lower(base, &abox, &reader)?;
    let mut splitting = if base.shared.settings.islands { Splitting::AtLooseEdges } else { Splitting::Components };
    // The rules find the role assertions that follow from deterministic edges between individuals. Any other needs its
    // whole path in a graph.
    if facts == Facts::All && paths_may_return(program) {
        info!(reason = "AnonymousPaths", "leaving all individuals to the islands");
        splitting = Splitting::Components;
    } else {
        bounds.add_upper(base, &abox, &reader);
    }
    let is_any_open = bounds.is_open.contains(&true);
    if is_any_open && !base.shared.settings.islands {
        bounds.is_open.fill(true);
    }

    let realizer = Realizer { base, classes, facts, literals, abox: &abox, bounds: &bounds };
    let mut searched = Searched::default();
    if is_any_open {
        searched = match realizer.search(splitting)? {
            Some(searched) => searched,
            None => {
                info!(reason = "NondeterministicEdges", "searching whole components");
                realizer.search(Splitting::Components)?.expect("a component holds all its paths")
            }
        };
    }
    let Searched { mut answer, individuals } = searched;
    answer.settled.add(Method::Search, Matter::Individual, decided_individuals(individuals.len(), &answer.open));
    answer.settled.add(Method::Bounds, Matter::Individual, names.len() as u64 - individuals.len());
    if facts >= Facts::Types {
        realizer.add_bounded(&mut answer, &individuals);
    }
    Ok(answer)
}

/// The individuals on islands, and the facts about them.
#[derive(Default)]
struct Searched {
    answer: Answer,
    individuals: RoaringBitmap,
}

struct Realizer<'a, 's> {
    base: &'a Base<'s>,
    classes: &'a Classes<'a>,
    facts: Facts,
    literals: &'a Literals<'a>,
    abox: &'a Abox<'a>,
    bounds: &'a Bounds,
}

impl Realizer<'_, '_> {
    /// Realizes the islands of the open individuals. None if a path that matters may leave an island.
    fn search(&self, splitting: Splitting) -> Result<Option<Searched>, Failure> {
        let shared = self.base.shared;
        let split = Split::new(shared.program, self.abox, self.bounds, splitting);
        let islands = Islands::new(shared, self.abox, self.bounds, &split);
        info!(individuals = islands.members.len(), batches = islands.batches.len(), "searching islands");
        // A merge compares the values of two individuals, and a value may be entailed for a further property.
        let compared = if self.facts == Facts::All { &islands.members } else { &islands.mergeable };
        if !shared.program.assertions.inexact.is_disjoint(compared) {
            return Err(Failure::Inexact(Some(compared.clone())));
        }
        if islands.batches.iter().any(|batch| batch.assertions.size() > shared.settings.largest_graph) {
            return Err(Failure::TooLarge);
        }
        let found: Vec<_> = islands.batches.par_iter().map(|batch| self.search_batch(batch, splitting)).collect();
        let found = found.into_iter().collect::<Result<Vec<_>, _>>()?;
        let Some(answers) = found.into_iter().collect::<Option<Vec<Answer>>>() else { return Ok(None) };
        // They are joined pairwise, since adding to a table copies it.
        let answer = answers.into_par_iter().with_max_len(1).reduce(Answer::default, |mut first, second| {
            first.add_facts(second);
            first
        });
        Ok(Some(Searched { answer, individuals: islands.members }))
    }

    fn search_batch(&self, batch: &Batch, splitting: Splitting) -> Result<Option<Answer>, Conflict> {
        let base = Base::of(&batch.assertions, self.base.shared, self.base.statistics)?;
        let may_lack_paths = splitting == Splitting::AtLooseEdges && self.facts == Facts::All && base.is_model;
        if may_lack_paths && !has_deterministic_edges(&base) {
            return Ok(None);
        }
        let facts = realize::facts(&base, self.classes, self.facts, Hints::default(), self.literals);
        Ok(Some(batch.for_all_copies(facts)))
    }

    /// Adds the individuals whose bounds meet, and the further names of all.
    fn add_bounded(&self, answer: &mut Answer, searched: &RoaringBitmap) {
        let names = &self.base.shared.program.assertions.names;
        let mut by_core = HashMap::<u32, Vec<TermId>>::default();
        let mut aliases = HashMap::<TermId, Vec<TermId>>::default();
        for (individual, &name) in names.iter().enumerate() {
            let canonical = self.abox.canonical(individual as u32);
            if canonical != individual {
                answer.equal.join(names[canonical], name);
            }
            if !searched.contains(canonical as u32) {
                by_core.entry(self.bounds.cores[canonical]).or_default().push(name);
            } else if canonical != individual {
                aliases.entry(names[canonical]).or_default().push(name);
            }
        }
        let mut groups = BTreeMap::<Vec<u32>, Vec<TermId>>::new();
        for Group { members, types } in answer.groups.drain(..) {
            let others = members.iter().filter_map(|member| aliases.get(member)).flatten();
            groups.entry(types).or_default().extend(others.chain(&members));
        }
        let mut relations = GraphBuilder::default();
        for (core, members) in by_core {
            let representative = &self.bounds.entailed[&core];
            for &(property, literal) in &representative.values {
                for &member in &members {
                    relations.push([member, property, literal]);
                }
            }
            let mut types = self.classes.in_label(&representative.label, &(0..self.classes.apart));
            types.sort_unstable();
            groups.entry(types).or_default().extend(members);
        }
        for (types, mut members) in groups {
            members.sort();
            answer.groups.push(Group { members, types });
        }
        answer.relations.add(&relations.finish());
    }
}
