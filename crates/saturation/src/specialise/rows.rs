//! The matches of a template's schema part.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;
use surnia_datalog::Condition;
use surnia_tables::join::bind;
use surnia_tables::vocabulary::{FIRST, REST, TYPE};
use surnia_tables::{Pair, TermId, pairs, uncancelled};

use super::hierarchy;
use super::template::Template;
use crate::atom::{Argument, Predicate, Row, UNBOUND, Variable};
use crate::bulk::database::Database;
use crate::bulk::equality::Equality;
use crate::bulk::operators::Leapjoin;
use crate::bulk::views::is_view;
use crate::lists::{self, BrokenList};

/// The longest list of which every pair gets a row whatever the data is.
const MOST_PAIRED: usize = 1000;

/// Which pairs of a list get a row, for a rule that forbids two elements to share a fact.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pairing {
    /// Those that share one now.
    Overlapping,
    All,
}

/// The facts that rows are read from.
#[derive(Clone, Copy)]
pub(crate) struct Schema<'a> {
    pub database: &'a Database,
    pub equality: &'a Equality,
}

impl Schema<'_> {
    /// The tables that the rows of a template depend on.
    pub fn tables_of(self, template: &Template) -> Vec<Predicate> {
        let mut tables: Vec<_> = template.schema_atoms(self.equality).iter().map(|atom| atom.predicate()).collect();
        if template.rule.body.iter().any(|condition| condition.list().is_some()) {
            tables.extend([FIRST, REST].map(|predicate| self.equality.table_to_read(predicate)));
        }
        tables
    }

    /// The rows of a template, in an order that is the same in every run, and the lists that it could not read.
    pub fn rows(self, template: &Template) -> (Vec<Row>, Vec<BrokenList>) {
        self.rows_for(template, Pairing::Overlapping).expect("only rows for any data can be too many")
    }

    /// As [`rows`](Self::rows), with those that only other assertions would need. None if they are too many.
    pub fn rows_for_any_data(self, template: &Template) -> Option<Vec<Row>> {
        self.rows_for(template, Pairing::All).map(|(rows, _)| rows)
    }

    fn rows_for(self, template: &Template, pairing: Pairing) -> Option<(Vec<Row>, Vec<BrokenList>)> {
        let atoms = template.schema_atoms(self.equality);
        let join = Leapjoin::new(&atoms, self.database, None, uncancelled()).widened(template.rule.variables.len());
        let mut rows = match template.edge {
            None => join.collect(Row::from_slice),
            Some([from, to]) => {
                let edges = pairs::sorted(join.collect(|row| (row[from.index()], row[to.index()])));
                let row = |(a, b)| with(&with(&template.empty_row(), from, a)?, to, b);
                hierarchy::spanning(&edges).into_iter().filter_map(row).collect()
            }
        };
        rows.sort_unstable();

        let mut broken = Vec::new();
        for condition in &template.rule.body {
            let Some(list) = condition.list() else { continue };
            for row in std::mem::take(&mut rows) {
                match (self.elements(template, list, &row), condition) {
                    (Ok(all), &Condition::Pair { first, second, .. }) if pairing == Pairing::All && first != second => {
                        if all.len() > MOST_PAIRED {
                            return None;
                        }
                        let both = |(a, b): (usize, usize)| with(&with(&row, first, all[a])?, second, all[b]);
                        rows.extend(all_pairs(all.len()).filter_map(both));
                    }
                    (Ok(elements), _) => self.add_rows_for_list(template, condition, row, elements, &mut rows),
                    (Err(list), _) => broken.push(list),
                }
            }
        }
        for variable in self.free_predicates(template) {
            let predicates = self.predicates_in_use();
            let with_each = |row: Row| predicates.iter().filter_map(move |&predicate| with(&row, variable, predicate));
            rows = rows.into_iter().flat_map(with_each).collect();
        }
        Some((rows, broken))
    }

    pub fn elements(self, template: &Template, list: Variable, row: &Row) -> Result<Vec<TermId>, BrokenList> {
        let axiom = template.axiom(list, row).map(|term| self.equality.find(term));
        Ok(lists::read(axiom, self.database, self.equality)?.into_iter().map(|(_, element)| element).collect())
    }

    /// The predicate variables that the schema gives no value, and which therefore range over all predicates.
    pub fn free_predicates(self, template: &Template) -> Vec<Variable> {
        let mut bound: Vec<Variable> = template.schema_triples().flatten().filter_map(Argument::variable).collect();
        let lists =
            template.rule.body.iter().filter(|atom| matches!(atom, Condition::Member { .. } | Condition::Pair { .. }));
        bound.extend(lists.flat_map(Condition::variables));
        template
            .data_triples()
            .filter_map(|triple| triple[1].variable())
            .filter(|variable| !bound.contains(variable))
            .collect()
    }

    fn predicates_in_use(self) -> Vec<TermId> {
        let properties =
            self.database.predicates().into_iter().filter(|predicate| matches!(predicate, Predicate::Property(_)));
        properties.filter_map(Predicate::term).chain([TYPE]).chain(self.equality.predicate()).collect()
    }

    fn add_rows_for_list(
        self,
        template: &Template,
        condition: &Condition<TermId>,
        row: Row,
        mut elements: Vec<TermId>,
        rows: &mut Vec<Row>,
    ) {
        match *condition {
            Condition::Member { element, .. } => {
                rows.extend(elements.iter().filter_map(|&term| with(&row, element, term)));
            }
            Condition::Pair { first, second, .. } if first == second => {
                elements.sort_unstable();
                let repeated = elements.chunk_by(PartialEq::eq).filter(|group| group.len() > 1);
                rows.extend(repeated.filter_map(|group| with(&row, first, group[0])));
            }
            Condition::Pair { first, second, .. } => {
                let both = |(a, b): (usize, usize)| with(&with(&row, first, elements[a])?, second, elements[b]);
                match self.overlaps(template, [first, second], &elements) {
                    Some(overlaps) => rows.extend(overlaps.into_iter().filter_map(both)),
                    None => rows.extend(all_pairs(elements.len()).filter_map(both)),
                }
            }
            _ if elements.is_empty() => {}
            _ => rows.push(row),
        }
    }

    /// For a rule that forbids two elements of a list to share a fact, the positions of those that do. A long list of
    /// disjoint classes or properties then does not cost its square. Such a rule runs after the fixpoint, so no
    /// table grows later.
    fn overlaps(
        self,
        template: &Template,
        pair: [Variable; 2],
        elements: &[TermId],
    ) -> Option<BTreeSet<(usize, usize)>> {
        if !template.concludes_false() || self.equality.predicate() == Some(TYPE) {
            return None;
        }
        let [first, second] = pair.map(Argument::Variable);
        let typed = Argument::Constant(TYPE);
        let has = |triple| template.data_triples().any(|other| *other == triple);
        let mut facts: Vec<(Pair, usize)> = Vec::new();
        if template.data_triples().any(|&[x, ..]| has([x, typed, first]) && has([x, typed, second])) {
            let extents = || elements.iter().map(|&class| &**self.database.set(Predicate::Class(class)));
            let mut seen = RoaringBitmap::new();
            let mut shared = RoaringBitmap::new();
            for members in extents() {
                shared |= members & &seen;
                seen |= members;
            }
            for (position, members) in extents().enumerate() {
                facts.extend((members & &shared).iter().map(|member| ((TermId(member), UNBOUND), position)));
            }
        } else {
            template.data_triples().find(|&&[x, _, y]| has([x, first, y]) && has([x, second, y]))?;
            for (position, &property) in elements.iter().enumerate() {
                // A view is filled only once a rule is known to read it.
                let table = self.equality.table_to_read(property);
                if is_view(table, self.equality) {
                    return None;
                }
                let pairs = self.database.runs(table).iter().flat_map(|run| run.forward().iter());
                facts.extend(pairs.map(|&pair| (pair, position)));
            }
        }
        facts.sort();
        let sharers = facts.chunk_by(|a, b| a.0 == b.0);
        Some(sharers.flat_map(|group| all_pairs(group.len()).map(|(a, b)| (group[a].1, group[b].1))).collect())
    }
}

fn all_pairs(length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..length).flat_map(move |earlier| (earlier + 1..length).map(move |later| (earlier, later)))
}

/// The row with a value for a variable, unless it has another.
fn with(row: &Row, variable: Variable, value: TermId) -> Option<Row> {
    let mut row = row.clone();
    bind(Argument::Variable(variable), value, &mut row).then_some(row)
}
