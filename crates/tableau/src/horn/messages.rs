//! What crosses an edge, and what need not be told to a successor.
//!
//! With inverse properties, the atoms that carry `∃r.A` to where it is needed also flow into successors, and each path
//! would get a context of its own. Most of them do nothing there. A *message* is such an atom that is left out of a
//! successor's core unless the successor's context *wants* it.
//!
//! Why a settled context is still part of a model: unravel the links into a tree, and hand each withheld message, with
//! what it implies, down the tree. Call these atoms *virtual*. The root has none. Every rule still holds:
//! - A virtual atom is plain and implies only virtual atoms. It is not counted, and no rule derives or uses its negation.
//! - No rule `A ⊓ B ⊑ C` has two virtual premises, and a context that has one premise wants the other.
//! - A context wants every message that would send a successor something that is no message, or that the successor
//!   wants. If it has a loop, or a link with several roles, it wants every message that would cross it.
//! - What a message sends straight back is its *echo*. A parent adds the echoes of the atoms that it has, and wants
//!   every message that would have an echo which the message does not itself imply. So nothing new comes up the tree.

use std::sync::OnceLock;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};
use surnia_tables::Lists;

use crate::concept::{Concept, Role};
use crate::program::{Kind, Program};

/// The most messages, since each context has two bits for each. Further atoms are always sent.
const MESSAGES: usize = 16_384;
/// The most atoms that a message may imply.
const IMPLIED: usize = 16;

type Few = SmallVec<[Concept; 4]>;

/// For some atoms, the concepts that they put on a neighbour.
#[derive(Default)]
pub struct Moves(HashMap<Concept, Few>);

impl Moves {
    fn of(&self, sender: Concept) -> &[Concept] {
        self.0.get(&sender).map_or(&[], |fillers| fillers)
    }

    #[inline]
    pub fn send(&self, senders: &[Concept], mut found: impl FnMut(Concept)) {
        if !self.0.is_empty() {
            senders.iter().for_each(|&sender| self.of(sender).iter().for_each(|&filler| found(filler)));
        }
    }
}

/// What a link by one role means for the messages of the parent. The sets have a bit for each message.
#[derive(Default)]
pub struct Passage {
    pub echoes: Moves,
    /// The messages that send anything.
    crossing: Vec<u64>,
    /// Those that are wanted whatever the successor wants.
    urgent: Vec<u64>,
    /// Those that send themselves.
    kept: Vec<u64>,
    /// The messages that others send, and those others.
    changed: Vec<u64>,
    sources: Lists<u32>,
}

/// The messages that a context wants, and those that it has.
#[derive(Clone, Default)]
pub struct Wants {
    words: Vec<[u64; 2]>,
    /// Goes up whenever more is wanted.
    pub version: u32,
}

impl Wants {
    /// Whether the message is wanted and missing.
    pub fn lacks(&self, message: u32) -> bool {
        let [wanted, held] = self.words[message as usize / 64];
        (wanted & !held) >> (message % 64) & 1 == 1
    }

    /// Whether the other lacks every message that this lacks.
    pub fn is_within(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(own, other)| own[0] & !own[1] & !(other[0] & !other[1]) == 0)
    }

    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn extend(&mut self, more: &[u64]) {
        let mut news = 0;
        for ([wanted, held], more) in self.words.iter_mut().zip(more) {
            news |= more & !(*wanted | *held);
            *wanted |= more;
        }
        self.version += u32::from(news != 0);
    }
}

fn set(bits: &mut [u64], message: u32) {
    bits[message as usize / 64] |= 1 << (message % 64);
}

pub struct Messages<'p> {
    program: &'p Program,
    /// The universals, by their role.
    universals: Lists<(Concept, Concept)>,
    /// By message: the atom, and all that it implies.
    closures: Vec<Few>,
    /// By concept: its number as a message, or `u32::MAX`.
    numbers: Vec<u32>,
    /// By concept: the messages that bring the other premise of one of its rules.
    partners: Lists<u32>,
    moves: Vec<OnceLock<Moves>>,
    passages: Vec<OnceLock<Passage>>,
}

