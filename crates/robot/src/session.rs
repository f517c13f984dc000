//! What the steps of a chain share.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use surnia_manchester::{Names, render_node};
use surnia_owl::task::{Gap, GapKind};
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_reasoner::knowledge_base::Settings;
use surnia_reasoner::{Engine, Inconsistent, KnowledgeBase, Premise, Solver};
use surnia_tables::Graph;

use crate::Error;

/// The ontology that a chain works on, with its imports.
#[derive(Clone, Default)]
pub struct ImportClosure {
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

/// A knowledge base for the ontologies of a chain, and the chain's log.
///
/// A step that reasons hands its ontology to the knowledge base. If the logical axioms are those of the last such step,
/// the results of that are still there.
pub struct Session {
    pub(crate) base: KnowledgeBase,
    /// The classes and properties that made `reason` fail.
    pub(crate) unsatisfiable: Vec<Node>,
    /// What has happened so far.
    pub log: Log,
}

impl Default for Session {
    fn default() -> Self {
        let settings = Settings { takes_axioms_as_stated: true, keeps_engines: true, ..Settings::default() };
        Self { base: KnowledgeBase::new(Default::default(), settings), unsatisfiable: Vec::new(), log: Log::default() }
    }
}

impl ImportClosure {
    /// The root and its imports.
    pub(crate) fn ontologies(&self) -> impl Iterator<Item = &Ontology> + Clone {
        [&self.root].into_iter().chain(&self.imports)
    }

    /// Leaves the root its header and some other axioms, and no imports.
    pub(crate) fn start_over(&mut self, axioms: Ontology) {
        self.root.replace_axioms(axioms);
        self.root.header.imports.clear();
        self.imports.clear();
    }

    /// The root with the axioms of its imports.
    pub(crate) fn merged(&self) -> Ontology {
        let mut merged = self.root.clone();
        for import in &self.imports {
            merged.merge(import);
        }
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
    /// Forces an engine for the next steps, or with none lets the choice be automatic.
    pub fn set_engine(&mut self, engine: Option<Engine>) {
        self.base.set_engine(engine);
    }

    pub(crate) fn factory(&self) -> &Factory {
        self.base.factory()
    }

    pub(crate) fn factory_mut(&mut self) -> &mut Factory {
        self.base.factory_mut()
    }

    /// Makes an ontology with its imports the one that questions are about.
    pub(crate) fn reason_about(&mut self, closure: &ImportClosure) {
        if let Some(warning) = surnia_reasoner::literals::ill_typed_warning(&self.factory().dictionary) {
            self.log.warn(warning);
        }
        self.base.replace_ontologies(closure.ontologies().cloned().collect());
        self.base.premise();
    }

    /// Makes the questions about these logical axioms and plain assertions alone. The entities stay.
    pub(crate) fn restrict_to(&mut self, axioms: Vec<Node>, assertions: Graph) {
        let mut declarations = self.premise().declarations();
        let named = &self.premise().signature.individuals - self.factory().dictionary.blanks();
        declarations.add_members(surnia_tables::vocabulary::NAMED_INDIVIDUAL, named.into());
        let axioms = axioms.into_iter().map(Axiom::plain).collect();
        self.base.replace_ontologies(vec![Ontology { axioms, assertions, declarations, ..Ontology::default() }]);
        self.base.premise();
    }

    /// The logical content of what questions are about.
    pub(crate) fn premise(&self) -> &Premise {
        self.base.prepared_premise()
    }

    /// Its entities of a kind.
    pub(crate) fn entities(&self, kind: Tag) -> Vec<Node> {
        self.premise().entities(kind)
    }

    /// Puts a question to the knowledge base, and logs the work. `closure` has the labels for the words.
    pub(crate) fn ask<T>(
        &mut self,
        closure: &ImportClosure,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent>,
    ) -> Result<T, Error> {
        let started = Instant::now();
        let (answer, work) = self.base.ask(question);
        self.log.reason_time += started.elapsed();
        self.log.engines.extend(work.engines);
        self.log.tests += work.tests;
        let answer = answer.map_err(|_| self.inconsistency())?;
        self.log_gaps(closure, work.gaps);
        Ok(answer)
    }

    fn inconsistency(&mut self) -> Error {
        self.log.is_consistent = Some(false);
        let hint = Some("`explain --mode inconsistency --explanation why.md` in place of this command shows why");
        Error::Failed { message: "the ontology is inconsistent".to_owned(), culprits: Vec::new(), hint }
    }

    fn log_gaps(&mut self, closure: &ImportClosure, mut gaps: Vec<Gap>) {
        gaps.sort_unstable();
        gaps.dedup();
        let groups: Vec<_> = gaps.chunk_by(|a, b| a.reason == b.reason).collect();
        let firsts: Vec<_> = groups.iter().filter_map(|group| group[group.len() - 1].node).collect();
        let mut shown = self.shown(closure, &firsts).into_iter();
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
    pub(crate) fn shown(&self, closure: &ImportClosure, nodes: &[Node]) -> Vec<String> {
        const LONGEST: usize = 400;
        if nodes.is_empty() {
            return Vec::new();
        }
        let names = Names::of(&Vec::from_iter(closure.ontologies()), self.factory());
        let show = |&node: &Node| {
            let name: String = render_node(node, &names, self.factory()).chars().take(LONGEST).collect();
            match self.factory().text(node) {
                iri if iri.is_empty() || iri == name => name,
                iri => format!("{iri} {name}"),
            }
        };
        nodes.iter().map(show).collect()
    }
}
