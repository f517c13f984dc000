//! The index in the form that the engine runs.
//!
//! A concept is *inert* if nothing follows from it but its told superconcepts. Contexts do not store those: they go
//! straight to the nearest active concepts above. Concepts with the same nearest active ones have the same further
//! conclusions, so they share a context. A plain hierarchy thus costs nothing, however deep it is.

mod nearest;
mod roots;
mod schedule;

use hashbrown::HashMap;
use indexmap::IndexSet;
use roaring::RoaringBitmap;
use surnia_owl::task::Facts;
use surnia_tables::{Lists, components};

use self::nearest::Nearest;
pub(crate) use self::schedule::Schedule;
use crate::index::{Index, NEGATIVE, POSITIVE, READ, Shape};
use crate::{BOTTOM, Concept, NONE, Role, TOP};

/// A concept with more nearest active concepts than this becomes active itself, which bounds the copying.
const WIDEST: usize = 24;

pub(crate) type Context = u32;

/// What happens when a context gains a concept, besides that conditions are met.
#[derive(Clone, Copy)]
pub(crate) enum Effect {
    None,
    Link(Role, Context),
    Loop(Role),
    Nominal,
    /// A restriction on an attribute whose values are compared.
    Value(u32),
}

pub(crate) struct Program<'a> {
    pub index: &'a Index<'a>,
    is_active: Vec<bool>,
    pub active: Nearest,
    /// The nearest of the task's classes.
    pub listed: Nearest,
    /// For each concept, what it makes with each other one, in order.
    pub ands: Lists<(Concept, Concept)>,
    /// For each concept, what a link of some role to it gives.
    pub somes: Lists<(Role, Concept)>,
    /// Markers are numbered after the concepts.
    markers: Lists<Concept>,
    pub effects: Vec<Effect>,
    /// The concepts whose effect depends on the context that has them.
    pub personal: RoaringBitmap,
    /// The concepts that are only told, and that nothing reads or joins once they have had their effect. They are
    /// stored to save doing that again, but a deep hierarchy would store the square of their number.
    pub forgettable: RoaringBitmap,
    /// The number of concepts and markers.
    pub size: usize,
    /// The concepts that each context starts with, besides `owl:Thing`.
    pub roots: IndexSet<Box<[Concept]>, foldhash::fast::RandomState>,
    /// For each context, those of its nearest told superclasses that were made before it, the last first.
    pub bases: Lists<Context>,
    /// For each of the task's classes, a number that is higher than those of the classes strictly above it as told.
    pub ranks: Vec<u32>,
    /// The contexts of the task's classes, of the questions and of the blocks.
    pub classes: Vec<Context>,
    pub questions: Vec<Context>,
    pub blocks: Vec<Context>,
    /// The context of each nominal.
    pub homes: HashMap<Concept, Context>,
    /// The targets of the links that are left out. Such a link matters only if its target is unsatisfiable.
    pub unlinked: Vec<Context>,
}

impl<'a> Program<'a> {
    pub fn new(index: &'a Index<'a>, keeps_every_link: bool) -> Self {
        let count = index.shapes.len();
        let (mut told, mut ands, mut somes, mut markers) = (index.told.clone(), Vec::new(), Vec::new(), Vec::new());
        for (concept, shape, flags) in index.concepts() {
            let [is_positive, is_negative] = [POSITIVE, NEGATIVE].map(|polarity| flags & polarity != 0);
            match shape {
                Shape::And(a, b) => {
                    ands.extend([(a, (b, concept)), (b, (a, concept))].into_iter().filter(|_| is_negative));
                }
                Shape::Some(role, filler) => {
                    told.extend(is_positive.then(|| (concept, index.roles.domain(role))));
                    somes.extend(is_negative.then_some((filler, (role, concept))));
                }
                _ => {}
            }
        }
        somes.extend(index.roles.paths.iter().map(|&(role, path)| (path, (role, path))));
        let mut size = count;
        for set in &index.disjoint {
            let mut set = set.clone();
            set.sort_unstable();
            told.extend(set.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| (pair[0], BOTTOM)));
            if let [a, b] = set[..] {
                ands.extend([(a, (b, BOTTOM)), (b, (a, BOTTOM))]);
            } else {
                markers.extend(set.iter().map(|&member| (member, size as Concept)));
                size += 1;
            }
        }
        let (ands, somes, markers) =
            (Lists::sets(count, &ands), Lists::sets(count, &somes), Lists::sets(count, &markers));
        let told = Lists::new(count, &told);

