//! Why a result may be incomplete.

use crate::Node;

/// The kind of reason why a result may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum GapKind {
    /// An imported ontology is missing.
    MissingImport,
    /// A reader passed over some content.
    Unread,
    /// Triples that may mean something map to no axiom.
    Unmapped,
    /// An axiom was skipped, because its RDF list is broken.
    BrokenList,
    /// An axiom or a SWRL rule was not used in full.
    Axiom,
    /// The rules could not compare some literals.
    Literals,
    /// Only the OWL 2 RL rules saw the assertions, and they are not complete for this ontology.
    RulesOnly,
    /// Only the rules saw the assertions, because those are too many for the tableau.
    TooManyAssertions,
    /// Subclasses and subproperties may be missing. The facts about individuals are not in doubt.
    Hierarchies,
    /// `owl:differentFrom` triples may be missing.
    Differences,
    /// Your own rules were stopped or held back, or they read an incomplete result.
    UserRules,
    /// The search was given up, and left questions open.
    GivenUp,
    /// A part of the question could not be asked, or not be answered in full.
    Question,
    /// The syntax of the output cannot hold all of the result.
    LeftOut,
    /// A store names a kind that this release does not know.
    Other,
}

impl GapKind {
    const CODES: [(Self, &str); 15] = [
        (Self::MissingImport, "missing-import"),
        (Self::Unread, "unread"),
        (Self::Unmapped, "unmapped"),
        (Self::BrokenList, "broken-list"),
        (Self::Axiom, "axiom"),
        (Self::Literals, "literals"),
        (Self::RulesOnly, "rules-only"),
        (Self::TooManyAssertions, "too-many-assertions"),
        (Self::Hierarchies, "hierarchies"),
        (Self::Differences, "differences"),
        (Self::UserRules, "user-rules"),
        (Self::GivenUp, "given-up"),
        (Self::Question, "question"),
        (Self::LeftOut, "left-out"),
        (Self::Other, "other"),
    ];

    /// Its name in a report and in a store, such as `missing-import`. It stays the same in later releases.
    pub fn code(self) -> &'static str {
        Self::CODES.iter().find(|(kind, _)| *kind == self).expect("each kind has a code").1
    }

    /// The kind with this [code](Self::code).
    pub fn from_code(code: &str) -> Option<Self> {
        Self::CODES.iter().find(|(_, known)| *known == code).map(|(kind, _)| *kind)
    }

    /// Whether an inconsistency may have been missed for this reason.
    pub fn may_hide_a_clash(self) -> bool {
        !matches!(self, Self::Hierarchies | Self::Differences | Self::Question | Self::LeftOut)
    }
}

/// Something that an engine could not take into account in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gap {
    /// What programs tell gaps apart by.
    pub kind: GapKind,
    /// What is the matter, for people.
    pub reason: &'static str,
    /// The axiom or the expression, if one is the cause.
    pub node: Option<Node>,
}

impl Gap {
    /// A gap that no one axiom is the cause of.
    pub const fn new(kind: GapKind, reason: &'static str) -> Self {
        Self { kind, reason, node: None }
    }

    /// An axiom that was not used in full, if it is known which.
    pub const fn of_axiom(node: Option<Node>, reason: &'static str) -> Self {
        Self { kind: GapKind::Axiom, reason, node }
    }
}

/// The gap of an answer with open questions.
pub const GIVEN_UP: Gap = Gap::new(GapKind::GivenUp, "the search was given up, and left questions open");
