//! The ∀-rule between contexts, and lazy propagation.
//!
//! With inverse roles, the atoms that carry `∃r.A` to where it is needed also flow into successors, and each path would
//! get a context of its own. Most of them have no effect there. A *lazy atom* is such an atom that is left out of a
//! successor's core unless it is *relevant* to the successor's context.
//!
//! Why a complete context is still part of a model: unravel the links into a tree, and propagate each atom that was
//! left out, with what it implies, down the tree. Call these atoms *virtual*. The root has none. Every rule still
//! holds:
//! - A virtual atom is plain and implies only virtual atoms. It is not counted, and no rule derives or uses its
//!   negation.
//! - No rule `A ⊓ B ⊑ C` has two virtual premises, and to a context that has one premise the other is relevant.
//! - A lazy atom is relevant if it would send a successor something that is not lazy, or that is relevant there. If the
//!   context has a loop, or a link with several roles, every lazy atom that would cross it is relevant.
//! - What a lazy atom sends straight back is a *reflection*. A parent adds the reflections of the atoms that it has. A
//!   lazy atom is relevant if it has a reflection that it does not itself imply. So nothing new comes up the tree.
//!
//! An extension keeps all this true: its rules mention no atoms of the theory but classes and nominals, which are
//! never virtual.

use std::sync::OnceLock;

use fixedbitset::{Block, FixedBitSet};
use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};
use surnia_tables::Lists;

use crate::Settings;
use crate::concept::{Concept, Role};
use crate::program::{Kind, Program};

/// The most atoms that a lazy atom may imply.
const IMPLIED: usize = 16;
const BLOCK_BITS: usize = Block::BITS as usize;

type Concepts = SmallVec<[Concept; 4]>;

/// The number of a lazy atom.
pub type Lazy = u32;

/// For some atoms, the concepts that they put on a neighbour.
#[derive(Default)]
struct Fillers(HashMap<Concept, Concepts>);

impl Fillers {
    fn of(&self, sender: Concept) -> &[Concept] {
        self.0.get(&sender).map_or(&[], |fillers| fillers)
    }

    #[inline]
    fn send(&self, senders: &[Concept], mut found: impl FnMut(Concept)) {
        if self.0.is_empty() {
            return;
        }
        for &sender in senders {
            for &filler in self.of(sender) {
                found(filler);
            }
        }
    }
}

/// What a link by one role means for the lazy atoms of the parent.
struct RoleEffects {
    reflections: Fillers,
    /// The lazy atoms that send anything.
    crossing: FixedBitSet,
    /// Those that are relevant whatever is relevant to the successor.
    always_relevant: FixedBitSet,
    /// Those that send themselves.
    self_sending: FixedBitSet,
    /// Those that others send, and for each those others.
    sent_by_others: FixedBitSet,
    sources: Lists<Lazy>,
}

/// The lazy atoms that are relevant to a context, and those that it has.
///
/// The blocks of the two sets alternate. Every use reads both, and a copy of a context allocates once.
#[derive(Clone, Default)]
pub struct Relevance {
    blocks: Vec<RelevanceBlock>,
    /// Goes up whenever the context misses more.
    pub version: u32,
}

#[derive(Clone, Copy, Default)]
struct RelevanceBlock {
    relevant: Block,
    present: Block,
}

impl RelevanceBlock {
    fn missing(self) -> Block {
        self.relevant & !self.present
    }
}

fn block_and_bit(lazy: Lazy) -> (usize, Block) {
    (lazy as usize / BLOCK_BITS, 1 << (lazy as usize % BLOCK_BITS))
}

impl Relevance {
    /// Whether the atom is relevant and not present.
    pub fn misses(&self, lazy: Lazy) -> bool {
        let (block, bit) = block_and_bit(lazy);
        self.blocks[block].missing() & bit != 0
    }

    pub fn misses_no_more_than(&self, other: &Self) -> bool {
        self.blocks.iter().zip(&other.blocks).all(|(own, other)| own.missing() & !other.missing() == 0)
    }

    pub fn size(&self) -> usize {
        self.blocks.len()
    }

    pub fn extend(&mut self, relevant: &FixedBitSet) {
        let mut newly_missing = 0;
        for (block, more) in self.blocks.iter_mut().zip(relevant.as_slice()) {
            newly_missing |= more & !(block.relevant | block.present);
            block.relevant |= more;
        }
        self.version += u32::from(newly_missing != 0);
    }
}

/// An index of the universal restrictions of a theory.
pub struct PropagationTables {
    /// By role: the senders and their fillers.
    universals: Lists<(Concept, Concept)>,
    /// By lazy atom: the atom, and all that it implies.
    closures: Vec<Concepts>,
    /// By concept: its number as a lazy atom, or `u32::MAX`.
    numbers: Vec<Lazy>,
    /// By concept: the lazy atoms that bring the other premise of one of its rules.
    partners: Lists<Lazy>,
    /// By role, as is the next.
    fillers: Vec<OnceLock<Fillers>>,
    effects: Vec<OnceLock<RoleEffects>>,
}

