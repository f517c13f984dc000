//! The closure of all facts: the sketch is closed in each process, and the rules for its schema run on the rest.
//!
//! The assertions can add to the schema, for instance by making two classes equal. Such facts are then copied to all
//! processes, and the next pass starts over. Once a pass copies nothing, its rules are all the instances that the
//! closure has, so nothing is missing. Most inputs take one pass.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use surnia_datalog::{Term, Variable};
use surnia_datatypes::{Datatype, Reading};
use surnia_model::vocabulary::{DIFFERENT_FROM, SAME_AS, THING, TYPE};
use surnia_model::{Dictionary, Graph, TermId, Triple};
use surnia_router::sketch::Basis;
use surnia_router::{Goal, Ruleset};
use surnia_saturation::portable::{Instance, Name, Portable};
use surnia_saturation::{Closure, Options, saturate};

use crate::id::{Fact, Id, Kind, starting_with};
use crate::load::Part;
use crate::net::Net;
use crate::rules::{self, Derived, Inputs, Plan, Rules, Setting, VALUED};
use crate::terms::with_reading;

/// Something that the rules could not do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Omission {
    /// A list of disjoint classes or properties is too long to check on the assertions.
    LongList,
    /// A rule reads `owl:differentFrom` between too many literals to pair.
    Differences,
    /// A nominal has classes, names or links that the hierarchies were found without.
    Nominals,
}

/// One process's part of the closure.
pub struct Saturated {
    /// What is the same in every process.
    pub omissions: Vec<Omission>,
    pub(crate) part: Part,
    pub(crate) schema: Schema,
    /// The facts about this process's terms that are not in [`Part::asserted`], in order.
    pub(crate) derived: Vec<Fact>,
    /// The terms of the first clashes in all processes.
    pub(crate) clashes: BTreeSet<Vec<Id>>,
    /// The facts that the passes have copied.
    pub(crate) learnt: Graph,
}

/// The closure of the sketch.
pub(crate) struct Schema {
    pub closure: Closure,
    representatives: HashMap<TermId, TermId>,
}

impl Schema {
    pub fn find(&self, term: TermId) -> TermId {
        self.representatives.get(&term).copied().unwrap_or(term)
    }

    pub fn contains(&self, triple: Triple) -> bool {
        let triple @ [subject, predicate, object] = triple.map(|term| self.find(term));
        self.closure.facts.contains(triple) || predicate == self.find(SAME_AS) && subject == object
    }

    /// Each term with each other name.
    fn names(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.closure.equal.iter().flat_map(|(&first, all)| all[1..].iter().map(move |&name| (first, name)))
    }
}

/// What stays the same through the passes.
struct Run<'a> {
    net: &'a Net,
    basis: &'a Basis,
    program: Portable,
    datatypes: Vec<(Datatype, TermId)>,
    /// The constants of the rules.
    constants: Vec<TermId>,
}

