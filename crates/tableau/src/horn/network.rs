//! The contexts that some classes lead to, as a plain graph.

use foldhash::HashMap;
use surnia_tables::Lists;

use super::context::Target;
use super::{Horn, canonical};
use crate::concept::{Concept, Role};

/// Contexts, numbered from 0. Each stands for the tree that its links unravel into.
#[derive(Default)]
pub struct Network {
    /// The places of the classes in each label.
    pub classes: Lists<u32>,
    /// The links to elements, each with the number of its set of roles, in order.
    pub links: Lists<(u32, u32)>,
    /// The roles by which an element is its own neighbour.
    pub loops: Lists<Role>,
    pub role_sets: Lists<Role>,
}

/// The contexts of one class.
#[derive(Clone, Copy)]
pub struct Roots {
    /// Its tree can be mapped into any model, at any instance of the class.
    pub certain: u32,
    /// Its tree is a model.
    pub model: Option<u32>,
}

impl Horn<'_> {
    /// None for a class that has a clash.
    pub fn roots(&self, class: Concept) -> Option<Roots> {
        let core = [class, Concept::THING];
        let certain = self.solve(&canonical(core.into_iter()));
        let context = self.context(certain);
        (!context.clash)
            .then(|| Roots { certain, model: context.settled.then_some(certain).or_else(|| self.find_model(&core)) })
    }

    /// All that some roots lead to. They get their numbers in that. `place` tells the classes from other concepts.
    pub fn network<'r>(
        &self,
        roots: impl Iterator<Item = &'r mut Roots>,
        place: impl Fn(Concept) -> Option<u32>,
    ) -> Network {
        let (mut numbers, mut ids) = (vec![u32::MAX; self.finished.count()], Vec::new());
        let mut number = |id: u32, ids: &mut Vec<u32>| {
            if numbers[id as usize] == u32::MAX {
                numbers[id as usize] = ids.len() as u32;
                ids.push(id);
            }
            numbers[id as usize]
        };
        for id in roots.flat_map(|Roots { certain, model }| [certain].into_iter().chain(model)) {
            *id = number(*id, &mut ids);
        }
        let (mut network, mut sets) = (Network::default(), HashMap::default());
        while let Some(&id) = ids.get(network.links.len()) {
            let (context, mut links) = (self.context(id), Vec::new());
            for link in context.links.iter().filter(|link| !self.program.roles.is_data(link.roles[0])) {
                if let Some(Target::Shared(target)) = link.target {
                    let set =
                        *sets.entry(&link.roles).or_insert_with(|| network.role_sets.push(link.roles.iter().copied()));
                    links.push((set, number(target, &mut ids)));
                }
            }
            links.sort_unstable();
            links.dedup();
            network.links.push(links);
            network.loops.push(context.loops.iter().copied());
            network.classes.push(context.label.items().iter().filter_map(|&concept| place(concept)));
        }
        network
    }
}
