//! The state of a saturation, and its outer loop.

use std::sync::Arc;

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_datalog::Rule;
use surnia_tables::values::LiteralValues;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS};
use surnia_tables::{Cancellation, Dictionary, Graph, Pair, TermId, bitmap, uncancelled};
use tracing::debug;

use super::clashes::{self, Constraint, Merge};
use super::database::{Database, Facts};
use super::equality::Equality;
use super::schedule::Schedule;
use super::views::{self, Views};
use crate::atom::Predicate;
use crate::compiled::Compiled;
use crate::specialise::{LazySpecialiser, Schema, Template};
use crate::{BrokenList, Clash, Closure, Differences, Options, plain};

/// How many clashes get their equations explained, and how many equations get a reason. Each costs a join.
pub(super) const MAX_EXPLAINED: usize = 1000;

#[derive(Clone)]
pub(super) struct Engine {
    program: Arc<Compiled>,
    values: Arc<LiteralValues>,
    /// The number of the dictionary's literals when `values` were read, if they have been.
    literal_count: Option<u64>,
    database: Database,
    equality: Equality,
    specialiser: LazySpecialiser,
    schedule: Schedule,
    views: Views,
    derived: u64,
    /// Whether work was dropped, so that no later run can reach the fixpoint.
    is_cancelled: bool,
    /// The terms whose equations are recorded in `merges`.
    pub traced: RoaringBitmap,
    pub merges: Vec<Merge>,
}

/// What a run reports to, and what stops it.
#[derive(Clone, Copy)]
struct Control<'a> {
    progress: Option<&'a (dyn Fn(u64) + Sync)>,
    /// Once it says so, it does for good.
    cancellation: &'a Cancellation,
}

impl Engine {
    pub fn new(program: Compiled) -> Self {
        Self {
            equality: Equality::new(program.has_equality),
            program: Arc::new(program),
            values: Arc::default(),
            literal_count: None,
            database: Database::default(),
            specialiser: LazySpecialiser::default(),
            schedule: Schedule::default(),
            views: Views::default(),
            derived: 0,
            is_cancelled: false,
            traced: RoaringBitmap::new(),
            merges: Vec::new(),
        }
    }

    pub fn add_rule(&mut self, rule: Rule<TermId>) {
        Arc::make_mut(&mut self.program).add(rule);
    }

