//! The instances of a rule that conclude one triple, and whose conditions all hold in the closure.
//!
//! The triple patterns are joined until a list is bound. The condition on that list is then unfolded into bindings or
//! further patterns, and the join goes on.

use surnia_datalog::{Condition, Pattern, Rule, Term, Variable};
use surnia_tables::join::{self, Budget, Join, Order, Row, Source, Stopped, UNBOUND, bind, unify, value};
use surnia_tables::values::is_in_value_space;
use surnia_tables::vocabulary::PREFIXES;
use surnia_tables::{Dictionary, TermId, Triple, Triples, text};

use super::{Facts, Prover};

/// A rule's body, matched in part.
#[derive(Clone)]
struct Match {
    row: Row,
    /// The triple patterns, with those that conditions on lists were unfolded to.
    patterns: Vec<Pattern<TermId>>,
    /// Those that are not matched yet.
    open: Vec<Pattern<TermId>>,
    /// The positions of the body's other conditions that are not known to hold yet.
    conditions: Vec<usize>,
}

impl Match {
    /// The same with these values too, unless it has others.
    fn with<const N: usize>(&self, values: [(Variable, TermId); N]) -> Option<Self> {
        let mut next = self.clone();
        let fits = values.into_iter().all(|(variable, to)| bind(Term::Variable(variable), to, &mut next.row));
        fits.then_some(next)
    }

    fn fresh_variable(&mut self) -> Term<TermId> {
        self.row.push(UNBOUND);
        Term::Variable(Variable(self.row.len() as u32 - 1))
    }

    fn require(&mut self, pattern: Pattern<TermId>) {
        self.open.push(pattern);
        self.patterns.push(pattern);
    }
}

fn bound(variable: Variable, row: &[TermId]) -> Option<TermId> {
    Some(row[variable.index()]).filter(|&term| term != UNBOUND)
}

/// The facts that can be premises: all but the conclusion.
struct Premises<'a> {
    facts: &'a Facts,
    conclusion: Triple,
}

impl<'a> Source<'a> for Premises<'a> {
    fn matching(&self, pattern: surnia_tables::Pattern) -> Triples<'a> {
        let conclusion = self.conclusion;
        let [Some(s), Some(p), Some(o)] = pattern else {
            return Box::new(self.facts.matching(pattern).filter(move |&triple| triple != conclusion));
        };
        if [s, p, o] != conclusion && self.facts.contains([s, p, o]) {
            Box::new(std::iter::once([s, p, o]))
        } else {
            Box::new(std::iter::empty())
        }
    }
}

/// Ground patterns go first. The join then pauses if one of `lists` is bound, or else takes the smallest pattern.
struct UntilList<'a> {
    facts: &'a Facts,
    lists: Vec<Variable>,
}

impl Order for UntilList<'_> {
    fn choose(&self, open: &[join::Atom], row: &[TermId]) -> Option<usize> {
        let ground = open.iter().position(|atom| !join::pattern(atom, row).contains(&None));
        if ground.is_some() || self.lists.iter().any(|&list| bound(list, row).is_some()) {
            return ground;
        }
        (0..open.len()).min_by_key(|&position| self.facts.estimate(join::pattern(&open[position], row)))
    }
}

/// The search for the instances of one rule.
pub(super) struct Instances<'a> {
    pub prover: &'a Prover,
    pub dictionary: &'a Dictionary,
    pub rule: &'a Rule<TermId>,
    pub conclusion: Triple,
}

