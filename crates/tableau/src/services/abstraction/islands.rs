//! The *islands*: the components of the [split](super::split) ABox that have an open individual.
//!
//! Islands with the same cores and the same edges have the same facts, so one of each shape goes to the tableau. Small
//! ones share a graph, in which they never touch.

use std::collections::BTreeMap;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Group, Open};
use surnia_tables::{GraphBuilder, Lists, TermId, bitmap};

use super::abox::Abox;
use super::bounds::Bounds;
use super::split::Split;
use crate::concept::Role;
use crate::graph::Shared;
use crate::program::Assertions;

const UNNUMBERED: u32 = u32::MAX;

/// An island, with its individuals numbered from 0.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    cores: Vec<u32>,
    edges: Vec<(u32, Role, u32)>,
    different: Vec<Vec<u32>>,
}

/// One island each of some shapes.
#[derive(Default)]
pub struct Batch {
    pub assertions: Assertions,
    /// For each of its individuals, those with that number in all islands of the shape.
    copies: HashMap<TermId, Vec<TermId>>,
}

pub struct Islands {
    pub batches: Vec<Batch>,
    /// The individuals on them.
    pub members: RoaringBitmap,
    /// Those on islands where two can be merged.
    pub mergeable: RoaringBitmap,
}

impl Islands {
    pub fn new(shared: &Shared<'_>, abox: &Abox<'_>, bounds: &Bounds, split: &Split) -> Self {
        let assertions = &shared.program.assertions;
        let count = bounds.cores.len();
        let mut memberships = Vec::new();
        for (set, different) in (0..).zip(&assertions.different) {
            memberships.extend(different.iter().map(|&individual| (abox.canonical(individual) as u32, set)));
        }
        let distinct_sets: Lists<u32> = Lists::new(count, &memberships);
        let mut numbering = Numbering { split, cores: &bounds.cores, numbers: vec![UNNUMBERED; count] };
        let mut mergeable = Vec::new();
        let mut shapes: IndexMap<Shape, Vec<u32>, RandomState> = IndexMap::default();
        for start in 0..count {
            if !bounds.is_open[start] || abox.canonical(start as u32) != start || numbering.numbers[start] != UNNUMBERED
            {
                continue;
            }
            let members = numbering.island(start as u32);
            let mut shape = numbering.shape(&members);
            if shape.edges.iter().any(|edge| split.may_merge[edge.1.0 as usize]) {
                shape.different = different_within(&members, &distinct_sets);
                mergeable.extend(&members);
            }
            shapes.entry(shape).or_default().extend(members);
        }
        let most = shared.settings.limits.batch_individuals;
        let mut batches: Vec<Batch> = Vec::new();
        for (shape, members) in shapes {
            if batches.last().is_none_or(|last| last.assertions.count >= most) || shape.cores.len() >= most {
                batches.push(Batch::default());
            }
            batches.last_mut().expect("there is one").add(&shape, &members, bounds, &assertions.names);
        }
        let members = (0..count as u32).filter(|&one| numbering.numbers[one as usize] != UNNUMBERED).collect();
        Self { batches, members, mergeable: bitmap(mergeable) }
    }
}

/// Numbers the individuals of each island from 0, in an order that does not depend on their names.
struct Numbering<'a> {
    split: &'a Split,
    cores: &'a [u32],
    numbers: Vec<u32>,
}