    fn schema(&self) -> Schema<'_> {
        Schema { database: &self.database, equality: &self.equality }
    }

    /// Adds some triples, and the facts of the built-in conditions for the terms that the dictionary has now.
    pub fn load(&mut self, triples: &Graph, dictionary: &Dictionary) {
        let program = &self.program;
        let mut facts = Facts::of_graph(triples);
        facts.push((Predicate::Datatypes, Facts::from_ids(program.datatypes.iter().map(|it| it.0).collect())));
        if program.reads_literals && self.literal_count != Some(dictionary.literals().len()) {
            self.literal_count = Some(dictionary.literals().len());
            self.values = Arc::new(LiteralValues::of(dictionary, program.datatype_map));
            let judged = Arc::new(&self.values.valued | &self.values.ill_typed);
            for (&datatype, inside) in program.datatypes.iter().zip(&self.values.inside) {
                let outside = if inside.is_empty() { judged.clone() } else { Arc::new(&*judged - inside) };
                facts.push((Predicate::Inside(datatype), inside.clone().into()));
                facts.push((Predicate::Outside(datatype), Facts::Members(outside)));
            }
            if program.equates_values {
                // Linking each literal to the first with its value gives the same sets of equal terms as all pairs do.
                facts.push((Predicate::Property(SAME_AS), Facts::from_pairs(self.values.spellings.pairs().collect())));
            }
        }
        if program.reads_numbered_properties {
            let numbered = plain::numbered_properties(dictionary).map(|term| term.0);
            facts.push((Predicate::NumberedProperties, Facts::from_ids(numbered.collect())));
        }
        self.schedule.insert(&mut self.database, self.equality.normalised(facts));
    }

    /// Reaches the fixpoint. Gives the closure without its [facts](Self::facts).
    pub fn run(&mut self, options: Options<'_>) -> Closure {
        // An operator that sees the token drops work. The latch remembers that, even if the token's condition is fickle.
        // A run that goes on from a cancelled one lacks facts too.
        let cancelled = Cancellation::when(|| true);
        let cancellation = if self.is_cancelled { &cancelled } else { options.cancellation.unwrap_or(uncancelled()) };
        let control = Control { progress: options.progress, cancellation };
        self.propagate(control);
        // The rules about the schema go first, so that the rest are specialised to a schema that is already closed.
        self.saturate(|template| template.has_fixed_head, control);
        let (clashes, broken_lists) = loop {
            self.saturate(|_| true, control);
            if let Some(found) = self.check(options.max_clashes.unwrap_or(usize::MAX), control) {
                break found;
            }
        };
        self.is_cancelled = cancellation.is_cancelled();
        Closure {
            facts: Graph::default(),
            equal: self.equality.sets(),
            clashes,
            broken_lists,
            values: self.values.clone(),
            differences_cut_short: self.views.differences_cut_short,
            is_cancelled: self.is_cancelled,
            saturation: None,
        }
    }

    /// The matches of the rules that conclude false, and the broken lists. None if the views that those rules read have
    /// brought new facts, so that the fixpoint must be reached again.
    fn check(&mut self, max_clashes: usize, control: Control<'_>) -> Option<(Vec<Clash>, Vec<BrokenList>)> {
        // Before the fixpoint, a list may only seem to be broken.
        if control.cancellation.is_cancelled() {
            return Some((Vec::new(), Vec::new()));
        }
        let program = self.program.clone();
        let schema = Schema { database: &self.database, equality: &self.equality };
        let mut constraints = Vec::new();
        let mut broken_lists = Vec::from_iter(self.specialiser.broken_lists());
        for template in program.templates.iter().filter(|template| template.concludes_false()) {
            for table in schema.tables_of(template) {
                self.views.note_table(table, schema.equality);
            }
            let (rows, broken) = schema.rows(template);
            constraints.extend(rows.into_iter().filter_map(|row| Constraint::new(template, row, schema)));
            broken_lists.extend(broken);
        }
        for constraint in &constraints {
            self.views.note_rule(None, &constraint.body, &self.equality);
        }
        let before = self.version();
        self.refresh_views(control);
        if self.version() != before {
            return None;
        }
        broken_lists.sort_unstable();
        broken_lists.dedup();
        Some((clashes::find(&constraints, self.schema(), max_clashes, control.cancellation), broken_lists))
    }

    /// Reaches the fixpoint of the chosen rules, among those that derive facts.
    fn saturate(&mut self, is_chosen: fn(&Template) -> bool, control: Control<'_>) {
        let program = self.program.clone();
        let templates = program.templates.iter().enumerate();
        let templates = Vec::from_iter(templates.filter(|(_, it)| !it.concludes_false() && is_chosen(it)));
        while !control.cancellation.is_cancelled() {
            let before = self.version();
            let schema = Schema { database: &self.database, equality: &self.equality };
            for table in templates.iter().flat_map(|(_, template)| schema.tables_of(template)) {
                self.views.note_table(table, schema.equality);
            }
            let new = self.specialiser.advance(&templates, schema);
            for clause in &new.clauses {
                self.views.note_rule(Some(clause.head), &clause.body, schema.equality);
            }
            self.schedule.add(new.clauses, self.equality.predicate());
            self.derived += self.schedule.insert(&mut self.database, new.facts);
            self.propagate(control);
            self.refresh_views(control);
            if self.version() == before {
                return;
            }
        }
    }

    /// Changes whenever anything is learnt. Equations count by their effect, because they do not stay in a table.
    fn version(&self) -> (u64, usize, u64) {
        (
            self.database.last_growth(self.equality.predicate().map(Predicate::Property)),
            self.equality.replaced().len(),
            self.equality.equated.len(),
        )
    }

    fn refresh_views(&mut self, control: Control<'_>) {
        let schema = Schema { database: &self.database, equality: &self.equality };
        let values = if self.program.separates_values { Some(&*self.values) } else { None };
        let facts = self.views.refresh(schema, values);
        self.schedule.insert(&mut self.database, facts);
        self.propagate(control);
    }

    /// Runs the scheduled clauses and applies their equations, until neither gives anything new. The equations are
    /// applied even after a cancellation, so that the tables have only representatives.
    fn propagate(&mut self, control: Control<'_>) {
        loop {
            while !control.cancellation.is_cancelled()
                && let Some(new) = self.schedule.step(&mut self.database, control.cancellation)
            {
                self.derived += new;
                if let Some(progress) = control.progress {
                    progress(self.derived);
                }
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
        let is_traced = |equation: &Pair| equation.0 != equation.1 && self.traced.contains(equation.0.0);
        let reason = |equation| {
            (equation, clashes::reason(equation, &self.program.templates, &self.specialiser.equating, self.schema()))
        };
        let room = MAX_EXPLAINED.saturating_sub(self.merges.len());
        let mut reasons: HashMap<_, _> = equations.iter().copied().filter(is_traced).take(room).map(reason).collect();

        let constants = views::representatives(&self.program.constants, &self.equality);
        let (effective, replaced) = self.equality.merge(&equations);
        for terms in effective.into_iter().filter(|equation| self.traced.contains(equation.0.0)) {
            self.merges.push(Merge { terms, reason: reasons.remove(&terms).flatten() });
        }
        if replaced.is_empty() {
            return false;
        }
        if !replaced.is_disjoint(&constants) || !replaced.is_disjoint(&self.specialiser.terms) {
            // The new clauses see every fact again.
            debug!(reason = "an equation replaced a term of a clause", "specialising the rules anew");
            self.specialiser = LazySpecialiser::default();
            self.schedule = Schedule::default();
            self.database.sets.retain(|table, _| !matches!(table, Predicate::Auxiliary(_)));
            self.database.tables.retain(|table, _| !matches!(table, Predicate::Auxiliary(_)));
        }
        let rewritten = self.equality.rewrite(&mut self.database, &replaced);
        self.schedule.insert(&mut self.database, rewritten);
        true
    }

    /// The facts, with those that were left unlisted because no rule needed them.
    pub fn facts(&self, dictionary: &Dictionary, options: Options<'_>) -> Graph {
        self.with_unlisted(self.database.clone(), dictionary, options).into_graph()
    }

    /// As [`facts`](Self::facts), and frees each table as soon as it can.
    pub fn into_facts(mut self, dictionary: &Dictionary, options: Options<'_>) -> Graph {
        self.specialiser = LazySpecialiser::default();
        self.schedule = Schedule::default();
        let database = std::mem::take(&mut self.database);
        self.with_unlisted(database, dictionary, options).into_graph()
    }

    fn with_unlisted(&self, mut database: Database, dictionary: &Dictionary, options: Options<'_>) -> Database {
        let equality = &self.equality;
        if self.program.separates_values && options.differences != Differences::None {
            let literals = views::representatives(&self.values.valued, equality);
            let subjects = if options.differences == Differences::All {
                literals.clone()
            } else {
                let names = equality.replaced().iter().flat_map(|&term| [term, equality.find(term)]);
                let names = names.filter(|name| !dictionary.literals().contains(name.0));
                bitmap(names.map(|name| equality.find(name).0).collect()) & &literals
            };
            let differences = Facts::from_pairs(views::differing(&subjects, &literals).collect());
            database.insert(vec![(Predicate::Property(equality.find(DIFFERENT_FROM)), differences)]);
        }
        if let Some(same_as) = equality.predicate() {
            let terms = if options.reflexive_equality {
                views::terms(Schema { database: &database, equality })
            } else {
                bitmap(equality.replaced().iter().map(|&term| equality.find(term).0).collect())
            };
            database.insert(vec![(Predicate::Property(same_as), views::identity(&terms))]);
        }
        database
    }
}
