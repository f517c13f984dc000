//! A task for the rule engine, which reads axioms as their triples.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use surnia_model::vocabulary::{SUB_CLASS_OF, TYPE};
use surnia_model::{Graph, Lists, TermId};
use surnia_owl::{Factory, Node, Tag};
use surnia_task::{Answer, Conflict, Facts, Gap, Group};

use crate::expressions::Expressions;
use crate::materialize::{Outcome, Request, by_rules};
use crate::solver::Ask;
use crate::{Engine, Goal, Inconsistent, Kind, Premise, Solver};

/// With fewer assertions than this, any engine is quick.
pub(crate) const MANY_ASSERTIONS: u64 = 1000;
const RULES_ONLY: &str = "only the OWL 2 RL rules were applied, so other entailments may be missing";

/// Whether Theorem PR1 of "OWL 2 Profiles" holds of a premise: the rules find every clash and every type.
///
/// They would also apply a key to anonymous individuals, which the Direct Semantics does not.
pub(crate) fn is_for_rules(premise: &Premise, factory: &Factory) -> bool {
    let has_anonymous = !premise.signature.individuals.is_disjoint(factory.dictionary.blanks());
    !(has_anonymous && premise.axioms.iter().any(|axiom| axiom.tag() == Tag::HasKey))
        && surnia_profile::check(&premise.ontology(&[]), factory, 0).rules_are_complete()
}

impl Solver<'_> {
    /// The triples of the premise and of some more axioms, and what the rules make of them.
    pub fn closure(&mut self, axioms: &[Node], kinds: &[Kind], enough_clashes: usize) -> (Graph, Outcome) {
        let (triples, _) = surnia_rdf_mapping::to_rdf(&self.premise.ontology(axioms), self.factory);
        let goal = &Goal::Entailed(kinds.iter().copied().collect());
        let request = Request { enough_clashes: Some(enough_clashes), ..Request::new(goal) };
        let concluded = if self.premise.has_rules() { self.applied().concluded.clone() } else { Graph::default() };
        let outcome = by_rules(&mut self.factory.dictionary, &triples, &concluded, request);
        (triples, outcome)
    }

    /// Settles consistency and gives the types that were asked for, if the rules are the best engine for that.
    pub(crate) fn facts_by_rules(&mut self, ask: Ask<'_>) -> Result<Option<Vec<Group>>, Inconsistent> {
        let classes = &ask.classes[..ask.classes.len() - ask.probes];
        let is_covered = match ask.facts {
            Facts::Consistency => true,
            Facts::Types => classes.iter().all(|class| class.tag() == Tag::Class),
            Facts::Consistent | Facts::All => false,
        };
        let is_worthwhile = self.engine.is_none() && self.premise.assertion_count() >= MANY_ASSERTIONS;
        if !is_covered || !is_worthwhile || !ask.axioms.is_empty() || !is_for_rules(self.premise, self.factory) {
            return Ok(None);
        }
        let answer = self.answer_of_rules(Ask { classes, facts: ask.facts, ..Ask::default() }, &[Kind::Types]);
        if !answer.gaps.is_empty() {
            return Ok(None);
        }
        self.noted(Engine::Rl, Ask::default(), answer).map(|answer| Some(answer.groups))
    }

    /// What the rules alone can tell.
    pub(crate) fn by_rules(&mut self, ask: Ask<'_>) -> Answer {
        let mut answer = self.answer_of_rules(ask, &[Kind::Types, Kind::Classes]);
        let is_about_facts = ask.questions.is_empty() && ask.classes.len() == 2 && ask.axioms.is_empty();
        if !is_about_facts || !is_for_rules(self.premise, self.factory) {
            answer.gaps.push(Gap { node: None, reason: RULES_ONLY });
        }
        answer
    }

    fn answer_of_rules(&mut self, ask: Ask<'_>, kinds: &[Kind]) -> Answer {
        let (mut axioms, mut names) = (ask.axioms.to_vec(), HashMap::new());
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
        let (mut triples, outcome) = self.closure(&axioms, kinds, 1);
        if !outcome.clashes.is_empty() {
            return Answer { conflict: Some(Conflict::Anywhere), ..Answer::default() };
        }
        triples.add(&outcome.inferred);
        let places: HashMap<TermId, u32> = ask.classes.iter().map(|class| names[class]).zip(0..).collect();
        let edges = triples.pairs(SUB_CLASS_OF).iter();
        let edges: Vec<_> = edges.filter_map(|(sub, sup)| Some((*places.get(sub)?, *places.get(sup)?))).collect();
        let is_below = |sub, sup| sub == sup || triples.contains([names[&sub], SUB_CLASS_OF, names[&sup]]);
        let holds = |&(sub, sup): &(Node, Node)| {
            let is_member = |one: Node| one.term().is_some_and(|one| triples.contains([one, TYPE, names[&sup]]));
            let is_instance = matches!(self.factory.open(sub), (Tag::ObjectOneOf, &[one]) if is_member(one));
            is_instance || sup == Node::THING || is_below(sub, sup) || is_below(sub, Node::NOTHING)
        };
        let uncompared = Gap { node: None, reason: "the rules equate literals whose values are unknown" };
        Answer {
            gaps: Vec::from_iter((!outcome.uncompared.is_empty()).then_some(uncompared)),
            superclasses: Lists::new(ask.classes.len(), &edges),
            holds: ask.questions.iter().map(holds).collect(),
            groups: if ask.facts >= Facts::Types { self.groups(&triples, &places) } else { Vec::new() },
            ..Answer::default()
        }
    }

    fn groups(&self, triples: &Graph, places: &HashMap<TermId, u32>) -> Vec<Group> {
        let classes = triples.classes.iter().filter_map(|(class, members)| Some((*places.get(class)?, members)));
        let types = classes.flat_map(|(place, members)| members.iter().map(move |member| (member, place)));
        let types = Lists::new(self.factory.dictionary.len(), &types.collect::<Vec<_>>());
        let mut groups = BTreeMap::<&[u32], Vec<TermId>>::new();
        for individual in &self.premise.signature.individuals {
            groups.entry(&types[individual]).or_default().push(TermId(individual));
        }
        groups.into_iter().map(|(types, members)| Group { members, types: types.to_vec() }).collect()
    }
}
