//! The matches of rules that conclude false, in the input's own names.
//!
//! Such rules derive nothing, so they run once, after the fixpoint.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::ControlFlow;

use hashbrown::HashMap;
use surnia_datalog::Condition;
use surnia_tables::join::bind;
use surnia_tables::vocabulary::{DIFFERENT_FROM, FIRST, TYPE};
use surnia_tables::{Cancellation, Graph, Pair, TermId, Triple, pairs, uncancelled};

use crate::LiteralValues;
use crate::atom::{Argument, Atom, Body, Row, value};
use crate::bulk::operators::Leapjoin;
use crate::lists;
use crate::specialise::{Origin, Schema, Template, head_atom, residue, triple_of};

/// Facts that cannot all be true.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clash {
    /// The rule that forbids them.
    pub rule: String,
    /// The facts that it matched.
    pub triples: Vec<Triple>,
    /// Why terms in them are equal, where the match depends on that.
    pub merges: Vec<Merge>,
}

/// An equation between two terms, and where it came from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Merge {
    /// The terms.
    pub terms: Pair,
    /// The rule that concluded it and the facts that it matched, unless it was asserted or holds by value.
    pub reason: Option<(String, Vec<Triple>)>,
}

/// A rule that concludes false, specialised by a row.
pub(crate) struct Constraint<'a> {
    template: &'a Template,
    row: Row,
    pub body: Body,
}

impl<'a> Constraint<'a> {
    pub fn new(template: &'a Template, row: Row, schema: Schema<'_>) -> Option<Self> {
        Some(Self { body: residue(template, &row, schema, &mut |_, _, _| None)?, template, row })
    }

