//! `explain`: justifications, as Markdown and as an ontology.

use hashbrown::HashSet;
use surnia_manchester::Names;
use surnia_owl::{Node, Tag};
use surnia_reasoner::Premise;
use surnia_reasoner::justify::{Goal, Justified, justify};

use crate::extract::{described, logic, signature};
use crate::markdown::Markdown;
use crate::order::listed;
use crate::{Error, Reasoner, Session, Subject, told};

/// What is to be explained.
#[derive(Clone, Debug)]
pub enum Question {
    /// An axiom in Manchester syntax.
    Entailment(String),
    /// That there is no model.
    Inconsistency,
    /// That some classes are unsatisfiable.
    Unsatisfiability(Unsatisfiable),
}

/// Which unsatisfiable classes.
#[derive(Clone, Copy, Debug)]
pub enum Unsatisfiable {
    /// Up to so many, with the roots first.
    First(usize),
    /// Those that need no other.
    Roots,
    /// Those without a told superclass among the others.
    MostGeneral,
    /// All, but only their IRIs.
    Listed,
}

/// What `explain` gives.
pub struct Explained {
    /// The justifications, or the list of classes.
    pub text: String,
    /// All their axioms, with the annotations of their entities.
    pub ontology: Subject,
}

impl Session {
    /// Finds up to `most` justifications for each answer to a question.
    pub fn explain(
        &mut self,
        subject: &Subject,
        question: &Question,
        reasoner: Reasoner,
        most: usize,
    ) -> Result<Explained, Error> {
        let (whole, mut premise) = (subject.merged(), self.premise(subject));
        if reasoner == Reasoner::Structural {
            premise = told::stated(&premise, &self.factory);
        }
        let goals = match question {
            Question::Inconsistency => vec![Goal::Inconsistency],
            Question::Entailment(text) => {
                let names = Names::new(&whole, &self.factory);
                let axiom = surnia_manchester::parse_axiom(text, &names, &mut self.factory)
                    .map_err(|error| Error::refused(format_args!("--axiom:{error}"), error.hint.as_deref()))?;
                if !axiom.body.tag().is_logical_axiom() {
                    return Err(Error::refused("--axiom is no logical axiom", None));
                }
                vec![Goal::Axioms(vec![axiom.body])]
            }
            Question::Unsatisfiability(which) => {
                let empty = self.unsatisfiable_classes(subject, &premise, *which)?;
                if matches!(which, Unsatisfiable::Listed) {
                    let mut iris = Vec::from_iter(empty.iter().filter_map(|&class| self.factory.iri_of(class)));
                    iris.sort_unstable();
                    let text = iris.into_iter().flat_map(|iri| [iri, "\n"]).collect();
                    return Ok(Explained { text, ontology: Subject::default() });
                }
                empty.into_iter().map(|entity| Goal::emptiness(entity, &mut self.factory)).collect()
            }
        };
        let found: Vec<Justified> = self.solve(subject, &premise, |solver| Ok(justify(solver, &goals, most)))?;
        let justifications = || found.iter().flat_map(|it| &it.justifications);
        if justifications().any(|justification| !justification.is_minimal) {
            self.log.gap(
                surnia_owl::task::GapKind::Question,
                "a justification may have more axioms than it needs".to_owned(),
            );
        }

        let used: HashSet<Node> = justifications().flat_map(|it| &it.axioms).map(|line| line.axiom).collect();
        let (mut kept, mut sources) = (Vec::new(), Vec::new());
        for part in subject.closure() {
            let own = logic(part, &mut self.factory).into_iter().filter(|axiom| used.contains(&axiom.body));
            let before = kept.len();
            kept.extend(own);
            sources.extend(kept[before..].iter().map(|axiom| (axiom.body, part.header.iri)));
        }
        let labels = self.labels(&whole);
        let text = Markdown { factory: &self.factory, labels: &labels }.report(&goals, &found, &sources);
        let entities = signature(&kept, &self.factory);
        let root = described(kept, &entities, &whole, &mut self.factory);
        Ok(Explained { text, ontology: Subject { root, imports: Vec::new() } })
    }

    /// With the roots, the unsatisfiable properties that they may be are given too.
    fn unsatisfiable_classes(
        &mut self,
        subject: &Subject,
        premise: &Premise,
        which: Unsatisfiable,
    ) -> Result<Vec<Node>, Error> {
        let empty = self.solve(subject, premise, |solver| solver.unsatisfiable())?;
        let classes = empty.iter().map(|it| it.entity).filter(|entity| entity.tag() == Tag::Class);
        Ok(match which {
            Unsatisfiable::Roots => empty.iter().filter(|it| it.cause.is_none()).map(|it| it.entity).collect(),
            Unsatisfiable::First(count) => classes.take(count).collect(),
            Unsatisfiable::Listed => classes.collect(),
            Unsatisfiable::MostGeneral => {
                let is_told_empty = |axiom: &&Node| self.factory.arguments(**axiom).contains(&Node::NOTHING);
                let axioms: Vec<_> = premise.axioms.iter().filter(|axiom| !is_told_empty(axiom)).copied().collect();
                let order = told::order(listed(classes.clone()), &axioms, &self.factory);
                classes.filter(|&class| order.parents(order.node(class)) == [order.node(Node::THING)]).collect()
            }
        })
    }
}
