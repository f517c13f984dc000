//! Class expressions and data ranges in negation normal form, each stored once, with lexical simplification.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::concept::{Concept, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

pub const TRUE: Id = Id(0);
pub const FALSE: Id = Id(1);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Literal(Concept),
    And(Box<[Id]>),
    Or(Box<[Id]>),
    /// The count is at least one.
    AtLeast(u64, Role, Id),
    /// The count is at least one.
    AtMost(u64, Role, Id),
    All(Role, Id),
    Loop(Role),
    NoLoop(Role),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Junction {
    And,
    Or,
}

pub struct Expressions {
    all: IndexSet<Expression, RandomState>,
    negations: HashMap<Id, Id>,
}

impl Default for Expressions {
    fn default() -> Self {
        let all = [Concept::TOP, Concept::BOTTOM].map(Expression::Literal).into_iter().collect();
        Self { all, negations: HashMap::default() }
    }
}

impl Expressions {
    pub fn get(&self, id: Id) -> &Expression {
        &self.all[id.0 as usize]
    }

    pub fn make(&mut self, expression: Expression) -> Id {
        Id(self.all.insert_full(expression).0 as u32)
    }

    pub fn literal(&mut self, concept: Concept) -> Id {
        self.make(Expression::Literal(concept))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Id>) -> Id {
        self.junction(Junction::And, parts)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Id>) -> Id {
        self.junction(Junction::Or, parts)
    }

    fn junction(&mut self, junction: Junction, parts: impl IntoIterator<Item = Id>) -> Id {
        let (neutral, decisive) = match junction {
            Junction::And => (TRUE, FALSE),
            Junction::Or => (FALSE, TRUE),
        };
        let mut flat = Vec::new();
        for part in parts {
            match (self.get(part), junction) {
                (Expression::And(inner), Junction::And) | (Expression::Or(inner), Junction::Or) => {
                    flat.extend_from_slice(inner);
                }
                _ if part == neutral => {}
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let has_complement =
            |part: &Id| self.negations.get(part).is_some_and(|other| flat.binary_search(other).is_ok());
        match flat[..] {
            _ if flat.iter().any(|part| *part == decisive || has_complement(part)) => decisive,
            [] => neutral,
            [only] => only,
            _ if junction == Junction::And => self.make(Expression::And(flat.into())),
            _ => self.make(Expression::Or(flat.into())),
        }
    }

    pub fn at_least(&mut self, count: u64, role: Role, filler: Id) -> Id {
        match (count, filler) {
            (0, _) => TRUE,
            (_, FALSE) => FALSE,
            _ => self.make(Expression::AtLeast(count, role, filler)),
        }
    }

    pub fn at_most(&mut self, count: u64, role: Role, filler: Id) -> Id {
        match (count, filler) {
            (_, FALSE) => TRUE,
            (0, _) => {
                let other = self.not(filler);
                self.all(role, other)
            }
            _ => self.make(Expression::AtMost(count, role, filler)),
        }
    }

    pub fn all(&mut self, role: Role, filler: Id) -> Id {
        if filler == TRUE { TRUE } else { self.make(Expression::All(role, filler)) }
    }

    /// The negation, if it has been made.
    pub fn known_negation(&self, id: Id) -> Option<Id> {
        self.negations.get(&id).copied()
    }

    pub fn not(&mut self, id: Id) -> Id {
        if let Some(known) = self.known_negation(id) {
            return known;
        }
        let negation = match self.get(id).clone() {
            Expression::Literal(concept) => self.literal(!concept),
            Expression::And(parts) => {
                let parts: Vec<Id> = parts.iter().map(|&part| self.not(part)).collect();
                self.or(parts)
            }
            Expression::Or(parts) => {
                let parts: Vec<Id> = parts.iter().map(|&part| self.not(part)).collect();
                self.and(parts)
            }
            Expression::AtLeast(count, role, filler) => self.at_most(count - 1, role, filler),
            Expression::AtMost(count, role, filler) => self.at_least(count + 1, role, filler),
            Expression::All(role, filler) => {
                let other = self.not(filler);
                self.at_least(1, role, other)
            }
            Expression::Loop(role) => self.make(Expression::NoLoop(role)),
            Expression::NoLoop(role) => self.make(Expression::Loop(role)),
        };
        self.negations.insert(id, negation);
        self.negations.entry(negation).or_insert(id);
        negation
    }
}
