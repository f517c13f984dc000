//! The canonical model of a saturated theory, in which negative expressions are evaluated bottom-up.
//!
//! The model has an element for each listed class, each block and the target of each positive existential. An element
//! is in the concepts that subsume it, and has a link for each positive existential among those. In EL, an element of
//! this model satisfies an expression exactly if that subsumes it. So a new negative expression needs no new rule
//! premises, and it does not matter which concepts and links the saturation has skipped.
//!
//! The model is kept as a graph of inclusions: the told ones, and from each element to the subsumers that its context
//! adds to those of its superclasses. The instances of a concept are the elements below it, so an evaluation takes time
//! in proportion to the extensions that it meets.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use surnia_tables::Lists;

use super::automaton::{Automaton, FINAL, INITIAL, Property, State};
use super::expression::{Condition, Element};
use crate::completion::Reader;
use crate::ids::{Concept, Context, Id, Role, Set};
use crate::index::{Index, Shape};
use crate::program::{Effect, Program};
use crate::saturation::Saturation;

/// A vertex is a concept, or after those the conjunction of a filler with a range, or after those an [`Element`].
type Vertex = u32;

pub(crate) struct Model {
    /// The vertices directly below each.
    below: Lists<Vertex>,
    /// For each element, the existentials whose links lead there, with their roles.
    links: Lists<(Role, Vertex)>,
}

impl Model {
    /// Every context must be saturated.
    pub fn new(saturation: &mut Saturation) -> Self {
        let _span = tracing::info_span!("EL canonical model").entered();
        let program = &*saturation.program.clone();
        let index = &program.index;
        let no_trials = HashMap::new();
        let reader = Reader::new(program, saturation, &no_trials);
        let mut edges = Vec::new();
        for (sub, above) in program.told.iter() {
            edges.extend(above.iter().map(|sup| (sup.0, sub)));
        }
        let mut add_edges = |element: Vertex, told: &[Concept], derived: &Set<Concept>| {
            let above = told.iter().copied().chain(derived.range(0..index.concepts.len()));
            edges.extend(above.map(|sup| (sup.0, element)));
        };

        let mut is_element = FixedBitSet::with_capacity(index.concepts.len());
        is_element.extend(program.listed().chain(index.blocks.iter().map(|block| block.concept)).map(Id::index));
        let mut count = index.concepts.len() as Vertex;
        let mut links = Vec::new();
        for (existential, context) in targets(program) {
            let (role, filler, range) = match index.concepts.shape(existential) {
                Shape::Existential(role, filler) => (role, filler, index.roles.range_if_any(role)),
                Shape::AssertedLink(role, target) => (role, target, None),
                _ => unreachable!("only existentials make links"),
            };
            let Some(range) = range else {
                is_element.insert(filler.index());
                links.push((filler.0, (role, existential.0)));
                continue;
            };
            if program.is_listed(filler) {
                add_edges(count, &[filler, range], &reader.beyond_class(filler, context));
            } else {
                add_edges(count, &[filler, range], &reader.beyond_superclasses(filler, context));
            }
            links.push((count, (role, existential.0)));
            count += 1;
        }
        for element in is_element.ones().map(|number| Concept(number as u32)) {
            add_edges(element.0, &[], &reader.beyond_superclasses(element, program.context(element)));
        }
        Self { below: Lists::new(count as usize, &edges), links: Lists::new(count as usize, &links) }
    }
}

/// Each positive existential with the context of its target.
fn targets(program: &Program) -> impl Iterator<Item = (Concept, Context)> {
    let linked = Concept::all(program.effects.len()).filter_map(|concept| match program.effects[concept] {
        Effect::Link(_, target) => Some((concept, target)),
        _ => None,
    });
    linked.chain(program.omitted_links.iter().copied())
}

/// The vertices that are shown to be subsumed by an expression. Among the satisfiable elements, these are all that are.
pub(super) struct Extension {
    vertices: FixedBitSet,
    first_element: usize,
}

impl Extension {
    /// Whether it has an element of the question.
    pub fn has_element(&self, element: usize) -> bool {
        self.vertices.contains(self.first_element + element)
    }

    pub fn has(&self, concept: Concept) -> bool {
        self.vertices.contains(concept.index())
    }

    /// Those of the first `count` concepts that it has.
    pub fn among_first(&self, count: usize) -> impl Iterator<Item = u32> {
        self.vertices.ones().take_while(move |&vertex| vertex < count).map(|vertex| vertex as u32)
    }
}

/// The model together with the elements of one question.
pub(super) struct Evaluator<'a> {
    model: &'a Model,
    index: &'a Index,
    elements: &'a [Element],
    /// The elements directly below each concept.
    elements_below: HashMap<Vertex, Vec<Vertex>>,
}

