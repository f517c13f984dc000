//! The plain evaluator: every rule, as written, on every triple, until nothing is new.
//!
//! It shares no shortcut with the engine, and is far too slow for real data.

use std::collections::{BTreeMap, BTreeSet};

use oxrdf::NamedNodeRef;
use surnia_datalog::{Condition, Pattern, Program, Rule, Term, Variable};
use surnia_datatypes::{Datatype, DatatypeMap, Reading};
use surnia_tables::values::with_reading;
use surnia_tables::vocabulary::{FIRST, NIL, PREFIXES, REST};
use surnia_tables::{Dictionary, TermId, Triple, text};

/// The closure of some triples.
pub struct Closure {
    /// All triples, in generalised RDF.
    pub triples: BTreeSet<Triple>,
    /// The names of the rules that concluded false.
    pub violated: BTreeSet<String>,
}

/// The closure of `asserted` under `program`. The program's constants are added to the dictionary.
pub fn saturate(program: &Program, dictionary: &mut Dictionary, asserted: impl IntoIterator<Item = Triple>) -> Closure {
    let rules = intern(&program.rules, dictionary);
    let map = program.datatype_map;
    let with_id = |&datatype: &Datatype| (dictionary.intern(NamedNodeRef::new_unchecked(datatype.iri())), datatype);
    let datatypes: Vec<_> = map.datatypes().iter().map(with_id).collect();
    let mut closure = Closure { triples: asserted.into_iter().collect(), violated: BTreeSet::new() };
    loop {
        let by_predicate = closure.triples.iter().map(|&[s, p, o]| [p, s, o]).collect();
        let facts = Facts { by_subject: closure.triples.clone(), by_predicate, dictionary, map, datatypes: &datatypes };
        for rule in &rules {
            let mut matches = vec![Binding::new()];
            for position in 0..rule.body.len() {
                matches = matches.iter().flat_map(|binding| facts.extend(rule, position, binding)).collect();
            }
            if rule.head.is_empty() && !matches.is_empty() {
                closure.violated.insert(rule.name.clone());
            }
            for binding in &matches {
                let ground = |term: Term<TermId>| lookup(term, binding).expect("a checked rule binds its head");
                closure.triples.extend(rule.head.iter().map(|triple| triple.map(ground)));
            }
        }
        if closure.triples.len() == facts.by_subject.len() {
            return closure;
        }
    }
}

/// The rules with ids for constants.
pub(crate) fn intern(rules: &[Rule], dictionary: &mut Dictionary) -> Vec<Rule<TermId>> {
    rules.iter().map(|rule| rule.map(|variable| variable, |term| dictionary.intern(term))).collect()
}

/// The terms `rdf:_1`, `rdf:_2` and so on that the dictionary holds.
pub(crate) fn numbered_properties(dictionary: &Dictionary) -> impl Iterator<Item = TermId> {
    (0..dictionary.len() as u32).map(TermId).filter(|&id| {
        let number = text::iri(dictionary.text(id)).and_then(|iri| iri.strip_prefix(PREFIXES[0].1)?.strip_prefix('_'));
        number.is_some_and(
            |number| matches!(number.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit)),
        )
    })
}

type Binding = BTreeMap<Variable, TermId>;

fn lookup(term: Term<TermId>, binding: &Binding) -> Option<TermId> {
    term.constant().or_else(|| binding.get(&term.variable()?)).copied()
}

/// The binding with these values too, unless it contradicts them.
fn with<const N: usize>(binding: &Binding, values: [(Variable, TermId); N]) -> Option<Binding> {
    let mut binding = binding.clone();
    for (variable, value) in values {
        if *binding.entry(variable).or_insert(value) != value {
            return None;
        }
    }
    Some(binding)
}

struct Facts<'a> {
    by_subject: BTreeSet<Triple>,
    by_predicate: BTreeSet<Triple>,
    dictionary: &'a Dictionary,
    map: DatatypeMap,
    datatypes: &'a [(TermId, Datatype)],
}

