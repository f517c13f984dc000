//! Syntactic locality modules (Cuenca Grau et al., "Modular Reuse of Ontologies"): the axioms that can matter to what is
//! said with some entities.
//!
//! A module has every axiom that is not local for the seeds together with the module's own entities. Any model of it
//! becomes one of all the axioms when the other entities are made empty (⊥) or full (⊤). So it entails all that they
//! do about those entities, and holds every justification of that.
//!
//! The conditions are compiled once into a circuit, and an extraction follows each wire once at most.

mod circuit;
mod conditions;

use circuit::{Circuit, State, Wiring};
use conditions::Conditions;
use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::Lists;

/// A kind of module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locality {
    /// ⊥: it has all that is above the seeds.
    Bottom,
    /// ⊤: it has all that is below them.
    Top,
    /// Both in turn, until nothing changes: it has what is between them.
    Star,
}

/// Whose reading of locality to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// Every entailment is preserved.
    Exact,
    /// That of the OWL API's extractor, which can lose some. It drops keys and datatype definitions, takes equalities
    /// and differences only if they name an individual of the module, reads the top and bottom properties as any
    /// others, and assumes that a world is large.
    OwlApi,
}

/// How the entities outside a signature are interpreted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outside {
    /// For ⊥-locality.
    Empty,
    /// For ⊤-locality.
    Full,
}

/// Some axioms, indexed for extraction. Declarations and annotation axioms are in no module, and rules in every one.
///
/// ```
/// use surnia_owl::{Factory, Node, Notes, Tag};
/// use surnia_profile::{Convention, Locality, Modules};
///
/// let text = "Ontology(SubClassOf(<e:Owl> <e:Bird>) SubClassOf(<e:Bird> <e:Animal>) SubClassOf(<e:Vole> <e:Animal>))";
/// let mut factory = Factory::default();
/// let ontology = surnia_functional::read(text, None, &mut factory, &mut Notes::default())?;
/// let axioms: Vec<_> = ontology.axioms.iter().map(|axiom| axiom.body).collect();
/// let modules = Modules::new(&axioms, &factory, Convention::Exact);
/// let bird = Node::leaf(Tag::Class, factory.iri("e:Bird"));
/// assert_eq!(modules.extract(&[bird], Locality::Bottom), [1]);
/// assert_eq!(modules.extract(&[bird], Locality::Top), [0]);
/// # Ok::<(), surnia_diagnostic::Fault>(())
/// ```
pub struct Modules {
    /// The number of each entity and anonymous individual.
    entities: HashMap<Node, u32>,
    /// Those of each axiom.
    signatures: Lists<u32>,
    /// By [`Outside`].
    circuits: [Circuit; 2],
    /// For each entity, the axioms about it that are in every ⊥-module.
    facts: Lists<u32>,
    /// The equalities and differences that are added after an extraction.
    appended: Vec<u32>,
}

impl Modules {
    /// Indexes the bodies of some axioms. An assertion from a table needs a node to take part.
    pub fn new(axioms: &[Node], factory: &Factory, convention: Convention) -> Self {
        let mut entities = HashMap::new();
        let mut is_individual = Vec::new();
        let mut signatures = Lists::default();
        let mut own = Vec::new();
        for &axiom in axioms {
            factory.for_each_leaf(axiom, &mut |leaf| {
                let is_anonymous = leaf.tag() == Tag::AnonymousIndividual && convention == Convention::Exact;
                if leaf.tag().is_entity() || is_anonymous {
                    own.push(*entities.entry(leaf).or_insert_with(|| {
                        is_individual.push(is_anonymous || leaf.tag() == Tag::NamedIndividual);
                        is_individual.len() as u32 - 1
                    }));
                }
            });
            signatures.push(own.drain(..));
        }
        let circuits = [Outside::Empty, Outside::Full].map(|outside| {
            let wiring = Wiring::new(entities.len());
            let mut conditions = Conditions { factory, entities: &entities, outside, convention, wiring };
            for (&axiom, index) in axioms.iter().zip(0..) {
                let signal = conditions.of(axiom);
                conditions.wiring.connect(signal, index);
            }
            conditions.wiring.finish()
        });
        let mut facts = Vec::new();
        for &axiom in &circuits[Outside::Empty as usize].constant {
            let has_individual = signatures[axiom].iter().any(|&entity| is_individual[entity as usize]);
            let subjects = signatures[axiom].iter().filter(|&&entity| is_individual[entity as usize] == has_individual);
            facts.extend(subjects.map(|&entity| (entity, axiom)));
        }
        let is_appended = |&index: &u32| {
            convention == Convention::OwlApi
                && matches!(axioms[index as usize].tag(), Tag::SameIndividual | Tag::DifferentIndividuals)
        };
        let appended = (0..axioms.len() as u32).filter(is_appended).collect();
        Self { facts: Lists::new(entities.len(), &facts), entities, signatures, circuits, appended }
    }

