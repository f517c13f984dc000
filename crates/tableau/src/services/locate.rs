//! Inserts one class expression into a finished taxonomy.
//!
//! Its subsumers are found as those of any class in [classification](super::classify). Its subsumees are found by a
//! traversal, as in Baader, Hollunder, Nebel, Profitlich and Franconi, "An Empirical Analysis of Optimization
//! Techniques for Terminological Representation Systems" (1994):
//!
//! 1. Only a class below all its subsumers is a candidate.
//! 2. Bottom-up, a candidate is refuted if one below it is, or by [model checking](super::model_check).
//! 3. Top-down, each other candidate is tested, unless one above it is a subsumee.

use fixedbitset::FixedBitSet;
use surnia_owl::task::{Located, Location, NOTHING, Open, THING};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};
use surnia_tables::Lists;

use super::candidates::Classes;
use super::classify::Classifier;
use super::model_check::{ClassModels, ModelChecker};
use super::prover::{Base, Prover, Statistics, Tried, Unfinished};
use super::{Failure, Models};
use crate::concept::Concept;
use crate::graph::Shared;
use crate::normalise::{Extension, Obstacle, Polarity};

pub struct LocateGoals {
    /// The named classes, and last an atom that implies the expression.
    classes: Vec<Concept>,
    /// Implies its complement, if the subclasses are wanted.
    complement: Option<Concept>,
}

impl LocateGoals {
    pub fn new(extension: &mut Extension<'_>, located: Located<'_>) -> Result<Self, Obstacle> {
        let mut classes = extension.goals(located.classes, &[])?.classes;
        let name = extension.name(located.expression, Polarity::Positive)?;
        classes.push(extension.subclass_of(&[name]));
        let mut complement = None;
        if located.wants_subclasses {
            complement = Some(extension.name(located.expression, Polarity::Negative)?);
        }
        Ok(Self { classes, complement })
    }
}

/// Lists of superclasses whose closure is a taxonomy, and an empty one for one more class.
pub fn known_subsumers(taxonomy: &Taxonomy) -> Lists<u32> {
    let mut lists = Lists::default();
    for (class, &node) in (0..).zip(&taxonomy.nodes) {
        let equivalents = &taxonomy.members[node];
        let first = equivalents[0];
        let parents = taxonomy.parents[node].iter().map(|&parent| taxonomy.members[parent][0]);
        if class == first {
            lists.push(equivalents[1..].iter().copied().chain(parents));
        } else {
            lists.push([first]);
        }
    }
    lists.push([]);
    lists
}

pub fn locate<'s>(
    located: Located<'_>,
    goals: &LocateGoals,
    shared: &'s Shared<'s>,
    models: &mut Models,
    statistics: &'s Statistics<'s>,
) -> Result<Location, Failure> {
    let has_nominals = shared.program.has_nominals;
    let base = if has_nominals {
        Base::of_program(shared, statistics, models.assertions.take())?
    } else {
        Base::empty(shared, statistics)
    };
    let location = Locator::new(located, goals, &base).run(&mut models.classes);
    let is_hard = !location.open.is_empty() && !base.is_stopped();
    if has_nominals {
        models.assertions = base.save();
    }
    if is_hard {
        return Err(Obstacle::HardTest.into());
    }
    Ok(Location { gaps: shared.program.gaps.clone(), ..location })
}

struct Locator<'a, 's> {
    located: Located<'a>,
    goals: &'a LocateGoals,
    base: &'a Base<'s>,
    prover: Prover<'a, 's>,
    location: Location,
}

impl<'a, 's> Locator<'a, 's> {
    fn new(located: Located<'a>, goals: &'a LocateGoals, base: &'a Base<'s>) -> Self {
        let prover = base.prover_for_round(base.shared.settings.limits.extension_rounds.saturating_sub(1));
        Self { located, goals, base, prover, location: Location::default() }
    }

    fn run(mut self, class_models: &mut ClassModels) -> Location {
        self.find_subsumers();
        if let Some(complement) = self.goals.complement {
            self.location.subclasses.push(NOTHING);
            if !self.location.superclasses.contains(&NOTHING) {
                self.find_subsumees(complement, class_models);
            }
        }
        self.location
    }

