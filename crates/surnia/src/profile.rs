//! Which profiles of OWL 2 an ontology lies in.

use std::cell::LazyCell;

use surnia_manchester::{Names, render_axiom, render_node};
use surnia_owl::{AxiomRef, Node};
use surnia_profile::Profile as Kind;
use surnia_reasoner::knowledge_base::Scope;
use surnia_tables::Graph;

use crate::{Engine, Ontology};

/// Which profiles of OWL 2 an ontology and its imports lie in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// Whether it is in OWL 2 EL.
    pub el: bool,
    /// Whether it is in OWL 2 QL.
    pub ql: bool,
    /// Whether it is in OWL 2 RL.
    pub rl: bool,
    /// Whether it is in OWL 2 DL, as it must be for each of the others.
    pub dl: bool,
    /// Those of `el`, `ql`, `rl` and `dl` that its logical axioms lie in as they were read, whatever is amiss with its
    /// declarations, its annotations or its RDF.
    pub after_repairs: Vec<&'static str>,
    /// The name of its description logic, such as `SHOIN(D)`.
    pub logic: String,
    /// The number of its axioms.
    pub axioms: u64,
    /// The engines that would reason over it: `rl` for the individuals if it is in RL, `el` for all that lies in EL,
    /// and `tableau` for any rest.
    pub engines: Vec<&'static str>,
    /// Some of what keeps it out of each profile. What keeps it out of DL is listed under that alone.
    pub violations: Vec<Violation>,
    /// The number of violations in all, for each of `el`, `ql`, `rl` and `dl`.
    pub counts: Vec<(&'static str, u64)>,
    /// Some of the axioms that keep it off the fast path, the dearest first. The others need only saturation.
    pub obstacles: Vec<Obstacle>,
    /// The number of such axioms in all.
    pub obstacle_count: u64,
}

/// An axiom that makes the tableau search, or that keeps it from taking individuals in groups.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obstacle {
    /// The axiom, in Manchester syntax with labels.
    pub axiom: String,
    /// What it does, and what that costs.
    pub reason: &'static str,
}

/// A reason why an ontology is not in a profile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// `el`, `ql`, `rl` or `dl`.
    pub profile: &'static str,
    /// What is not allowed.
    pub reason: String,
    /// The axiom, in Manchester syntax with labels.
    pub axiom: Option<String>,
    /// The part that is not allowed, likewise.
    pub culprit: Option<String>,
}

const KINDS: [(Kind, &str); 4] = [(Kind::El, "el"), (Kind::Ql, "ql"), (Kind::Rl, "rl"), (Kind::Dl, "dl")];

impl Ontology {
    /// Checks the profiles, and lists up to `most_listed` violations of each, and as many obstacles.
    ///
    /// A missing declaration counts only in RDF. Any other syntax says what kind an entity is wherever it is used.
    pub fn profile(&self, most_listed: usize) -> Profile {
        // After an edit, the triples are mapped in a copy.
        let mut sources = self.base.sources().clone();
        let mut ontology = self.pool.run(|| sources.merged(Scope::WithImports));
        let stated = sources.stated();
        let factory = sources.factory();
        let axioms = ontology.len();
        let declared = ontology.declaration_triples(factory);
        let undeclared = sources.documents_of_axioms().flat_map(|document| document.undeclared(&declared, factory));
        ontology.declarations.add(&undeclared.filter_map(Node::declaration).collect::<Graph>());
        let report = surnia_profile::check(&ontology, factory, most_listed);

        let mut obstacles = Vec::new();
        if !report.is_logically_in(Kind::El) {
            let bodies = ontology.axioms.iter().map(|axiom| axiom.body);
            obstacles.extend(bodies.filter_map(|body| Some((surnia_profile::obstacle(body, factory)?, body))));
        }
        obstacles.sort_unstable();
        obstacles.dedup();

        let names = LazyCell::new(|| Names::new(&ontology, factory));
        let obstacle = |&(obstacle, body): &(surnia_profile::Obstacle, Node)| Obstacle {
            axiom: render_node(body, &names, factory),
            reason: obstacle.reason(),
        };
        let shown = |violation: &surnia_profile::Violation| {
            let names = &*names;
            let axiom = violation.axiom.as_ref();
            let axiom = axiom.map(|(tag, arguments)| AxiomRef { tag: *tag, arguments, annotations: Node::UNANNOTATED });
            Some(Violation {
                profile: KINDS.iter().find(|(kind, _)| *kind == violation.profile)?.1,
                reason: violation.reason.to_string(),
                axiom: axiom.map(|axiom| render_axiom(axiom, names, factory)),
                culprit: violation.culprit.map(|node| render_node(node, names, factory)),
            })
        };
        let fault = if !stated.inputs.is_owl_2_dl_graph || !stated.imports.is_owl_2_dl_graph {
            Some("the triples are not the RDF form of any OWL 2 ontology; the warnings say why")
        } else if sources.closure().inputs.ontologies.is_empty() && !stated.inputs.has_header {
            Some("the triples have no owl:Ontology header")
        } else {
            None
        };
        let is_mapped = fault.is_none();
        let mut violations = Vec::new();
        if let Some(reason) = fault
            && most_listed > 0
        {
            violations.push(Violation { profile: "dl", reason: reason.to_owned(), axiom: None, culprit: None });
        }
        violations.extend(report.violations.iter().filter_map(shown));
        let [el, ql, rl, dl] = KINDS.map(|(kind, _)| is_mapped && report.is_in(kind));
        let engines = [
            report.rules_are_complete().then_some(Engine::Rl),
            Some(Engine::El),
            (!report.el_applies()).then_some(Engine::Tableau),
        ];
        Profile {
            el,
            ql,
            rl,
            dl,
            after_repairs: KINDS
                .iter()
                .filter(|(kind, _)| report.is_logically_in(*kind))
                .map(|(_, name)| *name)
                .collect(),
            logic: report.logic.clone(),
            axioms,
            engines: engines.into_iter().flatten().map(Engine::name).collect(),
            violations,
            counts: KINDS
                .map(|(kind, name)| (name, report.count(kind) + u64::from(!is_mapped && name == "dl")))
                .to_vec(),
            obstacles: obstacles.iter().take(most_listed).map(obstacle).collect(),
            obstacle_count: obstacles.len() as u64,
        }
    }
}
