//! The index in the form that the saturation runs.
//!
//! A concept is a *trigger* if a rule other than R⊑ applies to it, or if it is looked up. Otherwise it is *inert*:
//! nothing follows from it but its told subsumers. Contexts skip inert concepts, and go straight to the nearest
//! triggers above. Concepts with the same nearest triggers have the same further conclusions, so they share a context.
//! A plain hierarchy thus costs nothing, however deep it is.

mod nearest;
mod nominals;
mod schedule;

use hashbrown::HashMap;
use indexmap::IndexSet;
use surnia_tables::{Lists, components};

use self::nearest::Nearest;
pub(crate) use self::schedule::Schedule;
use crate::ids::{BOTTOM, Concept, Context, Id, Role, Set, TOP};
use crate::index::{Index, Polarity, Shape};

/// The roles whose links are made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Links {
    /// Those that something depends on. A link of any other matters only if its target is unsatisfiable.
    Relevant,
    All,
}

/// What happens when a context derives a concept, besides R⊑ and the rules that compose concepts.
#[derive(Clone, Copy)]
pub(crate) enum Effect {
    None,
    Link(Role, Context),
    Loop(Role),
    Nominal,
    /// A restriction on a data property whose values are compared.
    Value(u32),
}

/// The premises of the rules that compose concepts.
struct Premises {
    /// For each concept, each other one with the negative conjunction of the two, in order.
    conjunctions: Lists<(Concept, Concept)>,
    /// For each concept, the negative existentials that it is the filler of, with their roles.
    existentials: Lists<(Role, Concept)>,
    /// For each concept, a marker for each set of three or more disjoint concepts that it is in.
    markers: Lists<Concept>,
    /// Markers are numbered after the concepts.
    marker_count: usize,
}

pub(crate) struct Program {
    pub index: Index,
    /// The told subsumers of each concept.
    pub told: Lists<Concept>,
    premises: Premises,
    is_trigger: Vec<bool>,
    pub nearest_triggers: Nearest,
    pub nearest_listed: Nearest,
    pub effects: Vec<Effect>,
    /// The concepts whose effect depends on the context that has them.
    pub with_local_effect: Set<Concept>,
    /// The concepts that are only told, and that nothing looks up or composes once they have had their effect. They
    /// are stored to save doing that again, but a deep hierarchy would store the square of their number.
    pub forgettable: Set<Concept>,
    /// The concepts that each context starts with, besides `owl:Thing`.
    pub roots: IndexSet<Box<[Concept]>, foldhash::fast::RandomState>,
    /// For each context, those of its nearest told superclasses that were made before it, the last first.
    pub parents: Lists<Context>,
    /// For each listed class, a number that is higher than those of its strict told superclasses.
    pub ranks: Vec<u32>,
    /// The context of each concept that has one of its own.
    contexts: Vec<Option<Context>>,
    /// The context of each nominal.
    pub nominals: HashMap<Concept, Context>,
    /// The positive existentials whose links are left out, each with the context of its filler.
    pub omitted_links: Vec<(Concept, Context)>,
}

impl Premises {
    /// Adds to `told` what the same shapes imply without a second premise.
    fn new(index: &Index, told: &mut Vec<(u32, Concept)>) -> Self {
        let count = index.concepts.len();
        let mut conjunctions = Vec::new();
        let mut existentials = Vec::new();
        for (concept, shape, polarity) in index.concepts.iter() {
            match shape {
                Shape::Conjunction(a, b) => conjunctions.extend([(a.0, (b, concept)), (b.0, (a, concept))]),
                Shape::Existential(role, filler) => {
                    if polarity.is_positive() {
                        told.push((concept.0, index.roles.domain(role)));
                    }
                    if polarity.is_negative() {
                        existentials.push((filler.0, (role, concept)));
                    }
                }
                _ => {}
            }
        }
        existentials.extend(index.roles.transitive_existentials.iter().map(|&(role, path)| (path.0, (role, path))));
        let mut markers = Vec::new();
        let mut marker_count = 0;
        for set in &index.disjoint {
            let mut set = set.clone();
            set.sort_unstable();
            told.extend(set.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| (pair[0].0, BOTTOM)));
            if let [a, b] = set[..] {
                conjunctions.extend([(a.0, (b, BOTTOM)), (b.0, (a, BOTTOM))]);
            } else {
                markers.extend(set.iter().map(|member| (member.0, Concept((count + marker_count) as u32))));
                marker_count += 1;
            }
        }
        Self {
            conjunctions: Lists::sets(count, &conjunctions),
            existentials: Lists::sets(count, &existentials),
            markers: Lists::sets(count, &markers),
            marker_count,
        }
    }

    fn contains(&self, concept: Concept) -> bool {
        !self.conjunctions[concept].is_empty()
            || !self.existentials[concept].is_empty()
            || !self.markers[concept].is_empty()
    }
}

