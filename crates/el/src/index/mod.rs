//! From axioms to indexed concepts with their told subsumers.

mod axioms;
mod bisimulation;
mod concepts;
mod data;
mod expressions;
mod hierarchy;
mod individuals;
mod roles;

use roaring::RoaringBitmap;
use surnia_owl::task::{Conflict, Facts, Gap, Question, Theory};
use surnia_owl::{Node, Tag};
use surnia_tables::{Partition, TermId};

pub(crate) use concepts::{Concepts, Polarity, Shape};
pub(crate) use data::{Data, Values};
pub(crate) use expressions::{exact_polarity, implied_existential};
pub(crate) use individuals::Block;
pub(crate) use roles::Roles;

use crate::ids::{Concept, DataRole, Id, Role, Set};
use crate::{Cancelled, Settings, poll};

pub(crate) const OUTSIDE_EL: &str = "it is outside OWL 2 EL";
const AXIOMS_PER_POLL: usize = 4096;

pub(crate) struct Key {
    pub class: Concept,
    pub roles: Vec<Role>,
    pub data_roles: Vec<DataRole>,
}

#[derive(Default)]
pub(crate) struct Index {
    pub settings: Settings,
    /// The class expressions to be classified.
    pub listed: Vec<Node>,
    /// Whether equalities and property assertions are to be found.
    pub wants_relations: bool,
    /// Those of the theory and of the question.
    individuals: RoaringBitmap,
    /// Those of them that have no name.
    pub anonymous: RoaringBitmap,
    /// Each individual stands for its representative in this.
    pub equal: Partition,
    pub concepts: Concepts,
    /// The concepts that something looks up in a context, so that they must be stored there.
    pub looked_up: Set<Concept>,
    /// Pairs of a concept and a told subsumer. The program takes them over.
    pub told: Vec<(Concept, Concept)>,
    /// Sets of concepts that are pairwise disjoint.
    pub disjoint: Vec<Vec<Concept>>,
    pub roles: Roles,
    pub data: Data,
    pub keys: Vec<Key>,
    /// Those that the question asks about.
    pub subsumptions: Vec<(Concept, Concept)>,
    /// The assertions that are not in the theory's tables.
    assertions: individuals::Assertions,
    pub blocks: Vec<Block>,
    /// Whether some nominal is positive, so that an instance of one context can be that of another.
    pub has_nominals: bool,
    /// The nominal through which the top property is simulated, if one is needed.
    pub hub: Option<Concept>,
    pub conflict: Option<Conflict>,
    pub gaps: Vec<Gap>,
    /// The axiom or expression that is being indexed.
    current: Option<Node>,
}

impl Index {
    /// Indexes a theory together with the expressions of a question.
    pub fn new(
        theory: &Theory,
        question: Question<'_>,
        equal: Partition,
        settings: Settings,
    ) -> Result<Self, Cancelled> {
        let _span = tracing::info_span!("EL index").entered();
        let factory = question.factory;
        let individuals = question.individuals() | &theory.individuals;
        let mut index = Self {
            settings,
            listed: question.classes.to_vec(),
            wants_relations: question.facts == Facts::All,
            anonymous: &individuals & factory.dictionary.blanks(),
            individuals,
            equal,
            concepts: Concepts::new(question.classes, factory.dictionary.len(), theory.axioms.len() / 4),
            told: Vec::with_capacity(theory.axioms.len()),
            ..Self::default()
        };
        index.index_properties(theory, question);
        for (&class, listed) in question.classes.iter().zip(Concept::all(question.classes.len())) {
            if class.tag() != Tag::Class {
                index.current = Some(class);
                let same = index.concept(class, Polarity::BOTH, factory);
                index.told.extend([(listed, same), (same, listed)]);
            }
        }
        for axioms in theory.axioms.chunks(AXIOMS_PER_POLL) {
            poll(question.cancellation)?;
            for &axiom in axioms {
                index.index_axiom(axiom, factory);
            }
        }
        for &(sub, sup) in question.subsumptions {
            index.current = Some(sub);
            let sub = index.concept(sub, Polarity::POSITIVE, factory);
            index.current = Some(sup);
            let sup = index.concept(sup, Polarity::NEGATIVE, factory);
            index.looked_up.insert(sup);
            index.subsumptions.push((sub, sup));
        }
        index.current = None;
        if index.has_nominals {
            index.make_all_nominals_if_needed();
        }
        index.finish_roles();
        index.index_data_conditions();
        // Without a nominal to lead there, no class depends on an individual.
        if question.facts > Facts::Consistent || index.has_nominals {
            index.index_individuals(theory, question)?;
        }
        index.finish_data();
        Ok(index)
    }

    fn gap(&mut self, reason: &'static str) {
        if self.current.is_none() || self.gaps.last().is_none_or(|last| last.node != self.current) {
            self.gaps.push(Gap::of_axiom(self.current, reason));
        }
    }
}

pub(crate) fn term(leaf: Node) -> TermId {
    leaf.term().expect("the signature has a leaf here")
}
