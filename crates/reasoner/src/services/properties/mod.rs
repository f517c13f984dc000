//! The hierarchies of properties.
//!
//! `p` is below `q` just if `p some X` is below `q some X`, for a class `X` that no axiom has. For data properties,
//! `X` is `rdfs:Literal`, and that only gives candidates. Such probes slow every engine down, so `candidates` finds the
//! properties that need one. For the others, the told inclusions and the empty properties are the whole hierarchy.

mod candidates;
mod told;

use hashbrown::HashMap;
use surnia_owl::task::{Facts, NOTHING, THING};
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Node, RoleHierarchy, Tag};
use surnia_tables::{Lists, reachable};

use self::told::ToldHierarchy;
use crate::expressions::{Expressions, LITERAL};
use crate::routing::Ask;
use crate::{Hierarchy, Inconsistent, Solver};

/// What is to be asked about the properties of one kind.
pub(crate) struct Inquiry {
    told: ToldHierarchy,
    /// The indexes of the properties that have a probe.
    probed: Vec<u32>,
    pub probes: Vec<Node>,
    /// The indexes of the others.
    unprobed: Vec<u32>,
    /// Is each of those empty?
    pub questions: Vec<(Node, Node)>,
    /// The inclusions that the answers add.
    found: Vec<(u32, u32)>,
}

impl Solver<'_> {
    pub(crate) fn inquiry(&mut self, kind: Tag) -> Inquiry {
        let roles = RoleHierarchy::new(self.premise.axioms.iter().copied(), self.factory);
        let told = ToldHierarchy::new(kind, self.premise, &roles);
        let (candidates, filler) = if kind == Tag::ObjectProperty {
            (candidates::objects(&told, &roles, self.premise, self.factory), self.factory.fresh(Tag::Class))
        } else {
            (candidates::data(&told, self.premise, self.factory), Node::leaf(Tag::Datatype, self.factory.iri(LITERAL)))
        };
        // A rule can give a nominal any value.
        let probes_all = self.premise.has_rules() && self.premise.usage(self.factory).is_global;
        let (probed, unprobed): (Vec<u32>, Vec<u32>) =
            (NOTHING + 1..told.entities.len() as u32).partition(|&index| probes_all || candidates.contains(index));
        let entity = |index: &u32| told.entities[*index as usize];
        let probes = probed.iter().map(|it| self.factory.some(entity(it), filler).expect("the filler fits")).collect();
        let questions = unprobed.iter().map(|index| (self.factory.any(entity(index)), Node::NOTHING)).collect();
        Inquiry { told, probed, probes, unprobed, questions, found: Vec::new() }
    }

    /// Decides the inclusions between the probed data properties, in tasks of their own.
    ///
    /// `p` is below `q` unless a part of `p` and a property that is disjoint from `q` can share a value. Below one
    /// functional property, they do so wherever both have one. All three are fresh.
    pub(crate) fn compare_data(&mut self, inquiry: &mut Inquiry) -> Result<(), Inconsistent> {
        use Tag::*;
        if inquiry.probes.is_empty() {
            return Ok(());
        }
        let classes = &[Ask::default().classes, &inquiry.probes].concat();
        let ask = Ask { facts: Facts::Consistent, ..Ask::default() };
        let superclasses = self.solve(Ask { classes, probes: inquiry.probes.len(), ..ask })?.superclasses;
        let mut candidates = inquiry.between_probes(&superclasses);
        inquiry.found.extend(candidates.iter().filter(|candidate| candidate.1 == NOTHING));
        let Hierarchy { entities, taxonomy, .. } = inquiry.hierarchy();
        let above = taxonomy.ancestors(taxonomy.nodes.clone());
        candidates.retain(|&(sub, sup)| {
            let [lower, upper] = [sub, sup].map(|index| taxonomy.nodes[index as usize]);
            lower != BOTTOM && lower != upper && !above[sub as usize].contains(&upper)
        });
        if candidates.is_empty() {
            return Ok(());
        }
        let functional = self.factory.fresh(DataProperty);
        let mut made = HashMap::new();
        let mut axioms = vec![self.factory.flat(FunctionalDataProperty, &[functional])];
        let mut question = |&(sub, sup): &(u32, u32)| {
            let both = [(SubDataPropertyOf, sub), (DisjointDataProperties, sup)].map(|(tag, index)| {
                *made.entry((tag, index)).or_insert_with(|| {
                    let fresh = self.factory.fresh(DataProperty);
                    axioms.push(self.factory.flat(tag, &[fresh, entities[index as usize]]));
                    axioms.push(self.factory.flat(SubDataPropertyOf, &[fresh, functional]));
                    self.factory.any(fresh)
                })
            });
            (self.factory.flat(ObjectIntersectionOf, &both), Node::NOTHING)
        };
        let questions: Vec<_> = candidates.iter().map(&mut question).collect();
        let holds = self.solve(Ask { questions: &questions, axioms: &axioms, ..ask })?.holds;
        inquiry.found.extend(candidates.into_iter().zip(holds).filter(|&(_, holds)| holds).map(|(pair, _)| pair));
        Ok(())
    }

    /// Finds the object properties that link everything. Without nominals and the top property, two models side by
    /// side are one, so there is none. And such a property is above every other.
    pub(crate) fn find_universal(&mut self, inquiry: &mut Inquiry) -> Result<(), Inconsistent> {
        if !self.premise.usage(self.factory).is_global {
            return Ok(());
        }
        let Hierarchy { entities, taxonomy, .. } = inquiry.hierarchy();
        let &[highest] = &taxonomy.children()[TOP] else { return Ok(()) };
        let index = taxonomy.members[highest][0];
        let filler = self.factory.fresh(Tag::Class);
        let [sub, sup] =
            [THING, index].map(|it| self.factory.flat(Tag::ObjectSomeValuesFrom, &[entities[it as usize], filler]));
        let answer = self.solve(Ask { questions: &[(sub, sup)], facts: Facts::Consistent, ..Ask::default() })?;
        if answer.holds[0] {
            inquiry.found.push((THING, index));
        }
        Ok(())
    }
}

impl Inquiry {
    /// Reads the answers to the questions.
    pub fn read_holds(&mut self, holds: &[bool]) {
        let empty = self.unprobed.iter().zip(holds).filter(|(_, holds)| **holds);
        self.found.extend(empty.map(|(&index, _)| (index, NOTHING)));
    }

    /// Reads the superclasses of a task whose last classes are the probes of object properties.
    pub fn read_probes(&mut self, superclasses: &Lists<u32>) {
        self.found.extend(self.between_probes(superclasses));
    }

    /// The pairs of indexes whose probes are one below the other, or below `owl:Nothing`.
    fn between_probes(&self, superclasses: &Lists<u32>) -> Vec<(u32, u32)> {
        let first = (superclasses.len() - self.probes.len()) as u32;
        let mut seen = vec![false; superclasses.len()];
        let mut pairs = Vec::new();
        let everywhere = reachable(superclasses, THING, &mut seen);
        for (&index, probe) in self.probed.iter().zip(first..) {
            for &above in reachable(superclasses, probe, &mut seen).iter().chain(&everywhere) {
                if above >= first {
                    pairs.push((index, self.probed[(above - first) as usize]));
                } else if above == NOTHING {
                    pairs.push((index, NOTHING));
                }
            }
        }
        pairs
    }

    pub fn hierarchy(&self) -> Hierarchy {
        let edges = [&self.told.inclusions[..], &self.found].concat();
        Hierarchy::new(self.told.entities.clone(), &Lists::new(self.told.entities.len(), &edges))
    }
}
