//! The bulk engine's specialisation, which follows a schema while it grows.
//!
//! A clause is held back while a table of its body is empty and no released clause can fill it. It can have no match
//! until then, and a large ontology has a million such clauses.

use hashbrown::{HashMap, HashSet};
use roaring::RoaringBitmap;
use surnia_tables::{Pair, bitmap};

use super::{Auxiliaries, Schema, Template, head_atom, residue};
use crate::atom::{Atom, Clause, Predicate, Row, value};
use crate::bulk::database::Facts;
use crate::bulk::views;
use crate::lists::BrokenList;

/// Where a clause came from: the position of its template, and the row.
pub(crate) type Origin = (usize, Row);

/// What a round of specialisation adds.
pub(crate) struct Specialised {
    pub clauses: Vec<Clause>,
    /// The heads of clauses that have no body.
    pub facts: Vec<(Predicate, Facts)>,
}

#[derive(Clone, Default)]
struct Progress {
    /// The database's clock when the rows were last read.
    read_at: Option<u64>,
    rows: HashSet<Row>,
    broken_lists: Vec<BrokenList>,
}

#[derive(Clone, Default)]
pub(crate) struct LazySpecialiser {
    /// By the position of the template.
    progress: HashMap<usize, Progress>,
    auxiliaries: Auxiliaries,
    released: HashSet<Clause>,
    /// The tables that a released clause writes.
    written: HashSet<Predicate>,
    /// Clauses by the table that they wait for.
    waiting: HashMap<Predicate, Vec<Clause>>,
    /// The terms that stand in clauses, released or not.
    pub terms: RoaringBitmap,
    /// Where the clauses that conclude an equation came from.
    pub equating: Vec<Origin>,
}

impl LazySpecialiser {
    /// The clauses that some templates have gained. Each comes with its position among all.
    pub fn advance(&mut self, templates: &[(usize, &Template)], schema: Schema<'_>) -> Specialised {
        let mut candidates = Vec::new();
        let mut members = HashMap::<Predicate, Vec<u32>>::new();
        let mut pairs = HashMap::<Predicate, Vec<Pair>>::new();
        for &(position, template) in templates {
            for row in self.new_rows(position, template, schema) {
                let mut shorten = |steps: &[Predicate], from, to| self.auxiliaries.shorten(steps, from, to);
                let Some(body) = residue(template, &row, schema, &mut shorten) else { continue };
                for head in template.rule.head.iter().map(|triple| head_atom(triple, &row, schema.equality)) {
                    if body.is_empty() {
                        match head {
                            Atom::Unary(class, member) => members.entry(class).or_default().push(value(member, &row).0),
                            Atom::Binary(table, s, o) => {
                                pairs.entry(table).or_default().push((value(s, &row), value(o, &row)));
                            }
                        }
                    } else if !body.contains(&head) {
                        if schema.equality.predicate().map(Predicate::Property) == Some(head.predicate()) {
                            self.equating.push((position, row.clone()));
                        }
                        let mut clause = Clause::new(head, &body);
                        self.auxiliaries.share_projection(&mut clause);
                        candidates.push(clause);
                    }
                }
            }
        }
        candidates.append(&mut self.auxiliaries.new_rules);
        let atoms = candidates.iter().flat_map(|clause| clause.body.iter().chain([&clause.head]));
        self.terms |= bitmap(atoms.flat_map(|atom| atom.terms()).map(|term| term.0).collect());

        self.written.extend(members.keys().chain(pairs.keys()));
        let members = members.into_iter().map(|(class, ids)| (class, Facts::from_ids(ids)));
        let pairs = pairs.into_iter().map(|(table, pairs)| (table, Facts::from_pairs(pairs)));
        Specialised { clauses: self.release(candidates, schema), facts: members.chain(pairs).collect() }
    }

    fn new_rows(&mut self, position: usize, template: &Template, schema: Schema<'_>) -> Vec<Row> {
        let progress = self.progress.entry(position).or_default();
        let is_current = progress.read_at.is_some_and(|clock| {
            let has_grown = |&table: &Predicate| schema.database.has_grown_since(table, clock);
            schema.free_predicates(template).is_empty() && !schema.tables_of(template).iter().any(has_grown)
        });
        // A merge can mend a list that forks, and no table grows by it.
        if is_current && progress.broken_lists.is_empty() {
            return Vec::new();
        }
        let (mut rows, broken_lists) = schema.rows(template);
        progress.broken_lists = broken_lists;
        progress.read_at = Some(schema.database.clock());
        progress.rows.reserve(rows.len().saturating_sub(progress.rows.len()));
        rows.retain(|row| progress.rows.insert(row.clone()));
        rows
    }

    /// The candidates and the waiting clauses that can match now, or can once the others have run.
    fn release(&mut self, mut candidates: Vec<Clause>, schema: Schema<'_>) -> Vec<Clause> {
        let may_fill = |written: &HashSet<Predicate>, table: Predicate| {
            schema.database.has(table) || written.contains(&table) || views::is_view(table, schema.equality)
        };
        candidates.extend(
            self.waiting.extract_if(|&table, _| may_fill(&self.written, table)).flat_map(|(_, clauses)| clauses),
        );
        let mut released = Vec::new();
        while let Some(clause) = candidates.pop() {
            if let Some(table) =
                clause.body.iter().map(|atom| atom.predicate()).find(|&table| !may_fill(&self.written, table))
            {
                self.waiting.entry(table).or_default().push(clause);
            } else if self.released.insert(clause.clone()) {
                if self.written.insert(clause.head.predicate()) {
                    candidates.extend(self.waiting.remove(&clause.head.predicate()).unwrap_or_default());
                }
                released.push(clause);
            }
        }
        released
    }

    /// The lists that could not be read when their rows last were.
    pub fn broken_lists(&self) -> impl Iterator<Item = BrokenList> {
        self.progress.values().flat_map(|progress| progress.broken_lists.iter().copied())
    }
}
