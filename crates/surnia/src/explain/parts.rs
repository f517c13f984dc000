//! What an explanation is made of.

use oxigraph::model::{NamedNode, Term, TripleRef};

use crate::{Engine, Ontology};

/// What is to be explained.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// An axiom in Manchester syntax.
    Axiom(&'a str),
    /// Each logical axiom of another ontology. Those with anonymous individuals are taken together.
    Conclusion(&'a Ontology),
    /// That the ontology is inconsistent.
    Inconsistency,
    /// Each unsatisfiable class and property that is a root.
    UnsatisfiableRoots,
    /// Each unsatisfiable class and property, with the roots first.
    Unsatisfiable,
    /// A triple. Its blank nodes are those of the ontology with these labels.
    Triple(TripleRef<'a>),
}

/// Why one claim holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The claim, as an axiom in Manchester syntax or as a triple, with labels.
    pub claim: String,
    /// Whether it holds, or `None` if the gaps of the summary leave that open.
    pub holds: Option<bool>,
    /// For an unsatisfiable entity that is no root, the name of another that it needs.
    pub needs: Option<String>,
    /// Sets of axioms from which it follows, with the shortest first.
    pub justifications: Vec<Justification>,
    /// Whether it is known to have no other justification.
    pub are_all: bool,
    /// The triple, if the question was one.
    pub triple: Option<Statement>,
    /// For a triple or an assertion, how it is derived. The last step concludes it.
    pub steps: Vec<Step>,
}

/// Axioms of the ontology that entail a claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Justification {
    /// The axioms, in the order of an argument. A claim that holds in any ontology needs none.
    pub axioms: Vec<Citation>,
    /// Whether each was shown to be needed. Only an engine's gap or a limit can leave that open.
    pub is_minimal: bool,
    /// Whether they contradict each other, and so entail anything.
    pub is_inconsistent: bool,
}

/// An axiom of the ontology in an argument.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Citation {
    /// The axiom in Manchester syntax, with labels.
    pub text: String,
    /// The axiom in functional syntax.
    pub functional: String,
    /// It goes on from the last axiom before it that is less deep.
    pub depth: usize,
    /// The documents that state it, or `an edit`, or `the rules`.
    pub sources: Vec<String>,
}

/// One step of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// What it concludes.
    pub conclusion: Statement,
    /// The engine that takes it. Without a `rule`, its reasons are the justifications.
    pub engine: Engine,
    /// The rule that it applies, such as `cax-sco`. For the engine `rl` there is none if the steps could not be traced.
    pub rule: Option<String>,
    /// The triples that the rule matched. Each is asserted, or is the conclusion of an earlier step.
    pub premises: Vec<Statement>,
    /// The comparisons, negations and aggregates of a user's rule, each with the values of its variables.
    pub conditions: Vec<String>,
}

/// A triple as rules see it, where a literal can be a subject.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// Its subject, predicate and object.
    pub terms: [Term; 3],
    /// The same with labels, and with a list's elements in brackets.
    pub text: String,
    /// Whether the input states it.
    pub is_asserted: bool,
    /// The documents that do, as far as they are known.
    pub sources: Vec<String>,
}

/// An entity, with the name that a text has for it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Entity {
    /// Its label in single quotes, or else a short name.
    pub name: String,
    /// Its IRI.
    pub iri: NamedNode,
}
