//! The parts of the assertions that go to the tableau: an open individual with all that is tied to it.
//!
//! Islands with the same cores and the same ties have the same facts, so one of each shape is solved. Small ones share
//! a graph, in which they never touch.

use std::collections::BTreeMap;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Group, Open};
use surnia_tables::{GraphBuilder, Lists, TermId, bitmap};

use super::bounds::Bounds;
use super::spread::Network;
use super::ties::Ties;
use crate::concept::Role;
use crate::program::{Assertions, Program};

/// A batch takes no further island once it has this many individuals.
const BATCH: usize = 64;
const NOWHERE: u32 = u32::MAX;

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
    /// For each of its individuals, those in that place in all islands of the shape.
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
    pub fn new(program: &Program, network: &Network<'_>, bounds: &Bounds, ties: &Ties) -> Self {
        let (count, cores) = (bounds.cores.len(), &bounds.cores);
        let groups = (0..).zip(&program.assertions.different);
        let groups = groups.flat_map(|(group, all)| all.iter().map(move |&one| (network.first(one) as u32, group)));
        let groups: Lists<u32> = Lists::new(count, &groups.collect::<Vec<_>>());
        let (mut places, mut mergeable) = (vec![NOWHERE; count], Vec::new());
        let mut shapes: IndexMap<Shape, Vec<u32>, RandomState> = IndexMap::default();
        for start in (0..count).filter(|&one| bounds.is_open[one] && network.first(one as u32) == one) {
            if places[start] != NOWHERE {
                continue;
            }
            // The walk is made again from a member that the shape singles out, so that look-alikes get the same numbers.
            let members = walk(start as u32, ties, cores, &mut places);
            members.iter().for_each(|&member| places[member as usize] = NOWHERE);
            let first = members.iter().max_by_key(|&&member| (ties.edges[member].len(), cores[member as usize]));
            let members = walk(*first.expect("the start is one"), ties, cores, &mut places);

            let ends = |&member: &u32| ties.edges[member].iter().map(move |&(role, to)| (member, role, to));
            let forward = members.iter().flat_map(ends).filter(|edge| !edge.1.is_inverse());
            let mut edges: Vec<_> =
                forward.map(|(from, role, to)| (places[from as usize], role, places[to as usize])).collect();
            edges.sort_unstable();
            let merges = edges.iter().any(|edge| ties.merges[edge.1.0 as usize]);
            let mut different: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
            for (place, &member) in (0..).zip(&members).filter(|_| merges) {
                groups[member].iter().for_each(|&group| different.entry(group).or_default().push(place));
            }
            let mut different: Vec<_> = different.into_values().filter(|all| all.len() > 1).collect();
            different.sort_unstable();
            mergeable.extend(members.iter().filter(|_| merges));
            let shape =
                Shape { cores: members.iter().map(|&member| cores[member as usize]).collect(), edges, different };
            shapes.entry(shape).or_default().extend(members);
        }
        let mut batches: Vec<Batch> = Vec::new();
        for (shape, members) in shapes {
            if batches.last().is_none_or(|last| last.assertions.count >= BATCH) || shape.cores.len() >= BATCH {
                batches.push(Batch::default());
            }
            batches.last_mut().expect("there is one").add(&shape, &members, bounds, &program.assertions.names);
        }
        let members = (0..count as u32).filter(|&one| places[one as usize] != NOWHERE).collect();
        Self { batches, members, mergeable: bitmap(mergeable) }
    }
}

/// Numbers an island breadth first, with the neighbours in an order that does not depend on their names.
fn walk(start: u32, ties: &Ties, cores: &[u32], places: &mut [u32]) -> Vec<u32> {
    let (mut members, mut next, mut around) = (vec![start], 0, Vec::new());
    places[start as usize] = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        around
            .extend(ties.edges[member].iter().map(|&(role, to)| (role, cores[to as usize], ties.edges[to].len(), to)));
        around.sort_unstable();
        for (.., to) in around.drain(..) {
            if places[to as usize] == NOWHERE {
                places[to as usize] = members.len() as u32;
                members.push(to);
            }
        }
    }
    members
}

impl Batch {
    /// `members` are those of all islands of the shape, one island after the other.
    fn add(&mut self, shape: &Shape, members: &[u32], bounds: &Bounds, names: &[TermId]) {
        let (all, size) = (&mut self.assertions, shape.cores.len());
        let first = all.count as u32;
        for (place, &core) in shape.cores.iter().enumerate() {
            let copies: Vec<TermId> = members[place..].iter().step_by(size).map(|&one| names[one as usize]).collect();
            all.names.push(copies[0]);
            all.types.extend(bounds.sets.get(core).iter().map(|&concept| (first + place as u32, concept)));
            self.copies.insert(copies[0], copies);
        }
        all.count += size;
        all.edges.extend(shape.edges.iter().map(|&(from, role, to)| (first + from, role, first + to)));
        all.different.extend(shape.different.iter().map(|group| group.iter().map(|&one| first + one).collect()));
    }

    /// The facts about the batch, for all the islands that it stands for.
    pub fn copied(&self, found: Answer) -> Answer {
        let mut answer = Answer::default();
        let copies = |name: TermId| self.copies[&name].iter().copied();
        // A literal is the same in each copy.
        let pairs = |subject: TermId, object: TermId| {
            let objects = self.copies.get(&object);
            copies(subject).enumerate().map(move |(copy, subject)| (subject, objects.map_or(object, |all| all[copy])))
        };
        let group = |Group { members, types }| Group { members: members.into_iter().flat_map(copies).collect(), types };
        answer.groups = found.groups.into_iter().map(group).collect();
        for (first, all) in found.equal.sets() {
            all.iter()
                .flat_map(|&other| pairs(first, other))
                .for_each(|(one, other)| _ = answer.equal.join(one, other));
        }
        let links =
            |[subject, property, object]: [TermId; 3]| pairs(subject, object).map(move |(s, o)| [s, property, o]);
        let mut relations = GraphBuilder::default();
        found.relations.triples().flat_map(links).for_each(|triple| relations.push(triple));
        answer.relations = relations.finish();
        for open in found.open {
            match open {
                Open::Facts(name) => answer.open.extend(copies(name).map(Open::Facts)),
                Open::Type(name, class) => answer.open.extend(copies(name).map(|name| Open::Type(name, class))),
                Open::Links(name) => answer.open.extend(copies(name).map(Open::Links)),
                Open::Link(triple) => answer.open.extend(links(triple).map(Open::Link)),
                other => answer.open.push(other),
            }
        }
        answer
    }
}
