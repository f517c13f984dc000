//! One justification among all the assertions of a scope, which stay in their tables until few are left.

use crate::{Inconsistent, Solver};
use surnia_owl::Node;
use surnia_owl::task::{Conflict, Gap, GapKind};
use surnia_tables::{Graph, Triple};

use super::hitting_set::Outcome;
use super::scope::{Index, Scope};
use super::shrink::shrink;
use super::workspace::{Effort, Workspace};
use super::{Answer, Goal, Item, add_effort, first_assertions, individuals, premise_of};

const LOST: Gap = Gap::new(GapKind::Question, "the engine finds the entailment in the whole, but in none of its parts");

/// If the answer is unknown, the solver's work gets the reasons.
pub(super) fn find(solver: &mut Solver<'_>, index: &Index<'_>, goal: &Goal, removed: &[Item]) -> Outcome {
    if solver.is_over() {
        return Outcome::GivenUp;
    }
    // Rules range over the names of the whole ontology, which a module may lack.
    let Scope { mut axioms, tables } =
        if solver.premise.has_rules() { index.everything() } else { index.scope(goal, solver.factory) };
    axioms.retain(|&axiom| !removed.contains(&Item::Axiom(axiom)));
    let rows = removed.iter().filter_map(|&item| if let Item::Row(row) = item { Some(row) } else { None });
    let scope = Scope { axioms, tables: tables.without(&rows.collect()) };

    let (answer, gaps) = on_the_side(solver, &scope.axioms, scope.tables.clone(), |side| {
        let answer = goal.ask(side).map_err(|inconsistent| culprits(inconsistent, side));
        (answer, std::mem::take(&mut side.work.gaps))
    });
    let seeds = match answer {
        Ok(Answer::No) => return Outcome::NotEntailed,
        Ok(Answer::Unknown) => {
            solver.work.gaps.extend(gaps);
            return Outcome::Unknown;
        }
        Ok(Answer::Yes) => goal.individuals(solver.factory),
        Err(culprits) => culprits,
    };
    let seeds = if seeds.is_empty() { individuals(&scope.axioms, solver.factory) } else { seeds };

    let among = |solver: &mut Solver<'_>, rows: &[Triple]| {
        let mut workspace = Workspace::new(goal, &scope.axioms, rows, solver);
        let outcome = workspace.find(&[], Effort::Full);
        add_effort(&mut solver.work, &workspace.work);
        matches!(outcome, Outcome::Found(_)).then_some(outcome)
    };
    // These sizes of neighbourhoods are tried, before all assertions are halved.
    let nearest = first_assertions(solver);
    let sizes: &[usize] = if seeds.is_empty() { &[] } else { &[nearest / 8, nearest * 4, nearest * 64] };
    let near = sizes.iter().find_map(|&size| {
        let rows = index.neighbours(&scope, &seeds, size, solver.factory);
        among(solver, &rows)
    });
    let found = near.or_else(|| {
        if solver.is_over() {
            return Some(Outcome::GivenUp);
        }
        let rows = index.neighbours(&scope, &seeds, usize::MAX, solver.factory);
        let rows = shrink(rows, usize::MAX, nearest, |rest| {
            let ask = |side: &mut Solver<'_>| goal.ask(side).unwrap_or(Answer::Yes) == Answer::Yes;
            !solver.is_over() && on_the_side(solver, &scope.axioms, rest.iter().copied().collect(), ask)
        });
        among(solver, &rows)
    });
    if found.is_none() && !solver.is_over() {
        solver.work.gaps.push(LOST);
    }
    found.unwrap_or(Outcome::Unknown)
}

/// Asks about another premise.
fn on_the_side<T>(solver: &mut Solver<'_>, axioms: &[Node], rows: Graph, ask: impl FnOnce(&mut Solver<'_>) -> T) -> T {
    let mut premise = premise_of(axioms.iter().copied(), rows, solver.factory);
    if premise.has_rules() {
        premise.signature.individuals |= &solver.premise.signature.individuals;
    }
    let mut side = solver.on(&premise);
    let answer = ask(&mut side);
    let work = side.work;
    add_effort(&mut solver.work, &work);
    answer
}

/// The individuals at which an inconsistency shows, if the engine or the rules can tell.
fn culprits(inconsistent: Inconsistent, solver: &mut Solver<'_>) -> Vec<u32> {
    match inconsistent.conflict {
        Conflict::Individual(one) => vec![one.0],
        Conflict::Different(a, b) => vec![a.0, b.0],
        Conflict::Anywhere => {
            let clashes = solver.clashes(1).clashes;
            let terms = clashes.iter().take(1).flat_map(|clash| &clash.triples).flatten().map(|term| term.0);
            let individuals = &solver.premise.signature.individuals;
            let literals = solver.factory.dictionary.literals();
            terms.filter(|&term| individuals.contains(term) || literals.contains(term)).collect()
        }
    }
}
