//! The shape of the assertions between anonymous individuals: section 11.2 of the Structural Specification.

use hashbrown::HashSet;
use roaring::RoaringBitmap;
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
    if factory.dictionary.blanks().is_empty() {
        return;
    }
    let mut report = |arguments: [Node; 3], flaw| {
        findings.add(Profile::Dl, flaw, Some((Tag::ObjectPropertyAssertion, &arguments)));
    };
    let mut trees = Partition::default();
    let mut with_named_link = RoaringBitmap::new();
    let mut with_two_named_links = RoaringBitmap::new();
    let mut second_links = Vec::new();
    for_each_link(ontology, tables, factory, terms, |link| match [link[1], link[2]].map(anonymous) {
        [Some(one), Some(other)] => {
            if !trees.join(one, other) {
                report(link, Flaw::tolerated(link[2], CYCLE));
            }
        }
        [Some(one), None] | [None, Some(one)] => {
            if !with_named_link.insert(one.0) && with_two_named_links.insert(one.0) {
                second_links.push((one, link));
            }
        }
        [None, None] => {}
    });
    let mut checked_trees = HashSet::new();
    for (one, link) in second_links {
        let has_root = || trees.names(&one).iter().any(|member| !with_two_named_links.contains(member.0));
        if checked_trees.insert(trees.find(one)) && !has_root() {
            // `ObjectHasValue` can express any number of these links, so such a tree asks nothing more of a calculus.
            report(link, Flaw::formal(Node::leaf(Tag::AnonymousIndividual, one), ROOTLESS));
        }
    }
}

fn anonymous(individual: Node) -> Option<TermId> {
    if individual.tag() == Tag::AnonymousIndividual { individual.term() } else { None }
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
