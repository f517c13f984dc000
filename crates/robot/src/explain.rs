//! `explain`: justifications, as Markdown and as an ontology.

use hashbrown::HashSet;
use surnia_manchester::Names;
use surnia_owl::taxonomy::TOP;
use surnia_owl::{Node, Tag};
use surnia_reasoner::justify::{Goal, Justified, justify};

use crate::extract::{described, logic, signature};
use crate::markdown::Markdown;
use crate::{Error, ImportClosure, Reasoner, Session, structural};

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
    pub ontology: ImportClosure,
}

impl Session {
    /// Finds up to `most` justifications for each answer to a question.
    pub fn explain(
        &mut self,
        closure: &ImportClosure,
        question: &Question,
        reasoner: Reasoner,
        most: usize,
    ) -> Result<Explained, Error> {
        let whole = closure.merged();
        self.reason_about(closure);
        if reasoner == Reasoner::Structural {
            let axioms = structural::stated(&self.premise().axioms, self.factory());
            self.restrict_to(axioms, self.premise().assertions.clone());
        }
        let goals = match question {
            Question::Inconsistency => vec![Goal::Inconsistency],
            Question::Entailment(text) => {
                let names = Names::new(&whole, self.factory());
                let axiom = surnia_manchester::parse_axiom(text, &names, self.factory_mut())
                    .map_err(|error| Error::refused(format_args!("--axiom:{error}"), error.hint.as_deref()))?;
                if !axiom.body.tag().is_logical_axiom() {
                    return Err(Error::refused("--axiom is no logical axiom", None));
                }
                vec![Goal::Axioms(vec![axiom.body])]
            }
            Question::Unsatisfiability(which) => {
                let empty = self.unsatisfiable_classes(closure, *which)?;
                if matches!(which, Unsatisfiable::Listed) {
                    let mut iris = Vec::from_iter(empty.iter().filter_map(|&class| self.factory().iri_of(class)));
                    iris.sort_unstable();
                    let text = iris.into_iter().flat_map(|iri| [iri, "\n"]).collect();
                    return Ok(Explained { text, ontology: ImportClosure::default() });
                }
                empty.into_iter().map(|entity| Goal::emptiness(entity, self.factory_mut())).collect()
            }
        };
        let found: Vec<Justified> = self.ask(closure, |solver| Ok(justify(solver, &goals, most)))?;
        let justifications = || found.iter().flat_map(|it| &it.justifications);
        if justifications().any(|justification| !justification.is_minimal) {
            self.log.gap(
                surnia_owl::task::GapKind::Question,
                "a justification may have more axioms than it needs".to_owned(),
            );
        }

        let used: HashSet<Node> = justifications().flat_map(|it| &it.axioms).map(|line| line.axiom).collect();
        let mut kept = Vec::new();
        let mut sources = Vec::new();
        for part in closure.ontologies() {
            let own = logic(part, self.factory_mut()).into_iter().filter(|axiom| used.contains(&axiom.body));
            let before = kept.len();
            kept.extend(own);
            sources.extend(kept[before..].iter().map(|axiom| (axiom.body, part.header.iri)));
        }
        let labels = self.labels(&whole);
        let text = Markdown { factory: self.factory(), labels: &labels }.report(&goals, &found, &sources);
        let entities = signature(&kept, self.factory());
        let root = described(kept, &entities, &whole, self.factory_mut());
        Ok(Explained { text, ontology: ImportClosure { root, imports: Vec::new() } })
    }

    /// With the roots, the unsatisfiable properties that they may be are given too.
    fn unsatisfiable_classes(&mut self, closure: &ImportClosure, which: Unsatisfiable) -> Result<Vec<Node>, Error> {
        let empty = self.ask(closure, |solver| solver.unsatisfiable())?;
        let classes = empty.iter().map(|it| it.entity).filter(|entity| entity.tag() == Tag::Class);
        Ok(match which {
            Unsatisfiable::Roots => empty.iter().filter(|it| it.cause.is_none()).map(|it| it.entity).collect(),
            Unsatisfiable::First(count) => classes.take(count).collect(),
            Unsatisfiable::Listed => classes.collect(),
            Unsatisfiable::MostGeneral => {
                let is_told_empty = |axiom: &&Node| self.factory().arguments(**axiom).contains(&Node::NOTHING);
                let axioms: Vec<_> =
                    self.premise().axioms.iter().filter(|axiom| !is_told_empty(axiom)).copied().collect();
                let hierarchy = structural::hierarchy(classes.clone(), &axioms, self.factory());
                classes.filter(|&class| hierarchy.parents(hierarchy.node(class)) == [TOP]).collect()
            }
        })
    }
}
