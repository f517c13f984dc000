//! The fixpoint of a plan, as one loop of differential dataflow.
//!
//! ```text
//!  asserted ───────────────────────┐
//!            ┌─ facts ── distinct ─┴─ on_fact ──┐
//!            ├─ entries ─┬─ join ──── on_match ─┤
//!  events ───┼─ probes ──┘                      ├── events, a round later
//!            ├─ members ──── groups ────────────┤
//!            └─ equations ── forest ────────────┘
//! ```
//!
//! Facts are only ever added, so a difference is mere presence and time is the number of the round.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::difference::Present;
use differential_dataflow::input::InputSession;
use differential_dataflow::operators::ThresholdTotal;
use differential_dataflow::operators::arrange::arrangement::arrange_core;
use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::operators::iterate::Variable;
use differential_dataflow::trace::implementations::{KeyBatcher, KeySpine, ValBatcher, ValSpine};
use differential_dataflow::{AsCollection, ExchangeData, VecCollection};
use timely::dataflow::ProbeHandle;
use timely::dataflow::channels::pact::{Exchange, Pipeline};
use timely::dataflow::operators::vec::Partition;
use timely::dataflow::operators::{Exchange as _, Operator};
use timely::worker::Worker;

use super::step::{Event, Events, Forest, Groups, Key};
use super::{Plan, Row};
use crate::id::{Fact, Id, Kind, scattered, starting_with};
use crate::net::{self, Net};

/// The facts go in over so many rounds, so that what is under way is small beside what is kept.
const ROUNDS: usize = 256;
/// A worker puts in at least and at most so many for each.
const FACTS_PER_ROUND: [usize; 2] = [1 << 11, 1 << 16];
/// So many facts are remembered, so as not to send them again. Most derivations repeat a recent one.
const RECENT: usize = 1 << 14;

/// Where a fact that is put in comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Seed,
    Asserted,
}

type Round = u32;
type Flow<'scope, D> = VecCollection<'scope, Round, D, Present>;

/// What this process puts in.
#[derive(Clone)]
pub(crate) struct Inputs {
    pub plan: Arc<Plan>,
    /// The asserted facts about its terms, in order.
    pub asserted: Arc<Vec<Fact>>,
    /// Further facts.
    pub seeds: Arc<Vec<Fact>>,
    /// The number of clashes to keep.
    pub most_clashes: usize,
}

/// What this process gets out.
#[derive(Default)]
pub(crate) struct Derived {
    /// The facts about its terms that are not among the asserted ones, in order.
    pub facts: Vec<Fact>,
    /// The terms of the first clashes.
    pub clashes: BTreeSet<Row>,
    /// Whether two terms are equal.
    pub has_equations: bool,
}

pub(crate) fn run(net: &Net, inputs: &Inputs) -> Derived {
    let workers = net.workers();
    let parts = net.on_workers(|number| {
        let inputs = inputs.clone();
        move |worker: &mut Worker| work(worker, &inputs, number, workers)
    });
    let mut parts = parts.into_iter();
    let mut all = parts.next().unwrap_or_default();
    for part in parts {
        all.facts.extend(part.facts);
        all.clashes.extend(part.clashes);
        all.has_equations |= part.has_equations;
    }
    crate::load::sort_and_dedup(&mut all.facts);
    all
}

fn work(worker: &mut Worker, inputs: &Inputs, number: usize, workers: usize) -> Derived {
    let derived = Rc::new(RefCell::new(Derived::default()));
    let probe = ProbeHandle::new();
    let mut input = InputSession::<Round, (Fact, Origin), Present>::new();
    worker.dataflow(|scope| {
        let (next, events) = Variable::new(scope, 1);
        let consequences = consequences(events, input.to_collection(scope), inputs, workers, &derived);
        next.set(consequences.probe_with(&probe));
    });
    for (facts, origin) in [(&inputs.seeds, Origin::Seed), (&inputs.asserted, Origin::Asserted)] {
        let length = (facts.len() / ROUNDS / workers).clamp(FACTS_PER_ROUND[0], FACTS_PER_ROUND[1]);
        for some in facts.chunks(length).skip(number).step_by(workers) {
            for fact in some {
                input.update((fact.map(Id::value), origin), Present);
            }
            input.advance_to(input.time() + 1);
            input.flush();
            worker.step_or_park_while(None, || probe.less_than(input.time()));
        }
    }
    drop(input);
    net::finish(worker);
    derived.take()
}

