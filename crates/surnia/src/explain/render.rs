//! From nodes and terms to names and sources.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use oxigraph::model::NamedNode;
use surnia_owl::{Axiom, Node, Prefixes, Tag};
use surnia_reasoner::KnowledgeBase;
use surnia_reasoner::justify::{Goal, Line};
use surnia_reasoner::knowledge_base::{Derivation, Origin, Sources};
use surnia_reasoner::proof::{Trace, Tracer};
use surnia_tables::text::Kind;
use surnia_tables::{TermId, Triple, vocabulary};

use super::{Citation, Claim, Entity, Explanation, Justification, Statement, Step};
use crate::conclusions::render_condition;
use crate::{Engine, Summary};

struct Renderer<'a> {
    sources: &'a Sources,
    axiom_origins: HashMap<Node, Vec<Origin>>,
    triple_origins: HashMap<Triple, Vec<Origin>>,
    /// The leaves that were named so far.
    named: BTreeSet<Node>,
}

/// The explanation of each claim, and the entities that they name.
pub(super) fn render(base: &mut KnowledgeBase, claims: &[Claim], summary: &Summary) -> (Vec<Explanation>, Vec<Entity>) {
    let cited = claims.iter().flat_map(|claim| &claim.found.justifications).flat_map(|it| &it.axioms);
    let axiom_origins = base.origins_of_axioms(&Vec::from_iter(cited.map(|line| line.axiom)));
    let from_documents = claims.iter().filter(|claim| !claim.is_derived_from_justification);
    let stated = from_documents.filter_map(|claim| claim.derivation.as_ref()).flat_map(asserted);
    let triple_origins = base.origins_of_triples(&Vec::from_iter(stated));
    let sources = base.sources();
    let mut renderer = Renderer {
        sources,
        axiom_origins: axiom_origins.into_iter().collect(),
        triple_origins: triple_origins.into_iter().collect(),
        named: BTreeSet::new(),
    };
    let explanations = claims.iter().map(|claim| renderer.explanation(claim, summary)).collect();
    let is_users = |leaf: &&Node| sources.factory().iri_of(**leaf).is_some_and(|iri| !vocabulary::is_reserved(iri));
    let entities = BTreeSet::from_iter(renderer.named.iter().filter(is_users).map(|&leaf| Entity::of(leaf, sources)));
    (explanations, Vec::from_iter(entities))
}

impl Entity {
    pub(crate) fn of(entity: Node, sources: &Sources) -> Self {
        let iri = NamedNode::new_unchecked(sources.factory().iri_of(entity).unwrap_or_default());
        Self { name: sources.render(entity), iri }
    }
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

impl Renderer<'_> {
    fn explanation(&mut self, claim: &Claim, summary: &Summary) -> Explanation {
        let mut triple = None;
        let mut steps = Vec::new();
        if let Some(derivation) = &claim.derivation {
            let whole;
            (whole, steps) = self.derivation(derivation, claim);
            if claim.is_triple {
                triple = Some(whole);
            }
        }
        let holds = if claim.is_shown() {
            Some(true)
        } else if claim.found.are_all && summary.is_complete() {
            Some(false)
        } else {
            None
        };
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
            holds,
            justifications: claim.found.justifications.iter().map(justification).collect(),
            needs: claim.needs.map(|entity| self.text(entity)),
            are_all: claim.found.are_all,
            triple,
            steps,
        }
    }

    fn text(&mut self, node: Node) -> String {
        self.sources.factory().for_each_leaf(node, &mut |leaf| self.named.extend([leaf]));
        self.sources.render(node)
    }

    fn names_of(&self, origins: Option<&Vec<Origin>>) -> Vec<String> {
        let name = |origin: &Origin| match *origin {
            Origin::Document(index) => self.sources.closure().documents[index].name.clone(),
            Origin::Edit => "an edit".to_owned(),
            Origin::Rules => "the rules".to_owned(),
        };
        origins.into_iter().flatten().map(name).collect()
    }

    fn citation(&mut self, Line { axiom, depth }: Line) -> Citation {
        let factory = self.sources.factory();
        let mut functional = String::new();
        surnia_functional::Renderer { factory, prefixes: &Prefixes::new(&BTreeMap::new()) }
            .push_axiom(&mut functional, Axiom::plain(axiom).open(factory));
        let sources = self.names_of(self.axiom_origins.get(&axiom));
        Citation { text: self.text(axiom), functional, depth: depth as usize, sources }
    }

    /// The derived triple, and the steps to it.
    fn derivation(&mut self, derivation: &Derivation, claim: &Claim) -> (Statement, Vec<Step>) {
        let tracer = derivation.tracer.as_deref();
        let asserted = asserted(derivation);
        let statement = |renderer: &mut Self, &triple: &Triple| Statement {
            terms: triple.map(|term| renderer.sources.factory().dictionary.term(term)),
            text: triple.map(|term| renderer.term(term, tracer)).join(" "),
            is_asserted: asserted.contains(&triple),
            sources: renderer.names_of(renderer.triple_origins.get(&triple)),
        };
        let whole = statement(self, &derivation.triple);
        let step_without_rule = |engine| Step {
            conclusion: whole.clone(),
            engine,
            rule: None,
            premises: Vec::new(),
            conditions: Vec::new(),
        };
        let steps = match &derivation.trace {
            Trace::Asserted => Vec::new(),
            Trace::Untraced => vec![step_without_rule(Engine::Rl)],
            Trace::NotDerived => {
                Vec::from_iter(claim.found.justifications.first().map(|it| step_without_rule(it.engine)))
            }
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
            Some(all) if self.sources.factory().dictionary.kind(term) == Kind::Blank => {
                format!("({})", Vec::from_iter(all.iter().map(|&it| self.element(it, tracer))).join(" "))
            }
            _ => self.element(term, tracer),
        }
    }

    /// The node of an expression is written as that expression, in brackets.
    fn element(&mut self, term: TermId, tracer: Option<&Tracer>) -> String {
        match (self.sources.factory().dictionary.kind(term), tracer.and_then(|tracer| tracer.expression(term))) {
            (Kind::Blank, Some(expression)) => format!("[{}]", self.text(expression)),
            (Kind::Blank, None) => self.sources.factory().dictionary.text(term).to_owned(),
            (Kind::Literal, _) => self.text(Node::leaf(Tag::Literal, term)),
            _ => self.text(Node::leaf(Tag::Iri, term)),
        }
    }
}
