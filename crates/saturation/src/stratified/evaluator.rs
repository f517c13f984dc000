//! The fixpoint of the active rules, by semi-naive evaluation.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use surnia_datalog::Rule;
use surnia_datalog::{Pattern, Term};
use surnia_tables::Cancellation;
use surnia_tables::join::{UNBOUND, value};
use surnia_tables::text::Kind;
use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Dictionary, Graph, Pair, TermId, Triple, bitmap, pairs};

use crate::stratified::compute::Calculator;
use crate::stratified::facts::{Name, name_of};
use crate::stratified::join::{Failure, Join, State};
use crate::stratified::parts::{Part, RuleParts};
use crate::stratified::plan::Planner;
use crate::stratified::{Checked, Excess, Facts, Tables};

/// A run that ended before its fixpoint. What it has concluded is right.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// The number of the rule that was at work.
    pub rule: usize,
    /// Why it ended.
    pub excess: Excess,
}

/// A rule's number, and the values of its variables.
type Match = (usize, Box<[TermId]>);

/// Some rules, of which none is active at first, and the facts that they read and write.
#[derive(Clone)]
pub struct Evaluator<'a> {
    pub(crate) rules: Arc<Vec<RuleParts<'a>>>,
    pub(crate) facts: Facts,
    pub(crate) state: State,
    pub(crate) reasons: Option<HashMap<Triple, Match>>,
    cancellation: Cancellation,
    calculator: Arc<Calculator>,
    tables: Tables,
    loaded: Graph,
    /// The facts that the active rules have not seen.
    delta: Facts,
    /// The active rules, each with what its negations and aggregates read.
    active: BTreeMap<usize, Arc<Facts>>,
    /// Those with a triple in each table, outside braces.
    readers: HashMap<Name, Vec<usize>>,
    /// Those that have seen no fact.
    fresh: BTreeSet<usize>,
    concluded: Vec<Triple>,
    /// For each rule that concludes something that RDF cannot state, the first such triple.
    pub illegal: BTreeMap<usize, Triple>,
}

impl<'a> Evaluator<'a> {
    /// An evaluator without facts. The rules' constants are added to the dictionary.
    pub fn new(rules: &'a [Rule], dictionary: &mut Dictionary, cancellation: &Cancellation) -> Self {
        let mut state = State::default();
        let mut tables = Tables::default();
        let mut intern = |term: &oxrdf::Term| {
            let id = dictionary.intern(term);
            state.values.add(id, dictionary);
            id
        };
        let rules: Vec<_> = rules.iter().map(|rule| RuleParts::new(rule, &mut intern)).collect();
        for rule in &rules {
            for pattern in rule.body.iter().flat_map(Part::patterns).chain(&rule.head) {
                tables.add(pattern);
            }
            if !rule.rule.is_monotone() {
                tables.add(&[Term::Constant(SAME_AS); 3]);
            }
        }
        Self {
            rules: Arc::new(rules),
            facts: Facts::default(),
            state,
            reasons: None,
            cancellation: cancellation.clone(),
            calculator: Arc::default(),
            tables,
            loaded: Graph::default(),
            delta: Facts::default(),
            active: BTreeMap::new(),
            readers: HashMap::new(),
            fresh: BTreeSet::new(),
            concluded: Vec::new(),
            illegal: BTreeMap::new(),
        }
    }

    /// Keeps the [reason](Self::reason) of each conclusion from now on.
    pub fn keep_reasons(&mut self) {
        self.reasons.get_or_insert_default();
    }

    /// The head of a rule.
    pub fn head(&self, rule: usize) -> &[Pattern<TermId>] {
        &self.rules[rule].head
    }

    /// Adds the triples of a graph that a rule can match.
    pub fn load(&mut self, graph: &Graph, dictionary: &mut Dictionary) {
        let wanted = self.tables.of(graph);
        let new = wanted.without(&self.loaded);
        for pairs in new.properties.values() {
            let literals = bitmap(pairs.iter().map(|pair| pair.1.0).collect()) & dictionary.literals();
            for literal in literals {
                self.state.values.add(TermId(literal), dictionary);
            }
        }
        self.facts.insert_graph(&new, &mut self.delta);
        self.loaded = wanted;
    }

    /// Makes a literal that is neither in a rule nor in a fact comparable by its value.
    pub fn note_value(&mut self, literal: TermId, dictionary: &mut Dictionary) {
        self.state.values.add(literal, dictionary);
    }

    /// Whether a triple is among the facts, in any spelling.
    pub fn has(&self, triple: Triple) -> bool {
        self.facts.find(triple, self.state.values.spellings()).is_some()
    }

    /// Lets some more rules run. Their negations and aggregates will read the facts as they are now.
    pub fn activate(&mut self, rules: impl IntoIterator<Item = usize>) {
        let frozen = Arc::new(self.facts.clone());
        for rule in rules {
            self.active.insert(rule, frozen.clone());
            self.fresh.insert(rule);
            for part in &self.rules[rule].body {
                if let Part::Triple { pattern, .. } = part {
                    self.readers.entry(name_of(pattern)).or_default().push(rule);
                }
            }
        }
        self.state.growth = Default::default();
    }