        let is_linked = |role| keeps_every_link || index.has_nominals || index.roles.relevant.contains(role);
        let is_compared = |number: u32| {
            index.data.hierarchy.reaches(index.data.restrictions[number as usize].0, &index.data.compared)
        };
        let wants_all = index.task.facts == Facts::All;
        let is_read = |concept: Concept, flags: u8| {
            let is_triggering = !(ands[concept].is_empty() && somes[concept].is_empty() && markers[concept].is_empty());
            concept <= BOTTOM || flags & READ != 0 || is_triggering
        };
        let is_active = |(concept, shape, flags): (Concept, Shape, u8)| {
            is_read(concept, flags)
                || match shape {
                    Shape::Some(role, _) => flags & POSITIVE != 0 && is_linked(role),
                    Shape::Loop(role) => wants_all || is_linked(role),
                    Shape::Value(number) => wants_all || !index.keys.is_empty() || is_compared(number),
                    Shape::Edge(..) => true,
                    _ => false,
                }
        };
        let mut is_active: Vec<bool> = index.concepts().map(is_active).collect();
        if index.has_nominals {
            roots::keep_for_nominals(index, &told, &mut is_active);
        }
        let mut is_listed: Vec<bool> = (0..count).map(|concept| concept < index.task.classes.len()).collect();
        let (active, listed) = rayon::join(
            || Nearest::new(&told, &mut is_active, WIDEST),
            || Nearest::new(&told, &mut is_listed, usize::MAX),
        );
        let forgettable = index.concepts().filter(|&(concept, shape, flags)| {
            let is_only_told =
                matches!(shape, Shape::Atom | Shape::Some(..) | Shape::Edge(..)) && flags & NEGATIVE == 0;
            is_active[concept as usize] && is_only_told && !index.has_nominals && !is_read(concept, flags)
        });
        let forgettable = RoaringBitmap::from_sorted_iter(forgettable.map(|it| it.0)).expect("they are in order");
        let ranks = components(index.task.classes.len(), |class| listed.above(class).iter().copied());
        let mut downwards: Vec<Concept> = (0..ranks.len() as Concept).collect();
        downwards.sort_unstable_by_key(|&class| ranks[class as usize]);
        let (effects, personal, roots, bases, questions, blocks, homes, unlinked) = Default::default();
        let classes = vec![NONE; ranks.len()];
        let mut program = Self {
            index,
            is_active,
            active,
            listed,
            ands,
            somes,
            markers,
            effects,
            personal,
            forgettable,
            bases,
            ranks,
            size,
            roots,
            classes,
            questions,
            blocks,
            homes,
            unlinked,
        };

        let mut known = vec![NONE; count];
        let mut own = |program: &mut Self, concept: Concept| {
            if known[concept as usize] == NONE {
                known[concept as usize] = program.context(&[concept]);
            }
            known[concept as usize]
        };
        for class in downwards {
            program.classes[class as usize] = own(&mut program, class);
        }
        program.questions = index.questions.iter().map(|&(sub, _)| own(&mut program, sub)).collect();
        program.blocks = index.blocks.iter().map(|block| own(&mut program, block.concept)).collect();
        for (concept, shape, flags) in index.concepts() {
            let effect = match shape {
                Shape::Some(role, filler) if flags & POSITIVE != 0 => {
                    let target = match program.start(&index.roles.range(role)) {
                        [] => own(&mut program, filler),
                        _ => program.context(&[filler, index.roles.range(role)]),
                    };
                    program.unlinked.extend((!is_linked(role)).then_some(target));
                    if is_linked(role) { Effect::Link(role, target) } else { Effect::None }
                }
                Shape::Edge(role, target) => Effect::Link(role, own(&mut program, target)),
                Shape::Loop(role) if is_linked(role) => Effect::Loop(role),
                Shape::Value(number) if flags & POSITIVE != 0 && is_compared(number) => Effect::Value(number),
                Shape::Nominal(_) if index.has_nominals => {
                    let home = own(&mut program, concept);
                    program.homes.insert(concept, home);
                    Effect::Nominal
                }
                _ => Effect::None,
            };
            if matches!(effect, Effect::Loop(_) | Effect::Nominal | Effect::Value(_)) {
                program.personal.insert(concept);
            }
            program.effects.push(effect);
        }
        program
    }

    #[inline]
    pub fn is_marker(&self, concept: Concept) -> bool {
        concept as usize >= self.effects.len()
    }

    /// A marker for each larger disjoint set that a concept is in.
    #[inline]
    pub fn markers(&self, concept: Concept) -> &[Concept] {
        if self.size == self.effects.len() { &[] } else { &self.markers[concept] }
    }

    /// The active concepts that stand for one.
    fn start<'c>(&'c self, concept: &'c Concept) -> &'c [Concept] {
        match self.is_active[*concept as usize] {
            true => std::slice::from_ref(concept),
            false => self.active.above(*concept),
        }
    }

    fn context(&mut self, concepts: &[Concept]) -> Context {
        let mut roots: Vec<_> = concepts.iter().flat_map(|concept| self.start(concept)).copied().collect();
        roots.retain(|&root| root != TOP);
        roots.sort_unstable();
        roots.dedup();
        let (context, is_new) = self.roots.insert_full(roots.into());
        if is_new {
            let made = |&class: &Concept| self.classes.get(class as usize).copied().filter(|&it| it != NONE);
            let mut bases = Vec::new();
            for concept in concepts {
                match made(concept) {
                    Some(own) => bases.push(own),
                    None => bases.extend(self.listed.above(*concept).iter().filter_map(made)),
                }
            }
            bases.retain(|&base| !self.roots[base as usize].is_empty());
            bases.sort_unstable_by(|a, b| b.cmp(a));
            bases.dedup();
            self.bases.push(bases);
        }
        context as Context
    }
}
