//! An ontology in normal form.
//!
//! An element is in an atom just if the atom is in its label. Every rule fires on what is in a label, never on what is
//! missing, so an axiom costs nothing where its trigger does not hold.

use roaring::RoaringBitmap;
use surnia_datatypes::ranges::ValueSet;
use surnia_owl::Node;
use surnia_owl::task::Gap;
use surnia_tables::{Lists, TermId, components};

use crate::concept::{Bound, Concept, Role};
use crate::label::Label;
use crate::roles::Roles;

/// What an atom demands besides the rules that it triggers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Plain,
    /// One of these holds. They stand in the order in which they are best tried.
    Or(Box<[Concept]>),
    AtLeast(Bound),
    /// The count is at least one. A neighbour counts if the filler is in its label.
    AtMost(Bound),
    /// The element is its own neighbour.
    Loop(Role),
    /// The element is this individual.
    Nominal(u32),
    /// The data value is in this one of [`Program::values`]. The negation says that it is not.
    Values(u32),
    /// The data value is that of one literal of an unknown datatype.
    Unknown,
}

/// A `HasKey` axiom.
pub struct Key {
    /// Holds of the named individuals in the class.
    pub class: Concept,
    /// The data properties and the simple object properties.
    pub roles: Vec<Role>,
    /// For each other property, the numbers of the atoms that say which named individuals it leads to.
    pub paths: Vec<std::ops::Range<usize>>,
}

/// The assertions. Individuals are places in `names`, or later numbers for those that the normal form adds.
#[derive(Default)]
pub struct Assertions {
    /// Those of a program are in ascending order.
    pub names: Vec<TermId>,
    pub count: usize,
    pub types: Vec<(u32, Concept)>,
    pub edges: Vec<(u32, Role, u32)>,
    pub same: Vec<(u32, u32)>,
    pub different: Vec<Vec<u32>>,
    /// The types that stand for data property assertions, and what each implies.
    pub values: Vec<(Concept, Bound)>,
    /// The individuals with a value that is only right for models in which they equal no other.
    pub inexact: RoaringBitmap,
}

impl Assertions {
    /// The number of types and edges.
    pub fn size(&self) -> u64 {
        (self.types.len() + self.edges.len()) as u64
    }
}

/// The tables of `implied`, `pairs` and `universals` go by [`Concept::index`].
pub struct Program {
    pub kinds: Vec<Kind>,
    /// `A ⊑ B`.
    pub implied: Lists<Concept>,
    /// `A ⊓ B ⊑ C`, as `(B, C)` under `A` and `(A, C)` under `B`, in ascending order.
    pub pairs: Lists<(Concept, Concept)>,
    /// The `B` with `A ⊓ B ⊑ ⊥`, in ascending order.
    pub rivals: Lists<Concept>,
    /// `A ⊑ ∀r.B`. Property chains are compiled away: only edges count.
    pub universals: Lists<(Role, Concept)>,
    /// By role: what holds at the end of an edge.
    pub ranges: Lists<Concept>,
    /// By role: what holds of an element with an edge to itself.
    pub loops: Lists<Concept>,
    /// By atom: whether an `AtMost` counts it.
    pub counted: Vec<bool>,
    /// By concept: whether it plainly makes an element one of some individuals.
    pub naming: Vec<bool>,
    pub roles: Roles,
    pub values: Vec<ValueSet>,
    /// The atoms that stand for one value.
    pub literals: Vec<(Concept, Node)>,
    pub keys: Vec<Key>,
    pub assertions: Assertions,
    /// Whether a concept can name an individual. If not, the assertions have no bearing on classes.
    pub has_nominals: bool,
    /// For each class of the task, a concept that is equivalent to it.
    pub classes: Vec<Concept>,
    /// For each question: a concept that is satisfiable just if the answer is no.
    pub questions: Vec<Concept>,
    /// For each property whose assertions are wanted: an atom that puts [`Concept::MARK`] on its values.
    pub markers: Vec<(Role, Concept)>,
    pub gaps: Vec<Gap>,
}

impl Program {
    /// What a concept demands. A negation demands nothing, but for that of [`Kind::Values`].
    #[inline]
    pub fn kind(&self, concept: Concept) -> &Kind {
        match &self.kinds[concept.number()] {
            kind @ Kind::Values(_) => kind,
            _ if concept.is_negative() => &Kind::Plain,
            kind => kind,
        }
    }

    /// Calls `found` with the position of `B` in the label and with `C`, for each `concept ⊓ B ⊑ C`.
    #[inline]
    pub fn join(&self, concept: Concept, label: &Label, mut found: impl FnMut(usize, Concept)) {
        let pairs = &self.pairs[concept.index()];
        if pairs.len() <= label.len() * 4 {
            for &(partner, result) in pairs {
                if let Some(position) = label.position(partner) {
                    found(position, result);
                }
            }
        } else {
            for (position, &item) in label.items().iter().enumerate() {
                let first = pairs.partition_point(|pair| pair.0 < item);
                pairs[first..].iter().take_while(|pair| pair.0 == item).for_each(|pair| found(position, pair.1));
            }
        }
    }

    /// The position of something in the label that rules the concept out in a step or two.
    pub fn excluded(&self, concept: Concept, label: &Label) -> Option<usize> {
        let direct = |concept: Concept| {
            let rivals = &self.rivals[concept.index()];
            label.position(!concept).or_else(|| {
                if rivals.len() <= label.len() * 4 {
                    rivals.iter().find_map(|&rival| label.position(rival))
                } else {
                    label.items().iter().position(|item| rivals.binary_search(item).is_ok())
                }
            })
        };
        direct(concept).or_else(|| self.implied[concept.index()].iter().take(8).find_map(|&next| direct(next)))
    }

    /// Whether a state of the automaton of one of the [`markers`](Self::markers) ends a path of its property.
    pub fn is_final(&self, state: Concept) -> bool {
        state == Concept::MARK || self.implied[state.index()].contains(&Concept::MARK)
    }

    /// The places in [`classes`](Self::classes), each after its told superclasses. The context of a class starts as a
    /// copy of that of a superclass, so this is the order to make them in.
    pub fn superclasses_first(&self) -> Vec<u32> {
        let rank = components(self.implied.len(), |concept| self.implied[concept].iter().map(|above| above.index()));
        let mut order: Vec<u32> = (0..self.classes.len() as u32).collect();
        order.sort_unstable_by_key(|&class| rank[self.classes[class as usize].index() as usize]);
        order
    }

    /// Whether there is a nominal, be it only in an assertion.
    pub fn names_individuals(&self) -> bool {
        self.kinds.iter().any(|kind| matches!(kind, Kind::Nominal(_)))
    }

    /// The literal that an atom stands for.
    pub fn literal(&self, atom: Concept) -> Option<Node> {
        self.literals.binary_search_by_key(&atom, |literal| literal.0).ok().map(|place| self.literals[place].1)
    }

    /// The data values that a label allows.
    pub fn allowed(&self, label: &Label) -> ValueSet {
        let sets = label.items().iter().filter_map(|&concept| self.value_set(concept));
        sets.reduce(|all, set| all.and(&set)).unwrap_or_else(ValueSet::all)
    }

    /// The data values in a concept, if it stands for some.
    pub fn value_set(&self, concept: Concept) -> Option<ValueSet> {
        let &Kind::Values(set) = self.kind(concept) else { return None };
        let set = &self.values[set as usize];
        Some(if concept.is_negative() { set.not() } else { set.clone() })
    }
}
