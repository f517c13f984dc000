//! Ground instances of rules as axioms, and axioms that keep all other instances from applying.

use std::collections::BTreeMap;
use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_saturation::stratified::Evaluator;
use surnia_tables::vocabulary::{DIFFERENT_FROM, NAMED_INDIVIDUAL, SAME_AS, TYPE};
use surnia_tables::{Graph, TermId, Triple, bitmap, pairs};

use super::Applied;
use super::translate::{Reading, Side, atoms, variables};
use crate::expressions::Expressions;

/// The most matches of one rule that are looked at, the most sets of links that are closed, and the most members of
/// all their complements. The tableau's time grows quickly with each.
const MOST_MATCHES: usize = 2_000_000;
const MOST_SETS: usize = 2000;
const MOST_MEMBERS: u64 = 1_000_000;

/// An atom with terms for its variables.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub triple: Triple,
    /// The class expression, for an atom that has one.
    class: Option<Node>,
}

/// An instance of a rule, without the atoms that are known to hold.
pub(super) struct Instance {
    body: Vec<Fact>,
    pub head: Vec<Fact>,
}

impl Instance {
    /// Whether it can be met by making two individuals equal.
    pub fn reads_difference(&self) -> bool {
        self.body.iter().any(|fact| fact.triple[1] == DIFFERENT_FROM)
    }
}

impl Applied {
    /// Whether the rules hold where all individuals differ that are not known to be equal, as in a Horn model.
    pub(super) fn holds_with_unique_names(&self, factory: &mut Factory) -> bool {
        let has_difference =
            |&rule: &Node| atoms(rule, factory)[0].iter().any(|it| it.tag() == Tag::DifferentIndividualsAtom);
        let rules = Vec::from_iter(self.rules.iter().copied().filter(has_difference));
        self.instances(&rules, Reading::AnyDifferent, &self.facts, 0, factory).is_some()
    }

    /// The instances that match some facts and are not known to hold. None if there are more than `most`.
    pub(super) fn instances(
        &self,
        nodes: &[Node],
        reading: Reading,
        facts: &Graph,
        most: usize,
        factory: &mut Factory,
    ) -> Option<Vec<Instance>> {
        let mut vocabulary = self.vocabulary.clone();
        let [loose, strict] = [reading, Reading::Entailed].map(|reading| {
            nodes.iter().map(|&it| vocabulary.rule(it, reading, factory).ok()).collect::<Option<Vec<_>>>()
        });
        let loose = loose?;
        let strict = strict?;
        let [mut matcher, mut known] = [(&loose, facts), (&strict, &self.facts)].map(|(rules, facts)| {
            let mut evaluator = Evaluator::new(rules, &mut factory.dictionary, surnia_tables::uncancelled());
            evaluator.load(facts, &mut factory.dictionary);
            evaluator
        });
        let mut instances = Vec::new();
        for (number, &node) in nodes.iter().enumerate() {
            let rows = matcher.matches(number, MOST_MATCHES, &mut factory.dictionary).ok()?;
            if rows.len() >= MOST_MATCHES || matcher.failures().keys().any(|failure| failure.is_uncomputable) {
                return None;
            }
            let variables = variables(node, factory);
            let [body_atoms, head_atoms] = atoms(node, factory);
            for row in rows {
                let value = |it: Node| variables.iter().position(|&own| own == it).map(|at| row[at]).or(it.term());
                let ground = |atoms: &[Node], side| {
                    let fact = |&atom: &Node| {
                        let (subject, predicate, object) = vocabulary.triple(atom, side, factory)?;
                        let class = (predicate == TYPE).then(|| factory.arguments(atom)[0]);
                        Some(Fact { triple: [value(subject)?, predicate, value(object)?], class })
                    };
                    Vec::from_iter(atoms.iter().filter_map(fact))
                };
                let mut body = ground(&body_atoms, Side::Body);
                let mut head = ground(&head_atoms, Side::Head);
                for fact in &head {
                    known.note_value(fact.triple[2], &mut factory.dictionary);
                }
                let is_open = |fact: &Fact| !self.facts.contains(fact.triple) && !known.has(fact.triple);
                let is_refuted = |&Fact { triple: [a, p, b], .. }: &Fact| {
                    p == DIFFERENT_FROM && self.facts.contains([a, SAME_AS, b])
                };
                body.retain(is_open);
                head.retain(is_open);
                if !body.iter().any(is_refuted) && (!head.is_empty() || head_atoms.is_empty()) {
                    instances.push(Instance { body, head });
                }
                if instances.len() > most {
                    return None;
                }
            }
        }
        Some(instances)
    }

