//! From a SWRL rule to a rule over triples.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_datalog::{Condition, Expression, Function, Rule, resolve_bindings};
use surnia_datalog::{Pattern, Term, Variable};
use surnia_datatypes::ranges::Datum;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::{DIFFERENT_FROM, NOTHING, SAME_AS, TYPE};
use surnia_tables::{Graph, TermId, pairs, vocabulary};

use super::builtins;
use crate::Premise;
use crate::expressions::Expressions;

/// Why a rule cannot be applied.
pub(super) type Reason = &'static str;

const UNSAFE: Reason = "a variable of its head or of a built-in gets no value from its body";
const MIXED: Reason = "one of its variables stands both for an individual and for a data value; individuals are compared with SameAs and DifferentFrom";
const IN_HEAD: Reason = "its head has a data range or a built-in, as a query in SQWRL does";
const RESERVED: Reason = "it uses a property of the reserved vocabulary";
const RANGE: Reason = "one of its data ranges cannot be decided";
const TOO_DEEP: Reason = "one of its class expressions is at the limit of nesting";
const TOO_LONG: Reason = "it has over 500 atoms or arguments";
const MOST_PARTS: usize = 500;

/// A part of a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Body,
    Head,
}

/// Which atoms of a body must be known to hold. The others match any individuals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// All.
    Entailed,
    /// All but `differentFrom`.
    AnyDifferent,
    /// Only those on properties and on data values.
    Links,
}

/// The names that the rules of one ontology need.
#[derive(Clone)]
pub(super) struct Vocabulary {
    /// The named individuals.
    pub named: RoaringBitmap,
    /// The axioms that give the class expressions of atoms their names.
    pub definitions: Vec<Node>,
    /// The class of the named individuals, which only rules see.
    guard: TermId,
    has_anonymous: bool,
    /// The name of each expression on each side.
    names: BTreeMap<(Node, Side), TermId>,
    /// The `DifferentIndividuals` axioms that name each individual.
    different: Arc<HashMap<oxrdf::Term, Vec<Node>>>,
}

/// The variables of a rule, by first appearance in its body and then in its head.
pub(super) fn variables(rule: Node, factory: &Factory) -> Vec<Node> {
    let mut all = Vec::new();
    factory.for_each_leaf(rule, &mut |leaf| {
        if leaf.tag() == Tag::Variable && !all.contains(&leaf) {
            all.push(leaf);
        }
    });
    all
}

/// The atoms of the body and those of the head.
pub(super) fn atoms(rule: Node, factory: &Factory) -> [Vec<Node>; 2] {
    [0, 1].map(|part| factory.arguments(factory.arguments(rule)[part]).to_vec())
}

