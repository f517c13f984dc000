//! The pairs of disjoint classes.

use hashbrown::HashSet;
use surnia_owl::{Node, Tag};
use surnia_reasoner::{Expressions, Hierarchy};

use super::checks::pairs;
use crate::{Error, ImportClosure, Session};

/// The result can have an axiom for each pair of classes.
const MOST_CLASSES: usize = 5000;
/// So many pairs are asked at once, which bounds the memory of the engines.
const BATCH: usize = 200_000;

impl Session {
    pub(super) fn disjoint_classes(
        &mut self,
        closure: &ImportClosure,
        hierarchy: &Hierarchy,
    ) -> Result<Vec<Node>, Error> {
        let mut classes = hierarchy.entities[2..].to_vec();
        if classes.len() > MOST_CLASSES {
            let message =
                format!("the generator DisjointClasses takes up to {MOST_CLASSES} classes, not {}", classes.len());
            return Err(Error::refused(message, Some("run it on a module from `extract`")));
        }
        // Superclasses come first, so most pairs find a disjoint pair above them in an earlier batch.
        classes.sort_by_key(|&class| hierarchy.node(class));
        let key = |a: u32, b: u32| (a.min(b), a.max(b));
        let mut known = HashSet::new();
        let mut found = Vec::new();
        let mut open = pairs(&classes).peekable();
        while open.peek().is_some() {
            let mut asked = Vec::new();
            for pair in open.by_ref() {
                let [a, b] = pair.map(|class| hierarchy.node(class));
                let inherits =
                    |own, other| hierarchy.parents(own).iter().any(|&above| known.contains(&key(above, other)));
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
            let both = |pair: &[Node; 2]| (self.factory_mut().flat(Tag::ObjectIntersectionOf, pair), Node::NOTHING);
            let questions: Vec<_> = asked.iter().map(both).collect();
            let holds = self.ask(closure, |solver| solver.subsumptions(&questions))?;
            for (pair, _) in asked.into_iter().zip(holds).filter(|it| it.1) {
                known.insert(key(hierarchy.node(pair[0]), hierarchy.node(pair[1])));
                found.push(pair);
            }
        }
        found.extend(classes.iter().map(|&class| [class, Node::NOTHING]));
        self.made(Tag::DisjointClasses, found)
    }
}
