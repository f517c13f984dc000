//! Realization: the types of the individuals, and all other facts about them.

use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, THING};
use surnia_owl::taxonomy::Taxonomy;
use surnia_owl::{Node, Tag};
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Graph, GraphBuilder, Lists, TermId, bitmap, reachable};

use super::classify::Entities;
use crate::routing::Ask;
use crate::routing::cache::Kept;
use crate::routing::rl::UNCOMPARED;
use crate::{Engine, Expressions, Extent, Goal, Inconsistent, Kind, Relatives, Request, Solver, Work};

/// The individuals, in groups with the same types.
pub struct Realization {
    classes: Vec<Node>,
    groups: Vec<Vec<TermId>>,
    /// The taxonomy of the classes, in which each group has a further index below its types.
    taxonomy: Taxonomy,
    lookup: OnceLock<Lookup>,
}

/// What only single questions need.
struct Lookup {
    node_of_class: HashMap<Node, u32>,
    node_of_individual: HashMap<TermId, u32>,
    children: Lists<u32>,
}

impl Solver<'_> {
    /// The types of the individuals. The hierarchy of the classes is found on the way, and is kept too.
    pub fn realization(&mut self) -> Result<Arc<Realization>, Inconsistent> {
        if let Some(kept) = self.results().realization {
            return Ok(self.reuse(kept));
        }
        let classified = self.classify_with(Entities::Classes, Facts::Types)?;
        Ok(classified.realization.expect("the types were asked for"))
    }

    /// All that is entailed about the individuals, stated or not: their named types, property assertions and equalities.
    pub fn facts(&mut self) -> Result<Arc<Graph>, Inconsistent> {
        if let Some(kept) = self.results().facts {
            return Ok(self.reuse(kept));
        }
        let goal = Goal::Entailed([Kind::Types, Kind::Relations, Kind::Values, Kind::SameAs].into());
        let request = Request {
            premise: Some(self.premise),
            engine: self.engine,
            enough_clashes: Some(1),
            steps: self.progress,
            cancellation: self.cancellation,
            thresholds: self.thresholds,
            largest_graph: self.largest_graph,
            ..Request::new(&goal)
        };
        // With nothing given as asserted, the stated assertions are part of the result.
        let outcome = crate::materialize(self.factory, &Graph::default(), request);
        let mut work = Work {
            engines: outcome.engines,
            tests: outcome.tests,
            gaps: outcome.gaps,
            open: outcome.open,
            settled: outcome.settled,
            ..Work::default()
        };
        if !outcome.uncompared.is_empty() {
            work.gaps.push(UNCOMPARED);
        }
        self.work.add(&work);
        if let Some(inconsistent) = outcome.conflict {
            return Err(inconsistent);
        }
        if !outcome.clashes.is_empty() {
            return Err(Inconsistent { engine: Engine::Rl, conflict: Conflict::Anywhere });
        }
        let facts = Arc::new(outcome.inferred);
        self.keep(&work, |results| results.facts = Some(Kept::new(facts.clone(), &work)));
        Ok(facts)
    }

    /// The `rdf:type` triples of the named individuals, without `owl:Thing`.
    pub fn realize(&mut self, extent: Extent) -> Result<Graph, Inconsistent> {
        let types = self.realization()?.triples(extent);
        let blanks = self.factory.dictionary.blanks();
        Ok(types.map_tables(|_, members| Arc::new(&**members - blanks), |_, pairs| pairs.clone()))
    }

    /// The named individuals in a class expression.
    ///
    /// A first question gets a task of its own. Once the classes have been classified, more questions are likely, and
    /// the realization serves them all.
    pub(super) fn instances(&mut self, class: Node, extent: Extent) -> Result<RoaringBitmap, Inconsistent> {
        let is_classified = self.results().classes.is_some();
        let is_named = self.premise.has_class(class);
        if is_classified && self.premise.signature.individuals.is_empty() && !self.factory.has_individual(class) {
            self.check_consistency()?;
            return Ok(RoaringBitmap::new());
        }
        if is_named && (is_classified || extent == Extent::Direct) {
            return Ok(self.realization()?.instances(class, extent) - self.factory.dictionary.blanks());
        }
        if is_classified && extent == Extent::Direct {
            let mut direct = self.instances(class, Extent::Indirect)?;
            for below in self.relatives(class, Relatives::Subclasses, Extent::Direct)? {
                direct -= self.instances(Node::leaf(Tag::Class, below), Extent::Indirect)?;
            }
            return Ok(direct);
        }
        let mut classes = match extent {
            Extent::Direct => self.premise.classes(),
            Extent::Indirect => Ask::default().classes.to_vec(),
        };
        if !classes.contains(&class) {
            classes.push(class);
        }
        let answer = self.solve(Ask { classes: &classes, facts: Facts::Types, ..Ask::default() })?;
        Ok(Realization::new(&classes, &answer).instances(class, extent) - self.factory.dictionary.blanks())
    }
}