    /// The properties of the rules' bodies, each with whether it is a data property.
    pub(super) fn read_properties(&self, factory: &Factory) -> BTreeMap<TermId, bool> {
        let all = self.rules.iter().flat_map(|&rule| atoms(rule, factory).into_iter().next()).flatten();
        let links = all.filter(|atom| matches!(atom.tag(), Tag::ObjectPropertyAtom | Tag::DataPropertyAtom));
        links
            .filter_map(|it| {
                Some((self.vocabulary.triple(it, Side::Body, factory)?.1, it.tag() == Tag::DataPropertyAtom))
            })
            .collect()
    }

    /// The literals of the axioms, the assertions, the rules, some of their instances and what is asked.
    pub(super) fn literals(&self, instances: &[Instance], asked: &[Node], factory: &Factory) -> RoaringBitmap {
        let mut terms = Vec::from_iter(instances.iter().flat_map(|it| &it.head).map(|fact| fact.triple[2].0));
        terms.extend(self.premise.assertions.properties.values().flat_map(|pairs| pairs.iter()).map(|pair| pair.1.0));
        for &node in self.premise.axioms.iter().chain(&self.rules).chain(asked) {
            factory.for_each_leaf(node, &mut |leaf| terms.extend(leaf.term().map(|term| term.0)));
        }
        bitmap(terms) & factory.dictionary.literals()
    }

    /// Closure axioms: those by which a property of a body links a named individual to no named individual and no
    /// literal but those that it does in `links`. None if that takes too many.
    pub(super) fn closure_axioms(
        &self,
        links: &Graph,
        literals: Option<&RoaringBitmap>,
        factory: &mut Factory,
    ) -> Option<(Vec<Node>, Graph)> {
        let named = &self.vocabulary.named;
        let mut axioms = Vec::new();
        let mut assertions = Graph::default();
        let mut class_of = |members: RoaringBitmap, factory: &mut Factory| {
            let class = factory.fresh(Tag::Class);
            assertions.add_members(class.term().expect("a class has a name"), Arc::new(members));
            class
        };
        let mut complements = BTreeMap::<(Vec<u32>, bool), Node>::new();
        let mut members = 0;
        for (property, is_data) in self.read_properties(factory) {
            let Some(all) = (if is_data { literals } else { Some(named) }) else { continue };
            let mut subjects = BTreeMap::<Vec<u32>, RoaringBitmap>::new();
            for subject in named {
                let objects = pairs::starting_with(links.pairs(property), TermId(subject)).iter().map(|pair| pair.1.0);
                subjects.entry(objects.collect()).or_default().insert(subject);
            }
            for (objects, subjects) in subjects {
                let others = all - bitmap(objects.clone());
                members += others.len();
                if axioms.len() >= MOST_SETS || members > MOST_MEMBERS {
                    return None;
                } else if others.is_empty() {
                    continue;
                }
                let filler = match complements.entry((objects.clone(), is_data)) {
                    std::collections::btree_map::Entry::Occupied(known) => *known.get(),
                    new if is_data => *new.or_insert(values_beyond(&others, &objects, factory)?),
                    new => *new.or_insert(class_of(others, factory)),
                };
                let property = Node::leaf(if is_data { Tag::DataProperty } else { Tag::ObjectProperty }, property);
                let both = [class_of(subjects, factory), factory.some(property, filler).ok()?];
                axioms.push(factory.flat(Tag::DisjointClasses, &both));
            }
        }
        Some((axioms, assertions))
    }
}