    /// Runs the active rules until they conclude nothing new.
    pub fn run(&mut self, dictionary: &mut Dictionary) -> Result<(), Stop> {
        self.state.growth.start_round();
        while !self.fresh.is_empty() || self.delta.len() > 0 {
            let delta = std::mem::take(&mut self.delta);
            let fresh = std::mem::take(&mut self.fresh);
            let start = self.concluded.len();
            let mut seen = HashSet::new();
            // The first rule that computed a new value in this step.
            let mut computing = None;
            let names = HashSet::<Name>::from_iter(delta.names());
            let concerned = names.iter().filter_map(|name| self.readers.get(name)).flatten().chain(&fresh);
            for rule in BTreeSet::from_iter(concerned.copied()) {
                let delta = if fresh.contains(&rule) { None } else { Some(&delta) };
                self.fire(rule, delta, &mut seen, dictionary).map_err(|excess| Stop { rule, excess })?;
                if self.state.growth.has_new_value() {
                    computing.get_or_insert(rule);
                }
            }
            let mut tables = BTreeMap::<TermId, Vec<Pair>>::new();
            for &[subject, predicate, object] in &self.concluded[start..] {
                tables.entry(predicate).or_default().push((subject, object));
            }
            for (predicate, new) in tables {
                self.facts.insert(predicate, pairs::sorted(new).into(), &mut self.delta);
            }
            self.state.growth.end_step().map_err(|excess| Stop { rule: computing.unwrap_or_default(), excess })?;
        }
        Ok(())
    }

    /// The triples that were concluded since the last call, and were no facts before.
    pub fn take_concluded(&mut self) -> Graph {
        std::mem::take(&mut self.concluded).into_iter().collect()
    }

    /// Concludes from the matches with a fact of `delta`, or without one from all matches.
    fn fire(
        &mut self,
        rule: usize,
        delta: Option<&Facts>,
        seen: &mut HashSet<Triple>,
        dictionary: &mut Dictionary,
    ) -> Result<(), Excess> {
        let Self { rules, facts, state, reasons, cancellation, calculator, active, concluded, illegal, .. } = self;
        let parts = &rules[rule];
        let frozen = &*active[&rule];
        let mut starts = Vec::new();
        match delta {
            None => starts.push(None),
            Some(delta) => {
                for (position, part) in parts.body.iter().enumerate() {
                    if matches!(part, Part::Triple { pattern, .. } if delta.in_table(pattern) > 0) {
                        starts.push(Some((position, delta)));
                    }
                }
            }
        }
        let width = parts.width();
        let names = &parts.rule.variables;
        let mut join = Join { state, dictionary, calculator, frozen, cancellation, rule, names, width };
        for start in starts {
            let steps = Planner { facts, frozen }.plan(&parts.body, Vec::new(), start);
            join.run(&steps, &vec![UNBOUND; width], &mut |join, rows| {
                let same = join.state.values.spellings();
                for (row, head) in rows.chunks(width).flat_map(|row| parts.head.iter().map(move |it| (row, it))) {
                    let triple @ [s, p, o] = head.map(|term| value(term, row));
                    if facts.find(triple, same).is_some() || !seen.insert([s, p, same.find(o)]) {
                        continue;
                    }
                    if join.dictionary.kind(s) == Kind::Literal || join.dictionary.kind(p) != Kind::Iri {
                        illegal.entry(rule).or_insert(triple);
                        continue;
                    }
                    concluded.push(triple);
                    if let Some(reasons) = reasons {
                        reasons.insert(triple, (rule, row.into()));
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The matches of a rule's body in the facts, in order, and at most about `most`. Each has a value for each variable.
    pub fn matches(&mut self, rule: usize, most: usize, dictionary: &mut Dictionary) -> Result<Vec<Vec<TermId>>, Stop> {
        self.matches_with(rule, &self.facts.clone(), most, dictionary)
    }

    fn matches_with(
        &mut self,
        rule: usize,
        frozen: &Facts,
        most: usize,
        dictionary: &mut Dictionary,
    ) -> Result<Vec<Vec<TermId>>, Stop> {
        let Self { rules, facts, state, cancellation, calculator, .. } = self;
        let names = &rules[rule].rule.variables;
        let width = rules[rule].width();
        let mut found = Vec::new();
        state.growth = Default::default();
        let steps = Planner { facts, frozen }.plan(&rules[rule].body, Vec::new(), None);
        let mut join = Join { state, dictionary, calculator, frozen, cancellation, rule, names, width };
        let ended = join.run(&steps, &vec![UNBOUND; width], &mut |_, rows| {
            found.extend(rows.chunks(width).map(<[TermId]>::to_vec));
            if found.len() >= most { Err(Excess::Values) } else { Ok(()) }
        });
        if found.len() < most {
            ended.map_err(|excess| Stop { rule, excess })?;
        }
        found.sort_unstable();
        Ok(found)
    }

    /// A match that an active rule would gain or lose if its negations and aggregates read the facts as they are now.
    pub fn unstable_match(&mut self, rule: usize, dictionary: &mut Dictionary) -> Result<Option<Vec<TermId>>, Stop> {
        let Some(frozen) = self.active.get(&rule).cloned() else { return Ok(None) };
        let read =
            self.rules[rule].body.iter().filter(|part| matches!(part, Part::Aggregate(..))).flat_map(Part::patterns);
        let has_grown = |pattern| frozen.in_table(pattern) < self.facts.in_table(pattern);
        if !read.chain([&[Term::Constant(SAME_AS); 3]]).any(has_grown) {
            return Ok(None);
        }
        let then = self.matches_with(rule, &frozen, usize::MAX, dictionary)?;
        let now = self.matches(rule, usize::MAX, dictionary)?;
        let same = self.state.values.spellings();
        let by_value = |row: &Vec<TermId>| Vec::from_iter(row.iter().map(|&term| same.find(term)));
        let lacking = |one: &[Vec<TermId>], other: &[Vec<TermId>]| {
            let other: HashSet<_> = other.iter().map(by_value).collect();
            one.iter().find(|row| !other.contains(&by_value(row))).cloned()
        };
        Ok(lacking(&then, &now).or_else(|| lacking(&now, &then)))
    }

    /// The conditions that had no value, each with its first such match.
    pub fn failures(&self) -> &BTreeMap<Failure, Checked> {
        &self.state.failures
    }
}
