//! The hierarchies, and the places of individuals and of class expressions in them.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Facts, Group, THING};
use surnia_owl::{Node, Tag};
use surnia_tables::{Graph, GraphBuilder, Lists, TermId, bitmap};

use crate::routing::Ask;
use crate::{Extent, Hierarchy, Inconsistent, Solver};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};
use surnia_tables::reachable;

/// The hierarchies of an ontology.
pub struct Classification {
    /// That of the classes.
    pub classes: Hierarchy,
    /// Those of the object properties and of the data properties, if they were asked for.
    pub properties: Vec<Hierarchy>,
}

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
    /// The hierarchies of the classes and of both kinds of properties.
    pub fn classify(&mut self) -> Result<Classification, Inconsistent> {
        self.classify_with(Facts::Consistency, true).map(|(classification, _)| classification)
    }

    pub(crate) fn classify_with(
        &mut self,
        facts: Facts,
        has_properties: bool,
    ) -> Result<(Classification, Answer), Inconsistent> {
        let entities = self.premise.classes();
        if !has_properties {
            let answer = self.solve(Ask { classes: &entities, facts, ..Ask::default() })?;
            let classes = Hierarchy::new(entities, &answer.superclasses);
            return Ok((Classification { classes, properties: Vec::new() }, answer));
        }
        let [mut objects, mut data] = [Tag::ObjectProperty, Tag::DataProperty].map(|kind| self.inquiry(kind));
        let mut answer = self.solve(Ask {
            classes: &[&entities[..], &objects.probes].concat(),
            probes: objects.probes.len(),
            questions: &[&objects.questions[..], &data.questions].concat(),
            facts,
            ..Ask::default()
        })?;
        objects.read_holds(&answer.holds);
        objects.read_probes(&answer.superclasses);
        self.find_universal(&mut objects)?;
        data.read_holds(&answer.holds[objects.questions.len()..]);
        self.compare_data(&mut data)?;

        if !objects.probes.is_empty() {
            let is_named = |place: &u32| (*place as usize) < entities.len();
            let named = answer.superclasses.iter().take(entities.len());
            answer.superclasses = named.map(|(_, above)| above.iter().copied().filter(is_named)).collect();
            answer.groups.iter_mut().for_each(|group| group.types.retain(is_named));
        }
        let classes = Hierarchy::new(entities, &answer.superclasses);
        Ok((Classification { classes, properties: vec![objects.hierarchy(), data.hierarchy()] }, answer))
    }

    /// The `rdf:type` triples of the named individuals, without `owl:Thing`.
    pub fn realize(&mut self, extent: Extent) -> Result<Graph, Inconsistent> {
        let classes = self.premise.classes();
        let answer = self.solve(Ask { classes: &classes, facts: Facts::Types, ..Ask::default() })?;
        let blanks = self.factory.dictionary.blanks();
        Ok(types(&classes, &answer, extent).map_tables(|_, all| Arc::new(&**all - blanks), |_, it| it.clone()))
    }

    /// The individuals or the classes that stand in some relation to a class expression.
    pub fn relatives(&mut self, class: Node, which: Relatives, extent: Extent) -> Result<Vec<TermId>, Inconsistent> {
        let is_of_instances = which == Relatives::Instances;
        let mut classes = match (which, extent) {
            (Relatives::Instances, Extent::Indirect) => Ask::default().classes.to_vec(),
            _ => self.premise.classes(),
        };
        let place = classes.iter().position(|&known| known == class).unwrap_or_else(|| {
            classes.push(class);
            classes.len() - 1
        });
        let facts = if is_of_instances { Facts::Types } else { Facts::Consistency };
        let answer = self.solve(Ask { classes: &classes, facts, ..Ask::default() })?;
        let taxonomy = with_groups(&answer);
        let (children, Taxonomy { nodes, members, parents }) = (taxonomy.children(), &taxonomy);
        let node = nodes[place];
        let along = |edges: &Lists<u32>| match extent {
            Extent::Direct => edges[node].to_vec(),
            Extent::Indirect => reachable(edges, node, &mut vec![false; edges.len()]),
        };
        let found = match which {
            Relatives::Equivalents => vec![node],
            Relatives::Superclasses if node == BOTTOM => {
                let is_wanted = |&it: &u32| it != BOTTOM && (extent == Extent::Indirect || children[it].is_empty());
                (0..members.len() as u32).filter(is_wanted).collect()
            }
            Relatives::Superclasses => along(parents),
            Relatives::Subclasses | Relatives::Instances => along(&children),
        };
        let places = found.into_iter().flat_map(|node| &members[node]).map(|&place| place as usize);
        let names: RoaringBitmap = if is_of_instances {
            let groups = places.filter_map(|place| answer.groups.get(place.checked_sub(classes.len())?));
            bitmap(groups.flat_map(|group| &group.members).map(|member| member.0).collect())
                - self.factory.dictionary.blanks()
        } else {
            let places = places.filter(|&place| place != THING as usize || which == Relatives::Equivalents);
            places.filter_map(|place| Some(classes.get(place)?.term()?.0)).collect()
        };
        Ok(names.into_iter().map(TermId).collect())
    }
}

/// The taxonomy of an answer, in which each group of individuals is a further place below its types.
fn with_groups(answer: &Answer) -> Taxonomy {
    let mut above = answer.superclasses.clone();
    answer.groups.iter().for_each(|group| _ = above.push(group.types.iter().copied()));
    Taxonomy::new(&above)
}

/// The `rdf:type` triples of an answer's individuals, without `owl:Thing`.
pub(crate) fn types(classes: &[Node], answer: &Answer, extent: Extent) -> Graph {
    let taxonomy = with_groups(answer);
    let nodes = &taxonomy.nodes[classes.len()..];
    let above = match extent {
        Extent::Direct => nodes.iter().map(|&node| taxonomy.parents[node].to_vec()).collect(),
        Extent::Indirect => taxonomy.ancestors(nodes.to_vec()),
    };
    let mut triples = GraphBuilder::default();
    for (Group { members, .. }, nodes) in answer.groups.iter().zip(above) {
        let places = nodes.into_iter().flat_map(|node| &taxonomy.members[node]).filter(|&&place| place != THING);
        for class in places.filter_map(|&place| classes[place as usize].term()) {
            members.iter().for_each(|&member| triples.push([member, surnia_tables::vocabulary::TYPE, class]));
        }
    }
    triples.finish()
}
