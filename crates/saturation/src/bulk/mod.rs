//! The outer loop: specialise the rules, run them, rewrite by equality, and start over until nothing changes.

pub(crate) mod clashes;
pub(crate) mod database;
pub(crate) mod equality;
pub(crate) mod operators;
mod schedule;
pub(crate) mod views;

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_datalog::Program;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS};
use surnia_tables::{Dictionary, Graph, TermId, bitmap};

use crate::atom::Predicate;
use crate::bulk::clashes::{Constraint, Merge, Namer};
use crate::bulk::database::{Database, Facts};
use crate::bulk::equality::Equality;
use crate::bulk::schedule::Schedule;
use crate::bulk::views::Views;
use crate::compiled::Compiled;
use crate::specialise::{LazySpecialiser, Schema, Template};
use crate::{BrokenList, Clash, Closure, Differences, LiteralValues, Options, plain};

/// How many clashes get their equations explained, and how many equations get a reason. Each costs a search.
const MAX_EXPLAINED: usize = 1000;

/// The closure of `asserted` under `program`. The program's constants are added to the dictionary.
pub fn saturate(program: &Program, dictionary: &mut Dictionary, asserted: &Graph, options: Options<'_>) -> Closure {
    let compiled = Compiled::new(program, dictionary);
    let dictionary = &*dictionary;
    let values = if compiled.reads_literals {
        LiteralValues::of(dictionary, program.datatype_map)
    } else {
        LiteralValues::default()
    };
    let run = |watched| {
        let mut engine = Engine::new(&compiled, dictionary, &values, options, watched);
        engine.load(asserted);
        let (clashes, broken_lists) = engine.run();
        (engine, clashes, broken_lists)
    };
    let (mut engine, mut clashes, broken_lists) = run(RoaringBitmap::new());

    // Equations are traced on demand, in a second run, so that a consistent input pays nothing for them.
    let equal = engine.equality.sets();
    let in_clashes = clashes.iter().take(MAX_EXPLAINED).flat_map(|clash| clash.triples.iter().flatten());
    let involved: std::collections::BTreeSet<&TermId> = in_clashes.collect();
    let watched =
        bitmap(involved.into_iter().filter_map(|term| equal.get(term)).flatten().map(|term| term.0).collect());
    if !watched.is_empty() {
        drop(engine);
        (engine, ..) = run(watched);
    }
    let namer = Namer { asserted, equal: &equal, values: &values, merges: &engine.merges };
    clashes.iter_mut().take(MAX_EXPLAINED).for_each(|clash| namer.retell(clash));

    let differences_cut_short = engine.views.differences_cut_short;
    let facts = engine.into_facts();
    Closure { facts, equal, clashes, broken_lists, values, differences_cut_short }
}

struct Engine<'a> {
    program: &'a Compiled,
    dictionary: &'a Dictionary,
    values: &'a LiteralValues,
    options: Options<'a>,
    database: Database,
    equality: Equality,
    specialiser: LazySpecialiser,
    schedule: Schedule,
    views: Views,
    derived: u64,
    /// The terms whose equations are recorded in `merges`.
    watched: RoaringBitmap,
    merges: Vec<Merge>,
}

impl<'a> Engine<'a> {
    fn new(
        program: &'a Compiled,
        dictionary: &'a Dictionary,
        values: &'a LiteralValues,
        options: Options<'a>,
        watched: RoaringBitmap,
    ) -> Self {
        Self {
            program,
            dictionary,
            values,
            options,
            database: Database::default(),
            equality: Equality::new(program.has_equality, dictionary.len()),
            specialiser: LazySpecialiser::default(),
            schedule: Schedule::default(),
            views: Views::default(),
            derived: 0,
            watched,
            merges: Vec::new(),
        }
    }

    /// Fills the tables with the asserted facts and with those of the built-in conditions.
    fn load(&mut self, asserted: &Graph) {
        let mut facts = Facts::of_graph(asserted);
        facts.push((
            Predicate::Datatypes,
            Facts::from_ids(self.program.datatypes.iter().map(|datatype| datatype.0).collect()),
        ));
        let judged = Arc::new(&self.values.valued | &self.values.ill_typed);
        for (&datatype, inside) in self.program.datatypes.iter().zip(&self.values.inside) {
            let outside = if inside.is_empty() { Facts::Members(judged.clone()) } else { (&*judged - inside).into() };
            facts.extend([
                (Predicate::Inside(datatype), inside.clone().into()),
                (Predicate::Outside(datatype), outside),
            ]);
        }
        if self.program.equates_values {
            // Linking each literal to the first with its value gives the same sets of equal terms as all pairs do.
            let spellings = self.values.spellings.pairs();
            facts.push((Predicate::Property(SAME_AS), Facts::from_pairs(spellings.collect())));
        }
        if self.program.reads_numbered_properties {
            facts.push((
                Predicate::NumberedProperties,
                Facts::from_ids(plain::numbered_properties(self.dictionary).map(|term| term.0).collect()),
            ));
        }
        self.database.insert(facts);
    }

