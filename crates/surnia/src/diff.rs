//! What a change did to the hierarchies.

use std::cell::LazyCell;
use std::collections::HashMap;

use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Factory, Node};
use surnia_reasoner::Hierarchy;
use surnia_reasoner::knowledge_base::Sources;

use crate::{Entity, Extent, Ontology, Summary, Unsatisfiable};

/// How the entailed hierarchies of two ontologies differ. If either is inconsistent, nothing is listed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diff {
    /// The changes among the classes.
    pub classes: Changes,
    /// Those among the object and data properties.
    pub properties: Changes,
    /// What is unsatisfiable in the new ontology and was not in the old, with the roots first.
    pub unsatisfiable: Vec<Unsatisfiable>,
    /// What was done on the old ontology. If it has gaps, what is listed as new may have been entailed before.
    pub old: Summary,
    /// What was done on the new one. If it has gaps, what is listed as gone may still be entailed.
    pub new: Summary,
}

/// The changes among entities of one kind, in the order of their names. An entity that is unsatisfiable in either
/// ontology is below everything there, and its inclusions are left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Changes {
    /// An entity and one above it, which only the new ontology entails.
    pub gained: Vec<[Entity; 2]>,
    /// The same, for the old one.
    pub lost: Vec<[Entity; 2]>,
    /// The entities that were unsatisfiable, and are not now.
    pub mended: Vec<Entity>,
    /// Those that only the new ontology has.
    pub added: Vec<Entity>,
    /// Those that only the old one has.
    pub removed: Vec<Entity>,
}

/// What one hierarchy has, and another lacks.
#[derive(Default)]
struct Surplus {
    inclusions: Vec<[Node; 2]>,
    entities: Vec<Node>,
    unsatisfiable: Vec<Node>,
    /// Those that are satisfiable here, and not there.
    satisfiable: Vec<Node>,
}

/// A hierarchy, with the terms of its ontology.
#[derive(Clone, Copy)]
struct Side<'a> {
    hierarchy: &'a Hierarchy,
    factory: &'a Factory,
}

impl Ontology {
    /// Compares the hierarchies of this ontology with those of a newer one. Entities are matched by their IRIs.
    ///
    /// With [`Extent::Direct`], an inclusion is listed only if it is direct where it holds. The others follow from those.
    ///
    /// ```
    /// use surnia::{Extent, Input, Reasoner};
    ///
    /// let load = |axioms| Reasoner::new().load([Input::text(format!("Ontology(SubClassOf(<e:Bird> <e:Animal>) {axioms})"))]);
    /// let diff = load("SubClassOf(<e:Owl> <e:Animal>)")?.diff(&mut load("SubClassOf(<e:Owl> <e:Bird>)")?, Extent::Direct);
    /// assert_eq!(diff.classes.gained[0].each_ref().map(|entity| &*entity.name), ["Owl", "Bird"]);
    /// assert!(diff.classes.lost.is_empty());
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn diff(&mut self, newer: &mut Self, extent: Extent) -> Diff {
        let (before, old) = self.ask(|solver| solver.classify());
        let (after, new) = newer.ask(|solver| solver.classify());
        let mut diff = Diff { old, new, ..Diff::default() };
        let (Some(before), Some(after)) = (before, after) else { return diff };
        let old_sides =
            Vec::from_iter(before.hierarchies().map(|hierarchy| Side { hierarchy, factory: self.base.factory() }));
        let new_sides =
            Vec::from_iter(after.hierarchies().map(|hierarchy| Side { hierarchy, factory: newer.base.factory() }));
        let mut unsatisfiable = Vec::new();
        for (changes, kinds) in [(&mut diff.classes, 0..1), (&mut diff.properties, 1..old_sides.len())] {
            let mut gone = Surplus::default();
            let mut come = Surplus::default();
            for kind in kinds {
                gone.add(old_sides[kind], new_sides[kind], extent);
                come.add(new_sides[kind], old_sides[kind], extent);
            }
            *changes = Changes {
                gained: inclusions(&come.inclusions, newer.base.sources()),
                lost: inclusions(&gone.inclusions, self.base.sources()),
                mended: entities(&come.satisfiable, newer.base.sources()),
                added: entities(&come.entities, newer.base.sources()),
                removed: entities(&gone.entities, self.base.sources()),
            };
            unsatisfiable.extend(come.unsatisfiable);
        }
        diff.unsatisfiable = newer.unsatisfiable_among(&unsatisfiable);
        diff
    }
}

impl Surplus {
    fn add(&mut self, side: Side<'_>, other_side: Side<'_>, extent: Extent) {
        let own = side.hierarchy;
        let other = other_side.hierarchy;
        let names_there = other.entities.iter().map(|&entity| other_side.factory.text(entity));
        let by_name: HashMap<&str, u32> = names_there.zip(other.taxonomy.nodes.iter().copied()).collect();
        let node_there = |entity: Node| by_name.get(side.factory.text(entity)).copied();
        for (&entity, &node) in own.entities.iter().zip(&own.taxonomy.nodes) {
            let there = node_there(entity);
            if there.is_none() {
                self.entities.push(entity);
            }
            match (node == BOTTOM, there == Some(BOTTOM)) {
                (true, true) => {}
                (true, false) => self.unsatisfiable.push(entity),
                (false, true) => self.satisfiable.push(entity),
                (false, false) => {
                    // What the other lacks is below its top and nothing else.
                    let there = there.unwrap_or(TOP);
                    let ancestors = LazyCell::new(|| other.ancestors([there], TOP));
                    let is_above_there = |above: u32| {
                        above == there
                            || above == TOP
                            || other.parents(there).contains(&above)
                            || ancestors.contains(&above)
                    };
                    let above = own.above(node, extent).into_iter().chain([node]).flat_map(|node| own.members(node));
                    let new = above.filter(|&above| above != entity && !node_there(above).is_some_and(is_above_there));
                    self.inclusions.extend(new.map(|above| [entity, above]));
                }
            }
        }
    }
}

fn entities(nodes: &[Node], sources: &Sources) -> Vec<Entity> {
    let mut all = Vec::from_iter(nodes.iter().map(|&node| Entity::of(node, sources)));
    all.sort_unstable();
    all
}

fn inclusions(pairs: &[[Node; 2]], sources: &Sources) -> Vec<[Entity; 2]> {
    let mut all = Vec::from_iter(pairs.iter().map(|pair| pair.map(|node| Entity::of(node, sources))));
    all.sort_unstable();
    all
}