impl Part {
    /// Applies the rules to the facts of all processes. `dictionary` is that of the sketch.
    ///
    /// So many clashes are kept. Unless `goes_on`, the first pass that finds one is the last.
    pub fn saturate(
        mut self,
        net: &Net,
        basis: &Basis,
        dictionary: &mut Dictionary,
        (most_clashes, goes_on): (usize, bool),
    ) -> Saturated {
        let run = Run::new(net, basis, dictionary);
        let (mut learnt, mut copies) = (Graph::default(), false);
        loop {
            let schema = run.close(&learnt, dictionary);
            let (mut plan, seeds, mut omissions) = run.prepare(&mut self, &schema, dictionary);
            let has_names = schema.names().any(|(_, name)| !dictionary.literals().contains(name.0));
            plan.copies = copies || has_names;
            copies = plan.copies;
            let inputs =
                Inputs { plan: Arc::new(plan), asserted: self.asserted.clone(), seeds: Arc::new(seeds), most_clashes };
            let Derived { facts: derived, clashes, has_equations } = rules::run(net, &inputs);
            drop(inputs);

            let clashes = clashes.into_iter().map(|terms| terms.into_vec()).chain(run.mistyped(&self, &derived));
            let clashes: Vec<Vec<Id>> = BTreeSet::from_iter(clashes).into_iter().take(most_clashes).collect();
            let of_schema = schema.closure.clashes.iter().map(|clash| {
                let ends = clash.triples.iter().flat_map(|&[subject, _, object]| [subject, object]);
                ends.map(|term| self.bridge.id(term)).collect()
            });
            let clashes: BTreeSet<Vec<Id>> = net.gather(&clashes).into_iter().flatten().chain(of_schema).collect();
            if goes_on || clashes.is_empty() {
                let lacks_copies = !copies && net.any(has_equations);
                copies |= lacks_copies;
                // Which equations are listed is a matter of chance until they are closed.
                let news =
                    if lacks_copies { Vec::new() } else { net.union(run.news(&self, &schema, &derived, dictionary)) };
                if lacks_copies || !news.is_empty() {
                    learnt.add(&self.bridge.fetch((net, &self.terms), &news, dictionary, |_, _| {}));
                    continue;
                }
            }
            let has_changed = !basis.links_nominals(&schema.closure) || run.retypes_nominals(&self, &schema, &derived);
            omissions.extend(net.any(has_changed).then_some(Omission::Nominals));
            let clashes = clashes.into_iter().take(most_clashes).collect();
            return Saturated { omissions, part: self, schema, derived, clashes, learnt };
        }
    }
}

impl<'a> Run<'a> {
    fn new(net: &'a Net, basis: &'a Basis, dictionary: &mut Dictionary) -> Self {
        let program = Portable::new(&basis.program, dictionary);
        let datatypes = Datatype::ALL.map(|it| (it, dictionary.intern_text(&format!("<{}>", it.iri())))).to_vec();
        let mut constants = vec![TYPE, SAME_AS, DIFFERENT_FROM];
        constants.extend(datatypes.iter().map(|datatype| datatype.1));
        for rule in &basis.program.rules {
            rule.map(|variable| variable, |constant| constants.push(dictionary.intern(constant)));
        }
        Self { net, basis, program, datatypes, constants }
    }

    fn is_plain_rl(&self) -> bool {
        self.basis.goal == Goal::Closure(Ruleset::Owl2Rl)
    }

    fn close(&self, learnt: &Graph, dictionary: &mut Dictionary) -> Schema {
        let mut premises = self.basis.premises.clone();
        premises.add(learnt);
        let options = Options { max_clashes: Some(1), ..Options::default() };
        let closure = saturate(&self.basis.program, dictionary, &premises, options);
        let mut schema = Schema { closure, representatives: HashMap::new() };
        schema.representatives = schema.names().map(|(first, name)| (name, first)).collect();
        schema
    }