    fn run(&mut self) -> (Vec<Clash>, Vec<BrokenList>) {
        self.settle();
        // The rules about the schema go first, so that the rest are specialised to a schema that is already closed.
        self.saturate(|template| template.has_fixed_head);
        loop {
            self.saturate(|_| true);
            let schema = Schema { database: &self.database, equality: &self.equality };
            let (mut constraints, mut broken_lists) = (Vec::new(), Vec::from_iter(self.specialiser.broken_lists()));
            for template in self.program.templates.iter().filter(|template| template.concludes_false()) {
                schema.tables_of(template).into_iter().for_each(|table| self.views.note_table(table, schema.equality));
                let (rows, broken) = schema.rows(template);
                constraints.extend(rows.into_iter().filter_map(|row| Constraint::new(template, row, schema)));
                broken_lists.extend(broken);
            }
            constraints.iter().for_each(|constraint| self.views.note_rule(None, &constraint.body, &self.equality));
            let before = self.state();
            self.refresh_views();
            if self.state() == before {
                broken_lists.sort_unstable();
                broken_lists.dedup();
                let schema = Schema { database: &self.database, equality: &self.equality };
                return (
                    clashes::find(&constraints, schema, self.options.max_clashes.unwrap_or(usize::MAX)),
                    broken_lists,
                );
            }
        }
    }

    /// Reaches the fixpoint of the chosen rules, among those that derive facts.
    fn saturate(&mut self, is_chosen: fn(&Template) -> bool) {
        let chosen = |template: &Template| !template.concludes_false() && is_chosen(template);
        loop {
            let before = self.state();
            let schema = Schema { database: &self.database, equality: &self.equality };
            let tables = self
                .program
                .templates
                .iter()
                .filter(|template| chosen(template))
                .flat_map(|template| schema.tables_of(template));
            tables.for_each(|table| self.views.note_table(table, schema.equality));
            let new = self.specialiser.advance(&self.program.templates, chosen, schema);
            new.instances
                .iter()
                .for_each(|instance| self.views.note_rule(Some(instance.head), &instance.body, schema.equality));

            self.schedule.add(new.instances, self.equality.predicate());
            self.derived += self.schedule.insert(&mut self.database, new.facts);
            self.settle();
            self.refresh_views();
            if self.state() == before {
                return;
            }
        }
    }

    /// Changes whenever anything is learnt. Equations count by their effect, because they do not stay in a table.
    fn state(&self) -> (u64, usize, u64) {
        (
            self.database.last_growth(self.equality.predicate().map(Predicate::Property)),
            self.equality.replaced().len(),
            self.equality.equated.len(),
        )
    }

    fn refresh_views(&mut self) {
        let schema = Schema { database: &self.database, equality: &self.equality };
        let facts = self.views.refresh(schema, self.program.separates_values.then_some(self.values));
        self.schedule.insert(&mut self.database, facts);
        self.settle();
    }

    /// Runs the scheduled instances and applies their equations, until neither gives anything new.
    fn settle(&mut self) {
        loop {
            while let Some(new) = self.schedule.step(&mut self.database, surnia_tables::uncancelled()) {
                self.derived += new;
                self.options.progress.inspect(|progress| progress(self.derived));
            }
            if !self.apply_equations() {
                return;
            }
        }
    }

    /// Merges the terms that have been found equal, and says whether there were any.
    fn apply_equations(&mut self) -> bool {
        let equations = self.equality.take_equations(&mut self.database);
        if equations.is_empty() {
            return false;
        }
        let schema = Schema { database: &self.database, equality: &self.equality };
        let traced = equations.iter().filter(|(a, b)| a != b && self.watched.contains(a.0));
        let reason = |&equation| {
            (equation, clashes::reason(equation, &self.program.templates, &self.specialiser.equating, schema))
        };
        let mut reasons: hashbrown::HashMap<_, _> =
            traced.take(MAX_EXPLAINED.saturating_sub(self.merges.len())).map(reason).collect();

        let constants = views::representatives(&self.program.constants, &self.equality);
        let (news, replaced) = self.equality.merge(&equations);
        let watched = news.into_iter().filter(|(a, _)| self.watched.contains(a.0));
        self.merges.extend(watched.map(|terms| Merge { terms, reason: reasons.remove(&terms).flatten() }));
        if replaced.is_empty() {
            return false;
        }
        if !replaced.is_disjoint(&constants) || !replaced.is_disjoint(&self.specialiser.terms) {
            // Instances hold a term that is gone. They are made anew, and then see every fact again.
            (self.specialiser, self.schedule) = Default::default();
            self.database.sets.retain(|table, _| !matches!(table, Predicate::Auxiliary(_)));
            self.database.tables.retain(|table, _| !matches!(table, Predicate::Auxiliary(_)));
        }
        let rewritten = self.equality.rewrite(&mut self.database, &replaced);
        self.schedule.insert(&mut self.database, rewritten);
        true
    }

    /// The facts, with those that were left unlisted because no rule needed them.
    fn into_facts(mut self) -> Graph {
        drop((self.specialiser, self.schedule));
        let mut facts = Vec::new();
        if self.program.separates_values && self.options.differences != Differences::None {
            let literals = views::representatives(&self.values.valued, &self.equality);
            let names = self.equality.replaced().iter().flat_map(|&term| [term, self.equality.find(term)]);
            let names = names.filter(|name| !self.dictionary.literals().contains(name.0));
            let subjects = match self.options.differences {
                Differences::All => literals.clone(),
                _ => bitmap(names.map(|name| self.equality.find(name).0).collect()) & &literals,
            };
            let different_from = Predicate::Property(self.equality.find(DIFFERENT_FROM));
            facts.push((different_from, Facts::from_pairs(views::differing(&subjects, &literals).collect())));
        }
        self.database.insert(facts);
        if let Some(same_as) = self.equality.predicate() {
            let terms = match self.options.reflexive_equality {
                true => views::terms(Schema { database: &self.database, equality: &self.equality }),
                false => bitmap(self.equality.replaced().iter().map(|&term| self.equality.find(term).0).collect()),
            };
            self.database.insert(vec![(Predicate::Property(same_as), views::identity(&terms))]);
        }
        self.database.into_graph()
    }
}