impl Facts<'_> {
    /// Every way to extend a binding so that one atom of a rule holds.
    fn extend(&self, rule: &Rule<TermId>, position: usize, binding: &Binding) -> Vec<Binding> {
        let literals = || self.dictionary.literals().iter().map(TermId);
        let by_membership = |literal: Variable, datatype: Variable, wanted: bool| {
            let all = literals().flat_map(|id| self.datatypes.iter().map(move |datatype| (id, datatype)));
            let fitting = all.filter(|&(id, &(_, datatype))| {
                with_reading(self.map, self.dictionary.text(id), |reading| match reading {
                    Reading::Value(value) => value.datatypes().contains(datatype) == wanted,
                    Reading::NoValue => !wanted,
                    Reading::Unknown => false,
                })
            });
            fitting.filter_map(|(id, &(iri, _))| with(binding, [(literal, id), (datatype, iri)])).collect()
        };
        let by_comparison = |left: Variable, right: Variable, wanted: bool| {
            let fitting = literals().flat_map(|a| literals().map(move |b| (a, b))).filter(|&(a, b)| {
                with_reading(self.map, self.dictionary.text(a), |a| {
                    with_reading(
                        self.map,
                        self.dictionary.text(b),
                        |b| matches!((&a, &b), (Reading::Value(a), Reading::Value(b)) if (a == b) == wanted),
                    )
                })
            });
            fitting.filter_map(|(a, b)| with(binding, [(left, a), (right, b)])).collect()
        };
        match rule.body[position] {
            Condition::Triple(pattern) => self.matching(pattern, binding),
            Condition::Member { list, element } => {
                self.elements(binding[&list]).filter_map(|(_, term)| with(binding, [(element, term)])).collect()
            }
            Condition::Pair { list, first, second } => {
                let later =
                    |(cell, a)| self.objects(cell, REST).flat_map(|rest| self.elements(rest)).map(move |(_, b)| (a, b));
                self.elements(binding[&list])
                    .flat_map(later)
                    .filter_map(|(a, b)| with(binding, [(first, a), (second, b)]))
                    .collect()
            }
            Condition::Every { list, element, ref body } => {
                self.walk(binding[&list], [binding.clone()], |term, binding| {
                    let mut matches: Vec<Binding> = with(binding, [(element, term)]).into_iter().collect();
                    for &pattern in body {
                        matches = matches.iter().flat_map(|binding| self.matching(pattern, binding)).collect();
                    }
                    for binding in &mut matches {
                        binding.retain(|&variable, _| rule.uses_outside(position, variable));
                    }
                    matches
                })
            }
            Condition::Path { list, from, to } => {
                let starts = self.by_subject.iter().map(|triple| (triple[0], triple[0]));
                let ends = self.walk(binding[&list], starts, |property, &(start, here)| {
                    self.objects(here, property).map(|next| (start, next)).collect()
                });
                ends.into_iter().filter_map(|(start, end)| with(binding, [(from, start), (to, end)])).collect()
            }
            Condition::Datatype(variable) => {
                self.datatypes.iter().filter_map(|&(iri, _)| with(binding, [(variable, iri)])).collect()
            }
            Condition::NumberedProperty(variable) => {
                numbered_properties(self.dictionary).filter_map(|id| with(binding, [(variable, id)])).collect()
            }
            Condition::InValueSpace { literal, datatype } => by_membership(literal, datatype, true),
            Condition::OutsideValueSpace { literal, datatype } => by_membership(literal, datatype, false),
            Condition::SameValue(a, b) => by_comparison(a, b, true),
            Condition::DifferentValue(a, b) => by_comparison(a, b, false),
            Condition::Test(..) | Condition::Assign(..) | Condition::Aggregate(_) => {
                unreachable!("a program has only rules that can be specialised")
            }
        }
    }

    fn matching(&self, pattern: Pattern<TermId>, binding: &Binding) -> Vec<Binding> {
        let known = pattern.map(|term| lookup(term, binding));
        let candidates: Vec<Triple> = match known {
            [Some(subject), ..] => starting_with(&self.by_subject, subject).collect(),
            [_, Some(predicate), _] => {
                starting_with(&self.by_predicate, predicate).map(|[p, s, o]| [s, p, o]).collect()
            }
            _ => self.by_subject.iter().copied().collect(),
        };
        let fits =
            |triple: &Triple| known.iter().zip(triple).all(|(known, term)| known.is_none_or(|known| known == *term));
        let bind = |triple: Triple| {
            let mut variables = pattern.iter().zip(triple).filter_map(|(term, value)| Some((term.variable()?, value)));
            variables.try_fold(binding.clone(), |binding, value| with(&binding, [value]))
        };
        candidates.into_iter().filter(fits).filter_map(bind).collect()
    }

    fn objects(&self, subject: TermId, predicate: TermId) -> impl Iterator<Item = TermId> {
        self.by_subject
            .range([subject, predicate, TermId(0)]..=[subject, predicate, TermId(u32::MAX)])
            .map(|triple| triple[2])
    }

    /// Follows every way from a cell to `rdf:nil`, letting each element turn a state into further ones.
    /// Returns the states that arrive after at least one element.
    fn walk<S: Ord + Clone>(
        &self,
        list: TermId,
        starts: impl IntoIterator<Item = S>,
        step: impl Fn(TermId, &S) -> Vec<S>,
    ) -> Vec<S> {
        let mut open: Vec<(TermId, S)> = BTreeSet::from_iter(starts).into_iter().map(|state| (list, state)).collect();
        let mut seen = BTreeSet::new();
        while let Some((cell, state)) = open.pop() {
            for next in self.objects(cell, FIRST).flat_map(|element| step(element, &state)) {
                open.extend(
                    self.objects(cell, REST).map(|rest| (rest, next.clone())).filter(|step| seen.insert(step.clone())),
                );
            }
        }
        seen.into_iter().filter(|(cell, _)| *cell == NIL).map(|(_, state)| state).collect()
    }

    /// Each cell on a way from `list` to `rdf:nil`, with each of its elements.
    fn elements(&self, list: TermId) -> impl Iterator<Item = (TermId, TermId)> {
        let mut cells = BTreeSet::from([list]);
        let mut open = vec![list];
        while let Some(cell) = open.pop() {
            open.extend(
                self.objects(cell, FIRST)
                    .take(1)
                    .flat_map(|_| self.objects(cell, REST))
                    .filter(|&rest| cells.insert(rest)),
            );
        }
        let on_the_way = cells.into_iter().filter(|&cell| !self.walk(cell, [()], |_, ()| vec![()]).is_empty());
        on_the_way.flat_map(|cell| self.objects(cell, FIRST).map(move |element| (cell, element)))
    }
}

fn starting_with(index: &BTreeSet<Triple>, first: TermId) -> impl Iterator<Item = Triple> {
    index.range([first, TermId(0), TermId(0)]..=[first, TermId(u32::MAX), TermId(u32::MAX)]).copied()
}
