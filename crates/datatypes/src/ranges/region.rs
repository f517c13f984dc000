//! The sets that datatypes and facets describe: one part of each space.

use std::sync::Arc;

use crate::datum::Value;
use crate::limits;
use crate::ranges::line::{Line, Operator};
use crate::ranges::space::{self, Space};
use crate::ranges::text::Formula;
use crate::ranges::{Datum, members, size};

/// A subset of one space.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    /// The values whose positions are on the line.
    Line(Line),
    /// Only for the spaces of strings and URIs.
    Formula(Arc<Formula>),
}

impl From<Formula> for Part {
    fn from(formula: Formula) -> Self {
        Self::Formula(Arc::new(formula))
    }
}

impl Part {
    pub fn constant(full: bool) -> Self {
        Self::Line(Line::constant(full))
    }

    fn as_constant(&self) -> Option<bool> {
        if let Self::Line(line) = self { line.as_constant() } else { None }
    }

    fn to_formula(&self) -> Arc<Formula> {
        match self {
            Self::Line(line) => Arc::new(Formula::lengths(line.clone())),
            Self::Formula(formula) => Arc::clone(formula),
        }
    }

    fn not(&self) -> Self {
        match self {
            Self::Line(line) => Self::Line(line.not()),
            Self::Formula(formula) => formula.not().into(),
        }
    }

    fn combine(&self, operator: Operator, other: &Self) -> Self {
        for (one, another) in [(self, other), (other, self)] {
            if let Some(full) = one.as_constant() {
                return if full == operator.neutral() { another.clone() } else { one.clone() };
            }
        }
        match (self, other) {
            _ if self == other => self.clone(),
            (Self::Line(left), Self::Line(right)) => Self::Line(left.combine(operator, right)),
            _ => self.to_formula().combine(operator, &other.to_formula()).into(),
        }
    }

    fn contains(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Line(line), _) => line.as_constant().unwrap_or_else(|| line.contains(&space::position(value))),
            (Self::Formula(formula), Value::String(text) | Value::Uri(text)) => formula.holds(text, ""),
            (Self::Formula(formula), Value::Tagged(text, tag)) => formula.holds(text, tag),
            (Self::Formula(_), _) => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    /// Whether it holds the spaces that `parts` leaves out, and the values of no known datatype.
    rest: bool,
    /// Sorted by space. None is the constant `rest`.
    parts: Arc<[(Space, Part)]>,
}

impl Region {
    /// The whole data domain, or nothing.
    pub fn constant(full: bool) -> Self {
        Self { rest: full, parts: Arc::default() }
    }

    /// The union of parts of different spaces.
    pub fn of(parts: impl IntoIterator<Item = (Space, Part)>) -> Self {
        Self::new(false, parts)
    }

    fn new(rest: bool, parts: impl IntoIterator<Item = (Space, Part)>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().filter(|(_, part)| part.as_constant() != Some(rest)).collect();
        parts.sort_by_key(|(space, _)| *space);
        Self { rest, parts: parts.into() }
    }

    /// A region that is not plainly constant may still be empty.
    pub fn as_constant(&self) -> Option<bool> {
        self.parts.is_empty().then_some(self.rest)
    }

    /// The spaces that are treated differently from the rest.
    pub fn spaces(&self) -> impl Iterator<Item = Space> {
        self.parts.iter().map(|(space, _)| *space)
    }

    fn listed(&self, space: Space) -> Option<&Part> {
        self.parts.iter().find(|(listed, _)| *listed == space).map(|(_, part)| part)
    }

    fn part(&self, space: Space) -> Part {
        self.listed(space).cloned().unwrap_or_else(|| Part::constant(self.rest))
    }

    pub fn not(&self) -> Self {
        Self { rest: !self.rest, parts: self.parts.iter().map(|(space, part)| (*space, part.not())).collect() }
    }

    pub fn combine(&self, operator: Operator, other: &Self) -> Self {
        for (one, another) in [(self, other), (other, self)] {
            if let Some(full) = one.as_constant() {
                return if full == operator.neutral() { another.clone() } else { one.clone() };
            }
        }
        let spaces = self.spaces().chain(other.spaces().filter(|&space| self.listed(space).is_none()));
        let parts = spaces.map(|space| (space, self.part(space).combine(operator, &other.part(space))));
        Self::new(operator.apply(self.rest, other.rest), parts)
    }

    pub fn contains(&self, Datum(value): &Datum) -> bool {
        self.as_constant()
            .unwrap_or_else(|| self.listed(Space::of(value)).map_or(self.rest, |part| part.contains(value)))
    }

    /// The size, or `limit` if that is less. `None` if that depends on a part that cannot be counted.
    pub fn count(&self, limit: u128) -> Option<u128> {
        if self.rest {
            return Some(limit);
        }
        // Lines come first, since they may make an automaton needless.
        let mut total = 0_u128;
        for (space, part) in self.parts.iter() {
            if let Part::Line(line) = part
                && total < limit
            {
                total += size::of_line(*space, line).min(limit - total);
            }
        }
        let mut is_exact = true;
        for (space, part) in self.parts.iter() {
            if let Part::Formula(formula) = part
                && total < limit
            {
                let count = formula.count(*space, limit - total);
                is_exact &= count.is_some();
                total += count.unwrap_or(0);
            }
        }
        (is_exact || total == limit).then_some(total)
    }

    pub fn sample(&self, limit: usize) -> Vec<Datum> {
        let limit = limit.min(limits::SAMPLE_SIZE);
        let spaces: Vec<_> = if self.rest { Space::all().collect() } else { self.spaces().collect() };
        let mut sample = Vec::new();
        for space in spaces {
            let part = self.part(space);
            let wanted = limit - sample.len();
            match (space, &part) {
                _ if wanted == 0 => break,
                (Space::String | Space::Tagged | Space::Uri, _) | (_, Part::Formula(_)) => {
                    sample.extend(part.to_formula().sample(space, wanted).into_iter().map(Datum));
                }
                (_, Part::Line(line)) => sample.extend(members::of_line(space, line).take(wanted).map(Datum)),
            }
        }
        sample
    }
}
