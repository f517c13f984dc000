//! What an engine settled, and what it left open.

use std::collections::BTreeMap;

use crate::Node;
use surnia_tables::{TermId, Triple};

/// A question that was given up. Whatever would follow from a yes is open with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Open {
    /// Whether the ontology is consistent.
    Consistency,
    /// Whether the class has further superclasses.
    Superclasses(Node),
    /// Whether the first class is below the second.
    Subclass(Node, Node),
    /// Whether the individual has further types, property assertions or names.
    Facts(TermId),
    /// Whether the individual is in the class.
    Type(TermId, Node),
    /// Whether the individual has further property assertions or names.
    Links(TermId),
    /// Whether the property assertion holds.
    Link(Triple),
}

/// A way to settle something, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    /// The OWL 2 RL rules.
    Rules,
    /// Saturation for OWL 2 EL.
    El,
    /// The tableau's saturation, which makes no choice.
    Contexts,
    /// A lower and an upper bound that meet.
    Bounds,
    /// The tableau's search.
    Search,
}

/// What can be settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Matter {
    /// The superclasses of a class.
    Class,
    /// What was asked about an individual.
    Individual,
    /// A question of yes or no.
    Question,
}

/// How much each method settled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settled(BTreeMap<(Method, Matter), u64>);

impl Settled {
    /// Counts some more.
    pub fn add(&mut self, method: Method, matter: Matter, count: u64) {
        if count > 0 {
            *self.0.entry((method, matter)).or_default() += count;
        }
    }

    /// Takes in another task on the same ontology. What both speak of is not counted twice.
    pub fn join(&mut self, other: &Self) {
        let known: Vec<Matter> = self.0.keys().map(|key| key.1).collect();
        self.0.extend(other.0.iter().filter(|(key, _)| !known.contains(&key.1)));
    }

    /// Forgets one matter.
    pub fn omit(&mut self, matter: Matter) {
        self.0.retain(|key, _| key.1 != matter);
    }

    /// The counts, none of them zero, by method.
    pub fn iter(&self) -> impl Iterator<Item = (Method, Matter, u64)> {
        self.0.iter().map(|(&(method, matter), &count)| (method, matter, count))
    }
}