impl PropagationTables {
    pub fn new(program: &Program, settings: &Settings) -> Self {
        debug_assert!(!program.is_extended());
        let concepts = program.kinds.len() * 2;
        let roles = program.roles.count();
        let mut universals = Vec::new();
        for (sender, all) in program.universals.iter() {
            universals.extend(all.iter().map(|&(role, filler)| (role.0, (Concept::at(sender), filler))));
        }
        let universals = Lists::new(roles, &universals);
        let mut closures = Vec::new();
        if settings.saturation && settings.lazy_propagation {
            closures = choose_lazy_atoms(program, &universals, settings.limits.lazy_atoms);
        }
        let mut numbers = vec![u32::MAX; concepts];
        let mut partners = Vec::new();
        for (number, closure) in (0..).zip(&closures) {
            numbers[closure[0].index() as usize] = number;
            let pairs = closure.iter().flat_map(|atom| &program.pairs[atom.index()]);
            partners.extend(pairs.map(|pair| (pair.0.index(), number)));
        }
        Self {
            universals,
            closures,
            numbers,
            partners: Lists::sets(concepts, &partners),
            fillers: (0..roles).map(|_| OnceLock::new()).collect(),
            effects: (0..roles).map(|_| OnceLock::new()).collect(),
        }
    }
}

/// The tables with their program, which may have been extended since.
pub struct Propagation<'p> {
    program: &'p Program,
    tables: &'p PropagationTables,
}

impl<'p> Propagation<'p> {
    pub fn new(program: &'p Program, tables: &'p PropagationTables) -> Self {
        Self { program, tables }
    }

    pub fn has_lazy_atoms(&self) -> bool {
        !self.tables.closures.is_empty()
    }

    pub fn empty_relevance(&self) -> Relevance {
        let blocks = vec![RelevanceBlock::default(); self.tables.closures.len().div_ceil(BLOCK_BITS)];
        Relevance { blocks, version: 0 }
    }

    /// The number of the concept, if it is a lazy atom.
    pub fn lazy(&self, concept: Concept) -> Option<Lazy> {
        self.tables.numbers.get(concept.index() as usize).copied().filter(|&number| number != u32::MAX)
    }

    /// Takes note of a new concept in a label.
    #[inline]
    pub fn note(&self, concept: Concept, relevance: &mut Relevance) {
        if !self.has_lazy_atoms() || self.program.is_of_question(concept) {
            return;
        }
        if let Some(lazy) = self.lazy(concept) {
            let (block, bit) = block_and_bit(lazy);
            relevance.blocks[block].present |= bit;
        }
        for &lazy in &self.tables.partners[concept.index()] {
            let (block, bit) = block_and_bit(lazy);
            let block = &mut relevance.blocks[block];
            relevance.version += u32::from((block.relevant | block.present) & bit == 0);
            block.relevant |= bit;
        }
    }

    /// Reports what the senders put at the end of an edge by the role.
    #[inline]
    pub fn send(&self, role: Role, senders: &[Concept], mut found: impl FnMut(Concept)) {
        self.fillers(role).send(senders, &mut found);
        if !self.program.is_extended() {
            return;
        }
        for sender in senders.iter().filter(|&&sender| self.program.is_of_question(sender)) {
            for &(over, filler) in &self.program.universals[sender.index()] {
                if self.program.roles.implies(role, over) {
                    found(filler);
                }
            }
        }
    }

    /// Reports the reflections of the senders at the end of an edge by the role.
    #[inline]
    pub fn reflect(&self, role: Role, senders: &[Concept], found: impl FnMut(Concept)) {
        if self.has_lazy_atoms() {
            self.effects(role).reflections.send(senders, found);
        }
    }

    /// The lazy atoms that would cross an edge by the role.
    pub fn crossing(&self, role: Role) -> &FixedBitSet {
        &self.effects(role).crossing
    }

    /// Adds to `relevant` what is relevant to a parent because of a successor by the role. The parent may have
    /// inherited what an `earlier` successor misses.
    pub fn inherit(&self, role: Role, successor: &Relevance, earlier: Option<&Relevance>, relevant: &mut FixedBitSet) {
        let effects = self.effects(role);
        relevant.union_with(&effects.always_relevant);
        let self_sending = effects.self_sending.as_slice();
        let sent_by_others = effects.sent_by_others.as_slice();
        for (index, block) in successor.blocks.iter().enumerate() {
            let missing = block.missing() & !earlier.map_or(0, |earlier| earlier.blocks[index].missing());
            relevant.as_mut_slice()[index] |= self_sending[index] & missing;
            let mut left = sent_by_others[index] & missing;
            while left != 0 {
                let lazy = (index * BLOCK_BITS) as Lazy + left.trailing_zeros();
                for &source in &effects.sources[lazy] {
                    relevant.insert(source as usize);
                }
                left &= left - 1;
            }
        }
    }

    /// What the universals of the theory put at the end of an edge by the role.
    fn fillers(&self, role: Role) -> &Fillers {
        self.tables.fillers[role.0 as usize].get_or_init(|| {
            let mut all = Fillers::default();
            for sup in self.program.roles.supers(role) {
                for &(sender, filler) in &self.tables.universals[sup.0] {
                    all.0.entry(sender).or_default().push(filler);
                }
            }
            for fillers in all.0.values_mut() {
                fillers.sort_unstable();
                fillers.dedup();
            }
            all
        })
    }

