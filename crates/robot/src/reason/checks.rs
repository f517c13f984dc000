//! The conditions on which `reason` fails.

use std::sync::Arc;

use hashbrown::HashMap;
use surnia_owl::taxonomy::BOTTOM;
use surnia_owl::{Node, Tag};
use surnia_reasoner::{Expressions, Hierarchy, with_causes};

use super::{Equivalences, Generator};
use crate::{Error, ImportClosure, Reasoner, Session};

/// So many forbidden equivalences are listed. Their number can be the square of that of the classes.
const MOST_LISTED: usize = 1000;

impl Session {
    /// The hierarchy of the named classes, if the ontology is consistent and every class and property is satisfiable.
    /// What some generators need to know of the individuals is found in the same classification.
    pub(crate) fn coherent_hierarchy(
        &mut self,
        closure: &ImportClosure,
        reasoner: Reasoner,
        generators: &[Generator],
    ) -> Result<Arc<Hierarchy>, Error> {
        let unsatisfiable = |classes: &Hierarchy| Vec::from_iter(classes.members(BOTTOM).skip(1));
        if reasoner == Reasoner::Structural {
            let classes = self.told_hierarchy(self.entities(Tag::Class));
            let empty = unsatisfiable(&classes);
            return if empty.is_empty() {
                Ok(Arc::new(classes))
            } else {
                Err(self.incoherence(closure, &empty, empty.len()))
            };
        }
        let properties = [self.entities(Tag::ObjectProperty), self.entities(Tag::DataProperty)].concat();
        let questions: Vec<_> = properties.iter().map(|&it| (self.factory_mut().any(it), Node::NOTHING)).collect();
        let found = self.ask(closure, |solver| {
            if generators.contains(&Generator::PropertyAssertion) {
                solver.facts()?;
            }
            if generators.contains(&Generator::ClassAssertion) {
                solver.realization()?;
            }
            Ok((solver.class_hierarchy()?, solver.subsumptions(&questions)?))
        });
        if found.is_err() && self.beyond_elk(&[]).is_some() {
            self.log.notes.push("ELK would have missed the inconsistency".to_owned());
        }
        let (classes, are_empty) = found?;
        self.log.is_consistent = self.log.gaps.is_empty().then_some(true);
        let mut empty = unsatisfiable(&classes);
        empty.extend(
            properties.into_iter().zip(are_empty).filter(|&(_, is_empty)| is_empty).map(|(property, _)| property),
        );
        if empty.is_empty() {
            return Ok(classes);
        }

        let empty = with_causes(&empty, &self.premise().axioms, self.factory());
        let roots = empty.iter().filter(|it| it.cause.is_none()).count();
        let empty: Vec<_> = empty.iter().map(|it| it.entity).collect();
        let factory = self.factory_mut();
        let claim = |&entity: &Node| {
            let class = if entity.tag() == Tag::Class { entity } else { factory.any(entity) };
            factory.flat(Tag::SubClassOf, &[class, Node::NOTHING])
        };
        let claims: Vec<_> = empty.iter().map(claim).collect();
        self.compare_with_elk(closure, &claims, "of the unsatisfiable entities");
        Err(self.incoherence(closure, &empty, roots))
    }

    /// The first of the entities are the roots.
    fn incoherence(&mut self, closure: &ImportClosure, empty: &[Node], roots: usize) -> Error {
        let classes = empty.iter().filter(|entity| entity.tag() == Tag::Class).count();
        let counts = [(classes, "class(es)"), (empty.len() - classes, "property(ies)")].into_iter();
        let counts = counts.filter(|it| it.0 > 0).map(|(count, kind)| format!("{count} unsatisfiable {kind}"));
        let message = format!("the ontology has {}", Vec::from_iter(counts).join(" and "));
        let marked = |(name, index)| ("unsatisfiable", if index < roots { format!("{name} (root)") } else { name });
        let culprits = self.shown(closure, empty).into_iter().zip(0..).map(marked).collect();
        let hint = "`explain --mode unsatisfiability --unsatisfiable root --explanation why.md` in place of this \
            command shows why";
        self.unsatisfiable = empty.to_vec();
        Error::Failed { message, culprits, hint: Some(hint) }
    }

    pub(super) fn check_equivalences(
        &mut self,
        closure: &ImportClosure,
        hierarchy: &Hierarchy,
        allowed: Equivalences,
    ) -> Result<(), Error> {
        if allowed == Equivalences::All {
            return Ok(());
        }
        let mut stating: HashMap<Node, Vec<Node>> = HashMap::new();
        for &axiom in self.premise().axioms.iter().filter(|axiom| axiom.tag() == Tag::EquivalentClasses) {
            for &class in self.factory().arguments(axiom) {
                stating.entry(class).or_default().push(axiom);
            }
        }
        let is_stated = |[a, b]: &[Node; 2]| {
            let mut axioms = stating.get(a).into_iter().flatten();
            axioms.any(|&axiom| self.factory().arguments(axiom).binary_search(b).is_ok())
        };
        let sets: Vec<_> = hierarchy.equivalents().collect();
        let pairs = sets.iter().flat_map(|set| pairs(set));
        let forbidden = pairs.filter(|pair| allowed == Equivalences::None || !is_stated(pair));
        let forbidden: Vec<_> = forbidden.take(MOST_LISTED).collect();
        if forbidden.is_empty() {
            return Ok(());
        }
        let claims = Vec::from_iter(forbidden.iter().map(|pair| self.factory_mut().flat(Tag::EquivalentClasses, pair)));
        self.compare_with_elk(closure, &claims, "of the equivalences");
        let names = self.shown(closure, forbidden.as_flattened());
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
    all.iter().enumerate().flat_map(move |(index, &a)| all[index + 1..].iter().map(move |&b| [a, b]))
}
