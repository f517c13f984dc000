//! The conditions on which `reason` fails.

use hashbrown::HashMap;
use surnia_owl::{Node, Tag};
use surnia_reasoner::{Expressions, Premise, with_causes};

use super::Equivalences;
use crate::order::{Order, listed, named};
use crate::{Error, Reasoner, Session, Subject, told};

/// So many forbidden equivalences are listed. Their number can be the square of that of the classes.
const MOST_LISTED: usize = 1000;

impl Session {
    /// The order of the named classes, if the ontology is consistent and every class and property is satisfiable.
    pub(crate) fn coherent_order(
        &mut self,
        subject: &Subject,
        premise: &Premise,
        reasoner: Reasoner,
    ) -> Result<Order, Error> {
        let classes = listed(named(premise, Tag::Class));
        if reasoner == Reasoner::Structural {
            let order = told::order(classes, &premise.axioms, &self.factory);
            let empty: Vec<_> = order.entities().iter().copied().filter(|&class| order.is_empty(class)).collect();
            return if empty.is_empty() { Ok(order) } else { Err(self.incoherence(subject, &empty, empty.len())) };
        }
        let properties = Vec::from_iter(named(premise, Tag::ObjectProperty).chain(named(premise, Tag::DataProperty)));
        let questions: Vec<_> = properties.iter().map(|&it| (self.factory.any(it), Node::NOTHING)).collect();
        let (hierarchy, are_empty) =
            self.solve(subject, premise, |it| it.order(classes, &questions)).inspect_err(|_| {
                if self.beyond_elk(premise, &[]).is_some() {
                    self.log.notes.push("ELK would have missed the inconsistency".to_owned());
                }
            })?;
        let order = Order::new(hierarchy);
        self.log.is_consistent = self.log.gaps.is_empty().then_some(true);
        let properties = properties.into_iter().zip(are_empty).filter_map(|(it, is_empty)| is_empty.then_some(it));
        let empty: Vec<_> =
            named(premise, Tag::Class).filter(|&class| order.is_empty(class)).chain(properties).collect();
        if empty.is_empty() {
            return Ok(order);
        }
        let empty = with_causes(&empty, &premise.axioms, &self.factory);
        let (roots, factory) = (empty.iter().filter(|it| it.cause.is_none()).count(), &mut self.factory);
        let empty: Vec<_> = empty.iter().map(|it| it.entity).collect();
        let claim = |&entity: &Node| {
            let class = if entity.tag() == Tag::Class { entity } else { factory.any(entity) };
            factory.flat(Tag::SubClassOf, &[class, Node::NOTHING])
        };
        let claims: Vec<_> = empty.iter().map(claim).collect();
        self.compare_with_elk(subject, premise, &claims, "of the unsatisfiable entities");
        Err(self.incoherence(subject, &empty, roots))
    }

    /// The first of the entities are the roots.
    fn incoherence(&mut self, subject: &Subject, empty: &[Node], roots: usize) -> Error {
        let classes = empty.iter().filter(|entity| entity.tag() == Tag::Class).count();
        let counts = [(classes, "class(es)"), (empty.len() - classes, "property(ies)")].into_iter();
        let counts = counts.filter(|it| it.0 > 0).map(|(count, kind)| format!("{count} unsatisfiable {kind}"));
        let message = format!("the ontology has {}", Vec::from_iter(counts).join(" and "));
        let marked = |(name, place)| ("unsatisfiable", if place < roots { format!("{name} (root)") } else { name });
        let culprits = self.shown(subject, empty).into_iter().zip(0..).map(marked).collect();
        let hint = "`explain --mode unsatisfiability --unsatisfiable root --explanation why.md` in place of this \
            command shows why";
        self.unsatisfiable = empty.to_vec();
        Error::Failed { message, culprits, hint: Some(hint) }
    }

    pub(super) fn check_equivalences(
        &mut self,
        subject: &Subject,
        premise: &Premise,
        order: &Order,
        allowed: Equivalences,
    ) -> Result<(), Error> {
        if allowed == Equivalences::All {
            return Ok(());
        }
        let mut stating: HashMap<Node, Vec<Node>> = HashMap::new();
        for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::EquivalentClasses) {
            self.factory.arguments(axiom).iter().for_each(|&class| stating.entry(class).or_default().push(axiom));
        }
        let is_stated = |[a, b]: &[Node; 2]| {
            let mut axioms = stating.get(a).into_iter().flatten();
            axioms.any(|&axiom| self.factory.arguments(axiom).binary_search(b).is_ok())
        };
        let sets: Vec<_> = order.equivalents().collect();
        let pairs = sets.iter().flat_map(|set| pairs(set));
        let forbidden = pairs.filter(|pair| allowed == Equivalences::None || !is_stated(pair));
        let forbidden: Vec<_> = forbidden.take(MOST_LISTED).collect();
        if forbidden.is_empty() {
            return Ok(());
        }
        let claims = Vec::from_iter(forbidden.iter().map(|pair| self.factory.flat(Tag::EquivalentClasses, pair)));
        self.compare_with_elk(subject, premise, &claims, "of the equivalences");
        let names = self.shown(subject, forbidden.as_flattened());
        let kind = if allowed == Equivalences::None { "" } else { " that no axiom states" };
        let bound = if forbidden.len() == MOST_LISTED { "at least " } else { "" };
        Err(Error::Failed {
            message: format!("the ontology has {bound}{} equivalence(s) between named classes{kind}", forbidden.len()),
            culprits: names.chunks(2).map(|pair| ("equivalence", pair.join(" == "))).collect(),
            hint: Some("`explain --axiom \"'one' EquivalentTo 'other'\" --explanation why.md` shows why"),
        })
    }
}

/// Each two of a list.
pub(super) fn pairs(all: &[Node]) -> impl Iterator<Item = [Node; 2]> {
    all.iter().enumerate().flat_map(move |(place, &a)| all[place + 1..].iter().map(move |&b| [a, b]))
}
