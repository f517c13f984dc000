//! A justification as an ontology.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;

use surnia_owl::{Axiom, Copier, Factory, Node, Tag, is_built_in};
use surnia_reasoner::justify::{Goal, justify, premise_of};
use surnia_reasoner::{Engine, Solver};
use surnia_tables::vocabulary::LABEL;
use surnia_tables::{Graph, TermId, pairs};

use super::{Claim, Explanations};
use crate::job::Pool;
use crate::write::write_ontology;
use crate::{Error, Ontology, Syntax};

/// The first justifications of some claims, in a factory of their own.
pub(super) struct Excerpt {
    factory: Factory,
    /// Their axioms with annotations, declarations and labels.
    ontology: surnia_owl::Ontology,
    /// Their bodies, in the order of the arguments.
    bodies: Vec<Node>,
    /// What they entail together, if they are of more than one claim.
    joint_goal: Option<Goal>,
    engine: Option<Engine>,
    pool: Pool,
}

impl Excerpt {
    /// That of the first `count` claims that have a justification.
    pub fn new(ontology: &Ontology, claims: &[Claim], count: usize) -> Self {
        let firsts =
            claims.iter().filter_map(|claim| Some((claim.goal.as_ref()?, claim.found.justifications.first()?)));
        let firsts = Vec::from_iter(firsts.take(count));
        let mut seen = BTreeSet::new();
        let bodies = firsts.iter().flat_map(|(_, first)| &first.axioms).map(|line| line.axiom);
        let bodies = Vec::from_iter(bodies.filter(|&body| seen.insert(body)));
        let sources = ontology.base.sources();
        let part = excerpt(&sources.ontologies(), &bodies, sources.factory());

        let mut factory = Factory::default();
        let mut copier = Copier::new(sources.factory(), &mut factory);
        let bodies = bodies.into_iter().map(|body| copier.node(body)).collect();
        let copy = |axiom: &Axiom| Axiom { body: copier.node(axiom.body), annotations: copier.node(axiom.annotations) };
        let own = surnia_owl::Ontology {
            axioms: part.axioms.iter().map(copy).collect(),
            declarations: copier.graph(&part.declarations),
            assertions: copier.graph(&part.assertions),
            annotation_assertions: copier.graph(&part.annotation_assertions),
            prefixes: sources.closure().prefixes.clone(),
            ..Default::default()
        };
        let mut joint_goal = None;
        if firsts.len() > 1 {
            let asked = firsts.iter().flat_map(|(goal, _)| goal.axioms());
            joint_goal = Some(Goal::Axioms(asked.map(|&axiom| copier.node(axiom)).collect()));
        }
        Self {
            factory,
            ontology: own,
            bodies,
            joint_goal,
            engine: ontology.reasoner.engine,
            pool: ontology.pool.clone(),
        }
    }

    /// Together, the justifications of the parts of a conclusion may have more than is needed.
    fn minimize(&mut self) {
        let Some(goal) = self.joint_goal.take() else { return };
        let premise = premise_of(self.bodies.iter().copied(), Graph::default(), &self.factory);
        let mut solver = Solver { engine: self.engine, ..Solver::new(&mut self.factory, &premise) };
        if let Some(joint) = justify(&mut solver, &[goal], 1)[0].justifications.first() {
            self.bodies = joint.axioms.iter().map(|line| line.axiom).collect();
            let part = excerpt(&[&self.ontology], &self.bodies, &self.factory);
            self.ontology.replace_axioms(part);
        }
    }
}

impl Explanations<'_> {
    /// Writes the first justification as an ontology: its axioms with their annotations, and the declarations and labels
    /// of their entities. For a conclusion it is one for all of its entailed axioms. Returns what the syntax cannot hold.
    pub fn write_ontology(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let excerpt = &mut self.excerpt;
        let written = excerpt.pool.clone().run(|| {
            excerpt.minimize();
            write_ontology(&excerpt.ontology, &Graph::default(), &mut excerpt.factory, &mut out, syntax)
        });
        written.map_err(Error::Output)
    }
}

/// Some axioms as the ontologies state them first, with declarations and labels.
fn excerpt(whole: &[&surnia_owl::Ontology], bodies: &[Node], factory: &Factory) -> surnia_owl::Ontology {
    let mut part = surnia_owl::Ontology::default();
    if bodies.is_empty() {
        return part;
    }
    let stated = || whole.iter().flat_map(|ontology| &ontology.axioms);
    let positions: HashMap<Node, usize> = bodies.iter().copied().zip(0..).collect();
    let mut found = vec![None; bodies.len()];
    for axiom in stated().filter(|axiom| axiom.body.tag() != Tag::AnnotationAssertion) {
        if let Some(&position) = positions.get(&axiom.body) {
            found[position].get_or_insert(*axiom);
        }
    }
    // The others are rows of a table, or what a reading made of an axiom.
    let axioms =
        Vec::from_iter(found.into_iter().zip(bodies).map(|(found, &body)| found.unwrap_or(Axiom::plain(body))));
    part = surnia_owl::Ontology::of(axioms.iter().copied(), factory);

    let mut entities = BTreeSet::new();
    for node in axioms.iter().flat_map(|axiom| [axiom.body, axiom.annotations]) {
        factory.for_each_leaf(node, &mut |leaf| entities.extend([leaf]));
    }
    entities.retain(|&leaf| leaf.tag().is_entity() && !is_built_in(leaf, factory));
    part.declarations = entities.iter().filter_map(|entity| entity.declaration()).collect();

    let terms: BTreeSet<TermId> = entities.iter().filter_map(|entity| entity.term()).collect();
    let mut labels = Vec::new();
    for ontology in whole {
        let table = ontology.annotation_assertions.pairs(LABEL);
        let own = terms.iter().flat_map(|&term| pairs::starting_with(table, term));
        labels.extend(own.map(|&(entity, label)| [entity, LABEL, label]));
    }
    let annotated = stated().filter(|axiom| axiom.body.tag() == Tag::AnnotationAssertion);
    let annotated = annotated.filter_map(|axiom| factory.triple(axiom.body));
    labels.extend(annotated.filter(|[subject, property, _]| *property == LABEL && terms.contains(subject)));
    part.annotation_assertions = labels.into_iter().collect();
    part
}
