//! The instances of a rule that conclude one triple, and whose conditions all hold in the closure.

use surnia_datalog::{Condition, Pattern, Rule, Term, Variable};
use surnia_datatypes::Reading;
use surnia_tables::vocabulary::PREFIXES;
use surnia_tables::{Dictionary, TermId, Triple, text};

use super::facts::Partial;
use super::{TooLarge, Tracer};

/// A rule's body, matched in part.
#[derive(Clone)]
struct Match {
    values: Vec<Option<TermId>>,
    /// The triple patterns, with those that lists have been spelled out to.
    patterns: Vec<Pattern<TermId>>,
    /// The places of the patterns that are not known to hold yet.
    open: Vec<usize>,
    /// The places of the body's other atoms that are not known to hold yet.
    atoms: Vec<usize>,
}

impl Match {
    fn partial(&self, pattern: Pattern<TermId>) -> Partial {
        pattern.map(|term| term.constant().copied().or_else(|| self.values[term.variable()?.index()]))
    }

    fn ground(&self, pattern: Pattern<TermId>) -> Option<Triple> {
        let [subject, predicate, object] = self.partial(pattern);
        Some([subject?, predicate?, object?])
    }

    /// The same with these values too, unless it has others.
    fn with(&self, values: impl IntoIterator<Item = (Term<TermId>, TermId)>) -> Option<Self> {
        let mut next = self.clone();
        let mut fits = |(term, value)| match term {
            Term::Constant(constant) => constant == value,
            Term::Variable(variable) => *next.values[Variable::index(variable)].get_or_insert(value) == value,
        };
        values.into_iter().all(&mut fits).then_some(next)
    }

    fn fresh(&mut self) -> Term<TermId> {
        self.values.push(None);
        Term::Variable(Variable(self.values.len() as u32 - 1))
    }

    fn require(&mut self, pattern: Pattern<TermId>) {
        self.open.push(self.patterns.len());
        self.patterns.push(pattern);
    }
}

impl Tracer {
    /// The premises of each instance. The cells of lists are not among them. Each partial match costs of the budget.
    pub(super) fn instances(
        &self,
        rule: &Rule<TermId>,
        conclusion: Triple,
        (dictionary, budget): (&Dictionary, &mut usize),
    ) -> Result<Vec<Vec<Triple>>, TooLarge> {
        let values = vec![None; rule.variables.len()];
        let mut start = Match { values, patterns: Vec::new(), open: Vec::new(), atoms: Vec::new() };
        for (place, atom) in rule.body.iter().enumerate() {
            if let Condition::Triple(pattern) = atom { start.require(*pattern) } else { start.atoms.push(place) }
        }
        let mut stack: Vec<_> =
            rule.head.iter().filter_map(|head| start.with(head.iter().copied().zip(conclusion))).collect();
        let mut found = Vec::new();
        while let Some(mut current) = stack.pop() {
            let (settled, open): (Vec<_>, _) =
                current.open.iter().partition(|&&at| current.ground(current.patterns[at]).is_some());
            current.open = open;
            let holds = |at: usize| {
                current.ground(current.patterns[at]).is_some_and(|it| it != conclusion && self.facts.contains(it))
            };
            if !settled.into_iter().all(holds) {
                continue;
            }
            let has_list =
                |&at: &usize| rule.body[at].list().is_some_and(|list| current.values[list.index()].is_some());
            let cheapest = current.open.iter().map(|&at| current.patterns[at]);
            let cheapest = cheapest.min_by_key(|&pattern| self.facts.count(current.partial(pattern)));
            let before = stack.len();
            if let Some(at) = current.atoms.iter().position(has_list) {
                let place = current.atoms.remove(at);
                stack.extend(self.on_list(rule, place, current));
            } else if let Some(pattern) = cheapest {
                let triples = self.facts.matching(current.partial(pattern)).take(*budget + 1);
                stack.extend(triples.filter_map(|triple| current.with(pattern.into_iter().zip(triple))));
            } else if current.atoms.iter().all(|&at| self.test(&rule.body[at], &current, dictionary) == Some(true)) {
                found.push(current.patterns.iter().filter_map(|&pattern| current.ground(pattern)).collect());
            }
            stack[before..].reverse();
            *budget = budget.checked_sub(stack.len() - before).ok_or(TooLarge)?;
        }
        Ok(found)
    }

