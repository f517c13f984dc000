//! The steps by which the built-in rules and the user's rules lead to a triple.

use std::sync::Arc;

use surnia_owl::task::{Gap, logical_axioms};
use surnia_owl::{Axiom, Factory, Node, Notes, Ontology, Tag};
use surnia_rdf_mapping::{from_rdf_for_reasoning, to_rdf};
use surnia_tables::vocabulary::{NOTHING, SAME_AS, SUB_CLASS_OF, THING};
use surnia_tables::{Graph, TermId, Triple, text};

use super::KnowledgeBase;
use crate::justify::Justification;
use crate::proof::{History, Step, Trace, Tracer};
use crate::rules::{Options, Purpose};
use crate::{Engine, Expressions, Goal};

/// What a rule that concludes false says.
const FALSE: Triple = [THING, SUB_CLASS_OF, NOTHING];

/// What the rules make of a triple.
pub struct Derivation {
    /// The triple.
    pub triple: Triple,
    /// Its steps.
    pub trace: Trace,
    /// The run of the built-in rules that has the steps, which knows their lists and expressions.
    pub tracer: Option<Arc<Tracer>>,
    /// The engine of the steps without a rule.
    pub engine: Engine,
}

/// What a triple says by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TripleMeaning {
    /// This logical axiom.
    Axiom(Node),
    /// A declaration or an annotation.
    NotLogical,
    /// Nothing that OWL 2 DL can say.
    Unmapped,
}

impl Derivation {
    /// Whether the triple is asserted or derived.
    pub fn holds(&self) -> bool {
        self.trace != Trace::NotDerived
    }
}

impl KnowledgeBase {
    /// The term of a triple that is asked about, from its N-Triples form.
    pub fn asked_term(&mut self, term: &str) -> TermId {
        // It may be another spelling of a value, which the rules must see.
        if text::Kind::of(term) == text::Kind::Literal && self.factory().dictionary.find(term).is_none() {
            self.tracer = None;
        }
        self.factory_mut().dictionary.intern_text(term)
    }

    /// How the rules of a goal, and the user's rules, derive a triple from the whole ontology.
    pub fn derive(&mut self, triple: Triple, goal: &Goal) -> Derivation {
        self.prepare();
        if let Some(rules) = self.settings.rules.clone()
            && let Some(derivation) = self.derive_with_rules(&[triple], &goal.with_rules(rules), Purpose::Triples)
        {
            return derivation;
        }
        self.tracer.take_if(|tracer| tracer.goal != *goal);
        if self.tracer.is_none() {
            let asserted = self.sources.triples();
            self.tracer = Some(Arc::new(Tracer::new(self.factory_mut(), &asserted, goal)));
        }
        self.by_tracer(triple, self.tracer.clone().expect("it was just made"))
    }

    /// An annotation can follow from an equality or a value that the rules do not find. Gives the gaps of the search.
    pub fn derive_by_all_engines(&mut self, derivation: &mut Derivation) -> Vec<Gap> {
        let outcome = self.entailed_triples();
        if outcome.inferred.contains(derivation.triple) {
            let step = Step { conclusion: derivation.triple, rule: None, premises: Vec::new(), conditions: Vec::new() };
            derivation.trace = Trace::Derived(vec![step]);
            derivation.engine = outcome.engines.last().copied().unwrap_or(Engine::Rl);
        }
        outcome.gaps.clone()
    }

    /// How the built-in rules derive an assertion from a justification of it. Other axioms have no derivation.
    pub fn derive_from_justification(&mut self, axiom: Node, justification: &Justification) -> Option<Derivation> {
        let factory = self.factory_mut();
        let triple = match factory.open(axiom) {
            (Tag::SameIndividual, &[a, b]) => [a.term()?, SAME_AS, b.term()?],
            _ => factory.row(axiom)?,
        };
        let axioms = justification.axioms.iter().map(|line| Axiom::plain(line.axiom)).collect();
        let (asserted, _) = to_rdf(&Ontology { axioms, ..Ontology::default() }, factory);
        let tracer = Tracer::new(factory, &asserted, &Goal::default());
        Some(self.by_tracer(triple, Arc::new(tracer)))
    }

