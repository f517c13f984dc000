//! Answers a task under SWRL rules by a lower and an upper bound: two ontologies without rules.
//!
//! Take any set of links. The *lower* ontology has the instances of the rules whose property atoms are all in that set,
//! so the rules entail it. The *upper* one also says that there is no other link between names, so no other instance
//! applies, and it entails the rules. Where both give one answer, that is the answer under the rules. The choice of
//! the set decides only whether they do, and up to three are tried.

use std::sync::Arc;

use surnia_owl::task::{Answer, Facts, GIVEN_UP, Gap, Open};
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Graph, TermId, pairs};
use tracing::info;

use super::Applied;
use super::ground::{Fact, Instance, as_axioms};
use super::translate::Reading;
use crate::closure::{Addition, by_rules};
use crate::encoding::facts_among;
use crate::expressions::is_fresh;
use crate::routing::Ask;
use crate::{Engine, Goal, Inconsistent, Kind, Premise, Request, Solver, Work};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};

pub(crate) const BY_CASES: Gap = Gap::of_axiom(
    None,
    "the SWRL rules were applied to all that is entailed, but what follows from them only by cases may be missing",
);
/// The most instances that the tableau gets: of those on known or concluded links, and of all.
const MOST_INSTANCES: usize = 2000;
const MOST_OF_ALL: usize = 300;
const MOST_LINKS: u64 = 10_000;
/// How often the links that instances conclude are added.
const WIDENINGS: usize = 4;

/// The set of links that a pair of bounds is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Links {
    /// Those that are entailed.
    Known,
    /// Also those that an instance concludes.
    Concluded,
    /// Those between any two names.
    All,
}

