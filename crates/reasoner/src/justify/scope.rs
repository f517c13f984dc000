//! The part of a premise that can matter to a goal.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use crate::Premise;
use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Tag};
use surnia_profile::{Convention, Locality, Modules};
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Graph, Pairs, TermId, Triple};

use super::{Goal, individuals};

/// A premise, indexed once for all goals.
pub(super) struct Index<'a> {
    pub assertions: &'a Graph,
    /// Each table of links by object, once it is needed.
    pub transposed: BTreeMap<TermId, OnceLock<Pairs>>,
    /// The assertions outside the tables that name each individual.
    pub mentions: HashMap<u32, Vec<Node>>,
    axioms: Vec<Node>,
    /// Locality does not look at individuals, so one row stands for its table. They come after the axioms.
    samples: Vec<Triple>,
    modules: Modules,
}

/// The star module of a goal.
pub(super) struct Scope {
    /// Its axioms, with the nearest first.
    pub axioms: Vec<Node>,
    pub tables: Graph,
}

impl<'a> Index<'a> {
    pub fn new(premise: &'a Premise, factory: &mut Factory) -> Self {
        let assertions = &premise.assertions;
        // An axiom can be stated twice, in two documents or with other annotations.
        let mut seen = hashbrown::HashSet::with_capacity(premise.axioms.len());
        let is_new =
            |&axiom: &Node| factory.row(axiom).is_none_or(|row| !assertions.contains(row)) && seen.insert(axiom);
        let axioms: Vec<Node> = premise.axioms.iter().chain(&premise.rules).copied().filter(is_new).collect();

        let member = |&class| Some([assertions.members(class).next()?, TYPE, class]);
        let mut samples: Vec<Triple> = assertions.classes.keys().filter_map(member).collect();
        for (&property, pairs) in &assertions.properties {
            let has_literal = |pair: &&(TermId, TermId)| factory.dictionary.literals().contains(pair.1.0);
            let kinds = [pairs.iter().find(has_literal), pairs.iter().find(|pair| !has_literal(pair))];
            samples.extend(kinds.into_iter().flatten().map(|&(subject, object)| [subject, property, object]));
        }
        let all: Vec<_> = axioms.iter().copied().chain(samples.iter().map(|&row| factory.assertion(row))).collect();

        let mut mentions = HashMap::<u32, Vec<Node>>::new();
        if !assertions.is_empty() {
            for &axiom in axioms.iter().filter(|axiom| axiom.tag().is_assertion() || axiom.tag() == Tag::DLSafeRule) {
                for individual in individuals(&[axiom], factory) {
                    mentions.entry(individual).or_default().push(axiom);
                }
            }
        }
        let transposed = assertions.properties.keys().map(|&property| (property, OnceLock::new())).collect();
        let modules = Modules::new(&all, factory, Convention::Exact);
        Self { assertions, transposed, mentions, axioms, samples, modules }
    }

    pub fn everything(&self) -> Scope {
        Scope { axioms: self.axioms.clone(), tables: self.assertions.clone() }
    }

    pub fn scope(&self, goal: &Goal, factory: &Factory) -> Scope {
        let mut axioms = Vec::new();
        let mut tables = Graph::default();
        for position in self.modules.extract(&goal.signature(factory), Locality::Star) {
            let Some(sample) = (position as usize).checked_sub(self.axioms.len()) else {
                axioms.push(self.axioms[position as usize]);
                continue;
            };
            match self.samples[sample] {
                [_, TYPE, class] => tables.add_members(class, self.assertions.classes[&class].clone()),
                [_, link, _] => {
                    tables.properties.insert(link, self.assertions.properties[&link].clone());
                }
            }
        }
        Scope { axioms, tables }
    }
}
