//! What a change did to the hierarchies.

use std::collections::HashMap;

use oxigraph::model::NamedNode;
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Factory, Node};
use surnia_reasoner::Hierarchy;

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
    empty: Vec<Node>,
    /// Those that are satisfiable here, and not there.
    satisfiable: Vec<Node>,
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
        let classify = |ontology: &mut Self| {
            ontology.inquire(|solver| {
                solver.classify().map(|it| Vec::from_iter([it.classes].into_iter().chain(it.properties)))
            })
        };
        let ((before, old), (after, new)) = (classify(self), classify(newer));
        let mut diff = Diff { old, new, ..Diff::default() };
        let (Some(before), Some(after)) = (before, after) else { return diff };
        let (mut gone, mut come) = (<[Surplus; 2]>::default(), <[Surplus; 2]>::default());
        for (kind, (before, after)) in before.iter().zip(&after).enumerate() {
            let (before, after) = ((before, self.factory()), (after, newer.factory()));
            gone[kind.min(1)].add(before, after, extent);
            come[kind.min(1)].add(after, before, extent);
        }
        self.with_names(|name| {
            for (changes, gone) in [&mut diff.classes, &mut diff.properties].into_iter().zip(&gone) {
                (changes.lost, changes.removed, _) = gone.named(name, self.factory());
            }
        });
        newer.with_names(|name| {
            for (changes, come) in [&mut diff.classes, &mut diff.properties].into_iter().zip(&come) {
                (changes.gained, changes.added, changes.mended) = come.named(name, newer.factory());
            }
        });
        let empty = come.iter().flat_map(|it| &it.empty).copied();
        diff.unsatisfiable = newer.unsatisfiable_among(&Vec::from_iter(empty));
        diff
    }
}

impl Surplus {
    fn add(
        &mut self,
        (own, terms): (&Hierarchy, &Factory),
        (other, its_terms): (&Hierarchy, &Factory),
        extent: Extent,
    ) {
        let nodes: HashMap<_, _> =
            other.entities.iter().map(|&it| its_terms.text(it)).zip(&other.taxonomy.nodes).collect();
        let there: Vec<_> = own.entities.iter().map(|&it| nodes.get(terms.text(it)).map(|&&node| node)).collect();
        for (place, &entity) in own.entities.iter().enumerate() {
            let node = own.taxonomy.nodes[place];
            self.entities.extend(there[place].is_none().then_some(entity));
            match (node == BOTTOM, there[place] == Some(BOTTOM)) {
                (true, true) => {}
                (true, false) => self.empty.push(entity),
                (false, true) => self.satisfiable.push(entity),
                (false, false) => {
                    // What the other lacks is below its top and nothing else.
                    let (from, mut ancestors) = (there[place].unwrap_or(TOP), None);
                    let mut is_above = |to: u32| {
                        [from, TOP].contains(&to)
                            || other.taxonomy.parents[from].contains(&to)
                            || ancestors.get_or_insert_with(|| other.taxonomy.ancestors([from]).remove(0)).contains(&to)
                    };
                    let new =
                        above(own, node, extent).filter(|&it| it != place && !there[it].is_some_and(&mut is_above));
                    self.inclusions.extend(new.map(|it| [entity, own.entities[it]]));
                }
            }
        }
    }

    /// The inclusions, the entities, and those that are satisfiable.
    fn named(&self, name: &dyn Fn(Node) -> String, factory: &Factory) -> (Vec<[Entity; 2]>, Vec<Entity>, Vec<Entity>) {
        let entity =
            |node| Entity { name: name(node), iri: NamedNode::new_unchecked(factory.iri_of(node).unwrap_or_default()) };
        let sorted = |nodes: &[Node]| {
            let mut all: Vec<_> = nodes.iter().copied().map(entity).collect();
            all.sort_unstable();
            all
        };
        let mut inclusions: Vec<_> = self.inclusions.iter().map(|pair| pair.map(entity)).collect();
        inclusions.sort_unstable();
        (inclusions, sorted(&self.entities), sorted(&self.satisfiable))
    }
}

/// The places in a node and above it.
fn above(hierarchy: &Hierarchy, node: u32, extent: Extent) -> impl Iterator<Item = usize> {
    let taxonomy = &hierarchy.taxonomy;
    let nodes =
        if extent == Extent::Direct { taxonomy.parents[node].to_vec() } else { taxonomy.ancestors([node]).remove(0) };
    nodes.into_iter().chain([node]).flat_map(|node| &taxonomy.members[node]).map(|&place| place as usize)
}