impl Instances<'_> {
    /// The premises of each instance. The cells of lists are not among them.
    pub fn find(&self, budget: &mut Budget) -> Result<Vec<Vec<Triple>>, Stopped> {
        let mut found = Vec::new();
        for head in self.rule.head.iter().rev() {
            let Some(row) = unify(head, self.conclusion, Row::from_elem(UNBOUND, self.rule.variables.len())) else {
                continue;
            };
            let mut start = Match { row, patterns: Vec::new(), open: Vec::new(), conditions: Vec::new() };
            for (position, condition) in self.rule.body.iter().enumerate() {
                match condition {
                    Condition::Triple(pattern) => start.require(*pattern),
                    _ => start.conditions.push(position),
                }
            }
            self.complete(start, budget, &mut found)?;
        }
        Ok(found)
    }

    /// It recurses once for each condition on a list.
    fn complete(&self, start: Match, budget: &mut Budget, found: &mut Vec<Vec<Triple>>) -> Result<(), Stopped> {
        let Match { row, patterns, open, conditions } = start;
        let facts = &self.prover.facts;
        let list_of = |&position: &usize| self.rule.body[position].list();
        let order = UntilList { facts, lists: conditions.iter().filter_map(list_of).collect() };
        let mut join = Join::new(Premises { facts, conclusion: self.conclusion }, order, open, row);
        while let Some(row) = join.next_row(budget)? {
            let ready = conditions.iter().enumerate().find_map(|(at, it)| Some((at, bound(list_of(it)?, row)?)));
            let Some((at, list)) = ready else {
                if conditions.iter().all(|&position| self.test(&self.rule.body[position], row) == Some(true)) {
                    found.push(patterns.iter().map(|pattern| pattern.map(|term| value(term, row))).collect());
                }
                continue;
            };
            let Some(elements) = self.prover.list(list) else { continue };
            let row = Row::from_slice(row);
            let open = join.open_atoms().to_vec();
            let mut current = Match { row, patterns: patterns.clone(), open, conditions: conditions.clone() };
            let position = current.conditions.remove(at);
            for next in self.unfold(position, &elements, current) {
                budget.spend()?;
                self.complete(next, budget, found)?;
            }
        }
        Ok(())
    }

    /// The ways in which the condition at a position of the body can hold of a list with these elements.
    fn unfold(&self, position: usize, elements: &[TermId], mut current: Match) -> Vec<Match> {
        let fitting = |variable: Variable| {
            let known = bound(variable, &current.row);
            (0..elements.len()).filter(move |&at| known.is_none_or(|known| known == elements[at]))
        };
        match self.rule.body[position] {
            Condition::Member { element, .. } => {
                fitting(element).filter_map(|at| current.with([(element, elements[at])])).collect()
            }
            Condition::Pair { first, second, .. } => {
                let pairs = fitting(first).flat_map(|a| fitting(second).filter(move |&b| a < b).map(move |b| (a, b)));
                pairs.filter_map(|(a, b)| current.with([(first, elements[a]), (second, elements[b])])).collect()
            }
            Condition::Every { element, ref body, .. } => {
                for &member in elements {
                    let substitute = |variable: Variable| match variable {
                        _ if variable == element => Term::Constant(member),
                        _ if self.rule.uses_outside(position, variable) => Term::Variable(variable),
                        _ => current.fresh_variable(),
                    };
                    let terms: Vec<_> = (0..self.rule.variables.len() as u32).map(Variable).map(substitute).collect();
                    for pattern in body {
                        current.require(pattern.map(|term| term.variable().map_or(term, |it| terms[it.index()])));
                    }
                }
                vec![current]
            }
            Condition::Path { from, to, .. } => {
                let mut here = Term::Variable(from);
                for (at, &property) in elements.iter().enumerate() {
                    let next = if at + 1 == elements.len() { Term::Variable(to) } else { current.fresh_variable() };
                    current.require([here, Term::Constant(property), next]);
                    here = next;
                }
                vec![current]
            }
            _ => Vec::new(),
        }
    }

    /// Whether a condition on terms holds. In the rule files, the head or a triple binds each of its variables.
    fn test(&self, condition: &Condition<TermId>, row: &[TermId]) -> Option<bool> {
        let map = self.prover.datatype_map;
        let text = |variable| Some(self.dictionary.text(bound(variable, row)?));
        let iri = |variable| text::iri(text(variable)?);
        let is_inside = |literal, datatype| is_in_value_space(map, text(literal)?, map.datatype(iri(datatype)?)?);
        let have_same_value = |a, b| self.prover.facts.values().have_same_value(bound(a, row)?, bound(b, row)?);
        match *condition {
            Condition::Datatype(datatype) => Some(map.datatype(iri(datatype)?).is_some()),
            Condition::NumberedProperty(property) => {
                let number = iri(property)?.strip_prefix(PREFIXES[0].1)?.strip_prefix('_')?;
                Some(!number.starts_with('0') && !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit()))
            }
            Condition::InValueSpace { literal, datatype } => is_inside(literal, datatype),
            Condition::OutsideValueSpace { literal, datatype } => is_inside(literal, datatype).map(|inside| !inside),
            Condition::SameValue(a, b) => have_same_value(a, b),
            Condition::DifferentValue(a, b) => have_same_value(a, b).map(|same| !same),
            _ => None,
        }
    }
}
