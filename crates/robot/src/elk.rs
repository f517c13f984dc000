//! What ELK would have found. It passes over every axiom that has a constructor outside its language.

use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::{Engine, Premise, Solver};

use crate::{Session, Subject};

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

impl Session {
    /// The part of a premise that ELK reads, unless that is all.
    fn for_elk(&self, premise: &Premise) -> Option<Premise> {
        let axioms = premise.axioms.iter().copied().filter(|&axiom| is_supported(axiom, &self.factory));
        let mut part = premise.with_axioms(axioms.collect());
        part.assertions.properties.retain(|property, _| !premise.signature.data_properties.contains(property.0));
        (part.axioms.len() < premise.axioms.len() || part.assertions.len() < premise.assertions.len()).then_some(part)
    }

    /// Those of some axioms that saturation does not derive from the part of a premise that ELK reads, or `None` if
    /// that part is inconsistent. This adds nothing to the log, since no result rests on a "no" from here.
    pub(crate) fn beyond_elk(&mut self, premise: &Premise, axioms: &[Node]) -> Option<Vec<Node>> {
        let (started, part) = (std::time::Instant::now(), self.for_elk(premise));
        let solver = Solver::new(&mut self.factory, part.as_ref().unwrap_or(premise));
        let found = Solver { engine: Some(Engine::El), ..solver }.not_shown(axioms).ok();
        self.log.reason_time += started.elapsed();
        found
    }

    /// Notes the entailed axioms that ELK would have missed. `what` says what they are to the step.
    pub(crate) fn compare_with_elk(&mut self, subject: &Subject, premise: &Premise, entailed: &[Node], what: &str) {
        let has_tableau = self.log.engines.contains(&Engine::Tableau);
        if !entailed.is_empty() && (has_tableau || self.for_elk(premise).is_some()) {
            let missed = self.beyond_elk(premise, entailed).unwrap_or_default();
            self.note_missed(subject, &missed, what);
        }
    }

    pub(crate) fn note_missed(&mut self, subject: &Subject, missed: &[Node], what: &str) {
        if let Some(first) = self.shown(subject, &missed[..missed.len().min(1)]).pop() {
            self.log.notes.push(format!("ELK would have missed {} {what}, such as `{first}`", missed.len()));
        }
    }
}
