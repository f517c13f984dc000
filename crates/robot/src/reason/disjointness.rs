//! The pairs of disjoint classes.

use hashbrown::HashSet;
use surnia_owl::{Node, Tag};
use surnia_reasoner::Expressions;

use super::checks::pairs;
use super::generators::Context;
use crate::order::{Order, listed};
use crate::{Error, Session};

/// The result can have an axiom for each pair of classes.
const MOST_CLASSES: usize = 5000;
/// So many pairs are asked at once, which bounds the memory of the engines.
const BATCH: usize = 200_000;

impl Session {
    pub(super) fn disjoint_classes(
        &mut self,
        (subject, premise): Context<'_>,
        order: &Order,
    ) -> Result<Vec<Node>, Error> {
        let mut classes = order.entities().to_vec();
        if classes.len() > MOST_CLASSES {
            let message =
                format!("the generator DisjointClasses takes up to {MOST_CLASSES} classes, not {}", classes.len());
            return Err(Error::refused(message, Some("run it on a module from `extract`")));
        }
        // Superclasses come first, so most pairs find a disjoint pair above them in an earlier batch.
        classes.sort_by_key(|&class| order.node(class));
        let key = |a: u32, b: u32| (a.min(b), a.max(b));
        let (mut known, mut found, mut open) = (HashSet::new(), Vec::new(), pairs(&classes).peekable());
        while open.peek().is_some() {
            let mut asked = Vec::new();
            for pair in open.by_ref() {
                let [a, b] = pair.map(|class| order.node(class));
                let inherits = |own, other| order.parents(own).iter().any(|&above| known.contains(&key(above, other)));
                if inherits(a, b) || inherits(b, a) {
                    known.insert(key(a, b));
                    found.push(pair);
                } else if a != b {
                    asked.push(pair);
                    if asked.len() == BATCH {
                        break;
                    }
                }
            }
            let both = |pair: &[Node; 2]| (self.factory.flat(Tag::ObjectIntersectionOf, pair), Node::NOTHING);
            let questions: Vec<_> = asked.iter().map(both).collect();
            let (_, holds) = self.solve(subject, premise, |solver| solver.order(listed([]), &questions))?;
            for (pair, _) in asked.into_iter().zip(holds).filter(|it| it.1) {
                known.insert(key(order.node(pair[0]), order.node(pair[1])));
                found.push(pair);
            }
        }
        found.extend(classes.iter().map(|&class| [class, Node::NOTHING]));
        self.made(Tag::DisjointClasses, found)
    }
}
