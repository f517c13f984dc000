//! Settles what lies between the bounds, in rounds of questions.
//!
//! Only the most general doubtful targets of a class are asked: a no for one is a no for all below it. Where they are
//! many, one question asks for a successor in their union, since a no for that is a no for each.

use roaring::RoaringBitmap;
use surnia_owl::task::{Facts, GIVEN_UP, Open};
use surnia_owl::{Node, Tag};
use surnia_tableau::Bounds;
use surnia_tables::Lists;

use super::Targets;
use crate::expressions::Expressions;
use crate::routing::Ask;
use crate::{Hierarchy, Inconsistent, Solver};
use surnia_owl::taxonomy::{BOTTOM, Taxonomy};

/// The targets of one class and property are asked in so many questions a round. After each yes, in this many times more.
const FAN: usize = 8;

/// What is known of one property, for each node of the taxonomy.
pub(super) struct Table {
    property: Node,
    known: Targets,
    doubtful: Targets,
    /// The most questions in the next round.
    questions: Vec<usize>,
}

impl Table {
    pub fn new(property: Node, mut bounds: Vec<Bounds>, classes: &Hierarchy) -> Self {
        let Taxonomy { members, nodes, .. } = &classes.taxonomy;
        let mut satisfiable: RoaringBitmap =
            (0..nodes.len() as u32).filter(|&it| nodes[it as usize] != BOTTOM).collect();
        satisfiable.optimize();
        let of_node = |(node, places): (u32, &[u32])| match std::mem::take(&mut bounds[places[0] as usize]) {
            _ if node == BOTTOM => Default::default(),
            Bounds { known, possible } => {
                let possible = possible.unwrap_or_else(|| &satisfiable - &known);
                (known, possible)
            }
        };
        let (known, doubtful) = members.iter().map(of_node).unzip();
        let mut table = Self { property, known, doubtful, questions: vec![FAN; members.len()] };
        table.spread(&classes.taxonomy);
        table
    }

    /// A class has the successors of those above it, and none that one below it lacks. A successor of a class is one of
    /// all above that.
    fn spread(&mut self, Taxonomy { nodes, members, parents }: &Taxonomy) {
        let Self { known, doubtful, .. } = self;
        for (node, above) in parents.iter().filter(|&(node, _)| !doubtful[node as usize].is_empty()).collect::<Vec<_>>()
        {
            let mut own = std::mem::take(&mut known[node as usize]);
            above.iter().for_each(|&parent| own |= &known[parent as usize]);
            let mut open: Vec<u32> = own.iter().collect();
            while let Some(place) = open.pop() {
                let target = nodes[place as usize];
                let implied = parents[target].iter().chain([&target]).flat_map(|&it| &members[it]);
                open.extend(implied.filter(|&&place| own.insert(place)));
            }
            doubtful[node as usize] -= &own;
            known[node as usize] = own;
        }
        for node in (BOTTOM + 1..parents.len() as u32).rev() {
            for &parent in &parents[node] {
                if !doubtful[parent as usize].is_empty() {
                    let own = &doubtful[parent as usize];
                    doubtful[parent as usize] = (own & &known[node as usize]) | (own & &doubtful[node as usize]);
                }
            }
        }
    }

    /// The doubtful targets of a node with no doubtful one above them, one place for each set of equivalents.
    fn frontier(&self, node: usize, Taxonomy { nodes, members, parents }: &Taxonomy) -> Vec<u32> {
        let is_known = |&above: &u32| self.known[node].contains(members[above][0]);
        let is_next = |&place: &u32| {
            members[nodes[place as usize]][0] == place && parents[nodes[place as usize]].iter().all(is_known)
        };
        self.doubtful[node].iter().filter(is_next).collect()
    }