impl Solver<'_> {
    pub(crate) fn solve_with_rules(&mut self, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        let applied = self.applied();
        let (lower, mut work) = self.solve_bound(&applied.premise, ask);
        let lower = lower.and_then(|lower| {
            let is_yes = ask.is_yes_enough && lower.holds.iter().all(|&holds| holds);
            let is_exact = applied.is_exact && self.is_about_horn_facts(applied, ask);
            work.leaves_consistency_open |= is_yes && !(applied.is_exact && applied.work.gaps.is_empty());
            if is_yes {
                return Ok(lower);
            }
            let (answer, is_complete) = if is_exact || applied.rules.is_empty() {
                (lower, true)
            } else {
                self.between_bounds(applied, ask, lower, &mut work)?
            };
            work.gaps.extend(&applied.work.gaps);
            if !is_complete {
                info!(reason = "no upper bound met the lower one", "SWRL rules may entail more by cases");
                work.gaps.push(BY_CASES);
            }
            work.open.extend(&applied.work.open);
            if !is_complete && self.is_over() && work.open.is_empty() {
                work.gaps.push(GIVEN_UP);
                work.open.push(Open::Consistency);
            }
            Ok(answer)
        });
        self.work.engines.extend(work.engines.iter().chain(&applied.work.engines));
        self.work.tests += work.tests;
        self.work.gaps.extend(work.gaps);
        self.work.open.extend(work.open);
        self.work.settled.join(&work.settled);
        self.work.leaves_consistency_open |= work.leaves_consistency_open;
        lower
    }

    /// Some ontologies without rules, whose models are models of the premise.
    pub(crate) fn strengthened(&mut self, class: Node) -> Vec<Premise> {
        let applied = self.applied();
        let upper = |which| self.bounds_for(applied, which, &[class]).map(|(lower, upper)| upper.unwrap_or(lower));
        [Links::Known, Links::Concluded, Links::All].into_iter().filter_map(upper).collect()
    }

    fn solve_bound(&mut self, premise: &Premise, ask: Ask<'_>) -> (Result<Answer, Inconsistent>, Work) {
        let mut side = self.on(premise);
        let mut answer = side.solve(ask);
        let work = side.work;
        if let Ok(answer) = &mut answer {
            answer.relations.properties.retain(|&property, _| !is_fresh(property, self.factory));
        }
        (answer, work)
    }

    /// Whether no assertion can bear on some expressions. A model of the axioms alone can then be put beside one of the
    /// ontology, and since it has no named individual, the rules still hold.
    fn are_independent(&self, applied: &Applied, nodes: impl IntoIterator<Item = Node>) -> bool {
        applied.premise.assertions_cannot_bear_on(nodes, self.factory)
    }

    /// Whether the least model of a Horn ontology answers all of a task that depends on the assertions.
    fn is_about_horn_facts(&self, applied: &Applied, ask: Ask<'_>) -> bool {
        let is_condition = |class| applied.shape.admits_condition(class, self.factory);
        let is_answered = |&(sub, sup): &(Node, Node)| match self.factory.open(sub) {
            (Tag::ObjectOneOf, [_]) if ask.axioms.is_empty() => is_condition(sup),
            _ => self.are_independent(applied, [sub, sup]),
        };
        let has_hierarchy = ask.classes.len() > 2 || !ask.axioms.is_empty();
        (!has_hierarchy || self.are_independent(applied, ask.classes.iter().chain(ask.axioms).copied()))
            && (ask.facts < Facts::Types
                || ask.classes[..ask.classes.len() - ask.probes].iter().all(|&it| is_condition(it)))
            && ask.questions.iter().all(is_answered)
    }

    /// The best lower bound, and whether an upper one meets it.
    fn between_bounds(
        &mut self,
        applied: &Applied,
        ask: Ask<'_>,
        mut lower: Answer,
        work: &mut Work,
    ) -> Result<(Answer, bool), Inconsistent> {
        let asked = ask.questions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        let mut asked = Vec::from_iter(asked.chain(ask.classes.iter().chain(ask.axioms).copied()));
        let is_independent = self.are_independent(applied, asked.iter().copied());
        if is_independent {
            asked = ask.classes[..if ask.facts >= Facts::Types { ask.classes.len() - ask.probes } else { 0 }].to_vec();
        }
        asked.retain(|node| !node.tag().is_leaf());
        // What an upper bound must answer as the lower one does.
        let check = match ask.facts {
            _ if !is_independent => Ask { facts: ask.facts.max(Facts::Consistency), is_yes_enough: false, ..ask },
            Facts::Consistent => return Ok((lower, true)),
            Facts::Consistency => Ask::default(),
            facts => Ask { classes: ask.classes, probes: ask.probes, facts, ..Ask::default() },
        };
        if !work.gaps.is_empty()
            || !applied.work.open.is_empty()
            || matches!(self.engine, Some(Engine::Rl | Engine::El))
        {
            return Ok((lower, false));
        }
        for which in [Links::Known, Links::Concluded, Links::All] {
            let Some((with_instances, closed)) = self.bounds_for(applied, which, &asked) else { continue };
            if self.is_over() {
                break;
            }
            let mut solve = |solver: &mut Self, premise: &Premise, ask| {
                let (answer, own) = solver.solve_bound(premise, ask);
                work.engines.extend(own.engines);
                work.tests += own.tests;
                answer.map(|answer| if own.gaps.is_empty() { Some(answer) } else { None })
            };
            let upper = closed.as_ref().and_then(|closed| solve(self, closed, check).ok().flatten());
            if upper.as_ref().is_some_and(|upper| self.agree(applied, check, &lower, upper)) {
                return Ok((lower, true));
            }
            if with_instances.axioms.len() > applied.premise.axioms.len() {
                let facts = ask.facts.max(Facts::Consistency);
                let Some(better) = solve(self, &with_instances, Ask { facts, ..ask })? else {
                    return Ok((lower, false));
                };
                lower = better;
            }
            let is_yes = ask.is_yes_enough && lower.holds.iter().all(|&holds| holds);
            work.leaves_consistency_open |= is_yes;
            if is_yes || closed.is_none() || upper.is_some_and(|upper| self.agree(applied, check, &lower, &upper)) {
                return Ok((lower, true));
            }
        }
        Ok((lower, false))
    }

    /// The lower ontology, and the upper one unless it is the same. None if they are too large, or nothing new.
    ///
    /// `asked` are the expressions that a counterexample may add to a named individual.
    fn bounds_for(&mut self, applied: &Applied, which: Links, asked: &[Node]) -> Option<(Premise, Option<Premise>)> {
        let mut links = applied.facts.clone();
        let most = if which == Links::All { MOST_OF_ALL } else { MOST_INSTANCES };
        if which == Links::All {
            let named = &applied.vocabulary.named;
            let literals = applied.literals(&[], asked, self.factory);
            for (property, is_data) in applied.read_properties(self.factory) {
                let objects = if is_data { &literals } else { named };
                if named.len() * objects.len() > MOST_LINKS {
                    return None;
                }
                let all = named.iter().flat_map(|a| objects.iter().map(move |b| (TermId(a), TermId(b))));
                links.add_pairs(property, Arc::new(pairs::sorted(all.collect())));
            }
        }
        let mut instances = applied.instances(&applied.rules, Reading::Links, &links, most, self.factory)?;
        let widenings = if which == Links::Concluded { WIDENINGS } else { 0 };
        for round in 0..widenings {
            let concluded: Graph = concluded_links(&instances).filter(|&link| !links.contains(link)).collect();
            if concluded.is_empty() {
                if round == 0 {
                    return None;
                }
                break;
            }
            links.add(&concluded);
            links.add(&self.links_by_rules(applied, &links, &Graph::default()));
            instances = applied.instances(&applied.rules, Reading::Links, &links, most, self.factory)?;
        }

        let axioms = [applied.premise.axioms.clone(), as_axioms(&instances, self.factory)?].concat();
        let concludes_value = |fact: &Fact| {
            let [_, predicate, object] = fact.triple;
            predicate == SAME_AS
                || predicate == TYPE && is_fresh(object, self.factory)
                || self.factory.dictionary.literals().contains(object.0)
        };
        // Unless something can give a named individual a further value, there is a model in which it has none.
        let moves_values = applied.shape.moves_values
            || !asked.is_empty()
            || instances.iter().flat_map(|it| &it.head).any(concludes_value)
            || instances.iter().any(Instance::reads_difference);
        let literals = moves_values.then(|| applied.literals(&instances, asked, self.factory));
        let (closing, assertions) = applied.closure_axioms(&links, literals.as_ref(), self.factory)?;
        let upper = (!closing.is_empty()).then(|| {
            let mut upper = applied.premise.with_axioms([&axioms[..], &closing].concat());
            upper.assertions.add(&assertions);
            upper
        });
        Some((applied.premise.with_axioms(axioms), upper))
    }

    /// The links and equalities that the built-in rules derive. Bounds are compared by them, so this is never cancelled.
    fn links_by_rules(&mut self, applied: &Applied, facts: &Graph, seeds: &Graph) -> Graph {
        let goal = &Goal::Entailed([Kind::Relations, Kind::Values, Kind::SameAs].into());
        let logical = applied.premise.logical();
        let mut all = facts_among(facts, &self.factory.dictionary);
        all.add(seeds);
        let request = Request { premise: Some(&logical), ..Request::new(goal) };
        by_rules(self.factory, facts, request, Addition { seeds: Some(&all), ..Addition::default() }).inferred
    }

    /// All that the lower answer says, the upper one says too. So they agree if they say equally much.
    fn agree(&mut self, applied: &Applied, ask: Ask<'_>, lower: &Answer, upper: &Answer) -> bool {
        let has_classes = ask.classes.len() > 2;
        let same_links = |solver: &mut Self| {
            let [lower, upper] = [lower, upper].map(|answer| {
                let links = crate::routing::materialize::links(answer, &solver.factory.dictionary);
                solver.links_by_rules(applied, &applied.facts, &links)
            });
            upper.without(&lower).is_empty()
        };
        (ask.questions.is_empty() || lower.holds == upper.holds)
            && (!has_classes || inclusions(lower, ask) == inclusions(upper, ask))
            && (ask.facts < Facts::All || same_links(self))
    }
}

