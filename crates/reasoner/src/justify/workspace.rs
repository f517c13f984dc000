//! A goal and some axioms in a factory of their own, so that no question pays for the size of the ontology.

use crate::{Engine, Solver, Thresholds, Work};
use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_owl::{Copier, Factory, Node};
use surnia_profile::{Convention, Locality, Modules};
use surnia_tables::Cancellation;
use surnia_tables::{Graph, TermId, Triple};

use super::hitting_set::{Found, Outcome};
use super::shrink::shrink;
use super::{Answer, Goal, Item, add_effort, premise_of};

/// The nearest so many axioms are tried first, and then four times as many each time.
const FIRST_TRY: usize = 64;
/// So many of the premise's individuals are named for its rules, besides those of the goal.
const NAMED: usize = 16;

/// Which engines look for a justification. Those of [`Full`](Self::Full) then see to it that it is minimal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// The EL engine, whose yes is right on any input, and whose time is polynomial.
    Quick,
    /// Those that were chosen.
    Full,
}

pub(super) struct Workspace<'a> {
    pub work: Work,
    factory: Factory,
    engine: Option<Engine>,
    cancellation: &'a Cancellation,
    thresholds: Thresholds,
    goal: Goal,
    seeds: Vec<Node>,
    /// Individuals that rules range over, whether or not an axiom names them.
    named: RoaringBitmap,
    /// The axioms by position, as the premise has them and as they are here.
    items: Vec<Item>,
    nodes: Vec<Node>,
    modules: Modules,
    /// For each module that was asked about, in the order of its positions.
    answers: HashMap<Vec<u32>, (Answer, Effort)>,
}

impl<'a> Workspace<'a> {
    /// It takes over the solver's choice of engine and its limit.
    pub fn new(goal: &Goal, axioms: &[Node], rows: &[Triple], solver: &Solver<'a>) -> Self {
        let mut factory = Factory::default();
        let engine = solver.engine;
        let cancellation = solver.cancellation;
        let mut copier = Copier::new(solver.factory, &mut factory);
        let goal = match goal {
            Goal::Axioms(axioms) => Goal::Axioms(axioms.iter().map(|&axiom| copier.node(axiom)).collect()),
            Goal::Inconsistency => Goal::Inconsistency,
        };
        let copied_rows: Vec<_> = rows.iter().map(|row| row.map(|term| copier.term(term))).collect();
        let copied_axioms: Vec<_> = axioms.iter().map(|&axiom| copier.node(axiom)).collect();
        let individuals =
            solver.premise.signature.individuals.iter().take(if solver.premise.has_rules() { NAMED } else { 0 });
        let mut named: RoaringBitmap = individuals.map(|one| copier.term(TermId(one)).0).collect();
        named.extend(goal.individuals(&factory).into_iter().filter(|&one| {
            let own = solver.factory.dictionary.find(factory.dictionary.text(TermId(one)));
            own.is_some_and(|own| solver.premise.signature.individuals.contains(own.0))
        }));
        let nodes: Vec<_> = copied_rows.into_iter().map(|row| factory.assertion(row)).chain(copied_axioms).collect();
        let items = rows.iter().copied().map(Item::Row).chain(axioms.iter().copied().map(Item::Axiom)).collect();
        let seeds = goal.signature(&factory);
        let modules = Modules::new(&nodes, &factory, Convention::Exact);
        Self {
            work: Work::default(),
            factory,
            engine,
            cancellation,
            thresholds: solver.thresholds,
            goal,
            seeds,
            named,
            items,
            nodes,
            modules,
            answers: HashMap::new(),
        }
    }

    /// One justification without some axioms.
    pub fn find(&mut self, removed: &[Item], effort: Effort) -> Outcome {
        let left = (0..self.items.len() as u32).filter(|&position| !removed.contains(&self.items[position as usize]));
        let all = self.modules.extract_from(&Vec::from_iter(left), &self.seeds, Locality::Star);
        let mut size = FIRST_TRY;
        let mut positions = loop {
            let mut positions = all[..size.min(all.len())].to_vec();
            match self.ask(&mut positions, effort) {
                Answer::Yes => break positions,
                _ if self.is_over() => return Outcome::GivenUp,
                _ if size < all.len() => size *= 4,
                Answer::No => return Outcome::NotEntailed,
                Answer::Unknown => return Outcome::Unknown,
            }
        };
        positions = shrink(positions, usize::MAX, 0, |rest| self.ask(rest, effort) == Answer::Yes);
        // What one engine needs, another may not. Most of these answers are known.
        let mut is_minimal = true;
        positions = shrink(positions, 1, 0, |rest| {
            let answer = self.ask(rest, Effort::Full);
            is_minimal &= answer != Answer::Unknown;
            answer == Answer::Yes
        });
        let is_inconsistent = self.solve(&positions, &Goal::Inconsistency, self.engine) == Answer::Yes;
        let engine =
            self.engine.unwrap_or_else(|| match self.solve(&positions, &self.goal.clone(), Some(Engine::El)) {
                Answer::Yes => Engine::El,
                _ => Engine::Tableau,
            });
        let items = positions.into_iter().map(|position| self.items[position as usize]).collect();
        Outcome::Found(Found { items, is_minimal, is_inconsistent, engine })
    }

    fn is_over(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    /// Cuts some axioms down to their module, which entails the goal just if they do, and asks about that.
    fn ask(&mut self, positions: &mut Vec<u32>, effort: Effort) -> Answer {
        if self.is_over() {
            return Answer::Unknown;
        }
        let mut module = self.modules.extract_from(positions, &self.seeds, Locality::Star);
        module.sort_unstable();
        positions.retain(|position| module.binary_search(position).is_ok());
        match self.answers.get(&module) {
            Some(&(answer, spent)) if answer != Answer::Unknown || spent >= effort => answer,
            _ => {
                let engine = if effort == Effort::Quick { Some(Engine::El) } else { self.engine };
                let answer = self.solve(&module, &self.goal.clone(), engine);
                self.answers.insert(module, (answer, effort));
                answer
            }
        }
    }

    fn solve(&mut self, positions: &[u32], goal: &Goal, engine: Option<Engine>) -> Answer {
        let axioms = positions.iter().map(|&position| self.nodes[position as usize]);
        let mut premise = premise_of(axioms, Graph::default(), &self.factory);
        if premise.has_rules() {
            premise.signature.individuals |= &self.named;
        }
        let mut solver = Solver {
            engine,
            cancellation: self.cancellation,
            thresholds: self.thresholds,
            ..Solver::new(&mut self.factory, &premise)
        };
        let answer = goal.ask(&mut solver).unwrap_or(Answer::Yes);
        add_effort(&mut self.work, &solver.work);
        answer
    }
}
