//! Boolean combinations of lengths, patterns and language ranges.
//!
//! A formula is a flat list in which equal subformulas are shared, so nothing recurses on nesting. Combining and
//! testing one always succeeds. Only counting and sampling need the automaton for all its patterns.

use std::fmt;
use std::sync::{Arc, OnceLock};

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::language::Language;
use super::pattern::Pattern;
use crate::datum::Value;
use crate::limits::{self, Budget};
use crate::ranges::line::{Line, Operator};
use crate::ranges::space::Space;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Lengths(Line),
    Text(Pattern),
    Tag(Pattern),
    Not(usize),
    Both(Operator, usize, usize),
}

pub(crate) struct Formula {
    /// Each refers to earlier ones only, and the last is the whole formula.
    nodes: Vec<Node>,
    cases: OnceLock<Option<Vec<Case>>>,
}

/// The texts that go with those tags that match the same ranges as `tag`. There are infinitely many such tags, since a
/// subtag that no range names can always be appended.
struct Case {
    tag: String,
    texts: Language,
}

impl Formula {
    fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, cases: OnceLock::new() }
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn lengths(lengths: Line) -> Self {
        Self::new(vec![Node::Lengths(lengths)])
    }

    pub fn text(pattern: Pattern) -> Self {
        Self::new(vec![Node::Text(pattern)])
    }

    pub fn tag(pattern: Pattern) -> Self {
        Self::new(vec![Node::Tag(pattern)])
    }

    pub fn not(&self) -> Self {
        let mut nodes = self.nodes.clone();
        if let Node::Not(inner) = nodes[self.root()] {
            nodes.truncate(inner + 1);
        } else {
            nodes.push(Node::Not(self.root()));
        }
        Self::new(nodes)
    }

    pub fn combine(&self, operator: Operator, other: &Self) -> Self {
        let mut nodes: IndexSet<_, RandomState> = self.nodes.iter().cloned().collect();
        let mut moved: Vec<usize> = Vec::with_capacity(other.nodes.len());
        for node in &other.nodes {
            let node = match *node {
                Node::Not(inner) => Node::Not(moved[inner]),
                Node::Both(operator, left, right) => Node::Both(operator, moved[left], moved[right]),
                _ => node.clone(),
            };
            moved.push(nodes.insert_full(node).0);
        }
        let root = nodes.insert_full(Node::Both(operator, self.root(), moved[other.root()])).0;
        Self::new(nodes.into_iter().take(root + 1).collect())
    }

    pub fn holds(&self, text: &str, tag: &str) -> bool {
        let mut truths: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            truths.push(match node {
                Node::Lengths(lengths) => lengths.contains(&(text.chars().count() as i64).into()),
                Node::Text(pattern) => pattern.matches(text),
                Node::Tag(pattern) => pattern.matches(tag),
                Node::Not(inner) => !truths[*inner],
                Node::Both(operator, left, right) => operator.apply(truths[*left], truths[*right]),
            });
        }
        truths[self.root()]
    }

    /// The lengths that satisfy the formula, given which of its patterns match the text and which the tag.
    fn lengths_given(&self, of_text: &[usize], of_tag: &[usize], budget: &mut Budget) -> Option<Line> {
        let mut lines = Vec::<Line>::with_capacity(self.nodes.len());
        let mut texts = 0..;
        let mut tags = 0..;
        for node in &self.nodes {
            let line = match node {
                Node::Lengths(lengths) => lengths.clone(),
                Node::Text(_) => Line::constant(of_text.binary_search(&texts.next()?).is_ok()),
                Node::Tag(_) => Line::constant(of_tag.binary_search(&tags.next()?).is_ok()),
                Node::Not(inner) => lines[*inner].not(),
                Node::Both(operator, left, right) => lines[*left].combine(*operator, &lines[*right]),
            };
            budget.spend(1 + line.cut_count())?;
            lines.push(line);
        }
        Some(lines.swap_remove(self.root()))
    }

    fn cases(&self) -> Option<&[Case]> {
        self.cases.get_or_init(|| self.find_cases()).as_deref()
    }

    fn find_cases(&self) -> Option<Vec<Case>> {
        let mut patterns = Vec::new();
        let mut ranges = Vec::new();
        for node in &self.nodes {
            match node {
                Node::Text(pattern) => patterns.push(pattern),
                Node::Tag(range) => ranges.push(range),
                _ => {}
            }
        }
        let automaton = Pattern::joint_automaton(&patterns)?;
        let budget = &mut Budget(limits::AUTOMATON_WORK);
        let case = |(tag, of_tag): (String, Vec<usize>)| {
            let lengths = automaton.outcomes.iter().map(|of_text| self.lengths_given(of_text, &of_tag, budget));
            let lengths: Vec<_> = lengths.collect::<Option<_>>()?;
            Some(Case { tag, texts: Language::new(Arc::clone(&automaton), &lengths, budget)? })
        };
        kinds_of_tag(&ranges)?.into_iter().map(case).collect()
    }

    /// The number of values in a space, or `limit` if that is less.
    pub fn count(&self, space: Space, limit: u128) -> Option<u128> {
        if space != Space::Tagged {
            return self.cases()?.first()?.texts.count(limit);
        }
        let mut none = Some(0);
        for case in self.cases()? {
            match case.texts.count(1) {
                Some(0) => {}
                Some(_) => return Some(limit),
                None => none = None,
            }
        }
        none
    }

    pub fn sample(&self, space: Space, limit: usize) -> Vec<Value> {
        let mut cases = self.cases().unwrap_or_default().iter();
        if space != Space::Tagged {
            let value = if space == Space::Uri { Value::Uri } else { Value::String };
            return cases.flat_map(|case| case.texts.sample(limit)).map(|text| value(text.into())).collect();
        }
        let Some((text, tag)) = cases.find_map(|case| Some((case.texts.sample(1).pop()?, &case.tag))) else {
            return Vec::new();
        };
        let text: Arc<str> = text.into();
        let variants = (0..limit + self.nodes.len()).map(|number| format!("{tag}-v{number:07}"));
        let mut budget = Budget(limits::SAMPLE_WORK);
        let tags =
            [tag.clone()].into_iter().chain(variants).take_while(|tag| budget.spend(text.len() + tag.len()).is_some());
        tags.filter(|tag| self.holds(&text, tag))
            .take(limit)
            .map(|tag| Value::Tagged(Arc::clone(&text), tag.into()))
            .collect()
    }
}

/// Each set of ranges that some tag matches exactly, with such a tag.
fn kinds_of_tag(ranges: &[&Pattern]) -> Option<Vec<(String, Vec<usize>)>> {
    const USUAL: &str = "en";
    if ranges.is_empty() {
        return Some(vec![(USUAL.into(), Vec::new())]);
    }
    let shape = Pattern::of_tags()?;
    let automaton = Pattern::joint_automaton(&[ranges, &[&shape]].concat())?;
    let mut tags = automaton.witnesses();
    // A shortest tag may be a single letter, which BCP 47 does not allow.
    for tag in ["und", USUAL] {
        tags[automaton.outcome(tag)] = tag.into();
    }
    let kinds = tags.into_iter().zip(automaton.outcomes.iter().cloned());
    Some(kinds.filter(|(_, matched)| matched.last() == Some(&ranges.len())).collect())
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes.fmt(formatter)
    }
}