/// The events of the next round.
fn consequences<'scope>(
    events: Flow<'scope, Event>,
    given: Flow<'scope, (Fact, Origin)>,
    inputs: &Inputs,
    workers: usize,
    derived: &Rc<RefCell<Derived>>,
) -> Flow<'scope, Event> {
    // A worker of the term's own process.
    let home = move |term: Id| (term.process() * workers) as u64 + scattered(&[term]) % workers as u64;
    let [facts, entries, probes, members, equations] = by_operator(events);

    let plan = inputs.plan.clone();
    let of_given = follow(given, move |(fact, origin), events| {
        if origin == Origin::Asserted {
            plan.on_statement(fact, events);
            plan.on_fact(fact, events);
        } else {
            plan.state(fact, events);
        }
    });

    let mut recent = vec![[Id::ANY; 3]; RECENT];
    let found = derived.clone();
    let most_clashes = inputs.most_clashes;
    let facts = facts.flat_map(move |event| match event {
        Event::Fact(fact) => {
            let last = std::mem::replace(&mut recent[scattered(&fact) as usize % RECENT], fact);
            if last == fact { None } else { Some((fact, ())) }
        }
        Event::Clash(terms) => {
            let clashes = &mut found.borrow_mut().clashes;
            if clashes.insert(terms) && clashes.len() > most_clashes {
                clashes.pop_last();
            }
            None
        }
        _ => None,
    });
    let route = Exchange::new(move |update: &((Fact, ()), Round, Present)| home(update.0.0[0]));
    let facts = arrange_core::<_, _, _, KeySpine<Fact, Round, Present>>(facts.inner, route, "Facts", KeyBatcher::new);
    let Inputs { plan, asserted, .. } = inputs.clone();
    let found = derived.clone();
    let of_facts =
        follow(facts.threshold_semigroup(|_, _, old| old.is_none().then_some(Present)), move |fact, events| {
            if starting_with(&asserted, &fact).is_empty() {
                if !fact[1].is(Kind::Auxiliary) {
                    found.borrow_mut().facts.push(fact);
                }
                plan.on_fact(fact, events);
            }
        });

    let entries = entries.flat_map(|event| if let Event::Entry(key, rest) = event { Some((key, rest)) } else { None });
    let probes =
        probes.flat_map(|it| if let Event::Probe(key, lookup, row) = it { Some((key, (lookup, row))) } else { None });
    let plan = inputs.plan.clone();
    let of_matches = indexed(entries, home).join_core(indexed(probes, home), move |key, rest, probe| {
        let mut events = Events::new();
        plan.on_match(*key, *rest, probe, &mut events);
        events
    });

    let members =
        members.flat_map(|it| if let Event::Member(node, rest, id) = it { Some((node, rest, id)) } else { None });
    // Most groups are the values of one subject.
    let members = members.inner.exchange(move |((_, rest, _), ..)| match rest[..] {
        [subject, Id::ANY] => home(subject),
        _ => scattered(rest),
    });
    let plan = inputs.plan.clone();
    let mut groups = Groups::default();
    let of_groups = follow(members.as_collection(), move |member, events| groups.add(member, &plan, events));

    let equations =
        equations.flat_map(|it| if let Event::Equation(a, b) = it { Some(Forest::child_first(a, b)) } else { None });
    let equations = equations.inner.exchange(move |((child, _), ..)| home(*child)).as_collection();
    let mut forest = Forest::default();
    let found = derived.clone();
    let of_equations = follow(equations, move |equation, events| {
        found.borrow_mut().has_equations = true;
        forest.join(equation, events);
    });

    of_given.concatenate([of_facts, of_matches, of_groups, of_equations])
}

/// The events for each operator. Clashes go with the facts.
fn by_operator(events: Flow<'_, Event>) -> [Flow<'_, Event>; 5] {
    let port = |event: &Event| match event {
        Event::Fact(_) | Event::Clash(_) => 0,
        Event::Entry(..) => 1,
        Event::Probe(..) => 2,
        Event::Member(..) => 3,
        Event::Equation(..) => 4,
    };
    let mut streams = events.inner.partition(5, move |update| (port(&update.0), update)).into_iter();
    [(); 5].map(|()| streams.next().expect("there is a stream for each port").as_collection())
}

/// The events that `step` gives for each item.
fn follow<'scope, D: Clone + 'static>(
    items: Flow<'scope, D>,
    mut step: impl FnMut(D, &mut Events) + 'static,
) -> Flow<'scope, Event> {
    let mut events = Events::new();
    let stream = items.inner.unary(Pipeline, "Follow", |_, _| {
        move |input, output| {
            input.for_each(|capability, updates| {
                let mut session = output.session(&capability);
                for (item, round, Present) in updates.drain(..) {
                    step(item, &mut events);
                    session.give_iterator(events.drain(..).map(|event| (event, round, Present)));
                }
            });
        }
    });
    AsCollection::<_, Vec<_>>::as_collection(stream)
}

/// An index that is spread by the subject of the key, or else by its object.
fn indexed<'scope, V: ExchangeData>(
    pairs: Flow<'scope, (Key, V)>,
    home: impl Fn(Id) -> u64 + 'static,
) -> Arranged<'scope, TraceAgent<ValSpine<Key, V, Round, Present>>> {
    let route = Exchange::new(move |(([subject, predicate, object], _), ..): &((Key, V), Round, Present)| {
        let end = [*subject, *object].into_iter().find(|&term| term != Id::ANY);
        home(end.unwrap_or(Id::new(0, predicate.index(), Kind::Iri)))
    });
    arrange_core(pairs.inner, route, "Index", ValBatcher::new)
}
