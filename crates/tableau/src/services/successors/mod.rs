//! Bounds on the `B` with `A ⊑ ∃r.B`, for all `A` at once and with no concept for any `∃r.B`.
//!
//! The deterministic context of `A` unravels into a tree that every model has at each instance of `A`. So each class at
//! the end of an `r`-path from its root is such a `B`. A complete context unravels into a model whose labels have all
//! the classes, since no class is a lazy atom. So no other class than those at the ends of its paths is one.

mod walk;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::{Facts, Task};
use surnia_tables::TermId;

use self::walk::Paths;
use super::candidates::Classes;
use crate::Settings;
use crate::normalise::{Provisions, normalise};
use crate::program::Program;
use crate::saturation::{ContextGraph, ContextStore, Roots, Saturation};

/// The contexts of a task's classes.
pub struct Successors {
    contexts: ContextGraph,
    /// By class. None if it has a clash.
    roots: Vec<Option<Roots>>,
    /// The same axioms, with an automaton for each property.
    marked: Program,
}

/// The classes of which one class has a successor, as indexes in [`Task::classes`].
#[derive(Clone, Default)]
pub struct Bounds {
    /// It has one of each of these. Classes above them may be missing.
    pub known: RoaringBitmap,
    /// The others of which it may have one, if there is an upper bound.
    pub possible: Option<RoaringBitmap>,
}

impl Successors {
    /// The task is to have no assertions. They only add to the lower bound, and the disjoint union of a complete
    /// context and a model of them is a model.
    pub fn new(task: Task<'_>, settings: &Settings) -> Self {
        let _span = tracing::info_span!("successors", classes = task.classes.len()).entered();
        let compile = |facts| normalise(Task { facts, ..task }, settings, &Provisions::default());
        let (normal_form, goals) = compile(Facts::Consistent);
        let program = normal_form.into_program();
        let store = ContextStore::new(&program, settings);
        let saturation = Saturation::new(&program, &store, settings, task.cancellation);
        let classes = Classes::new(&goals.classes, task.classes, task.apart);
        let order = program.superclasses_first(classes.concepts).into_iter().par_bridge();
        let mut roots: Vec<_> = order.map(|class| (class, saturation.roots(classes.concept(class)))).collect();
        roots.sort_unstable_by_key(|&(class, _)| class);
        let all = 0..task.classes.len() as u32;
        let (contexts, roots) =
            saturation.export(roots.into_iter().map(|(_, roots)| roots), |concept| classes.index(concept, &all));
        // In one program, the states of the automata would be lazy atoms, and make every context larger.
        let (marked, _) = compile(Facts::All);
        Self { contexts, roots, marked: marked.into_program() }
    }

    /// Whether each class has a model or a clash.
    pub fn are_bounded(&self) -> bool {
        self.roots.iter().flatten().all(|roots| roots.model.is_some())
    }

    /// The bounds for each class and an object property other than the top one. A class with a clash has nothing.
    pub fn of(&self, property: TermId) -> Vec<Bounds> {
        let Program { markers, roles, .. } = &self.marked;
        let marker = markers.iter().find(|it| !roles.is_data(it.role) && roles.name(it.role) == Some(property));
        let starts = self.roots.iter().flatten().flat_map(|roots| [roots.deterministic].into_iter().chain(roots.model));
        let paths = marker.map(|marker| Paths::new(&self.contexts, &self.marked, marker.atom, starts));
        let ends = |context| paths.as_ref().map(|paths| paths.ends(context)).unwrap_or_default();
        let bounds = |roots: &Option<Roots>| {
            let known = roots.map(|roots| ends(roots.deterministic)).unwrap_or_default();
            let possible = match *roots {
                Some(roots) if roots.model != Some(roots.deterministic) => roots.model.map(|it| ends(it) - &known),
                _ => Some(RoaringBitmap::new()),
            };
            Bounds { known, possible }
        };
        self.roots.iter().map(bounds).collect()
    }
}
