//! What follows at once from a fact, a match or an equation.
//!
//! Each name of an individual has its own facts, as the result lists them. They are copied along a tree that spans the
//! equal names, so each is derived about twice. The rules of equality would derive it once for each name.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use surnia_datalog::Term;

use super::plan::{Plan, ROOT};
use super::{Argument, Guard, Head, Pattern, Row, VALUED};
use crate::id::{Fact, Id, Kind, scattered};

/// A fact with [`Id::ANY`] in one or two positions.
pub(super) type Key = Fact;

/// In place of a lookup: the facts under the key are copied to the name in the row.
const COPY: u32 = u32::MAX;

/// Work for an operator.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    /// A fact that may be new.
    Fact(Fact),
    /// A fact to be found under a key, by its other terms.
    Entry(Key, [Id; 2]),
    /// A match that waits for the facts under a key, at a lookup.
    Probe(Key, u32, Row),
    /// A value in a group of equal ones, which is the matches of a node and the rest of their row.
    Member(u32, Row, Id),
    Equation(Id, Id),
    /// The terms of a clash.
    Clash(Row),
}

pub(super) type Events = Vec<Event>;

fn value(argument: Argument, row: &[Id]) -> Id {
    match argument {
        Term::Variable(variable) => row[variable.index()],
        Term::Constant(id) => id,
    }
}

/// The row with values for the atom's new variables, if the fact fits it.
fn bind(atom: &Pattern, fact: Fact, row: &[Id]) -> Option<Row> {
    let mut row = Row::from_slice(row);
    for (&argument, id) in atom.iter().zip(fact) {
        match argument {
            Term::Variable(variable) if variable.index() == row.len() => row.push(id),
            _ if value(argument, &row) == id => {}
            _ => return None,
        }
    }
    Some(row)
}

fn entry(key: Key, fact: Fact) -> Event {
    let mut open = fact.into_iter().zip(key).filter(|(_, set)| *set == Id::ANY).map(|(id, _)| id);
    Event::Entry(key, [(); 2].map(|()| open.next().unwrap_or_default()))
}

impl Plan {
    /// Follows a fact that is given or derived for the first time.
    pub(super) fn on_fact(&self, fact @ [subject, predicate, object]: Fact, events: &mut Events) {
        self.branch(ROOT, fact, &[], events);
        let keys =
            [object, Id::ANY].iter().filter_map(|&object| self.keys.get(&(predicate, object))).fold(0, |a, b| a | b);
        for bit in (0..4).filter(|bit| keys >> bit & 1 == 1) {
            let keyed = |mask, id| if bit & mask == 0 { Id::ANY } else { id };
            events.push(entry([keyed(1, subject), predicate, keyed(2, object)], fact));
        }
        // A name of a value is not a second value.
        if self.copies && predicate != VALUED {
            events.extend([[subject, Id::ANY, Id::ANY], [Id::ANY, Id::ANY, object]].map(|key| entry(key, fact)));
        }
        if self.is_reflexive
            && !predicate.is(Kind::Auxiliary)
            && let Some(same_as) = self.same_as
        {
            events.extend(fact.map(|term| Event::Fact([term, same_as, term])));
        }
    }

    /// Follows what it means for a fact to be given or concluded, and not merely implied.
    pub(super) fn on_statement(&self, [subject, predicate, object]: Fact, events: &mut Events) {
        if Some(predicate) == self.same_as && subject != object {
            events.push(Event::Equation(subject, object));
        }
        if let Some(&edge) = self.edges.get(&predicate) {
            events.push(Event::Fact([subject, edge, object]));
        }
    }

    pub(super) fn state(&self, fact: Fact, events: &mut Events) {
        events.push(Event::Fact(fact));
        self.on_statement(fact, events);
    }

    /// Follows the meeting of an entry and a probe.
    pub(super) fn on_match(&self, key: Key, rest: [Id; 2], (lookup, row): &(u32, Row), events: &mut Events) {
        let mut rest = rest.into_iter();
        let mut fill = |id: Id| if id == Id::ANY { rest.next().unwrap_or_default() } else { id };
        match *lookup {
            COPY => events.push(Event::Fact(key.map(|id| if id == Id::ANY { fill(id) } else { row[0] }))),
            lookup => self.branch(lookup, key.map(fill), row, events),
        }
    }