impl Numbering<'_> {
    /// The members of an island, in order. The walk is made again from a member that the shape singles out, so that
    /// isomorphic islands mostly get the same numbers.
    fn island(&mut self, start: u32) -> Vec<u32> {
        let members = self.breadth_first(start);
        for &member in &members {
            self.numbers[member as usize] = UNNUMBERED;
        }
        let first = members.iter().max_by_key(|&&member| (self.split.edges[member].len(), self.cores[member as usize]));
        self.breadth_first(*first.expect("the start is one"))
    }

    fn breadth_first(&mut self, start: u32) -> Vec<u32> {
        let edges = &self.split.edges;
        let mut members = vec![start];
        let mut next = 0;
        let mut neighbours = Vec::new();
        self.numbers[start as usize] = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            neighbours
                .extend(edges[member].iter().map(|&(role, to)| (role, self.cores[to as usize], edges[to].len(), to)));
            neighbours.sort_unstable();
            for (.., to) in neighbours.drain(..) {
                if self.numbers[to as usize] == UNNUMBERED {
                    self.numbers[to as usize] = members.len() as u32;
                    members.push(to);
                }
            }
        }
        members
    }

    /// Without the inequalities.
    fn shape(&self, members: &[u32]) -> Shape {
        let mut edges = Vec::new();
        for (from, &member) in (0..).zip(members) {
            let forward = self.split.edges[member].iter().filter(|(role, _)| !role.is_inverse());
            edges.extend(forward.map(|&(role, to)| (from, role, self.numbers[to as usize])));
        }
        edges.sort_unstable();
        let cores = members.iter().map(|&member| self.cores[member as usize]).collect();
        Shape { cores, edges, different: Vec::new() }
    }
}

/// The sets of pairwise different members, by their numbers.
fn different_within(members: &[u32], distinct_sets: &Lists<u32>) -> Vec<Vec<u32>> {
    let mut by_set: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for (number, &member) in (0..).zip(members) {
        for &set in &distinct_sets[member] {
            by_set.entry(set).or_default().push(number);
        }
    }
    let mut different: Vec<_> = by_set.into_values().filter(|set| set.len() > 1).collect();
    different.sort_unstable();
    different
}

impl Batch {
    /// `members` are those of all islands of the shape, one island after the other.
    fn add(&mut self, shape: &Shape, members: &[u32], bounds: &Bounds, names: &[TermId]) {
        let all = &mut self.assertions;
        let size = shape.cores.len();
        let first = all.count as u32;
        for (number, &core) in shape.cores.iter().enumerate() {
            let copies: Vec<TermId> = members[number..].iter().step_by(size).map(|&one| names[one as usize]).collect();
            all.names.push(copies[0]);
            all.types.extend(bounds.sets.get(core).iter().map(|&concept| (first + number as u32, concept)));
            self.copies.insert(copies[0], copies);
        }
        all.count += size;
        all.edges.extend(shape.edges.iter().map(|&(from, role, to)| (first + from, role, first + to)));
        all.different.extend(shape.different.iter().map(|set| set.iter().map(|&one| first + one).collect()));
    }

    /// The facts about the batch, for all the islands that it stands for.
    pub fn for_all_copies(&self, found: Answer) -> Answer {
        let copies = |name: TermId| self.copies[&name].iter().copied();
        // A literal is the same in each copy.
        let pairs = |subject: TermId, object: TermId| {
            let objects = self.copies.get(&object);
            copies(subject).enumerate().map(move |(copy, subject)| (subject, objects.map_or(object, |all| all[copy])))
        };
        let triples =
            |[subject, property, object]: [TermId; 3]| pairs(subject, object).map(move |(s, o)| [s, property, o]);

        let mut answer = Answer::default();
        for Group { members, types } in found.groups {
            answer.groups.push(Group { members: members.into_iter().flat_map(copies).collect(), types });
        }
        for (first, all) in found.equal.sets() {
            for (one, other) in all.iter().flat_map(|&other| pairs(first, other)) {
                answer.equal.join(one, other);
            }
        }
        let mut relations = GraphBuilder::default();
        for triple in found.relations.triples().flat_map(triples) {
            relations.push(triple);
        }
        answer.relations = relations.finish();
        for open in found.open {
            match open {
                Open::Facts(name) => answer.open.extend(copies(name).map(Open::Facts)),
                Open::Type(name, class) => answer.open.extend(copies(name).map(|name| Open::Type(name, class))),
                Open::Links(name) => answer.open.extend(copies(name).map(Open::Links)),
                Open::Link(triple) => answer.open.extend(triples(triple).map(Open::Link)),
                other => answer.open.push(other),
            }
        }
        answer
    }
}
