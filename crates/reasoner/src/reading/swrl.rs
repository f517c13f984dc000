//! The SWRL rules that are not meant to conclude anything.

use hashbrown::HashSet;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_tables::text;

use super::Remark;
use crate::Premise;

/// Protégé's SWRLTab writes it on each rule, under a namespace that has the version of its ontology.
const SWRLA: (&str, &str) = ("http://swrl.stanford.edu/ontologies/", "swrla.owl#isRuleEnabled");
const SQWRL: &str = "http://sqwrl.stanford.edu/ontologies/built-ins/";

const DISABLED: &str = "a SWRL rule is disabled, and was left out";
const QUERY: &str = "a SWRL rule is a SQWRL query, and was left out";

/// Takes the disabled rules and the SQWRL queries out of the premise. A rule stays if any statement of it is enabled.
pub(super) fn leave_out_idle_rules(premise: &mut Premise, ontologies: &[&Ontology], factory: &Factory) {
    if !premise.has_rules() {
        return;
    }
    let stated = ontologies.iter().flat_map(|ontology| &ontology.axioms);
    let rules = stated.filter(|axiom| axiom.body.tag() == Tag::DLSafeRule);
    let enabled: HashSet<Node> = rules.filter(|&&rule| !is_disabled(rule, factory)).map(|rule| rule.body).collect();
    for rule in std::mem::take(&mut premise.rules) {
        if !enabled.contains(&rule) {
            premise.remarks.push(Remark { reading: DISABLED, axiom: rule });
        } else if is_query(rule, factory) {
            premise.remarks.push(Remark { reading: QUERY, axiom: rule });
        } else {
            premise.rules.push(rule);
        }
    }
}

fn is_disabled(rule: Axiom, factory: &Factory) -> bool {
    factory.arguments(rule.annotations).iter().any(|&annotation| {
        let &[property, value, _] = factory.arguments(annotation) else { return false };
        let is_switch = factory.iri_of(property).is_some_and(|iri| iri.starts_with(SWRLA.0) && iri.ends_with(SWRLA.1));
        is_switch
            && text::literal(factory.text(value)).is_some_and(|value| matches!(value.lexical.trim(), "false" | "0"))
    })
}

/// A query has an operator of SQWRL, such as `sqwrl:select`, in its head.
fn is_query(rule: Node, factory: &Factory) -> bool {
    let head = factory.arguments(factory.arguments(rule)[1]);
    let mut built_ins = head.iter().filter(|atom| atom.tag() == Tag::BuiltInAtom);
    built_ins.any(|&atom| factory.iri_of(factory.arguments(atom)[0]).is_some_and(|iri| iri.starts_with(SQWRL)))
}