impl Program {
    pub fn new(mut index: Index, links: Links) -> Self {
        let _span = tracing::info_span!("EL program").entered();
        let count = index.concepts.len();
        let mut told = std::mem::take(&mut index.told).into_iter().map(|(sub, sup)| (sub.0, sup)).collect();
        let premises = Premises::new(&index, &mut told);
        let told = Lists::new(count, &told);

        let is_read = |concept| concept <= BOTTOM || premises.contains(concept) || index.looked_up.contains(concept);
        let triggers = index.concepts.iter().map(|(concept, shape, polarity)| {
            is_read(concept) || must_be_stored_for_its_effect(&index, shape, polarity, links)
        });
        let mut is_trigger: Vec<bool> = triggers.collect();
        if index.has_nominals {
            nominals::keep_roots_exact(&index, &told, &mut is_trigger);
        }
        let mut is_listed: Vec<bool> = (0..count).map(|concept| concept < index.listed.len()).collect();
        let (nearest_triggers, nearest_listed) = rayon::join(
            || Nearest::new(&told, &mut is_trigger, index.settings.most_nearest_triggers),
            || Nearest::new(&told, &mut is_listed, usize::MAX),
        );
        let forgettable = index.concepts.iter().filter(|&(concept, shape, polarity)| {
            let is_only_told = matches!(shape, Shape::Atom | Shape::Existential(..) | Shape::AssertedLink(..))
                && !polarity.is_negative();
            is_trigger[concept] && is_only_told && !index.has_nominals && !is_read(concept)
        });
        let forgettable = Set::from_sorted(forgettable.map(|(concept, ..)| concept));
        let ranks = components(index.listed.len(), |class| nearest_listed.above(Concept(class)).iter().map(|it| it.0));
        let mut program = Self {
            index,
            told,
            premises,
            is_trigger,
            nearest_triggers,
            nearest_listed,
            effects: Vec::with_capacity(count),
            with_local_effect: Set::default(),
            forgettable,
            roots: IndexSet::default(),
            parents: Lists::default(),
            ranks,
            contexts: vec![None; count],
            nominals: HashMap::new(),
            omitted_links: Vec::new(),
        };
        program.make_contexts(links);
        program
    }

    fn make_contexts(&mut self, links: Links) {
        let mut concepts: Vec<Concept> = self.listed().collect();
        concepts.sort_unstable_by_key(|&class| self.ranks[class]);
        concepts.extend(self.index.subsumptions.iter().map(|&(sub, _)| sub));
        concepts.extend(self.index.blocks.iter().map(|block| block.concept));
        for concept in concepts {
            self.make_own_context(concept);
        }
        for concept in Concept::all(self.index.concepts.len()) {
            let effect = self.make_effect(concept, links);
            if matches!(effect, Effect::Loop(_) | Effect::Nominal | Effect::Value(_)) {
                self.with_local_effect.insert(concept);
            }
            self.effects.push(effect);
        }
    }

    fn make_effect(&mut self, concept: Concept, links: Links) -> Effect {
        let is_positive = self.index.concepts.polarity(concept).is_positive();
        match self.index.concepts.shape(concept) {
            Shape::Existential(role, filler) if is_positive => {
                let range = self.index.roles.range(role);
                let target = if self.triggers_for(&range).is_empty() {
                    self.make_own_context(filler)
                } else {
                    self.make_context(&[filler, range])
                };
                if is_linked(&self.index, role, links) {
                    return Effect::Link(role, target);
                }
                self.omitted_links.push((concept, target));
                Effect::None
            }
            Shape::AssertedLink(role, target) => Effect::Link(role, self.make_own_context(target)),
            Shape::HasSelf(role) if is_linked(&self.index, role, links) => Effect::Loop(role),
            Shape::DataExistential(number) if is_positive && is_compared(&self.index, number) => Effect::Value(number),
            Shape::Nominal(_) if self.index.has_nominals => {
                let context = self.make_own_context(concept);
                self.nominals.insert(concept, context);
                Effect::Nominal
            }
            _ => Effect::None,
        }
    }

