//! Decides the possible successors, which lie between the known ones and the upper bound, in rounds of questions.
//!
//! Only the most general possible targets of a class are asked: a no for one is a no for all below it. Where they are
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
    possible: Targets,
    /// The most questions in the next round.
    questions: Vec<usize>,
}

impl Table {
    pub fn new(property: Node, mut bounds: Vec<Bounds>, classes: &Hierarchy) -> Self {
        let Taxonomy { members, nodes, .. } = &classes.taxonomy;
        let mut satisfiable: RoaringBitmap =
            (0..nodes.len() as u32).filter(|&it| nodes[it as usize] != BOTTOM).collect();
        satisfiable.optimize();
        let of_node = |(node, indexes): (u32, &[u32])| match std::mem::take(&mut bounds[indexes[0] as usize]) {
            _ if node == BOTTOM => Default::default(),
            Bounds { known, possible } => {
                let possible = possible.unwrap_or_else(|| &satisfiable - &known);
                (known, possible)
            }
        };
        let (known, possible) = members.iter().map(of_node).unzip();
        let mut table = Self { property, known, possible, questions: vec![FAN; members.len()] };
        table.propagate(&classes.taxonomy);
        table
    }

    /// A class has the successors of those above it, and none that one below it lacks. A successor of a class is one of
    /// all above that.
    fn propagate(&mut self, Taxonomy { nodes, members, parents }: &Taxonomy) {
        let Self { known, possible, .. } = self;
        for (node, above) in parents.iter().filter(|&(node, _)| !possible[node as usize].is_empty()).collect::<Vec<_>>()
        {
            let mut own = std::mem::take(&mut known[node as usize]);
            for &parent in above {
                own |= &known[parent as usize];
            }
            let mut open: Vec<u32> = own.iter().collect();
            while let Some(index) = open.pop() {
                let target = nodes[index as usize];
                let implied = parents[target].iter().chain([&target]).flat_map(|&it| &members[it]);
                open.extend(implied.filter(|&&index| own.insert(index)));
            }
            possible[node as usize] -= &own;
            known[node as usize] = own;
        }
        for node in (BOTTOM + 1..parents.len() as u32).rev() {
            for &parent in &parents[node] {
                if !possible[parent as usize].is_empty() {
                    let own = &possible[parent as usize];
                    possible[parent as usize] = (own & &known[node as usize]) | (own & &possible[node as usize]);
                }
            }
        }
    }

    /// The possible targets of a node with no possible one above them, one index for each set of equivalents.
    fn frontier(&self, node: usize, Taxonomy { nodes, members, parents }: &Taxonomy) -> Vec<u32> {
        let is_known = |&above: &u32| self.known[node].contains(members[above][0]);
        let is_next = |&index: &u32| {
            members[nodes[index as usize]][0] == index && parents[nodes[index as usize]].iter().all(is_known)
        };
        self.possible[node].iter().filter(is_next).collect()
    }

    fn refute(&mut self, node: usize, indexes: &[u32], taxonomy: &Taxonomy, children: &Lists<u32>) {
        let mut open: Vec<u32> = indexes.iter().map(|&index| taxonomy.nodes[index as usize]).collect();
        while let Some(target) = open.pop() {
            let removed = taxonomy.members[target].iter().filter(|&&index| self.possible[node].remove(index)).count();
            if removed > 0 {
                open.extend(&children[target]);
            }
        }
    }
}

impl Solver<'_> {
    /// A question that stays open counts as a no, and the work has its gap.
    pub(super) fn decide_possible(
        &mut self,
        mut tables: Vec<Table>,
        classes: &Hierarchy,
    ) -> Result<Vec<Targets>, Inconsistent> {
        let taxonomy = &classes.taxonomy;
        let children = &classes.taxonomy.children();
        while !self.is_over() {
            let mut asked = Vec::new();
            let mut questions = Vec::new();
            for (number, table) in tables.iter().enumerate() {
                for node in (0..table.known.len()).filter(|&node| !table.possible[node].is_empty()) {
                    let frontier = table.frontier(node, taxonomy);
                    let class = taxonomy.members[node as u32][0];
                    for indexes in frontier.chunks(frontier.len().div_ceil(table.questions[node]).max(1)) {
                        let filler = match &Vec::from_iter(indexes.iter().map(|&it| classes.entities[it as usize]))[..]
                        {
                            &[only] => only,
                            all => self.factory.flat(Tag::ObjectUnionOf, all),
                        };
                        let some = self.factory.some(table.property, filler).expect("it is shallow");
                        questions.push((classes.entities[class as usize], some));
                        asked.push((number, node, indexes.to_vec()));
                    }
                }
            }
            if questions.is_empty() {
                break;
            }
            let answer = self.hold_by_witnesses(&questions)?;
            for ((number, node, indexes), holds) in asked.into_iter().zip(answer) {
                let table = &mut tables[number];
                if !holds {
                    table.refute(node, &indexes, taxonomy, children);
                } else if let [index] = indexes[..] {
                    table.known[node].insert(index);
                } else {
                    table.questions[node] = table.questions[node].saturating_mul(FAN);
                }
            }
            for table in &mut tables {
                table.propagate(taxonomy);
            }
        }
        let is_open = |&node: &u32| tables.iter().any(|table| !table.possible[node as usize].is_empty());
        let open: Vec<_> = (0..children.len() as u32).filter(is_open).flat_map(|node| classes.members(node)).collect();
        if !open.is_empty() {
            self.work.gaps.push(GIVEN_UP);
        }
        self.work.open.extend(open.into_iter().map(Open::Superclasses));
        Ok(tables.into_iter().map(|table| table.known).collect())
    }

    /// Whether each subsumption holds. A fresh class of its counterexamples is empty just if it does, and for a class
    /// the tableau tries its contexts before a graph, which is far cheaper.
    fn hold_by_witnesses(&mut self, questions: &[(Node, Node)]) -> Result<Vec<bool>, Inconsistent> {
        let mut classes = Ask::default().classes.to_vec();
        let mut axioms = Vec::new();
        for &(class, some) in questions {
            let witness = self.factory.fresh(Tag::Class);
            let outside = self.factory.flat(Tag::ObjectComplementOf, &[some]);
            axioms.extend([class, outside].map(|above| self.factory.flat(Tag::SubClassOf, &[witness, above])));
            classes.push(witness);
        }
        let ask = Ask { classes: &classes, axioms: &axioms, ..Ask::default() };
        let before = self.work.open.len();
        let answer = self.solve(Ask { probes: questions.len(), facts: Facts::Consistent, ..ask })?;
        self.work.open.truncate(before);
        let open = answer.open.iter().filter_map(|open| match *open {
            Open::Superclasses(witness) | Open::Subclass(witness, _) => classes[2..].binary_search(&witness).ok(),
            _ => None,
        });
        self.work.open.extend(open.map(|index| Open::Subclass(questions[index].0, questions[index].1)));
        Ok(Taxonomy::new(&answer.superclasses).nodes[2..].iter().map(|&node| node == BOTTOM).collect())
    }
}