impl<'p> Messages<'p> {
    /// Without `withhold` there are no messages.
    pub fn new(program: &'p Program, withhold: bool) -> Self {
        let (concepts, roles) = (program.kinds.len() * 2, program.roles.count());
        let mut universals = Vec::new();
        for (sender, all) in program.universals.iter() {
            universals.extend(all.iter().map(|&(role, filler)| (role.0, (Concept::at(sender), filler))));
        }
        let universals = Lists::new(roles, &universals);
        let closures = if withhold { choose(program, &universals) } else { Vec::new() };
        let (mut numbers, mut partners) = (vec![u32::MAX; concepts], Vec::new());
        for (number, closure) in (0..).zip(&closures) {
            numbers[closure[0].index() as usize] = number;
            let pairs = closure.iter().flat_map(|atom| &program.pairs[atom.index()]);
            partners.extend(pairs.map(|pair| (pair.0.index(), number)));
        }
        Self {
            program,
            universals,
            closures,
            numbers,
            partners: Lists::sets(concepts, &partners),
            moves: (0..roles).map(|_| OnceLock::new()).collect(),
            passages: (0..roles).map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.closures.is_empty()
    }

    pub fn width(&self) -> usize {
        self.closures.len().div_ceil(64)
    }

    pub fn no_wants(&self) -> Wants {
        Wants { words: vec![[0; 2]; self.width()], version: 0 }
    }

    pub fn number(&self, concept: Concept) -> Option<u32> {
        Some(self.numbers[concept.index() as usize]).filter(|&number| number != u32::MAX)
    }

    /// Takes note of a new concept in a label.
    #[inline]
    pub fn note(&self, concept: Concept, wants: &mut Wants) {
        if self.is_empty() {
            return;
        }
        if let Some(message) = self.number(concept) {
            wants.words[message as usize / 64][1] |= 1 << (message % 64);
        }
        for &message in &self.partners[concept.index()] {
            let [wanted, held] = &mut wants.words[message as usize / 64];
            wants.version += u32::from((*wanted | *held) >> (message % 64) & 1 == 0);
            *wanted |= 1 << (message % 64);
        }
    }

    /// What the universals put at the end of an edge by the role.
    pub fn moves(&self, role: Role) -> &Moves {
        self.moves[role.0 as usize].get_or_init(|| {
            let mut moves = Moves::default();
            for &(sender, filler) in self.program.roles.supers(role).iter().flat_map(|up| &self.universals[up.0]) {
                moves.0.entry(sender).or_default().push(filler);
            }
            for fillers in moves.0.values_mut() {
                fillers.sort_unstable();
                fillers.dedup();
            }
            moves
        })
    }

    /// The messages that would cross an edge by the role.
    pub fn crossing(&self, role: Role) -> &[u64] {
        &self.passage(role).crossing
    }

    /// Adds to `wanted` what a parent wants for the sake of a successor by the role, if it has already taken on what an
    /// `earlier` one lacks.
    pub fn pull(&self, role: Role, successor: &Wants, earlier: Option<&Wants>, wanted: &mut [u64]) {
        let passage = self.passage(role);
        for (word, &[wants, held]) in successor.words.iter().enumerate() {
            let taken = earlier.map_or(0, |earlier| earlier.words[word][0] & !earlier.words[word][1]);
            let lacking = wants & !held & !taken;
            wanted[word] |= passage.urgent[word] | (passage.kept[word] & lacking);
            let mut left = passage.changed[word] & lacking;
            while left != 0 {
                let message = word as u32 * 64 + left.trailing_zeros();
                passage.sources[message].iter().for_each(|&source| set(wanted, source));
                left &= left - 1;
            }
        }
    }

    pub fn passage(&self, role: Role) -> &Passage {
        self.passages[role.0 as usize].get_or_init(|| self.make_passage(role))
    }

    fn make_passage(&self, role: Role) -> Passage {
        let (forth, back, none) = (self.moves(role), self.moves(role.inverse()), vec![0; self.width()]);
        let [crossing, urgent, kept, changed] = [(); 4].map(|()| none.clone());
        let mut passage = Passage { crossing, urgent, kept, changed, ..Passage::default() };
        for (&sender, fillers) in &forth.0 {
            let arrived = fillers.iter().filter_map(|&filler| self.number(filler));
            let arrived = arrived.flat_map(|message| &self.closures[message as usize]);
            let mut echoes: Few = arrived.flat_map(|&atom| back.of(atom)).copied().collect();
            echoes.sort_unstable();
            echoes.dedup();
            echoes.retain(|echo| *echo != sender);
            if !echoes.is_empty() {
                passage.echoes.0.insert(sender, echoes);
            }
        }
        let mut sources = Vec::new();
        for (message, closure) in (0..).zip(&self.closures) {
            if closure.iter().flat_map(|&atom| passage.echoes.of(atom)).any(|echo| !closure.contains(echo)) {
                set(&mut passage.urgent, message);
            }
            for &filler in closure.iter().flat_map(|&atom| forth.of(atom)) {
                set(&mut passage.crossing, message);
                match self.number(filler) {
                    None => set(&mut passage.urgent, message),
                    Some(sent) if sent == message => set(&mut passage.kept, message),
                    Some(sent) => {
                        set(&mut passage.changed, sent);
                        sources.push((sent, message));
                    }
                }
            }
        }
        if !sources.is_empty() {
            passage.sources = Lists::sets(self.closures.len(), &sources);
        }
        passage
    }
}

/// The messages, each with what it implies.
fn choose(program: &Program, universals: &Lists<(Concept, Concept)>) -> Vec<Few> {
    let mut leads_down = vec![false; program.roles.count()];
    for kind in &program.kinds {
        if let Kind::AtLeast(bound) = kind {
            program.roles.supers(bound.role).iter().for_each(|up| leads_down[up.0 as usize] = true);
        }
    }
    let sent = universals.iter().filter(|(role, _)| leads_down[*role as usize]).flat_map(|(_, all)| all);
    let mut sent: Vec<Concept> = sent.map(|universal| universal.1).collect();
    sent.sort_unstable();
    sent.dedup();
    if sent.is_empty() {
        return Vec::new();
    }
    let mut barred = never_virtual(program);
    let closures = |barred: &[bool]| -> Vec<Few> {
        sent.iter().filter_map(|&atom| closure(program, atom, barred)).take(MESSAGES).collect()
    };
    // Of two premises that could both be virtual, one is always sent.
    let mut is_virtual = vec![false; barred.len()];
    let first = closures(&barred);
    first.iter().flatten().for_each(|atom| is_virtual[atom.number()] = true);
    for atom in first.iter().flatten() {
        let is_rival = |other: Concept| is_virtual[other.number()] && !barred[other.number()];
        barred[atom.number()] |= program.pairs[atom.index()].iter().any(|pair| is_rival(pair.0));
    }
    first.into_iter().filter(|closure| closure.iter().all(|atom| !barred[atom.number()])).collect()
}

/// The atom and all that it implies, if these are few and none is barred.
fn closure(program: &Program, atom: Concept, barred: &[bool]) -> Option<Few> {
    let (mut found, mut next): (Few, usize) = (smallvec![atom], 0);
    while let Some(&atom) = found.get(next) {
        let implied = &program.implied[atom.index()];
        if barred[atom.number()] || found.len() + implied.len() > IMPLIED {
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

/// By atom: whether it is reserved, a class, counted or not plain, or whether the program has its negation.
fn never_virtual(program: &Program) -> Vec<bool> {
    let mut barred: Vec<bool> =
        program.kinds.iter().zip(&program.counted).map(|(kind, &counted)| counted || *kind != Kind::Plain).collect();
    barred[..Concept::RESERVED].fill(true);
    program.classes.iter().for_each(|class| barred[class.number()] = true);
    let mut derived = |concept: &Concept| barred[concept.number()] |= concept.is_negative();
    for table in [&program.implied, &program.ranges, &program.loops] {
        table.iter().flat_map(|(_, all)| all).for_each(&mut derived);
    }
    program.pairs.iter().flat_map(|(_, all)| all).flat_map(|pair| [&pair.0, &pair.1]).for_each(&mut derived);
    program.universals.iter().flat_map(|(_, all)| all).for_each(|universal| derived(&universal.1));
    for kind in &program.kinds {
        match kind {
            Kind::Or(parts) => parts.iter().for_each(&mut derived),
            Kind::AtLeast(bound) | Kind::AtMost(bound) => derived(&bound.filler),
            _ => {}
        }
    }
    barred
}
