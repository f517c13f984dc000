//! The named classes and individuals that stand in some relation to a class expression.
//!
//! A named class is looked up in the hierarchy. Any other expression is placed in it by an engine, which leaves the
//! hierarchy as it is: a definition of a new name is a conservative extension. Where the hierarchy has a gap, or rules
//! take part, the expression is classified together with all classes, which is the plain method.

use surnia_owl::task::Location;
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Node, Tag};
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

    /// For each of some class expressions, the most specific named classes that it is in, without `owl:Thing`.
    pub fn most_specific_superclasses(&mut self, expressions: &[Node]) -> Result<Vec<Vec<Node>>, Inconsistent> {
        let (classes, work) = self.measured(Self::class_hierarchy);
        let classes = classes?;
        let is_shown = |class: &Node| class.tag() == Tag::Class && *class != Node::THING;
        let mut all = Vec::new();
        if work.is_complete() && !self.premise.has_rules() && self.engine != Some(Engine::Rl) {
            for &expression in expressions {
                let location = self.locate(expression, &classes, Search::Superclasses)?;
                let nodes = location.superclasses.iter().map(|&index| classes.taxonomy.nodes[index as usize]);
                let lowest = lowest(&classes, nodes.collect());
                all.push(lowest.into_iter().flat_map(|node| classes.members(node)).filter(is_shown).collect());
            }
            return Ok(all);
        }
        let wider = self.order(classes.entities.iter().chain(expressions).copied())?;
        for &expression in expressions {
            let own = wider.node(expression);
            let mut nodes = Vec::from_iter(wider.ancestors([own], TOP).into_iter().chain([own]));
            nodes.retain(|&node| wider.members(node).any(|class| is_shown(&class)));
            all.push(lowest(&wider, nodes).into_iter().flat_map(|node| wider.members(node)).filter(is_shown).collect());
        }
        Ok(all)
    }

    fn relatives_by_classifying(
        &mut self,
        class: Node,
        which: Relatives,
        extent: Extent,
    ) -> Result<Vec<TermId>, Inconsistent> {
        let hierarchy = self.order(self.premise.classes().into_iter().chain([class]))?;
        let node = hierarchy.node(class);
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
        let parents = lowest(classes, superclasses.into_iter().map(node_of).collect());
        if parents == [BOTTOM] {
            return Ok(neighbours(classes, BOTTOM, which, extent));
        }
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
            (Relatives::Superclasses, Extent::Indirect) => {
                classes.ancestors(parents.clone(), TOP).into_iter().chain(parents).collect()
            }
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

/// Those of some nodes that have none of the others below them, in order. Without any, it is the top.
fn lowest(classes: &Hierarchy, mut nodes: Vec<u32>) -> Vec<u32> {
    if nodes.contains(&BOTTOM) {
        return vec![BOTTOM];
    }
    nodes.push(TOP);
    let higher = classes.ancestors(nodes.iter().copied(), TOP);
    nodes.retain(|node| !higher.contains(node));
    nodes.sort_unstable();
    nodes.dedup();
    nodes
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
