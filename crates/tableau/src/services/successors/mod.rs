//! Bounds on the `B` with `A ⊑ ∃r.B`, for all `A` at once and with no concept for any `∃r.B`.
//!
//! The certain context of `A` unravels into a tree that every model has at each instance of `A`. So each class at the
//! end of an `r`-path from its root is such a `B`. A settled context or a guess unravels into a model whose labels have
//! all the classes, since no class is a message. So no other class than those at the ends of its paths is one.

mod walk;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::{Facts, Task};
use surnia_tables::TermId;

use self::walk::Paths;
use super::candidates::Classes;
use crate::Settings;
use crate::horn::{Horn, Network, Roots};
use crate::normalise::normalise;
use crate::program::Program;

/// The contexts of a task's classes.
pub struct Successors {
    network: Network,
    roots: Vec<Option<Roots>>,
    /// The same axioms, with an automaton for each property.
    marked: Program,
}

/// The classes of which one class has a successor, as places in [`Task::classes`].
#[derive(Clone, Default)]
pub struct Bounds {
    /// It has one of each of these. Classes above them may be missing.
    pub certain: RoaringBitmap,
    /// The others of which it may have one, if that is known.
    pub doubtful: Option<RoaringBitmap>,
}

impl Successors {
    /// The task is to have no assertions. They only add to what is certain, and a settled tree can be laid beside them.
    pub fn new(task: Task<'_>, settings: &Settings) -> Self {
        let program = normalise(Task { facts: Facts::Consistent, ..task }, settings, None);
        let (horn, classes) = (Horn::new(&program, settings, task.cancellation), Classes::new(&program, task));
        let order = program.superclasses_first().into_iter().par_bridge();
        let mut roots: Vec<_> = order.map(|place| (place, horn.roots(program.classes[place as usize]))).collect();
        roots.sort_unstable_by_key(|&(place, _)| place);
        let mut roots: Vec<_> = roots.into_iter().map(|(_, roots)| roots).collect();
        let all = 0..task.classes.len() as u32;
        let network = horn.network(roots.iter_mut().flatten(), |concept| classes.place(concept, &all));
        // In one program, the atoms of the automata would be messages, and make every context larger.
        Self { network, roots, marked: normalise(Task { facts: Facts::All, ..task }, settings, None) }
    }

    /// Whether each class has a model or a clash.
    pub fn are_bounded(&self) -> bool {
        self.roots.iter().flatten().all(|roots| roots.model.is_some())
    }

    /// The bounds for each class and an object property other than the top one. A class with a clash has nothing.
    pub fn of(&self, property: TermId) -> Vec<Bounds> {
        let Program { markers, roles, .. } = &self.marked;
        let is_own = |role: crate::concept::Role| {
            !roles.is_data(role) && roles.properties[role.property()].name == Some(property)
        };
        let marker = markers.iter().find(|marker| is_own(marker.0)).map(|marker| marker.1);
        let starts = self.roots.iter().flatten().flat_map(|roots| [roots.certain].into_iter().chain(roots.model));
        let paths = marker.map(|marker| Paths::new(&self.network, &self.marked, marker, starts));
        let ends = |context| paths.as_ref().map(|paths| paths.ends(context)).unwrap_or_default();
        let bounds = |roots: &Option<Roots>| {
            let certain = roots.map(|roots| ends(roots.certain)).unwrap_or_default();
            let doubtful = match *roots {
                Some(Roots { certain: own, model }) if model != Some(own) => model.map(|model| ends(model) - &certain),
                _ => Some(RoaringBitmap::new()),
            };
            Bounds { certain, doubtful }
        };
        self.roots.iter().map(bounds).collect()
    }
}
