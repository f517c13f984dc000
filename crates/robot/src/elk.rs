//! What ELK would have found. It passes over every axiom that has a constructor outside its language.

use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::{Engine, Premise, Solver};

use crate::{ImportClosure, Session};

/// Whether a node has only constructors that ELK 0.6 takes, at least in some places.
fn is_supported(node: Node, factory: &Factory) -> bool {
    use Tag::*;
    let (tag, parts) = factory.open(node);
    let is_known = match tag {
        ObjectIntersectionOf | ObjectSomeValuesFrom | ObjectHasValue | ObjectHasSelf | ObjectOneOf => true,
        ObjectUnionOf | ObjectComplementOf | DataHasValue | ObjectPropertyChain => true,
        SubClassOf | EquivalentClasses | DisjointClasses | DisjointUnion => true,
        SubObjectPropertyOf | EquivalentObjectProperties | ObjectPropertyDomain | ObjectPropertyRange => true,
        ReflexiveObjectProperty | TransitiveObjectProperty => true,
        ClassAssertion | ObjectPropertyAssertion | SameIndividual | DifferentIndividuals => true,
        _ => tag.is_leaf() && tag != AnonymousIndividual,
    };
    is_known && parts.iter().all(|&part| is_supported(part, factory))
}

/// The part of a premise that ELK reads, unless that is all.
fn for_elk(premise: &Premise, factory: &Factory) -> Option<Premise> {
    let axioms = premise.axioms.iter().copied().filter(|&axiom| is_supported(axiom, factory));
    let mut part = premise.with_axioms(axioms.collect());
    part.assertions.properties.retain(|property, _| !premise.signature.data_properties.contains(property.0));
    (part.axioms.len() < premise.axioms.len() || part.assertions.len() < premise.assertions.len()).then_some(part)
}

impl Session {
    /// Those of some axioms that saturation does not derive from the part of the premise that ELK reads, or `None` if
    /// that part is inconsistent. This adds nothing to the log, since no result rests on a "no" from here.
    pub(crate) fn beyond_elk(&mut self, axioms: &[Node]) -> Option<Vec<Node>> {
        let started = std::time::Instant::now();
        let (found, _) = self.base.ask(|solver| {
            let whole = solver.premise;
            let part = for_elk(whole, solver.factory);
            Solver { engine: Some(Engine::El), ..solver.on(part.as_ref().unwrap_or(whole)) }.not_shown(axioms).ok()
        });
        self.log.reason_time += started.elapsed();
        found
    }

    /// Notes the entailed axioms that ELK would have missed. `what` says what they are to the step.
    pub(crate) fn compare_with_elk(&mut self, closure: &ImportClosure, entailed: &[Node], what: &str) {
        let has_tableau = self.log.engines.contains(&Engine::Tableau);
        if !entailed.is_empty() && (has_tableau || for_elk(self.premise(), self.factory()).is_some()) {
            let missed = self.beyond_elk(entailed).unwrap_or_default();
            self.note_missed(closure, &missed, what);
        }
    }

    pub(crate) fn note_missed(&mut self, closure: &ImportClosure, missed: &[Node], what: &str) {
        if let Some(first) = self.shown(closure, &missed[..missed.len().min(1)]).pop() {
            self.log.notes.push(format!("ELK would have missed {} {what}, such as `{first}`", missed.len()));
        }
    }
}
