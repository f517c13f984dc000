//! The steps that all questions about axioms share.

use std::cell::LazyCell;
use std::time::Instant;

use surnia_diagnostic::Fault;
use surnia_manchester::Names;
use surnia_owl::task::Open;
use surnia_owl::{Factory, Node};
use surnia_reasoner::{Inconsistent, Solver, Work};

use crate::job::CLASHES_SHOWN;
use crate::{Clash, Error, GapKind, Ontology, Progress, Summary, account, clash, gaps};

impl Ontology {
    /// Lets a solver work, and sums its work up. There is no answer if the ontology is inconsistent.
    pub(crate) fn inquire<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent> + Send,
    ) -> (Option<T>, Summary) {
        let started = Instant::now();
        self.gather();
        let (factory, reasoner) = (&mut self.closure.factory, &self.reasoner);
        let premise = self.premise.as_ref().expect("it was just gathered");
        let progress = |done, total| reasoner.listener.tell(Progress::Classifying { done, total });
        let (answer, work) = self.pool.run(|| {
            let mut solver = Solver {
                engine: reasoner.engine,
                progress: Some(&progress),
                cancellation: &reasoner.cancellation,
                thresholds: reasoner.thresholds,
                ..Solver::new(factory, premise)
            };
            (question(&mut solver).map_err(|inconsistent| clashes(inconsistent, &mut solver)), solver.work)
        });
        let mut summary = Summary { reason_time: started.elapsed(), ..self.summed_up(work) };
        let violations = self.ruled.as_ref().map(|ruled| ruled.clashes.clone()).filter(|clashes| !clashes.is_empty());
        match answer.map_err(|clashes| violations.unwrap_or(clashes)) {
            Ok(answer) => (Some(answer), summary),
            Err(clashes) => {
                summary.clear_gaps();
                (None, Summary { consistent: Some(false), open_questions: Vec::new(), clashes, ..summary })
            }
        }
    }

    /// As [`inquire`](Self::inquire), where an inconsistency is an error.
    pub(crate) fn inquire_if_consistent<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Solver<'_>) -> Result<T, Inconsistent> + Send,
    ) -> Result<(T, Summary), Error> {
        match self.inquire(question) {
            (Some(answer), summary) => Ok((answer, summary)),
            (None, summary) => Err(Error::Inconsistent(Box::new(summary))),
        }
    }

    fn summed_up(&self, Work { engines, tests, mut gaps, leaves_consistency_open, open, settled }: Work) -> Summary {
        let (mut summary, premise) = (self.summary_with_rules(), self.premise.as_ref().expect("a solver has used it"));
        gaps.extend(&premise.gaps);
        let uses_all = summary.is_complete() && gaps.iter().all(|gap| gap.kind == GapKind::GivenUp);
        self.with_names(|name| {
            summary.warnings.extend(gaps::warnings_about(premise, self.factory(), name));
            summary.warnings.extend(surnia_reasoner::literals::unknown_datatypes_warning(premise, self.factory()));
            summary.warnings.extend(surnia_reasoner::literals::ill_typed_warning(&self.factory().dictionary));
            summary.add_gaps(gaps::rendered(&gaps, name));
            summary.open_questions.extend(account::open_questions(&open, self.factory(), name));
        });
        summary.settled = account::settled(&settled);
        let is_decided = uses_all && !open.contains(&Open::Consistency);
        let consistent = (is_decided && !leaves_consistency_open).then_some(true);
        Summary { consistent, engines: engines.into_iter().collect(), tableau_tests: tests, ..summary }
    }

    /// Parses a line of Manchester syntax, with the names of this ontology.
    pub(crate) fn parse<T>(
        &mut self,
        place: &str,
        parse: impl FnOnce(&Names, &mut Factory) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.remap();
        let mut merged = self.merged_for_reasoning();
        if self.inference().rules().is_some() {
            self.gather();
            self.ruled.iter().for_each(|ruled| merged.merge(&ruled.axioms));
        }
        let names = Names::new(&merged, self.factory());
        parse(&names, &mut self.closure.factory).map_err(|fault| Error::Query(fault.in_place(place)))
    }

    pub(crate) fn parse_class(&mut self, text: &str) -> Result<Node, Error> {
        self.parse("the class expression", |names, factory| surnia_manchester::parse_class(text, names, factory))
    }

    /// Gives `show` a way to write any node in Manchester syntax, with labels. It costs nothing until it is used.
    pub(crate) fn with_names<T>(&self, show: impl FnOnce(&dyn Fn(Node) -> String) -> T) -> T {
        let merged = LazyCell::new(|| self.merged_for_reasoning());
        let names = LazyCell::new(|| Names::new(&merged, self.factory()));
        show(&|node| surnia_manchester::render_node(node, &names, self.factory()))
    }
}

/// The rules name the facts that clash, so they are asked first.
fn clashes(inconsistent: Inconsistent, solver: &mut Solver<'_>) -> Vec<Clash> {
    let outcome = solver.closure(&[], CLASHES_SHOWN);
    match &outcome.clashes[..] {
        [] => vec![clash::of_engine(inconsistent, &solver.factory.dictionary)],
        clashes => clash::retold(clashes, &solver.factory.dictionary, [&solver.premise.assertions, &outcome.stated]),
    }
}