impl Vocabulary {
    pub fn new(premise: &Premise, factory: &mut Factory) -> Self {
        let named = &premise.signature.individuals - factory.dictionary.blanks();
        let mut different = HashMap::<_, Vec<Node>>::new();
        for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::DifferentIndividuals) {
            for name in factory.arguments(axiom).iter().filter_map(|it| it.term()) {
                different.entry(factory.dictionary.term(name)).or_default().push(axiom);
            }
        }
        Self {
            has_anonymous: named.len() < premise.signature.individuals.len(),
            named,
            definitions: Vec::new(),
            guard: factory.fresh(Tag::Class).term().expect("a class has a name"),
            names: BTreeMap::new(),
            different: Arc::new(different),
        }
    }

    /// What the rules need to see, and no materialization shows.
    pub fn hidden(&self) -> Graph {
        let mut hidden = Graph::default();
        hidden.add_members(self.guard, Arc::new(self.named.clone()));
        hidden.add_pairs(SAME_AS, Arc::new(pairs::identity(&self.named)));
        hidden
    }

    /// The predicate and the arguments of an atom on classes, properties or equality, as a triple of nodes.
    pub fn triple(&self, atom: Node, side: Side, factory: &Factory) -> Option<(Node, TermId, Node)> {
        let name = |class: Node| match class {
            _ if matches!(class.term(), Some(vocabulary::THING | vocabulary::NAMED_INDIVIDUAL)) => Some(self.guard),
            _ => class.term().or_else(|| self.names.get(&(class, side)).copied()),
        };
        Some(match factory.open(atom) {
            (Tag::ClassAtom, &[class, member]) => (member, TYPE, Node::leaf(Tag::Class, name(class)?)),
            (Tag::ObjectPropertyAtom | Tag::DataPropertyAtom, &[property, a, b]) => {
                match *factory.arguments(property) {
                    [named] => (b, named.term()?, a),
                    _ => (a, property.term()?, b),
                }
            }
            (Tag::SameIndividualAtom, &[a, b]) => (a, SAME_AS, b),
            (Tag::DifferentIndividualsAtom, &[a, b]) => (a, DIFFERENT_FROM, b),
            _ => return None,
        })
    }

    pub fn rule(&mut self, node: Node, reading: Reading, factory: &mut Factory) -> Result<Rule, Reason> {
        let [body, head] = atoms(node, factory);
        if body.len() + head.len() > MOST_PARTS || body.iter().any(|&atom| factory.arguments(atom).len() > MOST_PARTS) {
            return Err(TOO_LONG);
        }
        if head.iter().any(|atom| matches!(atom.tag(), Tag::BuiltInAtom | Tag::DataRangeAtom)) {
            return Err(IN_HEAD);
        }
        let variables = variables(node, factory);
        let individuals = individual_variables(&body, &head, factory)?;
        for (atoms, side) in [(&body, Side::Body), (&head, Side::Head)] {
            for &atom in atoms {
                self.name_class(atom, side, factory)?;
            }
        }
        // An empty head is false, which is said of an individual so that the clash names one.
        let witness = individuals.first().copied().unwrap_or_else(|| Node::leaf(Tag::NamedIndividual, self.guard));
        let factory = &*factory;
        let constant = |term: TermId| Term::Constant(factory.dictionary.term(term));
        let term = |argument: Node| match variables.iter().position(|&it| it == argument) {
            Some(position) => Term::Variable(Variable(position as u32)),
            None => constant(argument.term().expect("an argument is a leaf")),
        };
        let pattern = |(subject, predicate, object)| -> Pattern<oxrdf::Term> {
            [term(subject), constant(predicate), term(object)]
        };
        let operands = |arguments: &[Node]| Vec::from_iter(arguments.iter().map(|&it| Expression::Term(term(it))));

        let mut triples = Vec::new();
        let mut others = Vec::new();
        for &atom in &body {
            match (factory.open(atom), reading) {
                ((Tag::DifferentIndividualsAtom, _), Reading::AnyDifferent | Reading::Links) => {}
                ((Tag::ClassAtom | Tag::SameIndividualAtom, _), Reading::Links) => {}
                ((Tag::DifferentIndividualsAtom, both), _) => {
                    others.push(test(self.asserted_different(), operands(both)));
                }
                ((Tag::DataRangeAtom, &[range, value]), _) => {
                    others.push(test(within(range, factory)?, operands(&[value])));
                }
                ((Tag::BuiltInAtom, arguments), _) => {
                    others.extend(builtins::conditions(
                        factory.iri_of(arguments[0]).unwrap_or_default(),
                        operands(&arguments[1..]),
                    )?);
                }
                _ => triples.extend(self.triple(atom, Side::Body, factory).map(pattern)),
            }
        }
        let in_body = Vec::from_iter(body.iter().flat_map(|&atom| factory.arguments(atom)).copied());
        for &variable in individuals.iter().filter(|it| in_body.contains(it)) {
            if self.has_anonymous || !triples.iter().flatten().any(|it| *it == term(variable)) {
                triples.push([term(variable), constant(TYPE), constant(self.guard)]);
            }
        }
        let concluded = head.iter().filter_map(|&atom| self.triple(atom, Side::Head, factory).map(pattern));
        let mut rule = Rule::new(
            concluded.collect(),
            triples.into_iter().map(Condition::Triple).chain(others).collect(),
            variables.iter().map(|&it| factory.text(it).to_owned()).collect(),
        );
        if rule.head.is_empty() {
            rule.head.push([term(witness), constant(TYPE), constant(NOTHING)]);
        }
        resolve_bindings(&mut rule).map_err(|_| UNSAFE)?;
        Ok(rule)
    }

    /// An expression in a body is below its name, and one in a head above.
    fn name_class(&mut self, atom: Node, side: Side, factory: &mut Factory) -> Result<(), Reason> {
        match factory.open(atom) {
            (Tag::ClassAtom, &[class, _]) if !class.tag().is_leaf() && !self.names.contains_key(&(class, side)) => {
                let name = factory.fresh(Tag::Class);
                let sides = if side == Side::Head { [name, class] } else { [class, name] };
                self.definitions.push(factory.make(Tag::SubClassOf, &sides).map_err(|_| TOO_DEEP)?);
                self.names.insert((class, side), name.term().expect("a class has a name"));
            }
            (Tag::ObjectPropertyAtom | Tag::DataPropertyAtom, &[property, ..]) => {
                let named = factory.arguments(property).first().unwrap_or(&property);
                if factory.iri_of(*named).is_some_and(vocabulary::is_reserved) {
                    return Err(RESERVED);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a `DifferentIndividuals` axiom has two names. Inferred differences are left to the rule's ground instances.
    fn asserted_different(&self) -> Function {
        let different = self.different.clone();
        Function::predicate(move |both| match (different.get(&both[0]), different.get(&both[1])) {
            (Some(one), Some(other)) => both[0] != both[1] && one.iter().any(|axiom| other.contains(axiom)),
            _ => false,
        })
    }
}

fn test(function: Function, operands: Vec<Expression>) -> Condition {
    Condition::Test(Expression::Call(function, operands), String::new())
}

fn within(range: Node, factory: &Factory) -> Result<Function, Reason> {
    let values = surnia_owl::task::value_set(range, factory).map_err(|_| RANGE)?;
    Ok(Function::predicate(move |arguments| match &arguments[0] {
        oxrdf::Term::Literal(it) => {
            Datum::read(it.value(), it.datatype().as_str(), it.language()).is_ok_and(|it| values.contains(&it))
        }
        _ => false,
    }))
}

/// The variables that stand for individuals.
fn individual_variables(body: &[Node], head: &[Node], factory: &Factory) -> Result<Vec<Node>, Reason> {
    let mut individuals = Vec::new();
    let mut values = Vec::new();
    for &atom in body.iter().chain(head) {
        let (tag, arguments) = factory.open(atom);
        for (position, &argument) in arguments.iter().enumerate().filter(|(_, it)| it.tag() == Tag::Variable) {
            let is_value = tag.signature().sort_at(position) == Some(surnia_owl::Sort::DataArgument);
            let known = if is_value { &mut values } else { &mut individuals };
            if !known.contains(&argument) {
                known.push(argument);
            }
        }
    }
    if values.iter().any(|it| individuals.contains(it)) { Err(MIXED) } else { Ok(individuals) }
}
