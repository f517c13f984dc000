//! A lower and an upper bound on the types of each individual.
//!
//! - Sending only what a core entails gives a **lower bound**.
//! - Sending all that holds in one model of each core gives, where no core clashes and no bound on a number of
//!   neighbours is broken, a model: the models of the cores, joined by the asserted edges. That is an **upper bound**.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use surnia_owl::task::{Conflict, Facts};

use super::local::{Locals, Reader};
use super::spread::{Network, Sets};
use crate::concept::Concept;
use crate::services::candidates::Classes;
use crate::services::literals::Literals;
use crate::services::prover::Base;

/// How many models are built to bring the upper bound down.
const MODELS: usize = 6;

pub struct Bounds {
    pub sets: Sets,
    /// By individual: its core in the lower bound.
    pub cores: Vec<u32>,
    pub entailed: Locals,
    /// By individual: whether the bounds do not meet there, or one of the models is none there.
    pub is_open: Vec<bool>,
}

impl Bounds {
    /// `base` is empty. Without `has_upper`, there is only the lower bound, and every individual is open.
    pub fn new(
        base: &Base<'_>,
        network: &Network<'_>,
        (classes, wanted): (&Classes<'_>, &Range<u32>),
        facts: Facts,
        literals: &Literals<'_>,
        has_upper: bool,
    ) -> Result<Self, Conflict> {
        let (reader, mut sets) = (
            Reader::new(base, classes, wanted.clone(), network, (facts == Facts::All).then_some(literals)),
            Sets::default(),
        );
        let mut lower = network.cores(&mut sets);
        let (entailed, _) = network.spread(base, &mut sets, &mut lower, |prover, core| reader.entailed(prover, core));
        if entailed.values().any(|local| local.is_empty) {
            let individual = lower.iter().position(|core| entailed[core].is_empty);
            let names = &base.shared.program.assertions.names;
            return Err(individual.map_or(Conflict::Anywhere, |individual| Conflict::Individual(names[individual])));
        }
        if !has_upper {
            return Ok(Self { sets, is_open: vec![true; lower.len()], cores: lower, entailed });
        }

        let mut is_open = vec![false; lower.len()];
        network.with_rival_edges().into_iter().for_each(|individual| is_open[individual] = true);
        // For each individual, the set of the classes between the bounds.
        let mut between: Option<Vec<u32>> = None;
        let mut wishes = Vec::new();
        for _ in 0..MODELS {
            let mut upper = lower.clone();
            let (chosen, restless) =
                network.spread(base, &mut sets, &mut upper, |prover, core| reader.chosen(prover, core, &wishes));
            restless.into_iter().chain(network.crowded(&upper, &chosen)).for_each(|one| is_open[one] = true);

            // By what was between the bounds before, and both cores: what is between them now, if the model is one.
            let mut narrowed: HashMap<(Option<u32>, u32, u32), Option<u32>> = HashMap::default();
            let narrow = |individual: usize| {
                let (before, low, high) =
                    (between.as_ref().map(|between| between[individual]), lower[individual], upper[individual]);
                let narrow = || {
                    let (local, was_open) =
                        (&chosen[&high], |class| before.is_none_or(|it| sets.get(it).contains(&class)));
                    let has_other_values = local.has_open_values || !local.values.is_subset(&entailed[&low].values);
                    let beyond = local.beyond(&entailed[&low]);
                    let classes = beyond.filter(|&atom| classes.place(atom, wanted).is_some() && was_open(atom));
                    let classes = classes.collect();
                    (!local.is_empty && !local.is_unfinished && !has_other_values).then(|| sets.intern(classes))
                };
                let set = *narrowed.entry((before, low, high)).or_insert_with(narrow);
                is_open[individual] |= set.is_none();
                set.unwrap_or(Sets::EMPTY)
            };
            let now: Vec<u32> = (0..lower.len()).map(narrow).collect();
            let is_done = now.iter().zip(&is_open).all(|(&set, &is_open)| is_open || set == Sets::EMPTY);
            between = Some(now);
            if is_done {
                break;
            }
            // The next model avoids the open classes first, and then what was chosen to be sent.
            let mut avoided: Vec<Concept> =
                narrowed.values().flatten().flat_map(|&set| sets.get(set)).copied().collect();
            avoided.sort_unstable();
            let sent = narrowed.keys().flat_map(|(_, low, high)| chosen[high].beyond(&entailed[low]));
            let mut seen = HashSet::default();
            let all = avoided.into_iter().chain(sent.filter(|&atom| reader.sends(atom)));
            wishes = all.filter(|&atom| seen.insert(atom)).map(|atom| !atom).collect();
        }
        is_open.iter_mut().zip(between.unwrap_or_default()).for_each(|(is_open, set)| *is_open |= set != Sets::EMPTY);
        Ok(Self { sets, cores: lower, entailed, is_open })
    }
}