    /// The indexes of the axioms in the module for some entities, with those nearest to the seeds first.
    pub fn extract(&self, seeds: &[Node], locality: Locality) -> Vec<u32> {
        self.module(seeds, locality, vec![true; self.signatures.len()])
    }

    /// As [`extract`](Self::extract), from the axioms with some indexes only.
    pub fn extract_from(&self, indexes: &[u32], seeds: &[Node], locality: Locality) -> Vec<u32> {
        self.module(seeds, locality, self.mask(indexes))
    }

    fn mask(&self, indexes: &[u32]) -> Vec<bool> {
        let mut mask = vec![false; self.signatures.len()];
        for &index in indexes {
            mask[index as usize] = true;
        }
        mask
    }

    fn module(&self, seeds: &[Node], locality: Locality, is_available: Vec<bool>) -> Vec<u32> {
        let appended: Vec<_> = self.appended.iter().copied().filter(|&axiom| is_available[axiom as usize]).collect();
        let outside = if locality == Locality::Top { Outside::Full } else { Outside::Empty };
        let (mut module, mut state) = self.extract_once(outside, seeds, is_available);
        if locality == Locality::Star {
            // Each round ends with ⊥, whose order is the one that is wanted.
            loop {
                let (top, _) = self.extract_once(Outside::Full, seeds, self.mask(&module));
                if top.len() == module.len() {
                    break;
                }
                (module, state) = self.extract_once(Outside::Empty, seeds, self.mask(&top));
            }
        }
        let is_named = |&axiom: &u32| self.signatures[axiom].iter().any(|&entity| state.is_on(entity));
        module.extend(appended.into_iter().filter(is_named));
        module
    }

    /// Breadth first. An axiom that is never local is taken when one of its individuals is reached, or else at the end.
    fn extract_once(&self, outside: Outside, seeds: &[Node], mut is_available: Vec<bool>) -> (Vec<u32>, State<'_>) {
        let circuit = &self.circuits[outside as usize];
        let mut state = State::new(circuit);
        let seeds: Vec<_> = seeds.iter().filter_map(|seed| self.entities.get(seed)).copied().collect();
        let mut entities = &seeds[..];
        let mut never_local = circuit.constant.iter();
        let mut module = Vec::new();
        let mut found = Vec::new();
        let mut done = 0;
        loop {
            for &entity in std::mem::take(&mut entities) {
                if !state.is_on(entity) {
                    if outside == Outside::Empty {
                        found.extend_from_slice(&self.facts[entity]);
                    }
                    state.switch_on(entity, &mut found);
                }
            }
            module.extend(found.drain(..).filter(|&axiom| std::mem::take(&mut is_available[axiom as usize])));
            if let Some(&axiom) = module.get(done) {
                entities = &self.signatures[axiom];
                done += 1;
            } else if let Some(&axiom) = never_local.next() {
                found.push(axiom);
            } else {
                return (module, state);
            }
        }
    }
}