    fn make_own_context(&mut self, concept: Concept) -> Context {
        let context = self.contexts[concept].unwrap_or_else(|| self.make_context(&[concept]));
        self.contexts[concept] = Some(context);
        context
    }

    fn make_context(&mut self, concepts: &[Concept]) -> Context {
        let (context, is_new) = self.roots.insert_full(self.roots_for(concepts).into());
        if is_new {
            let parents = self.parents_for(concepts);
            self.parents.push(parents);
        }
        Context(context as u32)
    }

    /// The roots of a context for the conjunction of some concepts.
    pub fn roots_for(&self, concepts: &[Concept]) -> Vec<Concept> {
        let mut roots: Vec<_> = concepts.iter().flat_map(|concept| self.triggers_for(concept)).copied().collect();
        roots.retain(|&root| root != TOP);
        roots.sort_unstable();
        roots.dedup();
        roots
    }

    /// The parents of such a context.
    pub fn parents_for(&self, concepts: &[Concept]) -> Vec<Context> {
        let mut parents = Vec::new();
        for &concept in concepts {
            match self.contexts[concept] {
                Some(own) if self.is_listed(concept) => parents.push(own),
                _ => {
                    parents.extend(self.nearest_listed.above(concept).iter().filter_map(|&class| self.contexts[class]));
                }
            }
        }
        parents.retain(|parent| !self.roots[parent.index()].is_empty());
        parents.sort_unstable_by(|a, b| b.cmp(a));
        parents.dedup();
        parents
    }

    /// The triggers that stand for a concept.
    fn triggers_for<'c>(&'c self, concept: &'c Concept) -> &'c [Concept] {
        if self.is_trigger[*concept] { std::slice::from_ref(concept) } else { self.nearest_triggers.above(*concept) }
    }

    pub fn listed(&self) -> impl Iterator<Item = Concept> + Clone + use<> {
        Concept::all(self.index.listed.len())
    }

    pub fn is_listed(&self, concept: Concept) -> bool {
        concept.index() < self.index.listed.len()
    }

    /// The context of a listed class, of a block, or of the subclass in a subsumption of the question.
    pub fn context(&self, concept: Concept) -> Context {
        self.contexts[concept].expect("it has a context of its own")
    }

    /// The number of concepts and markers.
    pub fn size(&self) -> usize {
        self.effects.len() + self.premises.marker_count
    }

    #[inline]
    pub fn is_marker(&self, concept: Concept) -> bool {
        concept.index() >= self.effects.len()
    }

    #[inline]
    pub fn conjunctions(&self, conjunct: Concept) -> &[(Concept, Concept)] {
        &self.premises.conjunctions[conjunct]
    }

    #[inline]
    pub fn existentials(&self, filler: Concept) -> &[(Role, Concept)] {
        &self.premises.existentials[filler]
    }

    #[inline]
    pub fn markers(&self, concept: Concept) -> &[Concept] {
        if self.premises.marker_count == 0 { &[] } else { &self.premises.markers[concept] }
    }
}

fn is_linked(index: &Index, role: Role, links: Links) -> bool {
    links == Links::All || index.has_nominals || index.roles.relevant.contains(role)
}

fn is_compared(index: &Index, restriction: u32) -> bool {
    let (role, _) = index.data.restrictions[restriction as usize];
    index.data.hierarchy.is_below_any(role, &index.data.compared)
}

fn must_be_stored_for_its_effect(index: &Index, shape: Shape, polarity: Polarity, links: Links) -> bool {
    match shape {
        Shape::Existential(role, _) => polarity.is_positive() && is_linked(index, role, links),
        Shape::HasSelf(role) => index.wants_relations || is_linked(index, role, links),
        Shape::DataExistential(number) => index.wants_relations || !index.keys.is_empty() || is_compared(index, number),
        Shape::AssertedLink(..) => true,
        Shape::Atom | Shape::Conjunction(..) | Shape::Nominal(_) | Shape::Opaque(_) => false,
    }
}
