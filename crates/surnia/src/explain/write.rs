//! A justification as an ontology.

use std::collections::{BTreeSet, HashSet};
use std::io::Write;

use surnia_owl::{Axiom, Factory, Node, Tag, is_built_in};
use surnia_reasoner::Solver;
use surnia_reasoner::justify::{Goal, justify, premise_of};
use surnia_syntax::Section;
use surnia_tables::vocabulary::LABEL;
use surnia_tables::{Graph, pairs};

use super::Explanations;
use crate::{Error, Syntax};

impl Explanations<'_> {
    /// Writes the first justification as an ontology: its axioms with their annotations, and the declarations and labels
    /// of their entities. For a conclusion it is one for all of its entailed axioms. Returns what the syntax cannot hold.
    pub fn write_ontology(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let (axioms, whole) = (self.first(), self.ontology.merged_for_reasoning());
        let factory = &mut self.ontology.closure.factory;
        let ontology = excerpt(&whole, &axioms, factory);
        let write = || {
            if !syntax.is_rdf() {
                return surnia_syntax::write_axioms(&mut out, syntax, &ontology, factory);
            }
            let (graph, lost) = surnia_rdf_mapping::to_rdf(&ontology, factory);
            let sections = [Section::Graph(None, &graph)];
            surnia_syntax::write(&mut out, syntax, &sections, &factory.dictionary, &ontology.prefixes, &|_| {})?;
            Ok(lost)
        };
        self.ontology.pool.run(write).map_err(Error::Output)
    }

    fn first(&mut self) -> Vec<Node> {
        let firsts =
            self.claims.iter().filter_map(|claim| Some((claim.goal.as_ref()?, claim.found.justifications.first()?)));
        let firsts: Vec<_> = firsts.take(if self.is_joint { usize::MAX } else { 1 }).collect();
        let mut seen = HashSet::new();
        let all = firsts.iter().flat_map(|(_, first)| &first.axioms).map(|line| line.axiom);
        let all: Vec<_> = all.filter(|&axiom| seen.insert(axiom)).collect();
        if firsts.len() <= 1 {
            return all;
        }
        // Together, the justifications of the parts may have more than is needed.
        let goal = Goal::Axioms(firsts.iter().flat_map(|(goal, _)| goal.axioms()).copied().collect());
        let (factory, engine) = (&mut self.ontology.closure.factory, self.ontology.reasoner.engine);
        let premise = premise_of(all.iter().copied(), Graph::default(), factory);
        let found =
            self.ontology.pool.run(|| justify(&mut Solver { engine, ..Solver::new(factory, &premise) }, &[goal], 1));
        found[0].justifications.first().map_or(all, |joint| joint.axioms.iter().map(|line| line.axiom).collect())
    }
}

/// Some axioms as an ontology states them first, with declarations and labels.
fn excerpt(whole: &surnia_owl::Ontology, bodies: &[Node], factory: &Factory) -> surnia_owl::Ontology {
    let mut part = surnia_owl::Ontology { prefixes: whole.prefixes.clone(), ..Default::default() };
    let mut open: HashSet<Node> = bodies.iter().copied().collect();
    part.axioms = whole.axioms.iter().copied().filter(|axiom| open.remove(&axiom.body)).collect();
    let place: std::collections::HashMap<_, _> = bodies.iter().zip(0..).collect();
    part.axioms.sort_by_key(|axiom| place[&axiom.body]);
    part.assertions = open.into_iter().filter_map(|axiom| factory.row(axiom)).collect();

    let mut entities = BTreeSet::new();
    let nodes = bodies.iter().copied().chain(part.axioms.iter().map(|axiom| axiom.annotations));
    nodes.for_each(|node| factory.for_each_leaf(node, &mut |leaf| _ = entities.insert(leaf)));
    entities.retain(|&leaf| leaf.tag().is_entity() && !is_built_in(leaf, factory));
    part.declarations = entities.iter().filter_map(|entity| entity.declaration()).collect();

    let terms: BTreeSet<_> = entities.iter().filter_map(|entity| entity.term()).collect();
    let plain = terms.iter().flat_map(|&term| pairs::starting_with(whole.annotation_assertions.pairs(LABEL), term));
    let annotated = whole.axioms.iter().filter_map(|axiom: &Axiom| match factory.open(axiom.body) {
        (Tag::AnnotationAssertion, &[property, subject, value]) if property.term() == Some(LABEL) => {
            subject.term().filter(|subject| terms.contains(subject)).zip(value.term())
        }
        _ => None,
    });
    part.annotation_assertions =
        plain.copied().chain(annotated).map(|(entity, label)| [entity, LABEL, label]).collect();
    part
}
