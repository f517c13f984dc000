//! Justifications, with the solver as a black box.
//!
//! 1. The goal's locality module holds all of its justifications.
//! 2. That module and the assertions near the goal's individuals are copied to a small `workspace`, in which a question
//!    costs microseconds. Most searches end there, and several goals are searched at once.
//! 3. If assertions were left out and more is wanted, `whole` asks about all of them, and narrows them down.
//!
//! One justification is found by expansion and contraction (`shrink`), and further ones by `hitting_set`.

mod hitting_set;
mod neighbours;
mod outline;
mod scope;
mod shrink;
mod whole;
mod workspace;

use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Engine, Premise, Solver, Work};
use rayon::prelude::*;
use surnia_owl::task::GIVEN_UP;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_tables::vocabulary::{BOTTOM_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, NOTHING};
use surnia_tables::{Graph, Triple};

use self::hitting_set::{Found, Search};
use self::scope::Index;
use self::workspace::{Effort, Workspace};

/// What is to be explained.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// That the ontology has no model.
    Inconsistency,
    /// That it entails all of some logical axioms, as [`Solver::entails`] reads them.
    Axioms(Vec<Node>),
}

/// What was found for a goal.
#[derive(Clone, Debug)]
pub struct Justified {
    /// The justifications, with the shortest first.
    pub justifications: Vec<Justification>,
    /// Whether there is known to be no other. With none, the goal is then not entailed. If this is false and fewer
    /// were found than wanted, the solver's work has gaps.
    pub are_all: bool,
}

/// Axioms of the premise that entail a goal.
#[derive(Clone, Debug)]
pub struct Justification {
    /// The axioms, in the order of an argument.
    pub axioms: Vec<Line>,
    /// Whether each was shown to be needed. Only an engine's gap or the limit can leave that open.
    pub is_minimal: bool,
    /// Whether they contradict each other, and so entail anything.
    pub is_inconsistent: bool,
    /// The cheapest engine that finds the goal to follow from them, or the one that was forced.
    pub engine: Engine,
}

/// An axiom in an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// Its body. An assertion from the tables has been given a node.
    pub axiom: Node,
    /// It goes on from the last line before it that is less deep.
    pub depth: u32,
}

/// An axiom of the premise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    Axiom(Node),
    Row(Triple),
}

/// Whether some axioms entail a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Yes,
    No,
    Unknown,
}

/// Up to `most` justifications for each goal, from the solver's premise and by its choice of engine.
pub fn justify(solver: &mut Solver<'_>, goals: &[Goal], most: usize) -> Vec<Justified> {
    let _phase = tracing::info_span!("justify", goals = goals.len()).entered();
    let index = Index::new(solver.premise, solver.factory);
    let factory = &*solver.factory;
    let engine = solver.engine;
    let progress = solver.progress;
    let done = AtomicU64::new(0);
    let nearest = first_assertions(solver);
    let near = |goal: &Goal| {
        if solver.is_over() {
            return (Search::new(most), false, Work::default());
        }
        let scope = index.scope(goal, factory);
        let is_whole = scope.tables.len() <= 2 * nearest as u64;
        let rows = match goal.individuals(factory) {
            seeds if seeds.is_empty() && !is_whole => Vec::new(),
            seeds => index.neighbours(&scope, &seeds, if is_whole { usize::MAX } else { nearest }, factory),
        };
        let mut workspace = Workspace::new(goal, &scope.axioms, &rows, solver);
        let mut search = Search::new(most);
        if engine.is_none() {
            search.run(|removed| workspace.find(removed, Effort::Quick));
        }
        let are_all =
            search.run(|removed| workspace.find(removed, Effort::Full)) && is_whole && !solver.premise.has_rules();
        if let Some(report) = progress {
            report(done.fetch_add(1, Ordering::Relaxed) + 1, goals.len() as u64);
        }
        (search, are_all, workspace.work)
    };
    let searches: Vec<_> = goals.par_iter().with_max_len(1).map(near).collect();
    let finish = |(goal, (mut search, are_all, work)): (&Goal, (Search, bool, Work))| {
        add_effort(&mut solver.work, &work);
        let are_all = are_all || search.run(|removed| whole::find(solver, &index, goal, removed));
        let is_whole = (are_all || search.found.len() >= most) && search.found.iter().all(|found| found.is_minimal);
        if !is_whole && solver.is_over() {
            solver.work.gaps.push(GIVEN_UP);
        }
        search.found.sort_by_key(|found| found.items.len());
        let outlined = |Found { items, is_minimal, is_inconsistent, engine }| {
            let axioms: Vec<_> = items.into_iter().map(|item: Item| item.node(solver.factory)).collect();
            Justification { axioms: outline::lines(goal, &axioms, solver.factory), is_minimal, is_inconsistent, engine }
        };
        Justified { justifications: search.found.into_iter().map(outlined).collect(), are_all }
    };
    goals.iter().zip(searches).map(finish).collect()
}

