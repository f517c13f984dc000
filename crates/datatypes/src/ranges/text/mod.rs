//! Sets of strings that patterns and language ranges describe.

mod alphabet;
mod automaton;
mod chars;
mod formula;
mod language;
mod nfa;
mod pattern;
mod syntax;

pub(crate) use formula::Formula;
pub(crate) use pattern::Pattern;
