//! An ontology in normal form.
//!
//! An element is in an atom just if the atom is in its label. Every rule fires on what is in a label, never on what is
//! missing (lazy unfolding), so an axiom costs nothing where its trigger does not hold.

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
    UnknownLiteral,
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

/// An atom that puts [`Concept::MARK`] on the values of a property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Marker {
    pub role: Role,
    pub atom: Concept,
}

/// The assertions. Individuals are indexes in `names`, or later numbers for those that the normal form adds.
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

/// How long an atom, and whatever mentions it, is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Theory,
    /// An [extension](crate::normalise::Extension) has added it.
    Question,
}

/// What a question is about, as concepts of a program.
#[derive(Default)]
pub struct Goals {
    /// For each class, a concept that is equivalent to it.
    pub classes: Vec<Concept>,
    /// For each subsumption, a concept that is satisfiable just if it does not hold.
    pub counterexamples: Vec<Concept>,
    /// Whether they have class expressions that were compiled without absorption.
    pub are_unabsorbed: bool,
}

/// The tables of `implied`, `pairs` and `universals` go by [`Concept::index`].
pub struct Program {
    pub kinds: Vec<Kind>,
    /// The number of the atoms of [`Scope::Theory`], which come first.
    pub theory_atoms: usize,
    /// `A ⊑ B`.
    pub implied: Lists<Concept>,
    /// `A ⊓ B ⊑ C`, as `(B, C)` under `A` and `(A, C)` under `B`, in ascending order.
    pub pairs: Lists<(Concept, Concept)>,
    /// The `B` with `A ⊓ B ⊑ ⊥`, in ascending order.
    pub disjoint: Lists<Concept>,
    /// `A ⊑ ∀r.B`. Property chains are compiled away: only edges count.
    pub universals: Lists<(Role, Concept)>,
    /// By role: what holds at the end of an edge.
    pub ranges: Lists<Concept>,
    /// By role: what holds of an element with an edge to itself.
    pub loops: Lists<Concept>,
    /// By atom: whether an `AtMost` counts it.
    pub counted: Vec<bool>,
    /// By concept: whether it is a nominal, implies one, or implies a disjunction of them.
    pub implies_nominal: Vec<bool>,
    pub roles: Roles,
    pub values: Vec<ValueSet>,
    /// The atoms that stand for one value.
    pub literals: Vec<(Concept, Node)>,
    pub keys: Vec<Key>,
    pub assertions: Assertions,
    /// Whether a concept can name an individual. If not, the assertions have no bearing on classes.
    pub has_nominals: bool,
    /// The nominals that only the question has, each with its individual.
    pub question_nominals: Vec<(u32, Concept)>,
    /// The atoms that questions can see in a label.
    pub observed: Vec<Concept>,
    /// One for each property, if its assertions are wanted.
    pub markers: Vec<Marker>,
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

    /// Whether an extension has added the atom.
    #[inline]
    pub fn is_of_question(&self, concept: Concept) -> bool {
        concept.number() >= self.theory_atoms
    }

    pub fn is_extended(&self) -> bool {
        self.kinds.len() > self.theory_atoms
    }

    #[inline]
    pub fn scope(&self, concepts: &[Concept]) -> Scope {
        if self.is_extended() && concepts.iter().any(|&concept| self.is_of_question(concept)) {
            Scope::Question
        } else {
            Scope::Theory
        }
    }

    pub fn theory_kinds(&self) -> &[Kind] {
        &self.kinds[..self.theory_atoms]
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
                for &(_, result) in pairs[first..].iter().take_while(|pair| pair.0 == item) {
                    found(position, result);
                }
            }
        }
    }

    /// The position of something in the label that refutes the concept in a step or two.
    pub fn refuter(&self, concept: Concept, label: &Label) -> Option<usize> {
        let direct = |concept: Concept| {
            let disjoint = &self.disjoint[concept.index()];
            label.position(!concept).or_else(|| {
                if disjoint.len() <= label.len() * 4 {
                    disjoint.iter().find_map(|&other| label.position(other))
                } else {
                    label.items().iter().position(|item| disjoint.binary_search(item).is_ok())
                }
            })
        };
        direct(concept).or_else(|| self.implied[concept.index()].iter().take(8).find_map(|&next| direct(next)))
    }

    /// Whether a state of the automaton of one of the [`markers`](Self::markers) ends a path of its property.
    pub fn is_final(&self, state: Concept) -> bool {
        state == Concept::MARK || self.implied[state.index()].contains(&Concept::MARK)
    }

    /// The indexes of some classes, each after its told superclasses. The context of a class starts as a copy of that
    /// of a superclass, so this is the order to saturate them in.
    pub fn superclasses_first(&self, classes: &[Concept]) -> Vec<u32> {
        let rank = components(self.implied.len(), |concept| self.implied[concept].iter().map(|above| above.index()));
        let mut order: Vec<u32> = (0..classes.len() as u32).collect();
        order.sort_unstable_by_key(|&class| rank[classes[class as usize].index() as usize]);
        order
    }

    /// Whether the theory has a nominal, be it only in an assertion.
    pub fn names_individuals(&self) -> bool {
        self.theory_kinds().iter().any(|kind| matches!(kind, Kind::Nominal(_)))
    }

    /// By atom: whether a rule or an assertion has its negation.
    pub fn negated_atoms(&self) -> Vec<bool> {
        let of_kinds = self.kinds.iter().flat_map(|kind| match kind {
            Kind::Or(disjuncts) => &disjuncts[..],
            Kind::AtLeast(bound) | Kind::AtMost(bound) => std::slice::from_ref(&bound.filler),
            _ => &[],
        });
        let tables = [&self.implied, &self.ranges, &self.loops].into_iter().flat_map(Lists::iter);
        let of_tables = tables.flat_map(|(_, list)| list);
        let of_pairs = self.pairs.iter().flat_map(|(_, list)| list).flat_map(|(partner, result)| [partner, result]);
        let fillers = self.universals.iter().flat_map(|(_, list)| list).map(|(_, filler)| filler);
        let types = self.assertions.types.iter().map(|(_, class)| class);
        let all = of_kinds.chain(of_tables).chain(of_pairs).chain(fillers).chain(types);
        let mut is_negated = vec![false; self.kinds.len()];
        all.filter(|concept| concept.is_negative()).for_each(|concept| is_negated[concept.number()] = true);
        is_negated
    }

    /// The literal that an atom stands for.
    pub fn literal(&self, atom: Concept) -> Option<Node> {
        self.literals.binary_search_by_key(&atom, |literal| literal.0).ok().map(|index| self.literals[index].1)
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