    /// The ways in which an atom can hold of a known list.
    fn on_list(&self, rule: &Rule<TermId>, place: usize, mut current: Match) -> Vec<Match> {
        let list = rule.body[place].list().and_then(|list| self.list(current.values[list.index()]?));
        let Some(elements) = list else { return Vec::new() };
        let fitting = |variable: Variable| {
            let known = current.values[variable.index()];
            let all = elements.iter().copied().enumerate();
            all.filter(move |&(_, element)| known.is_none_or(|known| known == element))
                .map(move |(at, element)| (at, (Term::Variable(variable), element)))
        };
        match rule.body[place] {
            Condition::Member { element, .. } => {
                return fitting(element).filter_map(|it| current.with([it.1])).collect();
            }
            Condition::Pair { first, second, .. } => {
                let pairs =
                    fitting(first).flat_map(|a| fitting(second).filter(move |b| a.0 < b.0).map(move |b| [a.1, b.1]));
                return pairs.filter_map(|pair| current.with(pair)).collect();
            }
            Condition::Every { element, ref body, .. } => {
                for &value in &elements {
                    let stand_in = |variable: Variable| match variable {
                        _ if variable == element => Term::Constant(value),
                        _ if rule.uses_outside(place, variable) => Term::Variable(variable),
                        _ => current.fresh(),
                    };
                    let terms: Vec<_> = (0..rule.variables.len() as u32).map(Variable).map(stand_in).collect();
                    let renamed = |term: Term<TermId>| term.variable().map_or(term, |variable| terms[variable.index()]);
                    body.iter().for_each(|pattern| current.require(pattern.map(renamed)));
                }
            }
            Condition::Path { from, to, .. } => {
                let mut here = Term::Variable(from);
                for (at, &property) in elements.iter().enumerate() {
                    let next = if at + 1 == elements.len() { Term::Variable(to) } else { current.fresh() };
                    current.require([std::mem::replace(&mut here, next), Term::Constant(property), next]);
                }
            }
            _ => return Vec::new(),
        }
        vec![current]
    }

    /// Whether a condition on terms holds. In the rule files, the head or a triple binds each of its variables.
    fn test(&self, atom: &Condition<TermId>, current: &Match, dictionary: &Dictionary) -> Option<bool> {
        let value = |variable: Variable| current.values[variable.index()];
        let iri = |variable| text::iri(dictionary.text(value(variable)?));
        let is_inside = |literal, datatype| {
            let parts = text::literal(dictionary.text(value(literal)?))?;
            match self.datatype_map.read(&parts.lexical, parts.datatype, parts.language) {
                Reading::Value(value) => Some(value.datatypes().contains(self.datatype_map.datatype(iri(datatype)?)?)),
                Reading::NoValue => Some(false),
                Reading::Unknown => None,
            }
        };
        match *atom {
            Condition::Datatype(datatype) => Some(self.datatype_map.datatype(iri(datatype)?).is_some()),
            Condition::NumberedProperty(property) => {
                let number = iri(property)?.strip_prefix(PREFIXES[0].1)?.strip_prefix('_')?;
                Some(!number.starts_with('0') && !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit()))
            }
            Condition::InValueSpace { literal, datatype } => is_inside(literal, datatype),
            Condition::OutsideValueSpace { literal, datatype } => is_inside(literal, datatype).map(|inside| !inside),
            Condition::SameValue(a, b) => self.facts.have_one_value(value(a)?, value(b)?),
            Condition::DifferentValue(a, b) => self.facts.have_one_value(value(a)?, value(b)?).map(|same| !same),
            _ => None,
        }
    }
}
