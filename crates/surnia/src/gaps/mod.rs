//! Why a result may be incomplete.

mod released;
mod render;

use std::fmt;

pub(crate) use render::*;
use surnia_store::RecordedGap;

use crate::GapKind;

/// A reason why a result may be incomplete. It displays as its text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// What programs tell gaps apart by.
    pub kind: GapKind,
    /// What is the matter, for people. A later release may reword it.
    pub text: String,
}

impl Gap {
    /// A gap of a kind, in some words.
    pub fn new(kind: GapKind, text: impl Into<String>) -> Self {
        Self { kind, text: text.into() }
    }

    /// Whether it comes from the choice of engines and kinds, and so is no warning about the input.
    pub(crate) fn is_routine(&self) -> bool {
        use GapKind::*;
        matches!(self.kind, RulesOnly | TooManyAssertions | Hierarchies | Differences)
    }

    pub(crate) fn of_record(RecordedGap { text, code }: &RecordedGap) -> Self {
        let kind = match code {
            Some(code) => GapKind::from_code(code).unwrap_or(GapKind::Other),
            None => released::kind_of(text),
        };
        Self::new(kind, text)
    }

    pub(crate) fn recorded(&self) -> RecordedGap {
        RecordedGap { text: self.text.clone(), code: Some(self.kind.code().to_owned()) }
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