fn concluded_links(instances: &[Instance]) -> impl Iterator<Item = surnia_tables::Triple> {
    instances
        .iter()
        .flat_map(|it| &it.head)
        .map(|fact| fact.triple)
        .filter(|it| ![TYPE, DIFFERENT_FROM].contains(&it[1]))
}

/// The number of empty classes, of the inclusions of the others, and of the individuals' types.
fn inclusions(answer: &Answer, ask: Ask<'_>) -> [u64; 3] {
    let count = ask.classes.len();
    let apart = count - ask.probes;
    let groups = if ask.facts >= Facts::Types { &answer.groups[..] } else { &[] };
    let mut above = answer.superclasses.clone();
    for group in groups {
        above.push(group.types.iter().copied());
    }
    let taxonomy = Taxonomy::new(&above);
    let mut totals = [0; 3];
    for (position, (&node, higher)) in taxonomy.nodes.iter().zip(taxonomy.ancestors(taxonomy.nodes.clone())).enumerate()
    {
        let side = if (apart..count).contains(&position) { apart..count } else { 0..apart };
        let positions = higher.into_iter().chain([node]).flat_map(|node| &taxonomy.members[node]);
        let found = positions.filter(|&&it| side.contains(&(it as usize))).count() as u64;
        match position.checked_sub(count) {
            None if node == BOTTOM => totals[0] += 1,
            None => totals[1] += found,
            // An individual that no group lists has the types of `owl:Thing`.
            Some(group) => {
                let of_thing = taxonomy.members[taxonomy.nodes[0]].iter().filter(|&&it| (it as usize) < apart).count();
                totals[2] += (found - of_thing as u64) * groups[group].members.len() as u64;
            }
        }
    }
    totals
}
