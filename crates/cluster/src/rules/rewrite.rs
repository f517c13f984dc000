//! From the instances of the rules to those that the dataflow runs.

use hashbrown::{HashMap, HashSet};
use surnia_datalog::Term::{Constant, Variable};
use surnia_saturation::specialise::Instance;

use super::{Argument, Guard, Head, Pattern, Rule, constant};
use crate::id::{Id, Kind};

/// The predicate and the object of a fact that says of its subject that it is a literal with a known value.
pub(crate) const VALUED: Id = Id::new(1, 0, Kind::Auxiliary);

/// The most values whose differences are all listed for a rule that needs them, as in a single process.
const MOST_VALUES_TO_PAIR: u64 = 4000;

/// What the rules depend on, besides the instances.
pub(crate) struct Setting {
    /// `rdf:type`.
    pub typed: Id,
    /// `owl:sameAs` and `owl:differentFrom`, if the first is equality.
    pub equality: Option<[Id; 2]>,
    /// The predicates that have a fact, each with [`Id::ANY`], and `rdf:type` with each class that has a member.
    pub filled: HashSet<(Id, Id)>,
    /// The number of values in all processes.
    pub values: u64,
}

/// The rules that can have a match.
pub(crate) struct Rules {
    pub(super) all: Vec<Rule>,
    /// For each transitive property, the predicate of its edges.
    pub(super) edges: Vec<(Id, Id)>,
    /// Whether a rule was left out because it would pair too many values.
    pub are_differences_cut_short: bool,
}

impl Rules {
    /// `own` are the user's rules.
    pub fn new(instances: Vec<Instance<Id>>, own: Vec<Instance<Id>>, setting: Setting) -> Self {
        let rule = |Instance { head, body }: Instance<Id>, guards| Rule {
            head: head.map_or(Head::Clash, Head::Stated),
            body: body.into_vec(),
            guards,
        };
        let guarded = |instance: Instance<Id>| {
            let guards = instance.body.iter().chain(&instance.head).map(|atom| Guard::Subject(atom[0])).collect();
            rule(instance, guards)
        };
        let all = instances.into_iter().map(|instance| rule(instance, Vec::new())).chain(own.into_iter().map(guarded));
        let all = reachable(all.collect(), &setting);
        let mut rules = Self { all, edges: Vec::new(), are_differences_cut_short: false };
        if let Some([same_as, different_from]) = setting.equality {
            rules.compare_values(different_from, setting.values);
            for rule in &mut rules.all {
                group(rule, same_as);
            }
        }
        rules.follow_edges(setting.equality.map(|[same_as, _]| same_as));
        rules
    }

    /// Whether a rule may read the facts with a predicate and an object.
    pub fn read(&self, predicate: Id, object: Option<Id>) -> bool {
        let fits = |atom: &Pattern| {
            constant(atom[1]) == predicate && object.is_none_or(|object| [Id::ANY, object].contains(&constant(atom[2])))
        };
        self.all.iter().any(|rule| rule.body.iter().any(fits))
    }

    /// Any two values are `owl:differentFrom` each other, which no fact says. So a rule that reads that predicate gets
    /// a variant that compares values.
    fn compare_values(&mut self, different_from: Id, values: u64) {
        let mut next = 0;
        while let Some(rule) = self.all.get(next) {
            next += 1;
            let mut variants = Vec::new();
            for (at, &[a, predicate, b]) in rule.body.iter().enumerate() {
                // Those differences are symmetric already, and a value that differs from itself is a clash.
                if constant(predicate) != different_from || a == b || rule.head == Head::Stated([b, predicate, a]) {
                    continue;
                }
                let mut variant = rule.clone();
                variant.body.remove(at);
                let is_joined =
                    |end| variant.body.iter().flatten().any(|&other| other == end) || constant(end) != Id::ANY;
                let is_used = |&end: &Argument| {
                    is_joined(end)
                        || matches!(rule.head, Head::Stated(head) if head.contains(&end))
                        || rule.guards.iter().any(|guard| guard.arguments().contains(&end))
                };
                // The rules' own constants are two values, so each value differs from some other.
                let ends: Vec<Argument> = [a, b].into_iter().filter(is_used).collect();
                if ends.len() == 2 && !is_joined(a) && !is_joined(b) && values > MOST_VALUES_TO_PAIR {
                    self.are_differences_cut_short = true;
                    continue;
                }
                if ends.len() == 2 {
                    variant.guards.push(Guard::Unequal([a, b]));
                }
                let ends = if ends.is_empty() { vec![a] } else { ends };
                variant.body.extend(ends.into_iter().map(|end| [end, Constant(VALUED), Constant(VALUED)]));
                variants.push(variant);
            }
            self.all.extend(variants);
        }
    }