impl<'a> Evaluator<'a> {
    /// `subsumers` has those of each element's context.
    pub fn new(model: &'a Model, index: &'a Index, elements: &'a [Element], subsumers: &[Set<Concept>]) -> Self {
        let mut elements_below = HashMap::<_, Vec<_>>::new();
        for ((element, subsumers), vertex) in elements.iter().zip(subsumers).zip(model.below.len() as Vertex..) {
            for concept in element.concepts.iter().copied().chain(subsumers.range(0..index.concepts.len())) {
                elements_below.entry(concept.0).or_default().push(vertex);
            }
        }
        Self { model, index, elements, elements_below }
    }

    pub fn extension(&self, condition: &Condition) -> Extension {
        Extension { vertices: self.vertices(condition), first_element: self.model.below.len() }
    }

    fn no_vertices(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.model.below.len() + self.elements.len())
    }

    fn vertices(&self, condition: &Condition) -> FixedBitSet {
        let mut found = self.no_vertices();
        match condition {
            Condition::Nothing => {}
            Condition::Concept(concept) => self.add_with_all_below(concept.0, &mut found, &mut Vec::new()),
            Condition::FreshAtom(atom) => {
                for (number, element) in self.elements.iter().enumerate() {
                    found.set(self.model.below.len() + number, element.fresh_atoms.contains(atom));
                }
            }
            Condition::And(parts) => {
                found.insert_range(..);
                for part in parts {
                    found.intersect_with(&self.vertices(part));
                }
            }
            Condition::Or(parts) => {
                for part in parts {
                    found.union_with(&self.vertices(part));
                }
            }
            Condition::Existential(automaton, filler) => return self.path_starts(automaton, self.vertices(filler)),
        }
        found
    }

    /// Adds a vertex and all below it to a set that is closed downwards, and appends the new ones to `added`.
    fn add_with_all_below(&self, vertex: Vertex, set: &mut FixedBitSet, added: &mut Vec<Vertex>) {
        if set.put(vertex as usize) {
            return;
        }
        let mut done = added.len();
        added.push(vertex);
        while let Some(&next) = added.get(done) {
            done += 1;
            if next as usize >= self.model.below.len() {
                continue;
            }
            let elements = self.elements_below.get(&next).map_or(&[][..], Vec::as_slice);
            for &below in self.model.below[next].iter().chain(elements) {
                if !set.put(below as usize) {
                    added.push(below);
                }
            }
        }
    }

    /// The vertices where a path starts that the automaton accepts and that ends in `ends`, by a backward search in the
    /// product of the model and the automaton.
    fn path_starts(&self, automaton: &Automaton, ends: FixedBitSet) -> FixedBitSet {
        let states = automaton.incoming.len();
        let mut todo: Vec<Vec<Vertex>> = vec![Vec::new(); states];
        let mut reached = vec![self.no_vertices(); states];
        todo[FINAL].extend(ends.ones().map(|vertex| vertex as Vertex));
        reached[FINAL] = ends;
        let mut with_loop = HashMap::new();
        while let Some(state) = (0..states).find(|&state: &State| !todo[state].is_empty()) {
            let targets = std::mem::take(&mut todo[state]);
            for transition in &automaton.incoming[state] {
                let mut add = |vertex| {
                    self.add_with_all_below(vertex, &mut reached[transition.from], &mut todo[transition.from]);
                };
                let Some(property) = transition.property else {
                    targets.iter().copied().for_each(add);
                    continue;
                };
                for &target in &targets {
                    self.for_each_source(target, property, &mut add);
                }
                if let Property::Indexed(role) = property
                    && let Some(has_self) = self.index.concepts.find(Shape::HasSelf(role))
                {
                    let looping = with_loop.entry(role).or_insert_with(|| self.vertices(&Condition::Concept(has_self)));
                    targets.iter().copied().filter(|&target| looping.contains(target as usize)).for_each(add);
                }
            }
        }
        reached.swap_remove(INITIAL)
    }

    /// Shows `visit` the vertices whose link to a target is one of a property.
    fn for_each_source(&self, target: Vertex, property: Property, mut visit: impl FnMut(Vertex)) {
        let roles = &self.index.roles;
        let first_element = self.model.below.len();
        if let Some(element) = (target as usize).checked_sub(first_element) {
            if let Some((source, link)) = self.elements[element].predecessor
                && link.is_below(property, roles)
            {
                visit((first_element + source) as Vertex);
            }
            return;
        }
        for &(role, existential) in &self.model.links[target] {
            if Property::Indexed(role).is_below(property, roles) {
                visit(existential);
            }
        }
    }
}
