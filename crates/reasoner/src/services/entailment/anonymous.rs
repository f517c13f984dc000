//! The anonymous individuals of a conclusion.
//!
//! They stand for any elements that fit all the assertions about them. In OWL 2 DL those form trees, and a tree is
//! rolled up into one class expression, which must have an instance.

use std::collections::{BTreeMap, BTreeSet};

use surnia_owl::task::Gap;
use surnia_owl::{Factory, MAX_DEPTH, Malformed, Node, Tag};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;

use super::{Claim, TOO_DEEP};
use crate::expressions::Expressions;

const NO_TREE: &str = "its anonymous individuals do not form a tree of assertions, as OWL 2 DL requires";

/// What the assertions say of one anonymous individual.
#[derive(Default)]
struct Description {
    first_axiom: Option<Node>,
    classes: Vec<Node>,
    /// Each link to another one, in both directions.
    links: BTreeSet<(Node, Node)>,
    /// The links to it from named individuals.
    anchors: Vec<(Node, Node)>,
}

/// The axioms without anonymous individuals, a claim for each tree of the others, and those that cannot be asked.
pub(super) fn rolled_up(axioms: &[Node], factory: &mut Factory) -> (Vec<Node>, Vec<Claim>, Vec<Gap>) {
    let mut forest = Forest { factory, all: BTreeMap::new() };
    let mut plain = Vec::new();
    let mut unasked = Vec::new();
    for &axiom in axioms {
        if !forest.factory.has_anonymous(axiom) {
            plain.push(axiom);
        } else if forest.add(axiom).is_none() {
            unasked.push(super::unasked_axiom(axiom, NO_TREE));
        }
    }
    let mut roots = Vec::from_iter(forest.all.keys().copied());
    let mut claims = Vec::new();
    roots.sort_by_key(|root| forest.all[root].anchors.is_empty());
    for root in roots {
        let Some(axiom) = forest.all.get(&root).and_then(|description| description.first_axiom) else { continue };
        match forest.claim(root) {
            Ok(classes) => claims.push(Claim { axiom, classes, setting: Vec::new() }),
            Err(reason) => unasked.push(super::unasked_axiom(axiom, reason)),
        }
    }
    (plain, claims, unasked)
}

fn is_anonymous(node: Node) -> bool {
    node.tag() == Tag::AnonymousIndividual
}

fn too_deep(_: Malformed) -> &'static str {
    TOO_DEEP
}

struct Forest<'a> {
    factory: &'a mut Factory,
    all: BTreeMap<Node, Description>,
}

impl Forest<'_> {
    fn about(&mut self, individual: Node, axiom: Node) -> &mut Description {
        self.all.entry(individual).or_insert_with(|| Description { first_axiom: Some(axiom), ..Default::default() })
    }

    fn add(&mut self, axiom: Node) -> Option<()> {
        use Tag::*;
        let arguments = self.factory.arguments(axiom).to_vec();
        let (individual, class) = match (axiom.tag(), &arguments[..]) {
            (ClassAssertion, &[class, individual]) if !self.factory.has_anonymous(class) => (individual, class),
            (DataPropertyAssertion, &[property, subject, value]) => {
                (subject, self.factory.flat(DataHasValue, &[property, value]))
            }
            (ObjectPropertyAssertion, &[property, subject, object]) if subject == object => {
                (subject, self.factory.flat(ObjectHasSelf, &[property]))
            }
            (ObjectPropertyAssertion, &[property, subject, object]) => {
                let inverse = self.factory.inverse(property);
                match [subject, object].map(is_anonymous) {
                    [true, false] => (subject, self.factory.flat(ObjectHasValue, &[property, object])),
                    [false, _] => {
                        self.about(object, axiom).anchors.push((subject, property));
                        return Some(());
                    }
                    [true, true] => {
                        self.about(subject, axiom).links.insert((object, property));
                        self.about(object, axiom).links.insert((subject, inverse));
                        return Some(());
                    }
                }
            }
            (tag @ (SameIndividual | DifferentIndividuals), &[named, other]) if !is_anonymous(named) => {
                let same = self.factory.nominal(named);
                (other, if tag == SameIndividual { same } else { self.factory.flat(ObjectComplementOf, &[same]) })
            }
            _ => return None,
        };
        self.about(individual, axiom).classes.push(class);
        Some(())
    }

    /// Takes the tree of an individual out of the forest.
    fn claim(&mut self, root: Node) -> Result<(Node, Node), &'static str> {
        let anchor = self.all.get_mut(&root).and_then(|description| description.anchors.pop());
        let (sub, property) = match anchor {
            Some((named, property)) => (self.factory.nominal(named), property),
            None => (Node::THING, Node::leaf(Tag::ObjectProperty, TOP_OBJECT_PROPERTY)),
        };
        let class = self.class(root, None, 0)?;
        Ok((sub, self.factory.some(property, class).map_err(too_deep)?))
    }

    /// The class of an individual that is reached by a link, which is left out.
    fn class(&mut self, individual: Node, way_back: Option<(Node, Node)>, depth: usize) -> Result<Node, &'static str> {
        if depth >= MAX_DEPTH {
            return Err(TOO_DEEP);
        }
        let Description { mut classes, links, anchors, .. } = self.all.remove(&individual).ok_or(NO_TREE)?;
        for (named, property) in anchors {
            let inverse = self.factory.inverse(property);
            classes.push(self.factory.flat(Tag::ObjectHasValue, &[inverse, named]));
        }
        for (other, property) in links.into_iter().filter(|&link| Some(link) != way_back) {
            let inverse = self.factory.inverse(property);
            let filler = self.class(other, Some((individual, inverse)), depth + 1)?;
            classes.push(self.factory.some(property, filler).map_err(too_deep)?);
        }
        self.factory.and(&classes).map_err(too_deep)
    }
}
