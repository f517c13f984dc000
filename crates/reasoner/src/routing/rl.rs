//! A task for the rule engine, which reads axioms as their triples.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use surnia_owl::task::{Answer, Conflict, Facts, GIVEN_UP, Gap, GapKind, Group};
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::{SUB_CLASS_OF, TYPE};
use surnia_tables::{Cancellation, Graph, Lists, TermId, uncancelled};

use crate::closure::{Addition, Outcome, Request, by_rules};
use crate::expressions::Expressions;
use crate::routing::Ask;
use crate::{Engine, Goal, Inconsistent, Kind, Solver};

pub(crate) const RULES_ONLY: Gap =
    Gap::new(GapKind::RulesOnly, "only the OWL 2 RL rules were applied, so other entailments may be missing");
pub(crate) const UNCOMPARED: Gap = Gap::new(GapKind::Literals, "the rules equate literals whose values are unknown");

impl<'a> Solver<'a> {
    /// The first clashes that the rules find in a premise that is known to be inconsistent. Nothing cancels that.
    pub fn clashes(&mut self, enough: usize) -> Outcome {
        self.closure(uncancelled(), &[], enough)
    }

    /// The token that stops the rules. Few assertions get to them when the tableau has given up or has gaps, and the
    /// rules may then still save the answer.
    pub(super) fn stops_rules(&self) -> &'a Cancellation {
        if self.engine == Some(Engine::Rl) || self.has_many_assertions() { self.cancellation } else { uncancelled() }
    }

    /// What the rules make of the premise, without its annotations. The stated facts count as inferred too.
    pub(super) fn closure(&mut self, cancellation: &Cancellation, kinds: &[Kind], enough_clashes: usize) -> Outcome {
        if self.premise.has_rules() {
            self.applied();
        }
        let logical = self.premise.with_conclusions().logical();
        let goal = &Goal::Entailed(kinds.iter().copied().collect());
        let request = Request {
            premise: Some(&logical),
            enough_clashes: Some(enough_clashes),
            cancellation,
            ..Request::new(goal)
        };
        by_rules(self.factory, &Graph::default(), request, Addition::default())
    }

    /// Decides consistency and gives the types that were asked for, if the rules are complete for that. If they are
    /// cancelled, the work says so.
    pub(crate) fn facts_by_rules(&mut self, ask: Ask<'_>) -> Result<Option<Vec<Group>>, Inconsistent> {
        let classes = &ask.classes[..ask.classes.len() - ask.probes];
        let is_covered = match ask.facts {
            Facts::Consistency => true,
            Facts::Types => classes.iter().all(|class| class.tag() == Tag::Class),
            Facts::Consistent | Facts::All => false,
        };
        if !is_covered || self.engine.is_some() || !ask.axioms.is_empty() {
            return Ok(None);
        }
        if !self.premise.coverage(self.factory).by_rules {
            return Ok(None);
        }
        let answer = self.answer_of_rules(Ask { classes, facts: ask.facts, ..Ask::default() }, &[Kind::Types]);
        if answer.gaps.contains(&UNCOMPARED) {
            return Ok(None);
        }
        self.record(Engine::Rl, Ask::default(), answer).map(|answer| Some(answer.groups))
    }

    /// What the rules alone can tell.
    pub(crate) fn by_rules(&mut self, ask: Ask<'_>) -> Answer {
        let mut answer = self.answer_of_rules(ask, &[Kind::Types, Kind::Classes]);
        let is_about_facts = ask.questions.is_empty() && ask.classes.len() == 2 && ask.axioms.is_empty();
        if !is_about_facts || !self.premise.coverage(self.factory).by_rules {
            answer.gaps.push(RULES_ONLY);
        }
        answer
    }

    fn answer_of_rules(&mut self, ask: Ask<'_>, kinds: &[Kind]) -> Answer {
        let mut axioms = ask.axioms.to_vec();
        let mut names = HashMap::new();
        let asked = ask.questions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        for class in ask.classes.iter().copied().chain(asked) {
            names.entry(class).or_insert_with(|| {
                class.term().unwrap_or_else(|| {
                    let name = self.factory.fresh(Tag::Class);
                    axioms.extend(self.factory.make(Tag::EquivalentClasses, &[name, class]));
                    name.term().expect("a class has a name")
                })
            });
        }
        let mut premise = self.premise.with_axioms([&self.premise.axioms[..], &axioms].concat());
        premise.signature.add(axioms, self.factory);
        let cancellation = self.stops_rules();
        let outcome = self.on(&premise).closure(cancellation, kinds, 1);
        if !outcome.clashes.is_empty() {
            return Answer { conflict: Some(Conflict::Anywhere), ..Answer::default() };
        }
        let triples = outcome.inferred;
        let positions: HashMap<TermId, u32> = ask.classes.iter().map(|class| names[class]).zip(0..).collect();
        let edges = triples.pairs(SUB_CLASS_OF).iter();
        let edges: Vec<_> = edges.filter_map(|(sub, sup)| Some((*positions.get(sub)?, *positions.get(sup)?))).collect();
        let is_below = |sub, sup| sub == sup || triples.contains([names[&sub], SUB_CLASS_OF, names[&sup]]);
        let holds = |&(sub, sup): &(Node, Node)| {
            let is_member = |one: Node| one.term().is_some_and(|one| triples.contains([one, TYPE, names[&sup]]));
            let is_instance = matches!(self.factory.open(sub), (Tag::ObjectOneOf, &[one]) if is_member(one));
            is_instance || sup == Node::THING || is_below(sub, sup) || is_below(sub, Node::NOTHING)
        };
        let mut gaps = Vec::new();
        if !outcome.uncompared.is_empty() {
            gaps.push(UNCOMPARED);
        }
        if !outcome.open.is_empty() {
            gaps.push(GIVEN_UP);
        }
        Answer {
            gaps,
            open: outcome.open,
            superclasses: Lists::new(ask.classes.len(), &edges),
            holds: ask.questions.iter().map(holds).collect(),
            groups: if ask.facts >= Facts::Types { self.groups(&triples, &positions) } else { Vec::new() },
            ..Answer::default()
        }
    }

    fn groups(&self, triples: &Graph, positions: &HashMap<TermId, u32>) -> Vec<Group> {
        let classes = triples.classes.iter().filter_map(|(class, members)| Some((*positions.get(class)?, members)));
        let types = classes.flat_map(|(position, members)| members.iter().map(move |member| (member, position)));
        let types = Lists::new(self.factory.dictionary.len(), &types.collect::<Vec<_>>());
        let mut groups = BTreeMap::<&[u32], Vec<TermId>>::new();
        for individual in &self.premise.signature.individuals {
            groups.entry(&types[individual]).or_default().push(TermId(individual));
        }
        groups.into_iter().map(|(types, members)| Group { members, types: types.to_vec() }).collect()
    }
}
