//! An order for the contexts in which most find their parents and the targets of their links saturated.
//!
//! It only saves work: the saturation reaches the same fixpoint in any order.

use surnia_tables::{Lists, components};

use super::{Effect, Program};
use crate::ids::{Context, Id};

pub(crate) struct Schedule {
    /// For each context, those that it is told to depend on.
    needs: Lists<Context>,
    /// A context has a higher level than those, unless they depend on it too.
    levels: Vec<u32>,
}

impl Schedule {
    pub fn new(program: &Program) -> Self {
        let count = program.roots.len();
        let needs = program.roots.iter().zip(Context::all(count)).map(|(roots, context)| {
            let told = roots.iter().flat_map(|root| program.nearest_triggers.above(*root).iter().chain([root]));
            let targets = told.filter_map(|&concept| match program.effects[concept] {
                Effect::Link(_, target) => Some(target),
                _ => None,
            });
            targets.chain(program.parents[context].iter().copied())
        });
        let needs: Lists<Context> = needs.collect();
        let component = components(count, |context| needs[context].iter().map(|need| need.0));
        let members: Vec<_> = component.into_iter().zip(Context::all(count)).collect();
        let mut levels = vec![0; count];
        for (_, members) in Lists::new(count, &members).iter() {
            let below = members.iter().flat_map(|&member| &needs[member]).map(|&need| levels[need]);
            let level = 1 + below.max().unwrap_or(0);
            for &member in members {
                levels[member] = level;
            }
        }
        Self { needs, levels }
    }

    /// Some goals and the contexts that they depend on, level by level.
    pub fn levels(&self, goals: impl IntoIterator<Item = Context>) -> Lists<Context> {
        let mut todo: Vec<_> = goals.into_iter().collect();
        let mut is_needed = vec![false; self.levels.len()];
        while let Some(context) = todo.pop() {
            if !std::mem::replace(&mut is_needed[context], true) {
                todo.extend(self.needs[context].iter().filter(|&&need| !is_needed[need]));
            }
        }
        let needed = Context::all(self.levels.len()).filter(|&context| is_needed[context]);
        let needed: Vec<_> = needed.map(|context| (self.levels[context], context)).collect();
        Lists::new(needed.iter().map(|&(level, _)| level as usize + 1).max().unwrap_or(0), &needed)
    }
}