    /// The plan for a schema, and this process's facts beyond the asserted ones.
    fn prepare(&self, part: &mut Part, schema: &Schema, dictionary: &Dictionary) -> (Plan, Vec<Fact>, Vec<Omission>) {
        let (net, has_equality) = (self.net, self.program.has_equality());
        let is_schema = |predicate, class: Option<TermId>| match class {
            Some(class) => part.tables.has_class(dictionary.text(class)),
            None => part.tables.has_predicate(dictionary.text(predicate)),
        };
        let (instances, are_all) = self.program.instances(&schema.closure, dictionary, &is_schema);
        let facts = || schema.closure.facts.triples().chain(schema.names().map(|(first, name)| [first, SAME_AS, name]));
        let needed = facts().chain(self.basis.given.triples()).chain(self.basis.premises.triples()).flatten();
        let in_clashes = schema.closure.clashes.iter().flat_map(|clash| clash.triples.concat());
        part.bridge.publish(net, &mut part.terms, needed.chain(in_clashes).chain(self.constants.clone()), dictionary);

        let Part { bridge, terms, .. } = &*part;
        let [typed, same_as, different_from] = bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let global = |pattern: [Term<Name>; 3]| {
            pattern.map(|term| match term {
                Term::Variable(variable) => Term::Variable(variable),
                Term::Constant(Name::Term(term)) => Term::Constant(bridge.id(term)),
                Term::Constant(Name::Auxiliary(number)) => Term::Constant(Id::new(0, number, Kind::Auxiliary)),
            })
        };
        let instances = instances.into_iter().map(|Instance { head, body }| Instance {
            head: head.map(global),
            body: body.into_iter().map(global).collect(),
        });
        let mut instances: Vec<Instance<Id>> = instances.collect();
        // The dataflow copies facts to other subjects and objects. These copy them to other predicates.
        let [x, y] = [0, 1].map(|number| Term::Variable(Variable(number)));
        for (first, name) in schema.names().filter(|&(first, name)| bridge.id(first) != bridge.id(name)) {
            let [first, name] = [first, name].map(|predicate| [x, Term::Constant(bridge.id(predicate)), y]);
            instances
                .extend([(first, name), (name, first)].map(|(to, from)| Instance { head: Some(to), body: vec![from] }));
        }

        let mut filled = HashSet::new();
        for graph in [&schema.closure.facts, &self.basis.premises] {
            filled.extend(graph.properties.keys().map(|&predicate| (bridge.id(predicate), Id::ANY)));
            filled.extend(graph.classes.keys().map(|&class| (typed, bridge.id(class))));
        }
        filled.extend(self.datatypes.iter().map(|&(_, class)| (typed, bridge.id(schema.find(class)))));
        let values = net.gather(&(terms.values().count() as u64)).iter().sum();
        let equality = has_equality.then_some([same_as, different_from]);
        let rules = Rules::new(instances, Setting { typed, equality, filled, values });
        let mut plan = Plan::new(&rules, has_equality.then_some(same_as));
        plan.is_reflexive |= self.is_plain_rl();
        net.agree(&[("the checksum of the rules for the schema".to_owned(), format!("{:016x}", plan.checksum))]);

        let own = facts().map(|triple| bridge.fact(triple)).filter(|fact| fact[0].process() == net.process());
        let mut seeds: Vec<Fact> = own.collect();
        seeds.extend(self.of_values(part, schema, &rules));
        let omissions = [(!are_all, Omission::LongList), (rules.are_differences_cut_short, Omission::Differences)];
        (plan, seeds, omissions.into_iter().filter_map(|(is, omission)| is.then_some(omission)).collect())
    }

    /// What holds of this process's values, as far as a rule or the result needs it.
    fn of_values(&self, Part { bridge, terms, .. }: &Part, schema: &Schema, rules: &Rules) -> Vec<Fact> {
        let [typed, _, different_from] = bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let is_read = |it: &&(Datatype, TermId)| rules.read(typed, Some(bridge.id(schema.find(it.1))));
        let datatypes: Vec<_> =
            self.datatypes.iter().filter(is_read).map(|&(it, class)| (it, bridge.id(class))).collect();
        // The plain closure says that the name of a value differs from every other value.
        let sets = schema.closure.equal.values().filter(|_| self.is_plain_rl());
        let sets = sets.map(|names| Vec::from_iter(names.iter().map(|&name| bridge.id(name))));
        let named = sets.filter(|names| !names.iter().all(|name| name.is_literal())).flatten();
        let named: Vec<Id> = named.filter(|name| name.is(Kind::Valued)).collect();
        let (is_compared, mut facts) = (rules.read(VALUED, None), Vec::new());
        for value in terms.values() {
            facts.extend(is_compared.then_some([value, VALUED, VALUED]));
            facts.extend(named.iter().filter(|&&other| other != value).map(|&other| [other, different_from, value]));
            if !datatypes.is_empty() {
                let holding = datatypes.iter().filter(|it| holds(&terms.text(value), it.0) == Some(true));
                facts.extend(holding.map(|&(_, class)| [value, typed, class]));
            }
        }
        facts
    }

