//! The contexts that some classes lead to, as a plain graph.

use foldhash::HashMap;
use surnia_tables::Lists;

use super::context::Target;
use super::{ContextId, Saturation, canonical};
use crate::concept::{Concept, Role};

/// Contexts, numbered from 0. Each stands for the tree that its links unravel into.
#[derive(Default)]
pub struct ContextGraph {
    /// The indexes of the classes in each label.
    pub classes: Lists<u32>,
    /// The links to elements, each as the number of its set of roles and its target, in order.
    pub links: Lists<(u32, u32)>,
    /// The roles by which an element is its own neighbour.
    pub loops: Lists<Role>,
    pub role_sets: Lists<Role>,
}

/// The contexts of one class: in the store, or in a [`ContextGraph`].
#[derive(Clone, Copy)]
pub struct Roots<Id = u32> {
    /// Its tree can be mapped into any model, at any instance of the class.
    pub deterministic: Id,
    /// Its tree is a model.
    pub model: Option<Id>,
}

/// Numbers contexts in the order in which they are met.
struct Numbering {
    numbers: Vec<u32>,
    ids: Vec<ContextId>,
}

impl Numbering {
    fn number(&mut self, id: ContextId) -> u32 {
        if self.numbers[id.index()] == u32::MAX {
            self.numbers[id.index()] = self.ids.len() as u32;
            self.ids.push(id);
        }
        self.numbers[id.index()]
    }
}

impl Saturation<'_> {
    /// None for a class that has a clash.
    pub fn roots(&self, class: Concept) -> Option<Roots<ContextId>> {
        let core = [class, Concept::THING];
        let deterministic = self.saturate(&canonical(core.into_iter()));
        let context = self.store.context(deterministic);
        if context.has_clash {
            return None;
        }
        let model = if context.is_complete { Some(deterministic) } else { self.find_model(&core) };
        Some(Roots { deterministic, model })
    }

    /// All that some roots lead to, and their numbers in that. The program must not be extended.
    pub fn export(
        &self,
        roots: impl Iterator<Item = Option<Roots<ContextId>>>,
        class_index: impl Fn(Concept) -> Option<u32>,
    ) -> (ContextGraph, Vec<Option<Roots>>) {
        let mut numbering = Numbering { numbers: vec![u32::MAX; self.store.count()], ids: Vec::new() };
        let mut renumber = |roots: Roots<ContextId>| Roots {
            deterministic: numbering.number(roots.deterministic),
            model: roots.model.map(|model| numbering.number(model)),
        };
        let roots = roots.map(|roots| roots.map(&mut renumber)).collect();
        let mut graph = ContextGraph::default();
        let mut role_sets = HashMap::default();
        while let Some(&id) = numbering.ids.get(graph.links.len()) {
            let context = self.store.context(id);
            let mut links = Vec::new();
            for link in context.links.iter().filter(|link| !self.program.roles.is_data(link.roles[0])) {
                let Some(Target::Stored(target)) = link.target else { continue };
                let set =
                    role_sets.entry(&link.roles).or_insert_with(|| graph.role_sets.push(link.roles.iter().copied()));
                links.push((*set, numbering.number(target)));
            }
            links.sort_unstable();
            links.dedup();
            graph.links.push(links);
            graph.loops.push(context.loops.iter().copied());
            graph.classes.push(context.label.items().iter().filter_map(|&concept| class_index(concept)));
        }
        (graph, roots)
    }
}
