//! Turns rules and a schema into instances: rules whose atoms each read one table.
//!
//! An instance is held back while a table of its body is empty and no released instance can fill it. It can have
//! no match until then, and a large ontology has a million such instances.

mod auxiliary;
mod hierarchy;
mod instances;
mod residue;
mod rows;
mod template;

pub(crate) use auxiliary::Auxiliaries;
use hashbrown::{HashMap, HashSet};
pub use instances::{Instance, Instances, LongChains, Specialiser};
pub(crate) use residue::{residue, triple_of};
use roaring::RoaringBitmap;
pub(crate) use rows::Schema;
use surnia_tables::Pair;
pub(crate) use template::{Template, head_atom};

use crate::atom::{Clause, Predicate, Row, value};
use crate::bulk::database::Facts;
use crate::bulk::views;
use crate::lists::BrokenList;

/// Where an instance came from: the position of its template, and the row.
pub(crate) type Origin = (usize, Row);

/// What a round of specialisation adds.
#[derive(Default)]
pub(crate) struct Specialised {
    pub instances: Vec<Clause>,
    /// The heads of instances that have no body.
    pub facts: Vec<(Predicate, Facts)>,
}

#[derive(Default)]
struct Progress {
    /// The database's clock when the rows were last read.
    read_at: Option<u64>,
    rows: HashSet<Row>,
    broken_lists: Vec<BrokenList>,
}

#[derive(Default)]
pub(crate) struct LazySpecialiser {
    progress: HashMap<usize, Progress>,
    auxiliaries: Auxiliaries,
    released: HashSet<Clause>,
    /// The tables that a released instance writes.
    written: HashSet<Predicate>,
    /// Instances by the table that they wait for.
    waiting: HashMap<Predicate, Vec<Clause>>,
    /// The terms that stand in instances, released or not.
    pub terms: RoaringBitmap,
    /// Where the instances that conclude an equation came from.
    pub equating: Vec<Origin>,
}

impl LazySpecialiser {
    /// The instances that the chosen templates have gained.
    pub fn advance(
        &mut self,
        templates: &[Template],
        chosen: impl Fn(&Template) -> bool,
        schema: Schema<'_>,
    ) -> Specialised {
        let (mut candidates, mut facts) = (Vec::new(), HashMap::<Predicate, (bool, Vec<Pair>)>::new());
        for (position, template) in templates.iter().enumerate().filter(|(_, template)| chosen(template)) {
            for row in self.new_rows(position, template, schema) {
                let mut shorten = |steps: &[Predicate], from, to| self.auxiliaries.shorten(steps, from, to);
                let Some(body) = residue(template, &row, schema, &mut shorten) else { continue };
                for head in template.rule.head.iter().map(|triple| head_atom(triple, &row, schema.equality)) {
                    if body.is_empty() {
                        let mut terms = head.arguments().map(|argument| value(argument, &row));
                        let (first, second) = (terms.next().unwrap_or_default(), terms.next());
                        let (_, pairs) = facts.entry(head.predicate()).or_insert((second.is_some(), Vec::new()));
                        pairs.push((first, second.unwrap_or(first)));
                    } else if !body.contains(&head) {
                        if schema.equality.predicate().map(Predicate::Property) == Some(head.predicate()) {
                            self.equating.push((position, row.clone()));
                        }
                        let mut instance = Clause::new(head, &body);
                        self.auxiliaries.share_projection(&mut instance);
                        candidates.push(instance);
                    }
                }
            }
        }
        candidates.append(&mut self.auxiliaries.new_rules);
        let atoms = candidates.iter().flat_map(|instance| instance.body.iter().chain([&instance.head]));
        self.terms |= surnia_tables::bitmap(atoms.flat_map(|atom| atom.terms()).map(|term| term.0).collect());

        self.written.extend(facts.keys());
        let facts = facts.into_iter().map(|(predicate, (is_binary, pairs))| match is_binary {
            true => (predicate, Facts::from_pairs(pairs)),
            false => (predicate, Facts::from_ids(pairs.iter().map(|pair| pair.0.0).collect())),
        });
        Specialised { instances: self.release(candidates, schema), facts: facts.collect() }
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
        let mut rows;
        (rows, progress.broken_lists) = schema.rows(template);
        progress.read_at = Some(schema.database.clock());
        progress.rows.reserve(rows.len().saturating_sub(progress.rows.len()));
        rows.retain(|row| progress.rows.insert(row.clone()));
        rows
    }

    /// The candidates and the waiting instances that can match now, or can once the others have run.
    fn release(&mut self, mut candidates: Vec<Clause>, schema: Schema<'_>) -> Vec<Clause> {
        let may_fill = |written: &HashSet<Predicate>, table: Predicate| {
            schema.database.has(table) || written.contains(&table) || views::is_view(table, schema.equality)
        };
        candidates.extend(
            self.waiting.extract_if(|&table, _| may_fill(&self.written, table)).flat_map(|(_, instances)| instances),
        );
        let mut released = Vec::new();
        while let Some(instance) = candidates.pop() {
            if let Some(table) =
                instance.body.iter().map(|atom| atom.predicate()).find(|&table| !may_fill(&self.written, table))
            {
                self.waiting.entry(table).or_default().push(instance);
            } else if self.released.insert(instance.clone()) {
                if self.written.insert(instance.head.predicate()) {
                    candidates.extend(self.waiting.remove(&instance.head.predicate()).unwrap_or_default());
                }
                released.push(instance);
            }
        }
        released
    }

    /// The lists that could not be read when their rows last were.
    pub fn broken_lists(&self) -> impl Iterator<Item = BrokenList> {
        self.progress.values().flat_map(|progress| progress.broken_lists.iter().copied())
    }
}
