//! An order for the contexts in which most find their bases and the targets of their links finished.
//!
//! It only saves work: the engine reaches the same fixpoint in any order.

use surnia_tables::{Lists, components};

use super::{Context, Effect, Program};

pub(crate) struct Schedule {
    /// For each context, those that it is told to depend on.
    needs: Lists<Context>,
    /// A context has a higher level than those, unless they depend on it too.
    levels: Vec<u32>,
}

impl Schedule {
    pub fn new(program: &Program<'_>) -> Self {
        let needs = program.roots.iter().zip(0..).map(|(roots, context)| {
            let told = roots.iter().flat_map(|root| program.active.above(*root).iter().chain([root]));
            let targets = told.filter_map(|&concept| match program.effects[concept as usize] {
                Effect::Link(_, target) => Some(target),
                _ => None,
            });
            targets.chain(program.bases[context].iter().copied())
        });
        let needs: Lists<Context> = needs.collect();
        let component = components(needs.len(), |context| needs[context].iter().copied());
        let members: Vec<_> = component.into_iter().zip(0..).collect();
        let mut levels = vec![0; needs.len()];
        for (_, members) in Lists::new(members.len(), &members).iter() {
            let below = members.iter().flat_map(|&member| &needs[member]).map(|&need| levels[need as usize]);
            let level = 1 + below.max().unwrap_or(0);
            members.iter().for_each(|&member| levels[member as usize] = level);
        }
        Self { needs, levels }
    }

    /// Some goals and the contexts that they depend on, level by level.
    pub fn waves(&self, goals: &[Context]) -> Lists<Context> {
        let (mut open, mut is_needed) = (goals.to_vec(), vec![false; self.levels.len()]);
        while let Some(context) = open.pop() {
            if !std::mem::replace(&mut is_needed[context as usize], true) {
                open.extend(self.needs[context].iter().filter(|&&need| !is_needed[need as usize]));
            }
        }
        let needed = self.levels.iter().copied().zip(0..).filter(|&(_, context)| is_needed[context as usize]);
        let needed: Vec<_> = needed.collect();
        Lists::new(needed.iter().map(|&(level, _)| level as usize + 1).max().unwrap_or(0), &needed)
    }
}
