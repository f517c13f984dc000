//! Stratification: a rule that negates or aggregates comes after all that can conclude what it reads.

use std::collections::{HashMap, VecDeque};

use oxrdf::vocab::{rdf, xsd};
use surnia_tables::components;
use surnia_tables::vocabulary::abbreviate;

use crate::{Condition, Pattern, Rule, Term};

/// So many links of a cycle are shown.
const LINKS_SHOWN: usize = 12;

/// The predicate of a pattern, and for `rdf:type` the class, as far as they are constants.
type Table<'a> = (Option<&'a oxrdf::Term>, Option<&'a oxrdf::Term>);

#[derive(Clone, Copy)]
struct Edge {
    to: usize,
    /// Whether it is a rule's reading of a pattern in a negation or an aggregate.
    is_negative: bool,
}

/// The dependency graph: which rules read what which others conclude.
///
/// The nodes are the rules, and after them the distinct patterns of the bodies, so that many readers and many writers
/// of one property do not need an edge for each pair.
pub struct Dependencies<'a> {
    rules: &'a [Rule],
    /// From a rule to each of its [patterns](Rule::patterns), and from a pattern to the rules that conclude it.
    edges: Vec<Vec<Edge>>,
    /// The strongly connected component of each node.
    components: Vec<u32>,
    component_sizes: Vec<u32>,
}

impl<'a> Dependencies<'a> {
    /// The dependencies among some rules.
    pub fn new(rules: &'a [Rule]) -> Self {
        let mut heads = HashMap::<Table<'_>, Vec<(usize, &Pattern)>>::new();
        for (number, rule) in rules.iter().enumerate() {
            for head in &rule.head {
                heads.entry(table(head)).or_default().push((number, head));
            }
        }
        let mut edges = vec![Vec::new(); rules.len()];
        let mut nodes = HashMap::new();
        for (number, rule) in rules.iter().enumerate() {
            for condition in &rule.body {
                for pattern in condition.patterns() {
                    let to = *nodes.entry(pattern.each_ref().map(Term::constant)).or_insert_with(|| {
                        edges.push(writers(pattern, &heads));
                        edges.len() - 1
                    });
                    edges[number].push(Edge { to, is_negative: matches!(condition, Condition::Aggregate(_)) });
                }
            }
        }
        let components = components(edges.len(), |node| edges[node as usize].iter().map(|edge| edge.to as u32));
        let mut component_sizes = vec![0; edges.len()];
        for &component in &components {
            component_sizes[component as usize] += 1;
        }
        Self { rules, edges, components, component_sizes }
    }

    /// The same number for rules that depend on each other. A rule that does not depend on itself has none.
    pub fn recursion(&self, rule: usize) -> Option<u32> {
        let component = self.components[rule];
        (self.component_sizes[component as usize] > 1).then_some(component)
    }

    /// The stratum of each rule, at least its floor. Only monotone rules are in stratum 0.
    pub fn strata(&self, floors: &[usize]) -> Vec<usize> {
        let component = |node: usize| self.components[node] as usize;
        let mut nodes = Vec::from_iter(0..self.edges.len());
        nodes.sort_by_key(|&node| component(node));
        let mut strata = vec![0; self.edges.len()];
        for node in nodes {
            let floor = self.rules.get(node).map_or(0, |rule| floors[node].max(usize::from(!rule.is_monotone())));
            let read = self.edges[node].iter().map(|edge| strata[component(edge.to)] + usize::from(edge.is_negative));
            strata[component(node)] = read.fold(floor, usize::max).max(strata[component(node)]);
        }
        (0..self.rules.len()).map(|rule| strata[component(rule)]).collect()
    }

    /// A rule that negates or aggregates what depends on its own conclusions, and the cycle in words.
    pub(crate) fn cycle(&self) -> Option<(&'a Rule, String)> {
        let (first, position) = (0..self.rules.len()).find_map(|rule| {
            let returns = |edge: &Edge| edge.is_negative && self.components[edge.to] == self.components[rule];
            Some((rule, self.edges[rule].iter().position(returns)?))
        })?;
        // A breadth-first search for the way back. Each node has the node before it and the position of the edge.
        let start = self.edges[first][position].to;
        let mut came_from = HashMap::from([(start, (first, position))]);
        let mut queue = VecDeque::from([start]);
        while !came_from.contains_key(&first) {
            let node = queue.pop_front()?;
            for (position, edge) in self.edges[node].iter().enumerate() {
                came_from.entry(edge.to).or_insert_with(|| {
                    queue.push_back(edge.to);
                    (node, position)
                });
            }
        }
        let mut links = Vec::new();
        let mut writer = first;
        while links.is_empty() || writer != first {
            let (reader, position) = came_from[&came_from[&writer].0];
            let verb = if self.edges[reader][position].is_negative { "negates or aggregates" } else { "reads" };
            let pattern = render(self.rules[reader].patterns().nth(position)?, &self.rules[reader]);
            links.push(format!("{verb} `{pattern}`, which [{}] concludes", self.rules[writer].name));
            writer = reader;
        }
        links.reverse();
        let more = links.len().saturating_sub(LINKS_SHOWN);
        let rest = if more > 0 { format!(", and so on through {more} more rules") } else { String::new() };
        let links = links[..links.len() - more].join(", and that ");
        let rule = &self.rules[first];
        Some((rule, format!("the rules have no order, because of a cycle: [{}] {links}{rest}", rule.name)))
    }
}

/// The edges to the rules whose heads may match a pattern.
fn writers<'a>(pattern: &'a Pattern, heads: &HashMap<Table<'a>, Vec<(usize, &Pattern)>>) -> Vec<Edge> {
    let tables = match table(pattern) {
        own @ (Some(predicate), Some(_)) => vec![own, (Some(predicate), None), (None, None)],
        own @ (Some(predicate), None) if predicate.as_ref() != rdf::TYPE.into() => vec![own, (None, None)],
        _ => heads.keys().copied().collect(),
    };
    let matching = tables.iter().filter_map(|table| heads.get(table)).flatten().filter(|it| overlap(it.1, pattern));
    let mut edges = Vec::from_iter(matching.map(|&(to, _)| Edge { to, is_negative: false }));
    edges.sort_unstable_by_key(|edge| edge.to);
    edges
}

fn render(pattern: &Pattern, rule: &Rule) -> String {
    let term = |term: &Term<oxrdf::Term>| match term {
        Term::Variable(variable) => format!("?{}", rule.variables[variable.index()]),
        Term::Constant(constant) => abbreviate(&constant.to_string()),
    };
    pattern.each_ref().map(term).join(" ")
}

fn table([_, predicate, object]: &Pattern) -> Table<'_> {
    let is_type = predicate.constant().is_some_and(|it| it.as_ref() == rdf::TYPE.into());
    (predicate.constant(), if is_type { object.constant() } else { None })
}

/// Whether one triple can fit both. Two typed literals may be spellings of one value.
fn overlap(a: &Pattern, b: &Pattern) -> bool {
    let may_be_one = |a: &oxrdf::Term, b: &oxrdf::Term| match (a, b) {
        (oxrdf::Term::Literal(a), oxrdf::Term::Literal(b)) => {
            let is_plain = |it: &oxrdf::Literal| it.language().is_some() || it.datatype() == xsd::STRING;
            a == b || !(is_plain(a) && is_plain(b))
        }
        _ => a == b,
    };
    a.iter().zip(b).all(|(a, b)| a.constant().zip(b.constant()).is_none_or(|(a, b)| may_be_one(a, b)))
}