    fn by_tracer(&self, triple: Triple, tracer: Arc<Tracer>) -> Derivation {
        let trace = tracer.trace(triple, &self.factory().dictionary, &self.settings.cancellation);
        Derivation { triple, trace, tracer: Some(tracer), engine: Engine::Rl }
    }

    /// The steps to the conclusions of the user's rules in a justification, if it has any.
    pub fn derive_conclusions(&mut self, justification: &Justification) -> Option<Derivation> {
        let conclusions = self.conclusions.as_ref()?;
        let is_concluded = |&triple: &Triple| {
            conclusions.triples.contains(triple) || triple == FALSE && !conclusions.violations.is_empty()
        };
        let candidates = justification.axioms.iter().map(|line| triples_of(line.axiom, self.factory()));
        let triples = Vec::from_iter(candidates.filter_map(|triples| triples.into_iter().find(is_concluded)));
        if triples.is_empty() {
            return None;
        }
        let (goal, purpose) = self.rules_for_questions()?;
        self.derive_with_rules(&triples, &goal, purpose)
    }

    /// The steps to those of some triples that a run of the rules gives. The derivation is that of the last.
    fn derive_with_rules(&mut self, triples: &[Triple], goal: &Goal, purpose: Purpose) -> Option<Derivation> {
        let rules = goal.rules()?.all();
        let triple = *triples.last()?;
        let cancellation = &self.settings.cancellation.clone();
        let run = self.run_rules(goal, Options { purpose, keeps_history: true }, |concluded, asserted, factory| {
            let history =
                History { concluded: &concluded, rules, asserted: &asserted, goal: &concluded.goal, cancellation };
            let violation = if triples.contains(&FALSE) { concluded.violations.first() } else { None };
            let wanted = triples.iter().chain(violation.iter().flat_map(|clash| &clash.triples));
            let mut steps = history.steps(&Vec::from_iter(wanted.copied().filter(|&it| history.has(it))), factory);
            if let Some(clash) = violation {
                let rule = Some(clash.rule.clone());
                steps.push(Step { conclusion: FALSE, rule, premises: clash.triples.clone(), conditions: Vec::new() });
            }
            let trace = if !steps.is_empty() {
                Trace::Derived(steps)
            } else if triples.iter().all(|&triple| asserted.contains(triple)) {
                Trace::Asserted
            } else {
                Trace::NotDerived
            };
            let engine = concluded.outcome.engines.last().copied().unwrap_or(Engine::Rl);
            Derivation { triple, trace, tracer: None, engine }
        });
        run.ok()
    }

    /// What a triple says, with the kinds that its terms have here.
    pub fn meaning_of(&mut self, triple: Triple) -> TripleMeaning {
        let kinds = self.kinds();
        let factory = self.factory_mut();
        let mapped = from_rdf_for_reasoning(&Graph::from_iter([triple]), &kinds, factory, &mut Notes::default());
        let assertion = mapped.ontology.assertions.triples().next().map(|row| factory.assertion(row));
        match assertion.or(logical_axioms(&mapped.ontology).pop()) {
            Some(axiom) => TripleMeaning::Axiom(with_constants(axiom, factory)),
            None if mapped.unmapped.is_empty() => TripleMeaning::NotLogical,
            None => TripleMeaning::Unmapped,
        }
    }
}

/// The single triples that map to an axiom.
fn triples_of(axiom: Node, factory: &Factory) -> Vec<Triple> {
    let names: Option<Vec<TermId>> = factory.arguments(axiom).iter().map(|argument| argument.term()).collect();
    match (axiom.tag(), names.as_deref()) {
        (Tag::SubClassOf, Some(&[sub, sup])) => vec![[sub, SUB_CLASS_OF, sup]],
        (Tag::SameIndividual, Some(&[a, b])) => vec![[a, SAME_AS, b], [b, SAME_AS, a]],
        _ => Vec::from_iter(factory.row(axiom)),
    }
}

/// In a question, an anonymous individual stands for any element. Here it is the one that the ontology has.
fn with_constants(axiom: Node, factory: &mut Factory) -> Node {
    let named = |&argument: &Node| match (argument.tag(), argument.term()) {
        (Tag::AnonymousIndividual, Some(term)) => Node::leaf(Tag::NamedIndividual, term),
        _ => argument,
    };
    let arguments: Vec<_> = factory.arguments(axiom).iter().map(named).collect();
    factory.flat(axiom.tag(), &arguments)
}
