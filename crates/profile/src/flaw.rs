//! What is wrong with a part of an axiom, before it is known which axiom that is.

use surnia_owl::{Node, Tag};

use crate::Profile;

/// What a violation means for reasoning, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    /// It cannot change what the logical axioms entail or what the profile's calculus needs.
    Formal,
    /// The engines have a reading for it, as for a datatype outside the profile or a name with two roles.
    Tolerated,
    /// It breaks a restriction on the hierarchy of properties, which the rules do not need.
    Global,
    /// The profile's calculus may miss something.
    Logical,
}

/// A violation without its profile and its axiom.
#[derive(Clone, Copy)]
pub(crate) struct Flaw {
    pub culprit: Option<Node>,
    pub reason: &'static str,
    pub severity: Severity,
}

impl Flaw {
    pub fn new(culprit: impl Into<Option<Node>>, reason: &'static str) -> Self {
        Self { culprit: culprit.into(), reason, severity: Severity::Logical }
    }

    pub fn tolerated(culprit: Node, reason: &'static str) -> Self {
        Self { severity: Severity::Tolerated, ..Self::new(culprit, reason) }
    }

    pub fn global(culprit: Node, reason: &'static str) -> Self {
        Self { severity: Severity::Global, ..Self::new(culprit, reason) }
    }

    pub fn formal(culprit: Node, reason: &'static str) -> Self {
        Self::new(culprit, reason).into_formal()
    }

    pub fn into_formal(self) -> Self {
        Self { severity: Severity::Formal, ..self }
    }

    pub fn is_formal(self) -> bool {
        self.severity == Severity::Formal
    }

    /// The one to report: the first, unless the second is more severe.
    pub fn worse(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let severity = |flaw: Option<Self>| flaw.map(|flaw| flaw.severity);
        if severity(second) > severity(first) { second } else { first }
    }
}

/// The worst flaw for each profile.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flaws([Option<Flaw>; 4]);

impl Flaws {
    pub fn add(&mut self, profile: Profile, flaw: impl Into<Option<Flaw>>) {
        self.0[profile as usize] = Flaw::worse(self.0[profile as usize], flaw.into());
    }

    pub fn iter(&self) -> impl Iterator<Item = (Profile, Flaw)> {
        Profile::ALL.into_iter().filter_map(|profile| Some((profile, self.0[profile as usize]?)))
    }
}

/// Whether to remember a node's flaws. A small, flat node is quicker to check again than to look up. Remembering all
/// others keeps the work linear however much the axioms share.
pub(crate) fn is_worth_remembering(tag: Tag, arguments: &[Node]) -> bool {
    let is_nested = |argument: &Node| !argument.tag().is_leaf() && *argument != Node::UNANNOTATED;
    arguments.len() > 8 || tag != Tag::Annotations && arguments.iter().any(is_nested)
}