    fn find_subsumers(&mut self) {
        let Located { expression, classes: nodes, taxonomy, .. } = self.located;
        let own = nodes.len() as u32;
        let classes = Classes::new(&self.goals.classes, nodes, self.goals.classes.len());
        let told = known_subsumers(taxonomy);
        let classifier = Classifier::new(self.base.shared, &classes, Some(&told));
        if self.base.is_stopped() || classifier.initialise(&mut self.prover, own).is_err() {
            self.location.open.push(Open::Superclasses(expression));
        }
        let mut subsumers = classifier.take(own);
        subsumers.known.retain(|&class| class != own && class != THING);
        subsumers.known.push(THING);
        subsumers.possible.retain(|&class| class != own);
        // A node has a higher number than its parents.
        subsumers.possible.sort_by_key(|&class| taxonomy.nodes[class as usize]);
        if !subsumers.possible.is_empty() && classifier.decide(&mut self.prover, own, &mut subsumers).is_err() {
            let undecided = subsumers.possible.iter().map(|&class| Open::Subclass(expression, nodes[class as usize]));
            self.location.open.extend(undecided);
        }
        subsumers.known.sort_unstable();
        subsumers.known.dedup();
        self.location.superclasses = subsumers.known;
    }

    /// The satisfiable nodes that are below or equal to all known subsumers, from the top down.
    fn candidates(&self) -> Vec<u32> {
        let Taxonomy { nodes, parents, .. } = self.located.taxonomy;
        let mut subsumers: Vec<u32> = self.location.superclasses.iter().map(|&class| nodes[class as usize]).collect();
        subsumers.sort_unstable();
        subsumers.dedup();
        let mut candidates = FixedBitSet::with_capacity(parents.len());
        candidates.insert_range(..);
        candidates.remove(BOTTOM as usize);
        // A subsumer above another one adds no condition.
        let mut is_implied = FixedBitSet::with_capacity(parents.len());
        for &subsumer in subsumers.iter().rev() {
            is_implied.extend(parents[subsumer].iter().map(|&parent| parent as usize));
            if is_implied.contains(subsumer as usize) {
                continue;
            }
            let mut below = FixedBitSet::with_capacity(parents.len());
            below.insert(subsumer as usize);
            for node in subsumer + 1..parents.len() as u32 {
                below.set(node as usize, has_any(&below, &parents[node]));
            }
            candidates.intersect_with(&below);
        }
        candidates.ones().map(|node| node as u32).collect()
    }

    fn find_subsumees(&mut self, complement: Concept, class_models: &mut ClassModels) {
        let Located { expression, classes, taxonomy, .. } = self.located;
        let goals = self.goals;
        let concept_of = |node: u32| goals.classes[taxonomy.members[node][0] as usize];
        let candidates = self.candidates();

        let mut refuted = FixedBitSet::with_capacity(taxonomy.parents.len());
        if self.base.shared.settings.model_checking {
            let mut checker = ModelChecker::new(self.base.shared, class_models);
            for &node in candidates.iter().rev() {
                if self.base.is_stopped() {
                    break;
                }
                if refuted.contains(node as usize)
                    || checker.has_instance(&mut self.prover, concept_of(node), complement)
                {
                    refuted.insert(node as usize);
                    refuted.extend(taxonomy.parents[node].iter().map(|&parent| parent as usize));
                }
            }
        }

        let mut subsumees = FixedBitSet::with_capacity(taxonomy.parents.len());
        let mut is_given_up = !self.location.open.is_empty();
        for node in candidates.into_iter().filter(|&node| !refuted.contains(node as usize)) {
            if has_any(&subsumees, &taxonomy.parents[node]) {
                subsumees.insert(node as usize);
                continue;
            }
            let class = taxonomy.members[node][0];
            let tried = if is_given_up { Err(Unfinished) } else { self.is_satisfiable(concept_of(node), complement) };
            match tried {
                Ok(true) => {}
                Ok(false) => {
                    subsumees.insert(node as usize);
                    self.location.subclasses.push(class);
                }
                Err(Unfinished) => {
                    is_given_up = true;
                    self.location.open.push(Open::Subclass(classes[class as usize], expression));
                }
            }
        }
        self.location.subclasses.sort_unstable();
    }

    /// Whether two concepts can have a common instance.
    fn is_satisfiable(&mut self, first: Concept, second: Concept) -> Tried<bool> {
        if self.base.is_stopped() {
            return Err(Unfinished);
        }
        let Shared { saturation, settings, .. } = self.base.shared;
        if settings.saturation && !saturation.is_exhausted() {
            let core = [first, second, Concept::THING];
            let context = saturation.deterministic(&core);
            if context.has_clash {
                return Ok(false);
            }
            if context.is_complete || saturation.model(&core).is_some() {
                return Ok(true);
            }
        }
        Ok(self.prover.test(|graph| graph.add_root(first, &[second]), |_| ())?.is_some())
    }
}

fn has_any(set: &FixedBitSet, nodes: &[u32]) -> bool {
    nodes.iter().any(|&node| set.contains(node as usize))
}