    /// The matches of `dt-not-type`, which only the process of a literal can tell.
    fn mistyped(&self, part: &'a Part, derived: &'a [Fact]) -> impl Iterator<Item = Vec<Id>> + use<'a> {
        let datatypes: HashMap<Id, Datatype> =
            self.datatypes.iter().map(|&(it, class)| (part.bridge.id(class), it)).collect();
        let (typed, has_equality) = (part.bridge.id(TYPE), self.program.has_equality());
        let types = derived.iter().filter(move |fact| has_equality && fact[0].is_literal() && fact[1] == typed);
        types.filter_map(move |&[literal, _, class]| {
            (!holds(&part.terms.text(literal), *datatypes.get(&class)?)?).then(|| vec![literal])
        })
    }

    /// This process's facts that could change the rules, and that the closure of the sketch lacks.
    fn news(&self, part: &Part, schema: &Schema, derived: &[Fact], dictionary: &Dictionary) -> Vec<Fact> {
        let (bridge, facts) = (&part.bridge, &schema.closure.facts);
        let tables = part.tables.among(bridge.id(TYPE), bridge.pairs().map(|(term, id)| (id, dictionary.text(term))));
        let of_tables = facts.triples().filter(|&triple| tables.hold(&bridge.fact(triple))).flatten();
        let in_rules: HashSet<TermId> = of_tables
            .chain(facts.classes.keys().copied())
            .chain(self.constants.iter().map(|&it| schema.find(it)))
            .collect();
        let mut predicates: HashSet<Id> = part.asserted.iter().chain(derived).map(|fact| fact[1]).collect();
        predicates = self.net.union(predicates.into_iter().map(|id| [id; 3])).into_iter().map(|it| it[0]).collect();
        let is_in_rules = |id| bridge.term(id).is_some_and(|term| in_rules.contains(&schema.find(term)));
        let same_as = self.program.has_equality().then(|| bridge.id(SAME_AS));
        let is_unseen = |id| bridge.term(id).is_none_or(|it| it != TYPE && facts.pairs(schema.find(it)).is_empty());
        let mut unseen: HashSet<Id> =
            predicates.iter().copied().filter(|&id| Some(id) != same_as && is_unseen(id)).collect();

        let matters = |fact @ &[subject, predicate, object]: &Fact| {
            tables.hold(fact)
                || self.program.reads_any_predicate && unseen.remove(&predicate)
                || Some(predicate) == same_as
                    && subject != object
                    && (subject.is_literal()
                        || predicates.contains(&subject)
                        || is_in_rules(subject) && is_in_rules(object))
        };
        let all = part.asserted.iter().chain(derived).map(|fact| fact.map(Id::value));
        all.filter(matters).filter(|&fact| !bridge.triple(fact).is_some_and(|triple| schema.contains(triple))).collect()
    }

    fn retypes_nominals(&self, part: &Part, schema: &Schema, derived: &[Fact]) -> bool {
        let [typed, same_as, _] = part.bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let starts =
            self.basis.nominals().flat_map(|one| [typed, same_as].map(|predicate| [part.bridge.id(one), predicate]));
        let mut facts =
            starts.flat_map(|start| [&part.asserted[..], derived].map(|all| starting_with(all, &start))).flatten();
        facts.any(|&fact| match part.bridge.triple(fact) {
            Some(triple) => triple[2] != THING && !schema.contains(triple),
            None => true,
        })
    }
}

/// Whether a datatype has the value of a literal, if that is known.
fn holds(literal: &str, datatype: Datatype) -> Option<bool> {
    with_reading(literal, |reading| match reading {
        Reading::Value(value) => Some(value.datatypes().contains(datatype)),
        Reading::IllTyped => Some(false),
        Reading::Unknown => None,
    })
}
