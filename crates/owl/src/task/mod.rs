//! What an engine for axioms is asked, and what it answers.

mod account;
mod data;
mod gap;
mod question;
mod signature;

use crate::{Factory, Node, Ontology};
use roaring::RoaringBitmap;
use surnia_tables::Cancellation;
use surnia_tables::{Graph, Lists, Partition, TermId};

pub use account::{Matter, Method, Open, Settled};
pub use data::{datum, value_set};
pub use gap::{GIVEN_UP, Gap, GapKind};
pub use question::{Located, Location, Question, Theory};
pub use signature::Signature;

/// How the IRI of an entity starts that was made up for a question.
pub const FRESH: &str = "urn:surnia:fresh:";

/// The index of `owl:Thing` in [`Task::classes`].
pub const THING: u32 = 0;
/// The index of `owl:Nothing` in [`Task::classes`].
pub const NOTHING: u32 = 1;

/// An ontology, and what is to be found out about it besides whether it is consistent.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The nodes and the terms.
    pub factory: &'a Factory,
    /// The logical axioms.
    pub axioms: &'a [Node],
    /// The plain assertions, as in [`Ontology::assertions`].
    pub assertions: &'a Graph,
    /// Every individual, those of `classes` and `questions` included.
    pub individuals: &'a RoaringBitmap,
    /// The class expressions to be classified, each once. The first two are `owl:Thing` and `owl:Nothing`.
    pub classes: &'a [Node],
    /// The classes from this index on are probes: they need only be compared with each other and with `owl:Nothing`,
    /// and no individual need be given one as a type. Without probes it is the length of `classes`.
    pub apart: usize,
    /// Pairs of class expressions. Is the first a subclass of the second?
    pub questions: &'a [(Node, Node)],
    /// What is wanted about the individuals.
    pub facts: Facts,
    /// Is told the number of steps done, and of those in all.
    pub progress: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    /// Is asked often whether to give up. The rest is then [`Answer::open`].
    pub cancellation: &'a Cancellation,
}

/// What is wanted about the individuals. Each wants more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Facts {
    /// Nothing, and the assertions are known to be consistent with the axioms.
    Consistent,
    /// Whether the assertions are consistent with the axioms.
    Consistency,
    /// Their types.
    Types,
    /// Their types, equalities and property assertions.
    All,
}

/// What an engine found. All of it is entailed, and without a gap nothing else is.
#[derive(Clone, Default)]
pub struct Answer {
    /// Why the ontology is inconsistent, if it was found to be. The rest is then empty.
    pub conflict: Option<Conflict>,
    /// Why something may be missing.
    pub gaps: Vec<Gap>,
    /// For each of [`Task::classes`], some of its superclasses. The others are theirs, and those of `owl:Thing`.
    pub superclasses: Lists<u32>,
    /// For each question, whether it was shown to hold.
    pub holds: Vec<bool>,
    /// The individuals, by their types.
    pub groups: Vec<Group>,
    /// The individuals that are equal.
    pub equal: Partition,
    /// Property assertions. The rest follow from these and the asserted ones by the axioms about properties.
    pub relations: Graph,
    /// Values that no literal of the input has. Until [`intern_new_values`](Self::intern_new_values), the ids that
    /// follow the dictionary's last one stand for them, in this order.
    pub new_values: Vec<surnia_datatypes::ranges::Datum>,
    /// The number of satisfiability tests that were run.
    pub tests: u64,
    /// The questions that were given up. With any, there is the gap [`GIVEN_UP`].
    pub open: Vec<Open>,
    /// How the others were settled.
    pub settled: Settled,
}

impl Answer {
    /// Takes in what another answer says about other individuals or other matters.
    pub fn add_facts(&mut self, other: Self) {
        self.groups.extend(other.groups);
        for (first, all) in other.equal.sets() {
            for &name in all {
                self.equal.join(first, name);
            }
        }
        self.relations.add(&other.relations);
        self.open.extend(other.open);
        for (method, matter, count) in other.settled.iter() {
            self.settled.add(method, matter, count);
        }
    }
}

/// Individuals with the same types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// The individuals.
    pub members: Vec<TermId>,
    /// Some of their types, as indexes of [`Task::classes`]. The others are superclasses of these.
    pub types: Vec<u32>,
}

/// Where an inconsistency shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// There is no model, and no one individual is known to be the cause.
    Anywhere,
    /// This individual is in `owl:Nothing`.
    Individual(TermId),
    /// These are both equal and different.
    Different(TermId, TermId),
}

/// The logical axioms of an ontology that are not in its tables.
pub fn logical_axioms(ontology: &Ontology) -> Vec<Node> {
    ontology.axioms.iter().map(|axiom| axiom.body).filter(|body| body.tag().is_logical_axiom()).collect()
}
