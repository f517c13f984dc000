//! What a saturation is asked for, and what it gives.

use std::collections::BTreeMap;
use std::sync::Arc;

use surnia_tables::{Cancellation, Graph, TermId};

use crate::{BrokenList, Clash, LiteralValues, Saturation};

/// How to saturate.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// Which of the differences between literals the closure must list.
    pub differences: Differences,
    /// Whether the closure must list `x owl:sameAs x` for each term, and not only for those with a second name.
    pub reflexive_equality: bool,
    /// The number of clashes after which no more are looked for, if there is one.
    pub max_clashes: Option<usize>,
    /// Is called with the number of facts derived so far.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
    /// Stops the rules. Whoever gives one must look at [`Closure::is_cancelled`].
    pub cancellation: Option<&'a Cancellation>,
    /// Whether the closure is to keep its [`saturation`](Closure::saturation).
    pub is_resumable: bool,
}

/// Any two literals with different values are `owl:differentFrom` each other. Those facts are too many to list
/// unasked. Their consequences are in the closure whatever is chosen here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Differences {
    /// The closure need not list any.
    #[default]
    None,
    /// It lists those whose subject is also named by an IRI or a blank node, which are those that RDF can state.
    OfNames,
    /// It lists all.
    All,
}

/// The closure of a graph, in generalised triples.
pub struct Closure {
    /// The facts, asserted ones too. Of terms that are equal, only the one with the lowest id stands here.
    pub facts: Graph,
    /// For each term of `facts` that is equal to others, all those terms in order, itself first.
    pub equal: BTreeMap<TermId, Vec<TermId>>,
    /// The matches of rules that conclude false.
    pub clashes: Vec<Clash>,
    /// The lists that a rule needed and could not read. Their axioms may have had no effect.
    pub broken_lists: Vec<BrokenList>,
    /// What is known about the values of the literals.
    pub values: Arc<LiteralValues>,
    /// Whether rules needed more differences between literals than the engine lists, so that facts may be missing.
    pub differences_cut_short: bool,
    /// Whether the rules were stopped. The facts and the clashes are then sound, and any may be missing.
    pub is_cancelled: bool,
    /// The state to go on from, if the options asked for it and the rules were not stopped.
    pub saturation: Option<Box<Saturation>>,
}