    fn effects(&self, role: Role) -> &RoleEffects {
        self.tables.effects[role.0 as usize].get_or_init(|| self.compute_effects(role))
    }

    fn compute_reflections(&self, role: Role) -> Fillers {
        let backward = self.fillers(role.inverse());
        let mut all = Fillers::default();
        for (&sender, fillers) in &self.fillers(role).0 {
            let lazy = fillers.iter().filter_map(|&filler| self.lazy(filler));
            let arrived = lazy.flat_map(|lazy| &self.tables.closures[lazy as usize]);
            let mut reflections: Concepts = arrived.flat_map(|&atom| backward.of(atom)).copied().collect();
            reflections.sort_unstable();
            reflections.dedup();
            reflections.retain(|reflection| *reflection != sender);
            if !reflections.is_empty() {
                all.0.insert(sender, reflections);
            }
        }
        all
    }

    fn compute_effects(&self, role: Role) -> RoleEffects {
        let closures = &self.tables.closures;
        let forward = self.fillers(role);
        let mut effects = RoleEffects {
            reflections: self.compute_reflections(role),
            crossing: FixedBitSet::with_capacity(closures.len()),
            always_relevant: FixedBitSet::with_capacity(closures.len()),
            self_sending: FixedBitSet::with_capacity(closures.len()),
            sent_by_others: FixedBitSet::with_capacity(closures.len()),
            sources: Lists::default(),
        };
        let mut sources = Vec::new();
        for (lazy, closure) in closures.iter().enumerate() {
            let mut reflections = closure.iter().flat_map(|&atom| effects.reflections.of(atom));
            if reflections.any(|reflection| !closure.contains(reflection)) {
                effects.always_relevant.insert(lazy);
            }
            for &filler in closure.iter().flat_map(|&atom| forward.of(atom)) {
                effects.crossing.insert(lazy);
                match self.lazy(filler) {
                    None => effects.always_relevant.insert(lazy),
                    Some(sent) if sent as usize == lazy => effects.self_sending.insert(lazy),
                    Some(sent) => {
                        effects.sent_by_others.insert(sent as usize);
                        sources.push((sent, lazy as Lazy));
                    }
                }
            }
        }
        if !sources.is_empty() {
            effects.sources = Lists::sets(closures.len(), &sources);
        }
        effects
    }
}

/// At most so many lazy atoms, each with what it implies.
fn choose_lazy_atoms(program: &Program, universals: &Lists<(Concept, Concept)>, most: usize) -> Vec<Concepts> {
    let mut leads_down = vec![false; program.roles.count()];
    for kind in &program.kinds {
        if let Kind::AtLeast(bound) = kind {
            for sup in program.roles.supers(bound.role) {
                leads_down[sup.0 as usize] = true;
            }
        }
    }
    let downward = universals.iter().filter(|(role, _)| leads_down[*role as usize]).flat_map(|(_, all)| all);
    let mut sent: Vec<Concept> = downward.map(|&(_, filler)| filler).collect();
    sent.sort_unstable();
    sent.dedup();
    if sent.is_empty() {
        return Vec::new();
    }
    let mut is_eager = eager_atoms(program);
    let mut closures: Vec<Concepts> =
        sent.iter().filter_map(|&atom| closure(program, atom, &is_eager)).take(most).collect();
    // Of two premises that could both be virtual, one is always sent.
    let mut may_be_virtual = vec![false; is_eager.len()];
    for atom in closures.iter().flatten() {
        may_be_virtual[atom.number()] = true;
    }
    for atom in closures.iter().flatten() {
        let is_virtual = |other: Concept| may_be_virtual[other.number()] && !is_eager[other.number()];
        if program.pairs[atom.index()].iter().any(|&(partner, _)| is_virtual(partner)) {
            is_eager[atom.number()] = true;
        }
    }
    closures.retain(|closure| closure.iter().all(|atom| !is_eager[atom.number()]));
    closures
}

/// The atom and all that it implies, if these are few and none is eager.
fn closure(program: &Program, atom: Concept, is_eager: &[bool]) -> Option<Concepts> {
    let mut found: Concepts = smallvec![atom];
    let mut next = 0;
    while let Some(&atom) = found.get(next) {
        let implied = &program.implied[atom.index()];
        if is_eager[atom.number()] || found.len() + implied.len() > IMPLIED {
            return None;
        }
        for &more in implied {
            if !found.contains(&more) {
                found.push(more);
            }
        }
        next += 1;
    }
    Some(found)
}

/// By atom: whether it is reserved, observed, counted or not plain, or whether the program has its negation.
fn eager_atoms(program: &Program) -> Vec<bool> {
    let mut is_eager = program.negated_atoms();
    for (number, kind) in program.kinds.iter().enumerate() {
        is_eager[number] |= number < Concept::RESERVED || program.counted[number] || *kind != Kind::Plain;
    }
    for atom in &program.observed {
        is_eager[atom.number()] = true;
    }
    is_eager
}
