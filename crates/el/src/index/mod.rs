//! From axioms to concepts.
//!
//! A concept is *positive* where an axiom concludes it, and *negative* where an axiom has it as a condition. Only a
//! positive one is taken apart, and only a negative one is put together.

mod axioms;
mod blocks;
mod data;
mod expressions;
mod hierarchy;
mod individuals;
mod roles;

use hashbrown::HashMap;
use surnia_owl::task::{Conflict, Gap, Task};
use surnia_owl::{Node, Tag};
use surnia_tables::{Partition, TermId};

pub(crate) use data::{Data, Values};
pub(crate) use individuals::Block;
pub(crate) use roles::Roles;

use crate::{Concept, NONE, Role};

pub(crate) const POSITIVE: u8 = 1;
pub(crate) const NEGATIVE: u8 = 2;
const BOTH: u8 = POSITIVE | NEGATIVE;
/// Someone looks the concept up in a context, so it must be stored there.
pub(crate) const READ: u8 = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Atom,
    And(Concept, Concept),
    Some(Role, Concept),
    /// An asserted link, whose target has the role's range already.
    Edge(Role, Concept),
    /// `ObjectHasSelf`
    Loop(Role),
    /// An individual, or with `None` the hub.
    Nominal(Option<TermId>),
    /// A restriction in [`Data::restrictions`].
    Value(u32),
    /// An expression that is never put together: one outside EL, or an intersection as a conclusion.
    Opaque(Node),
}

pub(crate) struct Key {
    pub class: Concept,
    pub roles: Vec<Role>,
    pub attributes: Vec<u32>,
}

pub(crate) struct Index<'a> {
    pub task: Task<'a>,
    pub equal: &'a Partition,
    pub shapes: Vec<Shape>,
    pub flags: Vec<u8>,
    numbers: HashMap<Shape, Concept>,
    /// The concept of each term that is a class.
    classes: Vec<Concept>,
    /// Pairs of a concept and a superconcept.
    pub told: Vec<(Concept, Concept)>,
    /// Sets of concepts that are pairwise disjoint.
    pub disjoint: Vec<Vec<Concept>>,
    pub roles: Roles,
    pub data: Data,
    pub keys: Vec<Key>,
    pub questions: Vec<(Concept, Concept)>,
    /// The assertions that are not in the task's tables.
    assertions: individuals::Assertions,
    pub blocks: Vec<Block>,
    /// Whether some axiom concludes a nominal, so that one context can be another's instance.
    pub has_nominals: bool,
    /// The nominal that stands in for the top property, if one is needed.
    pub hub: Option<Concept>,
    pub conflict: Option<Conflict>,
    pub gaps: Vec<Gap>,
    /// The axiom or expression that is being read.
    current: Option<Node>,
}

impl<'a> Index<'a> {
    /// Indexes a task, in which each individual stands for its representative in `equal`.
    pub fn new(task: Task<'a>, equal: &'a Partition) -> Self {
        let mut index = Self {
            task,
            equal,
            shapes: vec![Shape::Atom; task.classes.len()],
            flags: vec![0; task.classes.len()],
            numbers: HashMap::with_capacity(task.axioms.len() / 4),
            classes: vec![NONE; task.factory.dictionary.len()],
            told: Vec::with_capacity(task.axioms.len()),
            disjoint: Vec::new(),
            roles: Roles::default(),
            data: Data::default(),
            keys: Vec::new(),
            questions: Vec::new(),
            assertions: individuals::Assertions::default(),
            blocks: Vec::new(),
            has_nominals: false,
            hub: None,
            conflict: None,
            gaps: Vec::new(),
            current: None,
        };
        let listed = || task.classes.iter().copied().zip(0..);
        for (class, concept) in listed().filter(|(class, _)| class.tag() == Tag::Class) {
            index.classes[term(class).index()] = concept;
        }
        index.properties();
        for (expression, concept) in listed().filter(|(class, _)| class.tag() != Tag::Class) {
            index.current = Some(expression);
            let same = index.concept(expression, BOTH);
            index.told.extend([(concept, same), (same, concept)]);
        }
        task.axioms.iter().for_each(|&axiom| index.axiom(axiom));
        for &(sub, sup) in task.questions {
            index.current = Some(sub);
            let sub = index.concept(sub, POSITIVE);
            index.current = Some(sup);
            let sup = index.concept(sup, NEGATIVE);
            index.flags[sup as usize] |= READ;
            index.questions.push((sub, sup));
        }
        index.current = None;
        if index.has_nominals {
            index.name_everyone_if_needed();
        }
        index.finish_roles();
        index.index_data();
        index.individuals();
        index.finish_data();
        index
    }

    /// Each concept with its shape and flags.
    pub fn concepts(&self) -> impl Iterator<Item = (Concept, Shape, u8)> + Clone {
        self.shapes.iter().zip(&self.flags).zip(0..).map(|((&shape, &flags), concept)| (concept, shape, flags))
    }

    pub fn is_edge(&self, concept: Concept) -> bool {
        matches!(self.shapes[concept as usize], Shape::Edge(..))
    }

    fn fresh(&mut self, shape: Shape, flags: u8) -> Concept {
        self.shapes.push(shape);
        self.flags.push(flags);
        self.shapes.len() as Concept - 1
    }

    fn intern(&mut self, shape: Shape, flags: u8) -> Concept {
        let next = self.shapes.len() as Concept;
        let concept = *self.numbers.entry(shape).or_insert(next);
        if concept == next {
            self.fresh(shape, 0);
        }
        self.flags[concept as usize] |= flags;
        concept
    }

    fn gap(&mut self, reason: &'static str) {
        if self.current.is_none() || self.gaps.last().is_none_or(|last| last.node != self.current) {
            self.gaps.push(Gap::of_axiom(self.current, reason));
        }
    }
}

fn term(leaf: Node) -> TermId {
    leaf.term().expect("the signature has a leaf here")
}