    /// Linearises transitivity. `p(x, z) :- p(x, y), p(y, z)` finds each pair of a chain once for each node between. It is
    /// enough to put one *edge* before a path: a fact that anything but this rule gives.
    ///
    /// A rule that copies or turns round one transitive property into another need only do so for the edges, since the
    /// paths along the new edges are the copies of the old paths.
    fn follow_edges(&mut self, same_as: Option<Id>) {
        let mut edges = HashMap::new();
        for rule in &mut self.all {
            let (Head::Stated(head @ [x, p, z]), [first, second]) = (rule.head.clone(), &mut rule.body[..]) else {
                continue;
            };
            let (first, second) = if first[0] == x { (first, second) } else { (second, first) };
            let y = first[2];
            let are_distinct = [x, y, z].iter().all(|it| it.variable().is_some()) && x != y && y != z && x != z;
            if are_distinct && [*first, *second] == [[x, p, y], [y, p, z]] && Some(constant(p)) != same_as {
                let next = Id::new(2, edges.len() as u32, Kind::Auxiliary);
                first[1] = Constant(*edges.entry(constant(p)).or_insert(next));
                rule.head = Head::Implied(head);
            }
        }
        for rule in &mut self.all {
            if let (Head::Stated([x @ Variable(_), to, y @ Variable(_)]), [[a, from, b]]) =
                (&rule.head, &mut rule.body[..])
                && (a != b && [[*x, *y], [*y, *x]].contains(&[*a, *b]) && rule.guards.is_empty())
                && edges.contains_key(&constant(*to))
                && let Some(&edge) = edges.get(&constant(*from))
            {
                *from = Constant(edge);
            }
        }
        self.edges = edges.into_iter().collect();
        self.edges.sort_unstable();
    }
}

/// The rules whose tables all have a fact, or are written by such a rule. A large ontology has few of them.
fn reachable(rules: Vec<Rule>, Setting { typed, equality, filled, .. }: &Setting) -> Vec<Rule> {
    let table =
        |atom: &Pattern| (constant(atom[1]), if constant(atom[1]) == *typed { constant(atom[2]) } else { Id::ANY });
    let any_class = (*typed, Id::ANY);
    let mut filled = filled.clone();
    filled.extend(equality.iter().flatten().map(|&predicate| (predicate, Id::ANY)));
    let mut open = rules;
    let mut waiting = HashMap::<(Id, Id), Vec<Rule>>::new();
    let mut live = Vec::new();
    while let Some(rule) = open.pop() {
        let is_empty = |it: &(Id, Id)| *it != any_class && !filled.contains(it) && !filled.contains(&(it.0, Id::ANY));
        if let Some(empty) = rule.body.iter().map(table).find(is_empty) {
            waiting.entry(empty).or_default().push(rule);
            continue;
        }
        if let Head::Stated(head) = &rule.head
            && filled.insert(table(head))
        {
            if table(head) == any_class {
                open.extend(waiting.drain().flat_map(|(_, rules)| rules));
            } else {
                open.extend(waiting.remove(&table(head)).unwrap_or_default());
            }
        }
        live.push(rule);
    }
    live.sort_unstable();
    live.dedup();
    live
}

/// A rule that equates `a` and `b` wherever the same holds of both, as for a functional property or a key, would pair
/// all the values in a group. Equating each with the first gives the same sets of equal terms.
fn group(rule: &mut Rule, same_as: Id) {
    let Head::Stated([a @ Variable(_), predicate, b @ Variable(_)]) = rule.head else { return };
    let half = |own: Argument, other: Argument| {
        let atoms = rule.body.iter().filter(|atom| !atom.contains(&other));
        let mut atoms: Vec<Pattern> = atoms.map(|atom| atom.map(|it| if it == own { a } else { it })).collect();
        atoms.sort_unstable();
        atoms
    };
    let has_both = rule.body.iter().any(|atom| atom.contains(&a) && atom.contains(&b));
    // A guard on one side must have its like on the other.
    let is_symmetric = |guard: &Guard| match *guard {
        Guard::Subject(one) => {
            ![a, b].contains(&one) || [a, b].iter().all(|&it| rule.guards.contains(&Guard::Subject(it)))
        }
        Guard::Unequal(_) => false,
    };
    if constant(predicate) == same_as && !has_both && rule.guards.iter().all(is_symmetric) && half(a, b) == half(b, a) {
        rule.body = half(a, b);
        rule.head = Head::Equal(a);
        rule.guards.retain(|guard| *guard != Guard::Subject(b));
    }
}