    fn refute(&mut self, node: usize, places: &[u32], taxonomy: &Taxonomy, children: &Lists<u32>) {
        let mut open: Vec<u32> = places.iter().map(|&place| taxonomy.nodes[place as usize]).collect();
        while let Some(target) = open.pop() {
            if taxonomy.members[target].iter().fold(false, |any, &place| self.doubtful[node].remove(place) | any) {
                open.extend(&children[target]);
            }
        }
    }
}

impl Solver<'_> {
    /// A question that stays open counts as a no, and the work has its gap.
    pub(super) fn settle(&mut self, mut tables: Vec<Table>, classes: &Hierarchy) -> Result<Vec<Targets>, Inconsistent> {
        let (taxonomy, children) = (&classes.taxonomy, &classes.taxonomy.children());
        while !self.is_over() {
            let (mut asked, mut questions) = (Vec::new(), Vec::new());
            for (number, table) in tables.iter().enumerate() {
                for node in (0..table.known.len()).filter(|&node| !table.doubtful[node].is_empty()) {
                    let (frontier, class) = (table.frontier(node, taxonomy), taxonomy.members[node as u32][0]);
                    for places in frontier.chunks(frontier.len().div_ceil(table.questions[node]).max(1)) {
                        let filler = match &Vec::from_iter(places.iter().map(|&it| classes.entities[it as usize]))[..] {
                            &[only] => only,
                            all => self.factory.flat(Tag::ObjectUnionOf, all),
                        };
                        let some = self.factory.some(table.property, filler).expect("it is shallow");
                        questions.push((classes.entities[class as usize], some));
                        asked.push((number, node, places.to_vec()));
                    }
                }
            }
            if questions.is_empty() {
                break;
            }
            let answer = self.hold(&questions)?;
            for ((number, node, places), holds) in asked.into_iter().zip(answer) {
                let table = &mut tables[number];
                match places[..] {
                    _ if !holds => table.refute(node, &places, taxonomy, children),
                    [place] => _ = table.known[node].insert(place),
                    _ => table.questions[node] = table.questions[node].saturating_mul(FAN),
                }
            }
            tables.iter_mut().for_each(|table| table.spread(taxonomy));
        }
        let is_open = |&node: &u32| tables.iter().any(|table| !table.doubtful[node as usize].is_empty());
        let open: Vec<_> = (0..children.len() as u32).filter(is_open).flat_map(|node| classes.members(node)).collect();
        self.work.gaps.extend(open.first().map(|_| GIVEN_UP));
        self.work.open.extend(open.into_iter().map(Open::Superclasses));
        Ok(tables.into_iter().map(|table| table.known).collect())
    }

    /// Whether each subsumption holds. A fresh class of its counterexamples is empty just if it does, and for a class
    /// the tableau tries its contexts before a graph, which is far cheaper.
    fn hold(&mut self, questions: &[(Node, Node)]) -> Result<Vec<bool>, Inconsistent> {
        let (mut classes, mut axioms) = (Ask::default().classes.to_vec(), Vec::new());
        for &(class, some) in questions {
            let witness = self.factory.fresh(Tag::Class);
            let outside = self.factory.flat(Tag::ObjectComplementOf, &[some]);
            axioms.extend([class, outside].map(|above| self.factory.flat(Tag::SubClassOf, &[witness, above])));
            classes.push(witness);
        }
        let (ask, before) = (Ask { classes: &classes, axioms: &axioms, ..Ask::default() }, self.work.open.len());
        let answer = self.solve(Ask { probes: questions.len(), facts: Facts::Consistent, ..ask })?;
        self.work.open.truncate(before);
        let open = answer.open.iter().filter_map(|open| match *open {
            Open::Superclasses(witness) | Open::Subclass(witness, _) => classes[2..].binary_search(&witness).ok(),
            _ => None,
        });
        self.work.open.extend(open.map(|place| Open::Subclass(questions[place].0, questions[place].1)));
        Ok(Taxonomy::new(&answer.superclasses).nodes[2..].iter().map(|&node| node == BOTTOM).collect())
    }
}
