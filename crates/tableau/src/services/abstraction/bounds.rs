//! A lower and an upper bound on the types of each individual.
//!
//! - Propagating only what a core entails gives a **lower bound**.
//! - Propagating all that holds in one model of each core gives, where no core clashes and no at-most restriction is
//!   broken, a model: the models of the cores, joined by the asserted edges. That is an **upper bound**.

use foldhash::{HashMap, HashSet};
use surnia_owl::task::Conflict;

use super::abox::{Abox, Sets};
use super::representative::{Reader, Representatives};
use crate::concept::Concept;
use crate::services::prover::Base;

pub struct Bounds {
    pub sets: Sets,
    /// By individual: its core in the lower bound.
    pub cores: Vec<u32>,
    pub entailed: Representatives,
    /// By individual: whether the bounds do not meet there, or one of the models is none there.
    pub is_open: Vec<bool>,
}

/// What the individuals have in common that one more model treats alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Interval {
    lower_core: u32,
    upper_core: u32,
    /// The set of the possible types after the earlier models.
    possible: Option<u32>,
}

impl Bounds {
    /// The lower bound alone, with every individual open. `base` is empty.
    pub fn lower(base: &Base<'_>, abox: &Abox<'_>, reader: &Reader<'_>) -> Result<Self, Conflict> {
        let mut sets = Sets::default();
        let mut cores = abox.asserted_cores(&mut sets);
        let (entailed, _) = abox.refine(base, &mut sets, &mut cores, |prover, core| reader.entailed(prover, core));
        if entailed.values().any(|representative| representative.is_unsatisfiable) {
            let individual = cores.iter().position(|core| entailed[core].is_unsatisfiable);
            let names = &base.shared.program.assertions.names;
            return Err(individual.map_or(Conflict::Anywhere, |individual| Conflict::Individual(names[individual])));
        }
        Ok(Self { sets, is_open: vec![true; cores.len()], cores, entailed })
    }

    /// Intersects the types in a few models, and leaves open only the individuals for which that is not enough.
    pub fn add_upper(&mut self, base: &Base<'_>, abox: &Abox<'_>, reader: &Reader<'_>) {
        self.is_open.fill(false);
        for individual in abox.with_disjoint_edges() {
            self.is_open[individual] = true;
        }
        // By individual: the set of its possible types. Empty before the first model.
        let mut possible: Vec<u32> = Vec::new();
        let mut preferred = Vec::new();
        for _ in 0..base.shared.settings.limits.upper_bound_models.max(1) {
            let mut upper = self.cores.clone();
            let (models, unfinished) =
                abox.refine(base, &mut self.sets, &mut upper, |prover, core| reader.model(prover, core, &preferred));
            for individual in unfinished.into_iter().chain(abox.with_too_many_edges(&upper, &models)) {
                self.is_open[individual] = true;
            }
            let mut narrowed: HashMap<Interval, Option<u32>> = HashMap::default();
            let mut still_possible = Vec::with_capacity(upper.len());
            for (individual, &upper_core) in upper.iter().enumerate() {
                let lower_core = self.cores[individual];
                let interval = Interval { lower_core, upper_core, possible: possible.get(individual).copied() };
                let set = *narrowed.entry(interval).or_insert_with(|| self.narrow(interval, &models, reader));
                self.is_open[individual] |= set.is_none();
                still_possible.push(set.unwrap_or(Sets::EMPTY));
            }
            possible = still_possible;
            if possible.iter().zip(&self.is_open).all(|(&set, &is_open)| is_open || set == Sets::EMPTY) {
                break;
            }
            preferred = self.negations_to_prefer(&narrowed, &models, reader);
        }
        for (is_open, set) in self.is_open.iter_mut().zip(possible) {
            *is_open |= set != Sets::EMPTY;
        }
    }

    /// The set of the types that are still possible after one more model. None if that gives no upper bound.
    fn narrow(&mut self, interval: Interval, models: &Representatives, reader: &Reader<'_>) -> Option<u32> {
        let lower = &self.entailed[&interval.lower_core];
        let upper = &models[&interval.upper_core];
        let has_other_values = upper.has_possible_values || !upper.values.is_subset(&lower.values);
        if upper.is_unsatisfiable || upper.is_unfinished || has_other_values {
            return None;
        }
        let was_possible = |class| interval.possible.is_none_or(|set| self.sets.get(set).contains(&class));
        let classes = upper.beyond(lower).filter(|&atom| reader.is_wanted(atom) && was_possible(atom)).collect();
        Some(self.sets.intern(classes))
    }

    /// The next model avoids the possible types first, and then what was propagated by a choice.
    fn negations_to_prefer(
        &self,
        narrowed: &HashMap<Interval, Option<u32>>,
        models: &Representatives,
        reader: &Reader<'_>,
    ) -> Vec<Concept> {
        let mut avoided: Vec<Concept> =
            narrowed.values().flatten().flat_map(|&set| self.sets.get(set)).copied().collect();
        avoided.sort_unstable();
        for interval in narrowed.keys() {
            let chosen = models[&interval.upper_core].beyond(&self.entailed[&interval.lower_core]);
            avoided.extend(chosen.filter(|&atom| reader.is_propagated(atom)));
        }
        let mut seen = HashSet::default();
        avoided.into_iter().filter(|&atom| seen.insert(atom)).map(|atom| !atom).collect()
    }
}
