//! The edges of a relation graph: each entailed `A ⊑ ∃r.B` between named classes.
//!
//! Classifying a class for each `∃r.B` gives them, and is the plain method. But those are the classes times the
//! properties, and most have no named subclass. So the tableau's contexts give a lower and an upper bound for each
//! class, and `possible` asks only about what lies between.

mod direct;
mod possible;

use std::sync::Arc;

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::Node;
use surnia_owl::task::{Facts, THING};
use surnia_tableau::{Settings, Successors};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;
use surnia_tables::{Graph, bitmap, pairs};

use self::possible::Table;
use crate::expressions::Expressions;
use crate::routing::Ask;
use crate::{Classification, Engine, Extent, Hierarchy, Inconsistent, Solver};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};

/// The edges of some properties.
pub struct Edges {
    /// A triple `A r B` for each. Neither class is `owl:Thing` or unsatisfiable.
    pub triples: Graph,
    /// The hierarchies. Those of the properties are there only for direct edges of more than one.
    pub classification: Classification,
}

/// For one property and each node of the taxonomy, the indexes of the classes that it has a successor of.
type Targets = Vec<RoaringBitmap>;

impl Solver<'_> {
    /// The edges of some named object properties. An edge is not direct if it follows from one with a class above its
    /// subject, one below its object, another of these properties below its own, or two of a transitive property.
    pub fn edges(&mut self, properties: &[Node], extent: Extent) -> Result<Edges, Inconsistent> {
        let properties = Vec::from_iter(std::collections::BTreeSet::from_iter(properties.iter().copied()));
        let classification = if extent == Extent::Direct && properties.len() > 1 {
            self.classify()?
        } else {
            Classification { classes: self.class_hierarchy()?, properties: Vec::new() }
        };
        let classes = &classification.classes;
        let mut targets = match self.bounds(&properties, classes) {
            Some(tables) => self.decide_possible(tables, classes)?,
            None => self.by_probes(&properties, classes)?,
        };
        if extent == Extent::Direct {
            targets = direct::reduced(&targets, &properties, &classification, &self.premise.axioms, self.factory);
        }
        let table = |(property, targets): (&Node, Targets)| {
            let named = |index: &u32| *index != THING;
            let subjects = (0..classes.entities.len() as u32).filter(named);
            let edges = subjects.flat_map(|subject| {
                let objects = targets[classes.taxonomy.nodes[subject as usize] as usize].iter().filter(named);
                objects.map(move |object| (classes.name(subject), classes.name(object)))
            });
            (property.term().expect("a property has a name"), Arc::new(pairs::sorted(edges.collect())))
        };
        let tables = properties.par_iter().zip(targets).map(table).filter(|(_, edges)| !edges.is_empty());
        Ok(Edges { triples: Graph { properties: tables.collect(), ..Graph::default() }, classification })
    }

    /// None if the tableau is not to be used, or if it lacks a bound where the EL engine is complete.
    fn bounds(&mut self, properties: &[Node], classes: &Hierarchy) -> Option<Vec<Table>> {
        if matches!(self.engine, Some(Engine::El | Engine::Rl)) || properties.is_empty() {
            return None;
        }
        let ask = Ask { classes: &classes.entities, ..Ask::default() };
        let terminology = self.premise.terminology(self.factory);
        let successors = self.with_task(terminology, ask, |task| Successors::new(task, &Settings::default()));
        if !successors.are_bounded() && !self.work.engines.contains(&Engine::Tableau) {
            tracing::info!(reason = "the contexts give no upper bound", "each restriction is classified");
            return None;
        }
        self.work.engines.insert(Engine::Tableau);
        let table = |&property: &Node| match property.term().filter(|&name| name != TOP_OBJECT_PROPERTY) {
            Some(name) => Table::new(property, successors.of(name), classes),
            None => Table::new(property, vec![Default::default(); classes.entities.len()], classes),
        };
        Some(properties.par_iter().with_max_len(1).map(table).collect())
    }

    fn by_probes(&mut self, properties: &[Node], classes: &Hierarchy) -> Result<Vec<Targets>, Inconsistent> {
        let (Taxonomy { nodes, members, .. }, count) = (&classes.taxonomy, classes.entities.len());
        let fillers: Vec<_> = (0..count).filter(|&index| nodes[index] != BOTTOM).collect();
        let mut all = Vec::new();
        for &property in properties {
            let probe = |&index: &usize| self.factory.some(property, classes.entities[index]).expect("it is shallow");
            let asked: Vec<_> = classes.entities.iter().copied().chain(fillers.iter().map(probe)).collect();
            let answer = self.solve(Ask { classes: &asked, facts: Facts::Consistent, ..Ask::default() })?;
            let wider = Taxonomy::new(&answer.superclasses);
            let own: Vec<_> = members.iter().map(|(_, indexes)| wider.nodes[indexes[0] as usize]).collect();
            let targets = |(node, above): (&u32, Vec<u32>)| {
                let indexes =
                    above.into_iter().chain([*node]).filter(|&it| it != BOTTOM).flat_map(|it| &wider.members[it]);
                bitmap(
                    indexes.filter_map(|&index| Some(fillers[(index as usize).checked_sub(count)?] as u32)).collect(),
                )
            };
            all.push(own.iter().zip(wider.ancestors(own.clone())).map(targets).collect());
        }
        Ok(all)
    }
}