impl Realization {
    /// `classes` are those of the answer's task, without the probes.
    pub(crate) fn new(classes: &[Node], answer: &Answer) -> Self {
        let mut above = answer.superclasses.clone();
        for group in &answer.groups {
            above.push(group.types.iter().copied());
        }
        Self {
            classes: classes.to_vec(),
            groups: answer.groups.iter().map(|group| group.members.clone()).collect(),
            taxonomy: Taxonomy::new(&above),
            lookup: OnceLock::new(),
        }
    }

    fn group_nodes(&self) -> &[u32] {
        &self.taxonomy.nodes[self.classes.len()..]
    }

    fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| {
            let mut node_of_individual = HashMap::new();
            for (members, &node) in self.groups.iter().zip(self.group_nodes()) {
                node_of_individual.extend(members.iter().map(|&member| (member, node)));
            }
            Lookup {
                node_of_class: self.classes.iter().copied().zip(self.taxonomy.nodes.iter().copied()).collect(),
                node_of_individual,
                children: self.taxonomy.children(),
            }
        })
    }

    /// Whether an individual is in a class, if both are here.
    pub(crate) fn is_instance(&self, individual: TermId, class: Node) -> Option<bool> {
        let lookup = self.lookup();
        let class = *lookup.node_of_class.get(&class)?;
        let own = *lookup.node_of_individual.get(&individual)?;
        let mut seen = vec![false; self.taxonomy.parents.len()];
        Some(reachable(&self.taxonomy.parents, own, &mut seen).contains(&class))
    }

    fn instances(&self, class: Node, extent: Extent) -> RoaringBitmap {
        let Lookup { node_of_class, children, .. } = self.lookup();
        let node = node_of_class[&class];
        let below = match extent {
            Extent::Direct => children[node].to_vec(),
            Extent::Indirect => reachable(children, node, &mut vec![false; children.len()]),
        };
        let indexes = below.into_iter().flat_map(|node| &self.taxonomy.members[node]);
        let groups = indexes.filter_map(|&index| (index as usize).checked_sub(self.classes.len()));
        bitmap(groups.flat_map(|group| &self.groups[group]).map(|member| member.0).collect())
    }

    /// The `rdf:type` triples of all individuals, without `owl:Thing`.
    pub(crate) fn triples(&self, extent: Extent) -> Graph {
        let above = match extent {
            Extent::Direct => self.group_nodes().iter().map(|&node| self.taxonomy.parents[node].to_vec()).collect(),
            Extent::Indirect => self.taxonomy.ancestors(self.group_nodes().to_vec()),
        };
        let mut triples = GraphBuilder::default();
        for (members, nodes) in self.groups.iter().zip(above) {
            let indexes =
                nodes.into_iter().flat_map(|node| &self.taxonomy.members[node]).filter(|&&index| index != THING);
            for class in indexes.filter_map(|&index| self.classes[index as usize].term()) {
                for &member in members {
                    triples.push([member, TYPE, class]);
                }
            }
        }
        triples.finish()
    }
}
