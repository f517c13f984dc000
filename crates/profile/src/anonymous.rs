//! The shape of the assertions between anonymous individuals: section 11.2 of the Structural Specification.

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::{Partition, TermId};

use crate::Profile;
use crate::flaw::Flaw;
use crate::report::Findings;
use crate::tables::leaf;
use crate::terms::{Kind, Terms};

const CYCLE: &str = "the assertions between anonymous individuals do not form a tree";
const ROOTLESS: &str = "each anonymous individual of this tree has more than one link with named individuals";

/// `tables` are the properties whose assertions in the tables have an anonymous individual.
pub(crate) fn check(ontology: &Ontology, tables: &[TermId], factory: &Factory, terms: &Terms, findings: &mut Findings) {
    let Some(last) = factory.dictionary.blanks().max() else { return };
    let mut forest = Partition::default();
    let mut named_links = vec![0u8; last as usize + 1];
    let mut report = |arguments: [Node; 3], flaw| {
        findings.add(Profile::Dl, flaw, Some((Tag::ObjectPropertyAssertion, &arguments)));
    };
    // For each individual with two links to named ones, the second.
    let mut crowded = Vec::new();
    for_each_link(ontology, tables, factory, terms, |link| match [link[1], link[2]].map(anonymous) {
        [Some(one), Some(other)] if !forest.join(TermId(one as u32), TermId(other as u32)) => {
            report(link, Flaw::tolerated(link[2], CYCLE))
        }
        [Some(one), None] | [None, Some(one)] if named_links[one] < 2 => {
            named_links[one] += 1;
            crowded.extend((named_links[one] == 2).then_some((one, link)));
        }
        _ => {}
    });
    if crowded.is_empty() {
        return;
    }
    let mut is_settled = vec![false; named_links.len()];
    for id in factory.dictionary.blanks().iter().filter(|&id| named_links[id as usize] < 2) {
        is_settled[forest.find(TermId(id)).index()] = true;
    }
    for (one, link) in crowded {
        if !std::mem::replace(&mut is_settled[forest.find(TermId(one as u32)).index()], true) {
            // `ObjectHasValue` can express any number of these links, so such a tree asks nothing more of a calculus.
            let individual = Node::leaf(Tag::AnonymousIndividual, TermId(one as u32));
            report(link, Flaw::new(individual, ROOTLESS).formal_if(true));
        }
    }
}

fn anonymous(individual: Node) -> Option<usize> {
    individual.term().filter(|_| individual.tag() == Tag::AnonymousIndividual).map(TermId::index)
}

/// Shows `visit` the arguments of each object property assertion that has an anonymous individual. Assertions that
/// differ only in their annotations, or in being written with an inverse, are one.
fn for_each_link(
    ontology: &Ontology,
    tables: &[TermId],
    factory: &Factory,
    terms: &Terms,
    mut visit: impl FnMut([Node; 3]),
) {
    for &property in tables {
        for &(subject, object) in ontology.assertions.pairs(property) {
            let kinds = [subject, object].map(|term| terms.kind(term));
            if kinds.contains(&Kind::Blank) && !kinds[1].is_literal() {
                let [subject, object] = [subject, object].map(|term| leaf(terms, Tag::NamedIndividual, term));
                visit([Node::leaf(Tag::ObjectProperty, property), subject, object]);
            }
        }
    }
    let mut seen = HashSet::new();
    for axiom in ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::ObjectPropertyAssertion) {
        let &[property, subject, object] = factory.arguments(axiom.body) else { continue };
        let triple = match factory.arguments(property) {
            &[inverted] => [object, inverted, subject],
            _ => [subject, property, object],
        };
        let triple = triple.map(|node| node.term().unwrap_or_default());
        let is_anonymous = anonymous(subject).or(anonymous(object)).is_some();
        if is_anonymous && !ontology.assertions.contains(triple) && seen.insert(triple) {
            visit([property, subject, object]);
        }
    }
}
