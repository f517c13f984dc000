//! Specialises the rules to the closure of the sketch, in terms of the cluster's ids.

use hashbrown::HashSet;
use surnia_datalog::{Pattern, Term, Variable};
use surnia_owl::task::{Gap, GapKind};
use surnia_reasoner::DIFFERENCES_CUT_SHORT;
use surnia_saturation::specialise::{Instance, Instances, LongChains};
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Dictionary, TermId};

use super::{Run, Schema};
use crate::bridge::Bridge;
use crate::id::{Fact, Id, Kind};
use crate::load::Part;
use crate::rules::{Plan, Rules, Setting};

const LONG_LIST: Gap = Gap::new(
    GapKind::Axiom,
    "a cluster does not check the assertions against a list of over 1,000 disjoint classes or properties",
);

impl Run<'_> {
    /// The plan for a schema, this process's facts beyond the asserted ones, and what the plan leaves out.
    pub(super) fn prepare(
        &self,
        part: &mut Part,
        schema: &Schema,
        dictionary: &Dictionary,
    ) -> (Plan, Vec<Fact>, Vec<Gap>) {
        let net = self.net;
        let has_equality = self.program.has_equality();
        let mut instances = self.program.instances(&schema.closure, dictionary, LongChains::Split);
        // The closure of the sketch has all that follows from the tables of the schema alone.
        let is_of_schema = |&[_, predicate, object]: &Pattern<TermId>| match (predicate, object) {
            (Term::Constant(TYPE), Term::Constant(class)) => part.tables.has_class(dictionary.text(class)),
            (Term::Constant(property), _) if property != SAME_AS && property.index() < dictionary.len() => {
                part.tables.has_predicate(dictionary.text(property))
            }
            _ => false,
        };
        instances.all.retain(|instance| !instance.body.iter().all(is_of_schema));
        let facts = || schema.closure.facts.triples().chain(schema.names().map(|(first, name)| [first, SAME_AS, name]));
        let needed = facts().chain(self.basis.given.triples()).chain(self.basis.premises.triples()).flatten();
        let in_clashes = schema.closure.clashes.iter().flat_map(|clash| clash.triples.concat());
        part.bridge.publish(net, &mut part.terms, needed.chain(in_clashes).chain(self.constants.clone()), dictionary);

        let Part { bridge, terms, .. } = &*part;
        let [typed, same_as, different_from] = bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let mut filled = HashSet::new();
        for graph in [&schema.closure.facts, &self.basis.premises] {
            filled.extend(graph.properties.keys().map(|&predicate| (bridge.id(predicate), Id::ANY)));
            filled.extend(graph.classes.keys().map(|&class| (typed, bridge.id(class))));
        }
        filled.extend(self.datatypes.iter().map(|&(_, class)| (typed, bridge.id(schema.find(class)))));
        let values = net.gather(&(terms.values().count() as u64)).iter().sum();
        let equality = has_equality.then_some([same_as, different_from]);
        let rules = Rules::new(
            published(&instances, schema, bridge),
            self.own_instances(schema, bridge),
            Setting { typed, equality, filled, values },
        );
        let mut plan = Plan::new(&rules, has_equality.then_some(same_as));
        plan.is_reflexive |= self.is_plain_rl();
        net.agree(&[("the checksum of the rules for the schema".to_owned(), format!("{:016x}", plan.checksum))]);

        let own = facts().map(|triple| bridge.fact(triple)).filter(|fact| fact[0].process() == net.process());
        let mut seeds: Vec<Fact> = own.collect();
        seeds.extend(self.of_values(part, schema, &rules));
        seeds.extend(self.in_aliased_tables(part));
        seeds.extend(self.of_named_individuals(part));
        let mut gaps = Vec::new();
        if instances.has_unpaired_list {
            gaps.push(LONG_LIST);
        }
        if rules.are_differences_cut_short {
            gaps.push(DIFFERENCES_CUT_SHORT);
        }
        (plan, seeds, gaps)
    }

    fn own_instances(&self, schema: &Schema, bridge: &Bridge) -> Vec<Instance<Id>> {
        let rules = self.own.iter().filter(|rule| !rule.body.is_empty());
        let instances = rules.flat_map(|rule| Instance::for_each_head(&rule.head, rule.patterns().copied()));
        instances.map(|instance| instance.map(|term| bridge.id(schema.find(term)))).collect()
    }
}

/// The instances with ids. The dataflow copies facts to equal subjects and objects, and further instances copy them to
/// equal predicates.
fn published(instances: &Instances, schema: &Schema, bridge: &Bridge) -> Vec<Instance<Id>> {
    let id = |constant| match instances.auxiliary(constant) {
        Some(number) => Id::new(0, number, Kind::Auxiliary),
        None => bridge.id(constant),
    };
    let mut published = Vec::from_iter(instances.all.iter().map(|instance| instance.map(id)));
    let [x, y] = [0, 1].map(|number| Term::Variable(Variable(number)));
    for (first, name) in schema.names() {
        let [a, b] = [first, name].map(|term| [x, Term::Constant(bridge.id(term)), y]);
        if a != b {
            published.extend(Instance::for_each_head(&[a], [b]));
            published.extend(Instance::for_each_head(&[b], [a]));
        }
    }
    published
}
