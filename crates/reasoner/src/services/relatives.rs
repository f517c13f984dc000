//! The named classes and individuals that stand in some relation to a class expression.
//!
//! A named class is looked up in the hierarchy. Any other expression is placed in it by an engine, which leaves the
//! hierarchy as it is: a definition of a new name is a conservative extension. Where the hierarchy has a gap, or rules
//! take part, the expression is classified together with all classes, which is the plain method.

use surnia_owl::Node;
use surnia_owl::task::Location;
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_tables::{TermId, bitmap};
use tracing::info;

use crate::routing::Ask;
use crate::routing::engines::Search;
use crate::{Engine, Extent, Hierarchy, Inconsistent, Solver};

/// What a class expression is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relatives {
    /// The named individuals in it.
    Instances,
    /// The satisfiable named classes strictly below it.
    Subclasses,
    /// The named classes strictly above it, without `owl:Thing`.
    Superclasses,
    /// The classes that are equivalent to it.
    Equivalents,
}

impl Solver<'_> {
    /// The individuals or the classes that stand in some relation to a class expression.
    pub fn relatives(&mut self, class: Node, which: Relatives, extent: Extent) -> Result<Vec<TermId>, Inconsistent> {
        if which == Relatives::Instances {
            return Ok(self.instances(class, extent)?.into_iter().map(TermId).collect());
        }
        let is_named = self.premise.has_class(class);
        if !is_named && (self.premise.has_rules() || self.engine == Some(Engine::Rl)) {
            return self.relatives_by_classifying(class, which, extent);
        }
        let (classes, work) = self.measured(Self::class_hierarchy);
        let classes = classes?;
        if let Some(node) = classes.find(class) {
            return Ok(names(&classes, neighbours(&classes, node, which, extent), which));
        }
        if !work.is_complete() {
            info!(reason = "the hierarchy has a gap", "the class expression is classified with all classes");
            return self.relatives_by_classifying(class, which, extent);
        }
        let nodes = self.relatives_by_locating(class, &classes, which, extent)?;
        Ok(names(&classes, nodes, which))
    }

    fn relatives_by_classifying(
        &mut self,
        class: Node,
        which: Relatives,
        extent: Extent,
    ) -> Result<Vec<TermId>, Inconsistent> {
        let mut classes = self.premise.classes();
        classes.push(class);
        let (hierarchy, _) = self.order(classes, &[])?;
        let node = hierarchy.find(class).expect("it was classified");
        Ok(names(&hierarchy, neighbours(&hierarchy, node, which, extent), which))
    }

    fn relatives_by_locating(
        &mut self,
        class: Node,
        classes: &Hierarchy,
        which: Relatives,
        extent: Extent,
    ) -> Result<Vec<u32>, Inconsistent> {
        let search = if which == Relatives::Subclasses { Search::Both } else { Search::Superclasses };
        let Location { superclasses, subclasses, .. } = self.locate(class, classes, search)?;
        let node_of = |index: u32| classes.taxonomy.nodes[index as usize];
        let mut parents: Vec<u32> = superclasses.into_iter().map(node_of).chain([TOP]).collect();
        if parents.contains(&BOTTOM) {
            return Ok(neighbours(classes, BOTTOM, which, extent));
        }
        let higher = classes.ancestors(parents.iter().copied(), TOP);
        parents.retain(|node| !higher.contains(node));
        parents.sort_unstable();
        parents.dedup();
        let mut children: Vec<u32> = subclasses.into_iter().map(node_of).filter(|&node| node != BOTTOM).collect();

        // An equivalent class would be the only parent.
        if let [parent] = parents[..] {
            let is_equivalent = match search {
                Search::Both => children.contains(&parent),
                Search::Superclasses => {
                    let representative = classes.members(parent).next().expect("a node has a member");
                    self.solve(Ask { questions: &[(representative, class)], ..Ask::default() })?.holds[0]
                }
            };
            if is_equivalent {
                return Ok(neighbours(classes, parent, which, extent));
            }
        }
        Ok(match (which, extent) {
            (Relatives::Superclasses, Extent::Direct) => parents,
            (Relatives::Superclasses, Extent::Indirect) => parents.into_iter().chain(higher).collect(),
            (Relatives::Subclasses, _) => {
                let lower = classes.descendants(children.iter().copied());
                children.retain(|node| !lower.contains(node));
                if extent == Extent::Indirect {
                    children.extend(lower);
                }
                children
            }
            (Relatives::Equivalents | Relatives::Instances, _) => Vec::new(),
        })
    }
}

fn neighbours(classes: &Hierarchy, node: u32, which: Relatives, extent: Extent) -> Vec<u32> {
    match which {
        Relatives::Superclasses => classes.above(node, extent),
        Relatives::Subclasses => classes.below(node, extent),
        Relatives::Equivalents | Relatives::Instances => vec![node],
    }
}

/// The named classes in some nodes, in order. `owl:Thing` counts only as an equivalent.
fn names(classes: &Hierarchy, nodes: Vec<u32>, which: Relatives) -> Vec<TermId> {
    let members = nodes.into_iter().flat_map(|node| classes.members(node));
    let shown = members.filter(|&class| class != Node::THING || which == Relatives::Equivalents);
    bitmap(shown.filter_map(|class| Some(class.term()?.0)).collect()).into_iter().map(TermId).collect()
}