/// The values of some literals, less those of others, which may be the same in another spelling.
fn values_beyond(literals: &RoaringBitmap, others: &[u32], factory: &mut Factory) -> Option<Node> {
    let leaf = |literal: u32| Node::leaf(Tag::Literal, TermId(literal));
    let taken = Vec::from_iter(others.iter().filter_map(|&it| surnia_owl::task::datum(leaf(it), factory).ok()));
    let is_beyond = |it: &Node| surnia_owl::task::datum(*it, factory).is_ok_and(|value| !taken.contains(&value));
    let beyond = Vec::from_iter(literals.iter().map(leaf).filter(is_beyond));
    if beyond.is_empty() {
        let all = Node::leaf(Tag::Datatype, factory.iri(crate::expressions::LITERAL));
        return factory.make(Tag::DataComplementOf, &[all]).ok();
    }
    factory.make(Tag::DataOneOf, &beyond).ok()
}

/// Assertions that say what some instances do. A fresh property for each individual leads to it from the others.
pub(super) fn as_axioms(instances: &[Instance], factory: &mut Factory) -> Option<Vec<Node>> {
    let mut axioms = Vec::new();
    let mut pointers = BTreeMap::new();
    let individual = |name| Node::leaf(Tag::NamedIndividual, name);
    for Instance { body, head } in instances {
        // One clause for each conclusion: a fact of the body fails, or the conclusion holds.
        let conclusions = if head.is_empty() { vec![None] } else { head.iter().map(Some).collect() };
        for conclusion in conclusions {
            let conditions = body.iter().map(|fact| (fact, Side::Body));
            let facts = Vec::from_iter(conditions.chain(conclusion.map(|fact| (fact, Side::Head))));
            let anchor = facts.first()?.0.triple[0];
            let mut cases = Vec::new();
            for (fact, side) in facts {
                let subject = fact.triple[0];
                let mut class = as_class(fact, side, factory)?;
                if subject != anchor {
                    let pointer = *pointers.entry(subject).or_insert_with(|| factory.fresh(Tag::ObjectProperty));
                    axioms.push(
                        factory.flat(Tag::ObjectPropertyAssertion, &[pointer, individual(anchor), individual(subject)]),
                    );
                    class = factory.make(Tag::ObjectAllValuesFrom, &[pointer, class]).ok()?;
                }
                cases.push(class);
            }
            let class = if let [only] = cases[..] { only } else { factory.make(Tag::ObjectUnionOf, &cases).ok()? };
            axioms.push(factory.make(Tag::ClassAssertion, &[class, individual(anchor)]).ok()?);
        }
    }
    axioms.sort_unstable();
    axioms.dedup();
    Some(axioms)
}

/// The class that a fact's subject is in just if a fact of a head holds, or just if one of a body fails.
fn as_class(&Fact { triple: [_, predicate, object], class }: &Fact, side: Side, factory: &mut Factory) -> Option<Node> {
    let other = Node::leaf(Tag::NamedIndividual, object);
    let class = match predicate {
        TYPE if class?.term() == Some(NAMED_INDIVIDUAL) => Node::THING,
        TYPE => class?,
        SAME_AS | DIFFERENT_FROM => factory.nominal(other),
        _ if factory.dictionary.literals().contains(object.0) => factory
            .flat(Tag::DataHasValue, &[Node::leaf(Tag::DataProperty, predicate), Node::leaf(Tag::Literal, object)]),
        _ => factory.flat(Tag::ObjectHasValue, &[Node::leaf(Tag::ObjectProperty, predicate), other]),
    };
    if (side == Side::Head) != (predicate == DIFFERENT_FROM) {
        Some(class)
    } else {
        factory.make(Tag::ObjectComplementOf, &[class]).ok()
    }
}