/// So many assertions from the tables go into the first workspace. If there are no more than twice that, all do.
fn first_assertions(solver: &Solver<'_>) -> usize {
    solver.thresholds.assertions_near_a_claim.min(u64::from(u32::MAX)) as usize
}

/// A premise of some logical axioms and plain assertions.
pub fn premise_of(axioms: impl IntoIterator<Item = Node>, assertions: Graph, factory: &Factory) -> Premise {
    let axioms = axioms.into_iter().map(Axiom::plain).collect();
    Premise::of([&Ontology { axioms, assertions, ..Ontology::default() }], factory)
}

/// The gaps of a search on the side are left out: they say nothing about the result.
fn add_effort(work: &mut Work, more: &Work) {
    work.engines.extend(&more.engines);
    work.tests += more.tests;
}

impl Goal {
    /// That a class has no instance, or a property no link.
    pub fn emptiness(entity: Node, factory: &mut Factory) -> Self {
        let (tag, bottom) = match entity.tag() {
            Tag::ObjectProperty => (Tag::SubObjectPropertyOf, BOTTOM_OBJECT_PROPERTY),
            Tag::DataProperty => (Tag::SubDataPropertyOf, BOTTOM_DATA_PROPERTY),
            _ => (Tag::SubClassOf, NOTHING),
        };
        Self::Axioms(vec![
            factory.make(tag, &[entity, Node::leaf(entity.tag(), bottom)]).expect("they are of one kind"),
        ])
    }

    /// The axioms that are to be entailed.
    pub fn axioms(&self) -> &[Node] {
        match self {
            Self::Inconsistency => &[],
            Self::Axioms(axioms) => axioms,
        }
    }

    fn signature(&self, factory: &Factory) -> Vec<Node> {
        leaves(self.axioms(), factory)
    }

    fn individuals(&self, factory: &Factory) -> Vec<u32> {
        individuals(self.axioms(), factory)
    }

    /// Whether the premise entails it. The solver must be fresh, since any gap in its work makes a no unknown.
    fn ask(&self, solver: &mut Solver<'_>) -> Result<Answer, crate::Inconsistent> {
        if let Self::Axioms(axioms) = self {
            let found = solver.entails(axioms)?;
            if found.failed.is_empty() && found.unasked.is_empty() {
                return Ok(Answer::Yes);
            }
            if found.failed.is_empty() {
                solver.work.gaps.extend(found.unasked);
            }
        } else {
            solver.check_consistency()?;
        }
        Ok(if solver.work.gaps.is_empty() { Answer::No } else { Answer::Unknown })
    }
}

impl Item {
    fn node(self, factory: &mut Factory) -> Node {
        match self {
            Self::Axiom(node) => node,
            Self::Row(triple) => factory.assertion(triple),
        }
    }
}

fn leaves(nodes: &[Node], factory: &Factory) -> Vec<Node> {
    let mut leaves = Vec::new();
    for &node in nodes {
        factory.for_each_leaf(node, &mut |leaf| leaves.push(leaf));
    }
    leaves
}

fn individuals(nodes: &[Node], factory: &Factory) -> Vec<u32> {
    let is_individual = |leaf: &Node| matches!(leaf.tag(), Tag::NamedIndividual | Tag::AnonymousIndividual);
    leaves(nodes, factory).into_iter().filter(is_individual).filter_map(|leaf| Some(leaf.term()?.0)).collect()
}
