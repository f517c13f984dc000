//! The order of the rules: one that negates or aggregates comes after all that can conclude what it reads.

use std::collections::{HashMap, VecDeque};

use oxrdf::vocab::rdf;
use surnia_tables::components;
use surnia_tables::vocabulary::abbreviate;

use super::Rule;
use crate::{Pattern, Term};

type Triple = Pattern<oxrdf::Term>;

/// Which rules read what which others conclude.
///
/// The nodes are the rules, and after them the distinct patterns of the bodies, so that many readers and many writers
/// of one property do not need an edge for each pair.
pub struct Dependencies<'a> {
    rules: &'a [Rule],
    /// For a rule, the patterns that it reads and whether between braces. For a pattern, the rules that conclude it.
    edges: Vec<Vec<(u32, bool)>>,
    components: Vec<u32>,
    sizes: Vec<u32>,
}

impl<'a> Dependencies<'a> {
    /// The dependencies among some rules.
    pub fn new(rules: &'a [Rule]) -> Self {
        let mut heads = HashMap::<_, Vec<(u32, &Triple)>>::new();
        for (number, rule) in (0..).zip(rules) {
            rule.head.iter().for_each(|head| heads.entry(table(head)).or_default().push((number, head)));
        }
        let (mut edges, mut nodes) = (vec![Vec::new(); rules.len()], HashMap::new());
        for (number, rule) in rules.iter().enumerate() {
            for (pattern, is_in_braces) in rule.patterns() {
                let node = *nodes.entry(pattern.each_ref().map(Term::constant)).or_insert_with(|| {
                    let tables = match table(pattern) {
                        own @ (Some(predicate), Some(_)) => vec![own, (Some(predicate), None), (None, None)],
                        own @ (Some(predicate), None) if predicate.as_ref() != rdf::TYPE.into() => {
                            vec![own, (None, None)]
                        }
                        _ => heads.keys().copied().collect(),
                    };
                    let writers = tables.iter().filter_map(|table| heads.get(table)).flatten();
                    let mut writers: Vec<_> =
                        writers.filter(|it| overlap(it.1, pattern)).map(|it| (it.0, false)).collect();
                    writers.sort_unstable();
                    edges.push(writers);
                    edges.len() as u32 - 1
                });
                edges[number].push((node, is_in_braces));
            }
        }
        let components = components(edges.len(), |node| edges[node as usize].iter().map(|edge| edge.0));
        let mut sizes = vec![0; edges.len()];
        components.iter().for_each(|&component| sizes[component as usize] += 1);
        Self { rules, edges, components, sizes }
    }

    /// The same number for rules that depend on each other. A rule that does not depend on itself has none.
    pub fn recursion(&self, rule: usize) -> Option<u32> {
        Some(self.components[rule]).filter(|&component| self.sizes[component as usize] > 1)
    }

    /// The stratum of each rule, at least its floor. Only monotone rules are in stratum 0.
    pub fn strata(&self, floors: &[usize]) -> Vec<usize> {
        let (mut nodes, mut strata) = (Vec::from_iter(0..self.edges.len()), vec![0; self.edges.len()]);
        nodes.sort_by_key(|&node| self.components[node]);
        for node in nodes {
            let own = self.rules.get(node).map_or(0, |rule| floors[node].max(usize::from(!rule.is_monotone())));
            let read = |&(other, is_in_braces): &(u32, bool)| {
                strata[self.components[other as usize] as usize] + usize::from(is_in_braces)
            };
            let least = self.edges[node].iter().map(read).fold(own, usize::max);
            let stratum = &mut strata[self.components[node] as usize];
            *stratum = least.max(*stratum);
        }
        self.components[..self.rules.len()].iter().map(|&component| strata[component as usize]).collect()
    }

    /// A rule that negates or aggregates what depends on its own conclusions, and the cycle in words.
    pub(super) fn cycle(&self) -> Option<(&'a Rule, String)> {
        let (first, place) = (0..self.rules.len()).find_map(|rule| {
            let returns = |&(to, is_in_braces): &(u32, bool)| {
                is_in_braces && self.components[to as usize] == self.components[rule]
            };
            Some((rule, self.edges[rule].iter().position(returns)?))
        })?;
        let start = self.edges[first][place].0 as usize;
        let (mut came_from, mut queue) = (HashMap::from([(start, (first, place))]), VecDeque::from([start]));
        while !came_from.contains_key(&first) {
            let node = queue.pop_front()?;
            for (place, &(next, _)) in self.edges[node].iter().enumerate() {
                came_from.entry(next as usize).or_insert_with(|| {
                    queue.push_back(next as usize);
                    (node, place)
                });
            }
        }
        let (mut links, mut writer) = (Vec::new(), first);
        while links.is_empty() || writer != first {
            let (reader, place) = came_from[&came_from[&writer].0];
            let (pattern, is_in_braces) = self.rules[reader].patterns().nth(place)?;
            let verb = if is_in_braces { "negates or aggregates" } else { "reads" };
            let (pattern, name) = (self.rules[reader].show(pattern), &self.rules[writer].name);
            links.push(format!("{verb} `{pattern}`, which [{name}] concludes"));
            writer = reader;
        }
        links.reverse();
        let more = links.len().saturating_sub(SHOWN);
        let rest = if more > 0 { format!(", and so on through {more} more rules") } else { String::new() };
        let (rule, links) = (&self.rules[first], links[..links.len() - more].join(", and that "));
        Some((rule, format!("the rules have no order, because of a cycle: [{}] {links}{rest}", rule.name)))
    }
}

/// So many links of a cycle are told.
const SHOWN: usize = 12;

impl Rule {
    /// One of its patterns as text.
    pub fn show(&self, pattern: &Triple) -> String {
        let term = |term: &Term<oxrdf::Term>| match term {
            Term::Variable(variable) => format!("?{}", self.variables[variable.index()]),
            Term::Constant(constant) => abbreviate(&constant.to_string()),
        };
        pattern.each_ref().map(term).join(" ")
    }
}

/// The predicate, and for `rdf:type` the class, as far as they are constants.
fn table([_, predicate, object]: &Triple) -> (Option<&oxrdf::Term>, Option<&oxrdf::Term>) {
    let is_type = predicate.constant().is_some_and(|it| it.as_ref() == rdf::TYPE.into());
    (predicate.constant(), object.constant().filter(|_| is_type))
}

/// Whether one triple can fit both. Two typed literals may be spellings of one value.
fn overlap(a: &Triple, b: &Triple) -> bool {
    let may_be_one = |a: &oxrdf::Term, b: &oxrdf::Term| match (a, b) {
        (oxrdf::Term::Literal(a), oxrdf::Term::Literal(b)) => {
            let is_plain = |it: &oxrdf::Literal| it.language().is_some() || it.datatype() == oxrdf::vocab::xsd::STRING;
            a == b || !(is_plain(a) && is_plain(b))
        }
        _ => a == b,
    };
    a.iter().zip(b).all(|(a, b)| a.constant().zip(b.constant()).is_none_or(|(a, b)| may_be_one(a, b)))
}