    fn branch(&self, lookup: u32, fact: Fact, row: &[Id], events: &mut Events) {
        let branches = &self.lookups[lookup as usize].branches;
        for (atom, node) in [fact[2], Id::ANY].iter().filter_map(|&object| branches.get(&(fact[1], object))).flatten() {
            if let Some(row) = bind(atom, fact, row) {
                self.reach(*node, &row, events);
            }
        }
    }

    fn reach(&self, number: u32, row: &[Id], events: &mut Events) {
        let node = &self.nodes[number as usize];
        let ground = |pattern: Pattern| pattern.map(|it| value(it, row));
        let passes = |guard: &Guard| match *guard {
            Guard::Unequal([a, b]) => value(a, row) != value(b, row),
            Guard::Subject(subject) => !value(subject, row).is_literal(),
        };
        for (head, _) in node.heads.iter().filter(|(_, guards)| guards.iter().all(passes)) {
            match *head {
                Head::Stated(head) => self.state(ground(head), events),
                Head::Implied(head) => events.push(Event::Fact(ground(head))),
                Head::Equal(member) => {
                    let mut rest = Row::from_slice(row);
                    rest[member.variable().map_or(0, |variable| variable.index())] = Id::ANY;
                    events.push(Event::Member(number, rest, value(member, row)));
                }
                Head::Clash => events.push(Event::Clash(row.iter().chain(&node.subjects).copied().collect())),
            }
        }
        for &number in &node.lookups {
            let lookup = &self.lookups[number as usize];
            let kept = |(at, &id): (usize, &Id)| if at >= 64 || lookup.needed >> at & 1 == 1 { id } else { Id::ANY };
            events.push(Event::Probe(ground(lookup.key), number, row.iter().enumerate().map(kept).collect()));
        }
    }
}

/// The first value in each group that a worker has.
#[derive(Default)]
pub(super) struct Groups(HashMap<(u32, Row), Id>);

impl Groups {
    pub fn add(&mut self, (node, rest, member): (u32, Row, Id), plan: &Plan, events: &mut Events) {
        match self.0.entry((node, rest)) {
            Entry::Vacant(group) => {
                group.insert(member);
            }
            Entry::Occupied(group) if *group.get() != member => {
                if group.get().has_value() && member.has_value() {
                    events.push(Event::Clash(group.key().1.clone()));
                }
                if let Some(same_as) = plan.same_as {
                    plan.state([*group.get(), same_as, member], events);
                }
            }
            Entry::Occupied(_) => {}
        }
    }
}

/// A worker's part of a union-find forest. A parent ranks below its child, and ranks are scattered so that trees are flat.
#[derive(Default)]
pub(super) struct Forest(HashMap<Id, Id>);

impl Forest {
    /// The sides of an equation, first the one whose worker is to get it.
    pub fn child_first(a: Id, b: Id) -> (Id, Id) {
        if scattered(&[a]) > scattered(&[b]) { (a, b) } else { (b, a) }
    }

    /// A root is linked to the other side. Any other term passes the equation on to an ancestor. So each link joins
    /// two trees, and the links span each set of equal terms.
    pub fn join(&mut self, (child, other): (Id, Id), events: &mut Events) {
        match self.0.entry(child) {
            Entry::Vacant(root) => {
                root.insert(other);
                for (from, to) in [(child, other), (other, child)] {
                    let keys = [[from, Id::ANY, Id::ANY], [Id::ANY, Id::ANY, from]];
                    events.extend(keys.map(|key| Event::Probe(key, COPY, Row::from_slice(&[to]))));
                }
            }
            Entry::Occupied(mut ancestor) if *ancestor.get() != other => {
                events.push(Event::Equation(*ancestor.get(), other));
                // The two are about to be in one tree, so the lower is as good a way up.
                ancestor.insert(Self::child_first(*ancestor.get(), other).1);
            }
            Entry::Occupied(_) => {}
        }
    }
}
