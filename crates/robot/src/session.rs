//! What the steps of a chain share.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use surnia_manchester::{Names, render_node};
use surnia_owl::task::{Gap, GapKind};
use surnia_owl::{Factory, Node, Ontology};
use surnia_reasoner::{Engine, Inconsistent, Premise, Solver};

use crate::Error;

/// The ontology that a chain works on.
#[derive(Clone, Default)]
pub struct Subject {
    /// The one that is changed and written.
    pub root: Ontology,
    /// All that it imports, directly or not.
    pub imports: Vec<Ontology>,
}

/// What a name after `--reasoner` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoner {
    /// All that is entailed.
    Complete,
    /// What is told about named entities.
    Structural,
}

/// What the steps have to say besides their results.
#[derive(Default)]
pub struct Log {
    /// What was repaired or dropped.
    pub warnings: Vec<String>,
    /// Why a result may lack something.
    pub gaps: Vec<(GapKind, String)>,
    /// Where a result differs from ROBOT's.
    pub notes: Vec<String>,
    /// Whether the last ontology that was checked has a model.
    pub is_consistent: Option<bool>,
    /// The engines that ran.
    pub engines: BTreeSet<Engine>,
    /// The satisfiability tests of the tableau.
    pub tests: u64,
    /// The time spent reading.
    pub load_time: Duration,
    /// The time spent in the engines.
    pub reason_time: Duration,
}

/// The terms and nodes of all ontologies of a chain, and its log.
#[derive(Default)]
pub struct Session {
    pub(crate) factory: Factory,
    /// The classes and properties that made `reason` fail.
    pub(crate) unsatisfiable: Vec<Node>,
    /// The one engine to use, if the choice is not the router's.
    pub engine: Option<Engine>,
    /// What has happened so far.
    pub log: Log,
}

impl Subject {
    /// The root and its imports.
    pub(crate) fn closure(&self) -> impl Iterator<Item = &Ontology> + Clone {
        [&self.root].into_iter().chain(&self.imports)
    }

    /// Leaves the root its header and some other axioms, and no imports.
    pub(crate) fn start_over(&mut self, axioms: Ontology) {
        crate::axioms::replace(&mut self.root, axioms);
        self.root.header.imports.clear();
        self.imports.clear();
    }

    /// The root with the axioms of its imports.
    pub(crate) fn merged(&self) -> Ontology {
        let mut merged = self.root.clone();
        self.imports.iter().for_each(|import| merged.merge(import));
        merged
    }
}

impl Log {
    /// Adds a warning, once.
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn gap(&mut self, kind: GapKind, text: String) {
        if !self.gaps.iter().any(|(_, known)| *known == text) {
            self.gaps.push((kind, text.clone()));
            self.warn(text);
        }
    }
}

impl Session {
    pub(crate) fn premise(&mut self, subject: &Subject) -> Premise {
        if let Some(warning) = surnia_reasoner::literals::ill_typed_warning(&self.factory.dictionary) {
            self.log.warn(warning);
        }
        Premise::of(subject.closure(), &self.factory)
    }

    /// Lets a solver work on a premise, and logs its work. `subject` has the labels for the words.
    pub(crate) fn solve<T>(
        &mut self,
        subject: &Subject,
        premise: &Premise,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent>,
    ) -> Result<T, Error> {
        let started = Instant::now();
        let mut solver = Solver { engine: self.engine, ..Solver::new(&mut self.factory, premise) };
        let (answer, work) = (question(&mut solver), solver.work);
        self.log.reason_time += started.elapsed();
        self.log.engines.extend(work.engines);
        self.log.tests += work.tests;
        let answer = answer.map_err(|_| self.inconsistency())?;
        self.log_gaps(subject, work.gaps);
        Ok(answer)
    }

    pub(crate) fn inconsistency(&mut self) -> Error {
        self.log.is_consistent = Some(false);
        let hint = Some("`explain --mode inconsistency --explanation why.md` in place of this command shows why");
        Error::Failed { message: "the ontology is inconsistent".to_owned(), culprits: Vec::new(), hint }
    }

    pub(crate) fn log_gaps(&mut self, subject: &Subject, mut gaps: Vec<Gap>) {
        gaps.sort_unstable();
        gaps.dedup();
        let groups: Vec<_> = gaps.chunk_by(|a, b| a.reason == b.reason).collect();
        let firsts: Vec<_> = groups.iter().filter_map(|group| group[group.len() - 1].node).collect();
        let mut shown = self.shown(subject, &firsts).into_iter();
        for group in groups {
            let Gap { kind, reason, node } = group[group.len() - 1];
            self.log.gap(
                kind,
                match node.and_then(|_| shown.next()) {
                    Some(one) => format!("{} axiom(s) were not used in full, such as `{one}`: {reason}", group.len()),
                    None => reason.to_owned(),
                },
            );
        }
    }

    /// Some nodes in Manchester syntax, with labels, and cut to the length of a few lines.
    pub(crate) fn shown(&self, subject: &Subject, nodes: &[Node]) -> Vec<String> {
        const LONGEST: usize = 400;
        if nodes.is_empty() {
            return Vec::new();
        }
        let merged = subject.merged();
        let names = Names::new(&merged, &self.factory);
        let show = |&node: &Node| {
            let name: String = render_node(node, &names, &self.factory).chars().take(LONGEST).collect();
            match self.factory.text(node) {
                iri if iri.is_empty() || iri == name => name,
                iri => format!("{iri} {name}"),
            }
        };
        nodes.iter().map(show).collect()
    }
}
