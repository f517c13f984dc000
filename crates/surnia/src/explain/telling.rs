//! From nodes and terms to names and sources.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use oxigraph::model::NamedNode;
use surnia_functional::Renderer;
use surnia_owl::{Axiom, Factory, Node, Prefixes, Tag};
use surnia_reasoner::justify::{Goal, Line};
use surnia_reasoner::proof::{Trace, Tracer};
use surnia_tables::text::Kind;
use surnia_tables::{TermId, Triple, vocabulary};

use super::triple::Derivation;
use super::{Citation, Claim, Entity, Explanation, Justification, Statement, Step, sources};
use crate::conclusions::render_condition;
use crate::{Engine, Ontology};

struct Teller<'a> {
    factory: &'a Factory,
    name: &'a dyn Fn(Node) -> String,
    axiom_sources: HashMap<Node, Vec<String>>,
    triple_sources: HashMap<Triple, Vec<String>>,
    /// The leaves that were named so far.
    named: BTreeSet<Node>,
}

pub(super) fn tell(ontology: &mut Ontology, claims: &[Claim], is_complete: bool) -> (Vec<Explanation>, Vec<Entity>) {
    let cited = claims.iter().flat_map(|claim| &claim.found.justifications).flat_map(|it| &it.axioms);
    let axiom_sources = sources::of_axioms(ontology, &cited.map(|line| line.axiom).collect());
    let derivations = claims.iter().filter_map(|claim| claim.derivation.as_ref()).filter(|it| it.tracer.is_none());
    let triple_sources = sources::of_triples(&ontology.closure.documents, &derivations.flat_map(asserted).collect());
    ontology.with_names(|name| {
        let factory = ontology.factory();
        let mut teller = Teller { factory, name, axiom_sources, triple_sources, named: BTreeSet::new() };
        let told =
            claims.iter().map(|claim| teller.explanation(claim, ontology.tracer.as_ref(), is_complete)).collect();
        let entity = |&leaf: &Node| {
            let iri = factory.iri_of(leaf).filter(|iri| !vocabulary::is_reserved(iri))?;
            Some(Entity { name: name(leaf), iri: NamedNode::new_unchecked(iri) })
        };
        (told, Vec::from_iter(BTreeSet::from_iter(teller.named.iter().filter_map(entity))))
    })
}

/// The asserted triples that a derivation rests on.
fn asserted(derivation: &Derivation) -> BTreeSet<Triple> {
    match &derivation.trace {
        Trace::Asserted => [derivation.triple].into(),
        Trace::Derived(steps) => {
            let inferred: BTreeSet<_> = steps.iter().map(|step| step.conclusion).collect();
            steps.iter().flat_map(|step| &step.premises).copied().filter(|it| !inferred.contains(it)).collect()
        }
        _ => BTreeSet::new(),
    }
}

impl Teller<'_> {
    fn explanation(&mut self, claim: &Claim, tracer: Option<&Tracer>, is_complete: bool) -> Explanation {
        let (triple, steps) = claim.derivation.as_ref().map(|it| self.derivation(it, claim, tracer)).unzip();
        let triple = triple.filter(|_| claim.derivation.as_ref().is_some_and(|it| it.is_of_claim));
        let text = match (&triple, &claim.goal) {
            (Some(triple), _) => triple.text.clone(),
            (_, Some(Goal::Axioms(axioms))) => Vec::from_iter(axioms.iter().map(|&it| self.text(it))).join("; "),
            (_, Some(Goal::Inconsistency)) => "owl:Thing SubClassOf owl:Nothing".to_owned(),
            (_, None) => "what could not be read of the conclusion".to_owned(),
        };
        let justification = |found: &surnia_reasoner::justify::Justification| Justification {
            axioms: found.axioms.iter().map(|&line| self.citation(line)).collect(),
            is_minimal: found.is_minimal,
            is_inconsistent: found.is_inconsistent,
        };
        Explanation {
            claim: text,
            holds: if claim.is_shown() { Some(true) } else { (claim.found.are_all && is_complete).then_some(false) },
            justifications: claim.found.justifications.iter().map(justification).collect(),
            needs: claim.needs.map(|entity| self.text(entity)),
            are_all: claim.found.are_all,
            triple,
            steps: steps.unwrap_or_default(),
        }
    }

    fn text(&mut self, node: Node) -> String {
        self.factory.for_each_leaf(node, &mut |leaf| _ = self.named.insert(leaf));
        (self.name)(node)
    }

    fn citation(&mut self, Line { axiom, depth }: Line) -> Citation {
        let (mut functional, prefixes) = (String::new(), &Prefixes::new(&BTreeMap::new()));
        let plain = Axiom { body: axiom, annotations: Node::UNANNOTATED }.open(self.factory);
        Renderer { factory: self.factory, prefixes }.push_axiom(&mut functional, plain);
        let sources = self.axiom_sources.get(&axiom).cloned().unwrap_or_default();
        Citation { text: self.text(axiom), functional, depth: depth as usize, sources }
    }

    fn derivation(
        &mut self,
        derivation: &Derivation,
        claim: &Claim,
        tracer: Option<&Tracer>,
    ) -> (Statement, Vec<Step>) {
        let (tracer, asserted) = (derivation.tracer.as_ref().or(tracer), asserted(derivation));
        let statement = |teller: &mut Self, &triple: &Triple| Statement {
            terms: triple.map(|term| teller.factory.dictionary.term(term)),
            text: triple.map(|term| teller.term(term, tracer)).join(" "),
            is_asserted: asserted.contains(&triple),
            sources: teller.triple_sources.get(&triple).cloned().unwrap_or_default(),
        };
        let whole = statement(self, &derivation.triple);
        let leap = |engine| Step {
            conclusion: whole.clone(),
            engine,
            rule: None,
            premises: Vec::new(),
            conditions: Vec::new(),
        };
        let steps = match &derivation.trace {
            Trace::Asserted => Vec::new(),
            Trace::Untraced => vec![leap(Engine::Rl)],
            Trace::NotDerived => Vec::from_iter(claim.found.justifications.first().map(|it| leap(it.engine))),
            Trace::Derived(steps) => Vec::from_iter(steps.iter().map(|step| Step {
                conclusion: statement(self, &step.conclusion),
                engine: if step.rule.is_some() { Engine::Rl } else { derivation.engine },
                rule: step.rule.clone(),
                premises: step.premises.iter().map(|premise| statement(self, premise)).collect(),
                conditions:
                    step.conditions.iter().map(|it| render_condition(it, |term| self.term(term, None))).collect(),
            })),
        };
        (whole, steps)
    }

    /// A list is written out, to the depth of one.
    fn term(&mut self, term: TermId, tracer: Option<&Tracer>) -> String {
        match tracer.and_then(|tracer| tracer.list(term)) {
            Some(all) if self.factory.dictionary.kind(term) == Kind::Blank => {
                format!("({})", Vec::from_iter(all.iter().map(|&it| self.element(it, tracer))).join(" "))
            }
            _ => self.element(term, tracer),
        }
    }

    /// The node of an expression is written as that expression, in brackets.
    fn element(&mut self, term: TermId, tracer: Option<&Tracer>) -> String {
        match (self.factory.dictionary.kind(term), tracer.and_then(|tracer| tracer.expression(term))) {
            (Kind::Blank, Some(expression)) => format!("[{}]", self.text(expression)),
            (Kind::Blank, None) => self.factory.dictionary.text(term).to_owned(),
            (Kind::Literal, _) => self.text(Node::leaf(Tag::Literal, term)),
            _ => self.text(Node::leaf(Tag::Iri, term)),
        }
    }
}
