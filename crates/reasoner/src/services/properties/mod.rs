//! The hierarchies of properties.
//!
//! `p` is below `q` just if `p some X` is below `q some X`, for a class `X` that no axiom has. For data properties,
//! `X` is `rdfs:Literal`, and that only gives candidates. Such probes slow every engine down, so `doubts` finds the
//! properties that need one. For the others, the told inclusions and the empty properties are the whole hierarchy.

mod doubts;
mod told;

use hashbrown::HashMap;
use surnia_owl::task::{Facts, NOTHING, THING};
use surnia_owl::{Node, Tag};
use surnia_tables::Lists;
pub(crate) use told::Told;

use crate::expressions::{Expressions, LITERAL};
use crate::routing::Ask;
use crate::{Hierarchy, Inconsistent, Solver};
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_tables::reachable;

/// What is to be asked about the properties of one kind.
pub(crate) struct Inquiry {
    told: Told,
    /// The places of the properties that have a probe.
    probed: Vec<u32>,
    pub probes: Vec<Node>,
    /// The places of the others.
    unprobed: Vec<u32>,
    /// Is each of those empty?
    pub questions: Vec<(Node, Node)>,
    /// The inclusions that the answers add.
    found: Vec<(u32, u32)>,
}

impl Solver<'_> {
    pub(crate) fn inquiry(&mut self, kind: Tag) -> Inquiry {
        let told = Told::new(kind, self.premise, self.factory);
        let (doubtful, filler) = match kind {
            Tag::ObjectProperty => (doubts::objects(&told, self.premise, self.factory), self.factory.fresh(Tag::Class)),
            _ => {
                (doubts::data(&told, self.premise, self.factory), Node::leaf(Tag::Datatype, self.factory.iri(LITERAL)))
            }
        };
        // A rule can give a nominal any value.
        let doubts_all = self.premise.has_rules() && self.premise.usage(self.factory).is_global;
        let (probed, unprobed): (Vec<u32>, Vec<u32>) =
            (NOTHING + 1..told.entities.len() as u32).partition(|&place| doubts_all || doubtful.contains(place));
        let entity = |place: &u32| told.entities[*place as usize];
        let probes = probed.iter().map(|it| self.factory.some(entity(it), filler).expect("the filler fits")).collect();
        let questions = unprobed.iter().map(|place| (self.factory.any(entity(place)), Node::NOTHING)).collect();
        Inquiry { told, probed, probes, unprobed, questions, found: Vec::new() }
    }

    /// Settles the doubtful data properties, in tasks of their own.
    ///
    /// `p` is below `q` unless a part of `p` and a property that is disjoint from `q` can share a value. Below one
    /// functional property, they do so wherever both have one. All three are fresh.
    pub(crate) fn compare_data(&mut self, inquiry: &mut Inquiry) -> Result<(), Inconsistent> {
        use Tag::*;
        if inquiry.probes.is_empty() {
            return Ok(());
        }
        let (classes, ask) =
            (&[Ask::default().classes, &inquiry.probes].concat(), Ask { facts: Facts::Consistent, ..Ask::default() });
        let superclasses = self.solve(Ask { classes, probes: inquiry.probes.len(), ..ask })?.superclasses;
        let mut candidates = inquiry.between_probes(&superclasses);
        inquiry.found.extend(candidates.iter().filter(|candidate| candidate.1 == NOTHING));
        let Hierarchy { entities, taxonomy, .. } = inquiry.hierarchy();
        let above = taxonomy.ancestors(taxonomy.nodes.clone());
        candidates.retain(|&(sub, sup)| {
            let [lower, upper] = [sub, sup].map(|place| taxonomy.nodes[place as usize]);
            lower != BOTTOM && lower != upper && !above[sub as usize].contains(&upper)
        });
        if candidates.is_empty() {
            return Ok(());
        }
        let (one, mut made) = (self.factory.fresh(DataProperty), HashMap::new());
        let mut axioms = vec![self.factory.flat(FunctionalDataProperty, &[one])];
        let mut question = |&(sub, sup): &(u32, u32)| {
            let both = [(SubDataPropertyOf, sub), (DisjointDataProperties, sup)].map(|(tag, place)| {
                *made.entry((tag, place)).or_insert_with(|| {
                    let fresh = self.factory.fresh(DataProperty);
                    axioms.push(self.factory.flat(tag, &[fresh, entities[place as usize]]));
                    axioms.push(self.factory.flat(SubDataPropertyOf, &[fresh, one]));
                    self.factory.any(fresh)
                })
            });
            (self.factory.flat(ObjectIntersectionOf, &both), Node::NOTHING)
        };
        let questions: Vec<_> = candidates.iter().map(&mut question).collect();
        let holds = self.solve(Ask { questions: &questions, axioms: &axioms, ..ask })?.holds;
        inquiry.found.extend(candidates.into_iter().zip(holds).filter_map(|(pair, holds)| holds.then_some(pair)));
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
        let (place, filler) = (taxonomy.members[highest][0], self.factory.fresh(Tag::Class));
        let [sub, sup] =
            [THING, place].map(|it| self.factory.flat(Tag::ObjectSomeValuesFrom, &[entities[it as usize], filler]));
        let answer = self.solve(Ask { questions: &[(sub, sup)], facts: Facts::Consistent, ..Ask::default() })?;
        inquiry.found.extend(answer.holds[0].then_some((THING, place)));
        Ok(())
    }
}

impl Inquiry {
    /// Reads the answers to the questions.
    pub fn read_holds(&mut self, holds: &[bool]) {
        let empty = self.unprobed.iter().zip(holds).filter(|(_, holds)| **holds);
        self.found.extend(empty.map(|(&place, _)| (place, NOTHING)));
    }

    /// Reads the superclasses of a task whose last classes are the probes of object properties.
    pub fn read_probes(&mut self, superclasses: &Lists<u32>) {
        self.found.extend(self.between_probes(superclasses));
    }

    /// The pairs of places whose probes are one below the other, or below `owl:Nothing`.
    fn between_probes(&self, superclasses: &Lists<u32>) -> Vec<(u32, u32)> {
        let first = (superclasses.len() - self.probes.len()) as u32;
        let (mut seen, mut pairs) = (vec![false; superclasses.len()], Vec::new());
        let everywhere = reachable(superclasses, THING, &mut seen);
        for (&place, probe) in self.probed.iter().zip(first..) {
            for &above in reachable(superclasses, probe, &mut seen).iter().chain(&everywhere) {
                let other = above.checked_sub(first).map(|number| self.probed[number as usize]);
                pairs.extend(other.or((above == NOTHING).then_some(NOTHING)).map(|other| (place, other)));
            }
        }
        pairs
    }

    pub fn hierarchy(&self) -> Hierarchy {
        let edges = [&self.told.inclusions[..], &self.found].concat();
        Hierarchy::new(self.told.entities.clone(), &Lists::new(self.told.entities.len(), &edges))
    }
}