    /// Shows `visit` the facts of each match.
    fn matches(
        &self,
        schema: Schema<'_>,
        cancellation: &Cancellation,
        mut visit: impl FnMut(Vec<Triple>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if !self.body.iter().all(|atom| schema.database.has(atom.predicate())) {
            return ControlFlow::Continue(());
        }
        Leapjoin::new(&self.body, schema.database, None, cancellation).for_each(|found| {
            let mut triples = self.schema_triples(schema);
            triples.extend(self.body.iter().filter_map(|&atom| triple_of(atom, found)));
            visit(triples)
        })
    }

    fn schema_triples(&self, Schema { database, equality }: Schema<'_>) -> Vec<Triple> {
        let ground = |term: Argument| equality.find(value(term, &self.row));
        let mut triples: Vec<Triple> = self.template.schema_triples().map(|triple| triple.map(ground)).collect();
        for condition in &self.template.rule.body {
            if let Condition::Pair { list, first, second } = *condition
                && first == second
            {
                let cells = lists::read(self.template.axiom(list, &self.row), database, equality).unwrap_or_default();
                let repeats = cells.into_iter().filter(|&(_, element)| element == self.row[first.index()]);
                triples.extend(repeats.take(2).map(|(cell, element)| [cell, FIRST, element]));
            }
        }
        triples
    }
}

/// The clashes in terms of representatives, at most `limit` of them.
pub(crate) fn find(
    constraints: &[Constraint<'_>],
    schema: Schema<'_>,
    limit: usize,
    cancellation: &Cancellation,
) -> Vec<Clash> {
    let mut clashes = Vec::new();
    let mut seen = BTreeSet::new();
    let _enough = constraints.iter().try_for_each(|constraint| {
        constraint.matches(schema, cancellation, |triples| {
            // A symmetric rule matches the same facts in two ways.
            if seen.insert(BTreeSet::from_iter(triples.clone())) {
                clashes.push(Clash { rule: constraint.template.rule.name.clone(), triples, merges: Vec::new() });
            }
            if clashes.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    });
    clashes
}

/// A match of one of the clauses that concludes this equation. The tables must not have been rewritten for it yet.
pub(crate) fn reason(
    (a, b): Pair,
    templates: &[Template],
    origins: &[Origin],
    schema: Schema<'_>,
) -> Option<(String, Vec<Triple>)> {
    origins.iter().find_map(|(position, row)| {
        let template = &templates[*position];
        template.rule.head.iter().find_map(|head| {
            let Atom::Binary(_, left, right) = head_atom(head, row, schema.equality) else { return None };
            let mut row = row.clone();
            if !bind(left, a, &mut row) || !bind(right, b, &mut row) {
                return None;
            }
            let mut found = None;
            let _first = Constraint::new(template, row, schema)?.matches(schema, uncancelled(), |triples| {
                found = Some((template.rule.name.clone(), triples));
                ControlFlow::Break(())
            });
            found
        })
    })
}

/// Rewrites clashes from representatives to the names that the input uses, and adds the equations between them.
pub(crate) struct Namer<'a> {
    pub asserted: &'a Graph,
    pub equal: &'a BTreeMap<TermId, Vec<TermId>>,
    pub values: &'a LiteralValues,
    pub merges: &'a [Merge],
}

impl Namer<'_> {
    pub fn restore_names(&self, clash: &mut Clash) {
        let mut names = BTreeMap::<TermId, Vec<TermId>>::new();
        for triple in &mut clash.triples {
            let named = self.asserted_form(*triple).or_else(|| self.differing_values(*triple)).unwrap_or(*triple);
            for (representative, name) in triple.iter().zip(named) {
                names.entry(*representative).or_default().push(name);
            }
            *triple = named;
        }
        for names in names.values() {
            for merge in names.iter().flat_map(|&name| self.path(names[0], name)) {
                if !clash.merges.contains(merge) {
                    clash.merges.push(merge.clone());
                }
            }
        }
    }

    fn names<'t>(&'t self, term: &'t TermId) -> &'t [TermId] {
        self.equal.get(term).map_or(std::slice::from_ref(term), Vec::as_slice)
    }

    fn asserted_form(&self, [subject, predicate, object]: Triple) -> Option<Triple> {
        let objects = self.names(&object);
        for &p in self.names(&predicate) {
            for &s in self.names(&subject) {
                let found = if p == TYPE {
                    objects.iter().copied().find(|&o| self.asserted.contains([s, p, o]))
                } else {
                    let mut linked = pairs::starting_with(self.asserted.pairs(p), s).iter().map(|pair| pair.1);
                    linked.find(|o| objects.binary_search(o).is_ok())
                };
                if let Some(o) = found {
                    return Some([s, p, o]);
                }
            }
        }
        None
    }

    /// A term that differs from itself because it is two literals.
    fn differing_values(&self, [subject, predicate, object]: Triple) -> Option<Triple> {
        if predicate != DIFFERENT_FROM || subject != object {
            return None;
        }
        let mut literals = self.names(&subject).iter().filter(|name| self.values.valued.contains(name.0));
        let &first = literals.next()?;
        Some([first, predicate, *literals.find(|&&other| self.values.first(other) != self.values.first(first))?])
    }

    /// The equations that lead from one name to another.
    fn path(&self, from: TermId, to: TermId) -> Vec<&Merge> {
        if from == to {
            return Vec::new();
        }
        let mut neighbours = HashMap::<TermId, Vec<(TermId, &Merge)>>::new();
        for merge @ &Merge { terms: (a, b), .. } in self.merges {
            neighbours.entry(a).or_default().push((b, merge));
            neighbours.entry(b).or_default().push((a, merge));
        }
        let mut toward_end = HashMap::new();
        let mut queue = VecDeque::from([to]);
        while let Some(name) = queue.pop_front() {
            for (other, merge) in neighbours.remove(&name).unwrap_or_default() {
                if other != to && toward_end.try_insert(other, (name, merge)).is_ok() {
                    queue.push_back(other);
                }
            }
        }
        std::iter::successors(toward_end.get(&from), |(next, _)| toward_end.get(next))
            .map(|&(_, merge)| merge)
            .collect()
    }
}
