//! Orders the atoms of each rule, and shares what rules have in common.
//!
//! The rules form a tree. A *node* stands for the matches of the atoms on the way to it. From there a *lookup* joins
//! them with the facts under one key, and each *branch* of it is a next atom. So the facts of a property are indexed
//! once however many rules read them, and a member of a class is looked up once for all that it is disjoint with.

use std::hash::{Hash, Hasher};

use hashbrown::HashMap;
use surnia_datalog::{Term, Variable};
use xxhash_rust::xxh3::Xxh3;

use super::{Argument, Guard, Head, Pattern, Rule, Rules, VALUED, constant};
use crate::id::Id;

/// The lookup that every fact is shown to.
pub(super) const ROOT: u32 = 0;

/// A predicate, and an object or [`Id::ANY`].
pub(super) type Table = (Id, Id);

#[derive(Default)]
pub(super) struct Node {
    pub heads: Vec<(Head, Vec<Guard>)>,
    pub lookups: Vec<u32>,
    /// The constants of the atoms on the way, which the report of a clash needs.
    pub subjects: Vec<Id>,
}

pub(super) struct Lookup {
    /// The positions that are open have the constant [`Id::ANY`].
    pub key: Pattern,
    pub branches: HashMap<Table, Vec<(Pattern, u32)>>,
    /// A bit for each of the first variables that is used from here on.
    pub needed: u64,
}

/// All that the workers need to know.
pub(crate) struct Plan {
    pub(super) nodes: Vec<Node>,
    pub(super) lookups: Vec<Lookup>,
    /// The keys that the facts of a table are indexed under: bit `subject + 2 * object`, for the positions that are set.
    pub(super) keys: HashMap<Table, u8>,
    pub(super) edges: HashMap<Id, Id>,
    /// `owl:sameAs`, if it is equality.
    pub(super) same_as: Option<Id>,
    /// Whether each term is stated to be itself.
    pub is_reflexive: bool,
    /// Whether facts are copied between equal terms, which takes two more indexes of all facts.
    pub copies: bool,
    /// Is the same for the same plan.
    pub checksum: u64,
}

impl Plan {
    pub fn new(rules: &Rules, same_as: Option<Id>) -> Self {
        let mut hasher = Xxh3::new();
        rules.all.hash(&mut hasher);
        let mut plan = Self {
            nodes: Vec::new(),
            lookups: vec![Lookup { key: [Term::Constant(Id::ANY); 3], branches: HashMap::new(), needed: 0 }],
            keys: HashMap::new(),
            edges: rules.edges.iter().copied().collect(),
            same_as,
            is_reflexive: same_as.is_some_and(|same_as| rules.read(same_as, None)),
            copies: false,
            checksum: hasher.finish(),
        };
        for rule in &rules.all {
            plan.add(&ordered(rule));
        }
        plan
    }

    fn add(&mut self, Rule { head, body, guards }: &Rule) {
        let mut node = None;
        let mut bound = 0;
        for (at, &atom) in body.iter().enumerate() {
            let table = (constant(atom[1]), constant(atom[2]));
            let lookup = node.map_or(ROOT, |node| self.lookup(node, atom, bound));
            self.lookups[lookup as usize].needed |= match head {
                Head::Stated(head) | Head::Implied(head) => {
                    let used =
                        body[at..].iter().chain([head]).flatten().chain(guards.iter().flat_map(Guard::arguments));
                    used.filter_map(Argument::variable).fold(0, |bits, it| bits | 1u64.checked_shl(it.0).unwrap_or(0))
                }
                Head::Equal(_) | Head::Clash => u64::MAX,
            };
            let branches = self.lookups[lookup as usize].branches.entry(table).or_default();
            if let Some(&(_, shared)) = branches.iter().find(|branch| branch.0 == atom) {
                node = Some(shared);
            } else {
                let new = self.nodes.len() as u32;
                branches.push((atom, new));
                let subjects = body[..=at].iter().filter_map(|atom| atom[0].constant().copied()).collect();
                self.nodes.push(Node { subjects, ..Node::default() });
                node = Some(new);
            }
            bound = atom.iter().filter_map(Argument::variable).fold(bound, |bound, variable| bound.max(variable.0 + 1));
        }
        if let Some(node) = node {
            self.nodes[node as usize].heads.push((head.clone(), guards.clone()));
        }
    }

    /// The lookup that finds the facts for an atom, once so many variables are bound.
    fn lookup(&mut self, node: u32, [subject, predicate, object]: Pattern, bound: u32) -> u32 {
        let is_known = |argument: Argument| argument.variable().is_none_or(|variable| variable.0 < bound);
        let by_subject = is_known(subject);
        // With the subject known, a constant object is left to the branches.
        let by_object = is_known(object) && !(by_subject && object.constant().is_some());
        *self.keys.entry((constant(predicate), constant(object))).or_default() |=
            1 << (u8::from(by_subject) + 2 * u8::from(by_object));
        let open = Term::Constant(Id::ANY);
        let key = [if by_subject { subject } else { open }, predicate, if by_object { object } else { open }];
        let own = &mut self.nodes[node as usize].lookups;
        if let Some(&shared) = own.iter().find(|&&lookup| self.lookups[lookup as usize].key == key) {
            return shared;
        }
        let new = self.lookups.len() as u32;
        own.push(new);
        self.lookups.push(Lookup { key, branches: HashMap::new(), needed: 0 });
        new
    }
}

/// The rule with each atom joined to those before it where that can be, and its variables numbered as they are bound.
///
/// It starts with a class, so that the larger tables are the shared ones.
fn ordered(rule: &Rule) -> Rule {
    let mut left = rule.body.clone();
    let mut body = Vec::new();
    let mut bound = Vec::<Variable>::new();
    let rank = |atom: &Pattern, bound: &[Variable]| {
        let variables = || atom.iter().filter_map(Argument::variable);
        let open = variables().filter(|variable| !bound.contains(variable)).count();
        let is_unconnected = open == variables().count() && open > 0;
        (is_unconnected, is_unconnected && constant(atom[1]) == VALUED, open, *atom)
    };
    while let Some(at) = (0..left.len()).min_by_key(|&at| rank(&left[at], &bound)) {
        let atom = left.swap_remove(at);
        for variable in atom.iter().filter_map(Argument::variable) {
            if !bound.contains(&variable) {
                bound.push(variable);
            }
        }
        body.push(atom);
    }
    let rename = |argument: Argument| {
        let number = bound.iter().position(|&variable| Some(variable) == argument.variable());
        number.map_or(argument, |number| Term::Variable(Variable(number as u32)))
    };
    let head = match rule.head {
        Head::Stated(head) => Head::Stated(head.map(rename)),
        Head::Implied(head) => Head::Implied(head.map(rename)),
        Head::Equal(value) => Head::Equal(rename(value)),
        Head::Clash => Head::Clash,
    };
    let guards = rule.guards.iter().map(|guard| match *guard {
        Guard::Unequal(pair) => Guard::Unequal(pair.map(rename)),
        Guard::Subject(subject) => Guard::Subject(rename(subject)),
    });
    Rule { head, body: body.into_iter().map(|atom| atom.map(rename)).collect(), guards: guards.collect() }
}
