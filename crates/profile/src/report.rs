//! The result of a check, and how it is gathered.

use surnia_owl::{Node, Tag};

use crate::flaw::{Flaw, Severity};

/// A fragment of OWL 2. Each of the first three is a part of the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Profile {
    /// OWL 2 EL
    El,
    /// OWL 2 QL
    Ql,
    /// OWL 2 RL
    Rl,
    /// OWL 2 DL
    Dl,
}

impl Profile {
    /// All four.
    pub const ALL: [Self; 4] = [Self::El, Self::Ql, Self::Rl, Self::Dl];

    /// Its two letters.
    pub fn name(self) -> &'static str {
        ["EL", "QL", "RL", "DL"][self as usize]
    }
}

/// Something that keeps an ontology out of a profile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The profile. A violation of DL keeps the ontology out of the other three as well.
    pub profile: Profile,
    /// The constructor and the arguments of the axiom, or `None` for the header.
    pub axiom: Option<(Tag, Vec<Node>)>,
    /// The part that is at fault, which may be in an annotation of the axiom, or `None` for the whole.
    pub culprit: Option<Node>,
    /// What is wrong.
    pub reason: &'static str,
    /// Whether it cannot change what the logical axioms entail or what the profile's calculus needs.
    pub is_formal: bool,
}

/// The profiles and the logic of an ontology.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The first violations of each profile, in the order of [`Profile::ALL`] and with the formal ones last. One of
    /// DL is listed once, under [`Profile::Dl`].
    pub violations: Vec<Violation>,
    /// The description logic that the logical axioms use, such as `ALC`, `SHOIN(D)` or `EL++`.
    pub logic: String,
    /// By profile, and then by [`Severity`].
    counts: [[u64; 4]; 4],
    /// The SWRL rules, each of which is a violation of DL.
    pub(crate) swrl_rules: u64,
    /// Whether an axiom depends on what an unknown datatype means.
    pub(crate) depends_on_unknowns: bool,
}

impl Report {
    /// Whether the ontology is in a profile, strictly.
    pub fn is_in(&self, profile: Profile) -> bool {
        self.count(profile) == 0 && self.count(Profile::Dl) == 0
    }

    /// Whether the ontology is in a profile, formal violations aside.
    pub fn is_logically_in(&self, profile: Profile) -> bool {
        [profile, Profile::Dl].into_iter().all(|profile| self.count(profile) == self.count_formal(profile))
    }

    /// Whether the axioms, SWRL rules aside, keep the restrictions of OWL 2 DL that the engines rely on. Declarations,
    /// annotations, datatypes, literals, punning and the positions of anonymous individuals are no obstacle: an engine
    /// reads them, or reports a gap.
    pub fn engines_apply(&self) -> bool {
        self.count_logical(Profile::Dl) == self.swrl_rules
            && self.counts[Profile::Dl as usize][Severity::Global as usize] == 0
    }

    /// Whether the axioms are in OWL 2 EL, with the tolerance of [`engines_apply`](Self::engines_apply).
    pub fn el_applies(&self) -> bool {
        self.engines_apply() && self.count_logical(Profile::El) == 0
    }

    /// Whether the built-in rules find every clash, and every type, property value and equality of the individuals,
    /// SWRL rules aside.
    ///
    /// That is Theorem PR1 of "OWL 2 Profiles", with the rules that it lacks. Its proof needs of a literal only that
    /// its value can be compared and tested, so it holds for every known datatype and for ill-typed literals. Nor
    /// does it need simple properties or regular chains: the closure is a model of such axioms as of any others.
    pub fn rules_are_complete(&self) -> bool {
        self.count_logical(Profile::Dl) == self.swrl_rules
            && self.count_logical(Profile::Rl) == 0
            && !self.depends_on_unknowns
    }

    fn count_logical(&self, profile: Profile) -> u64 {
        self.counts[profile as usize][Severity::Logical as usize]
    }

    /// The number of violations under a profile, listed or not. Those of DL count only under [`Profile::Dl`].
    pub fn count(&self, profile: Profile) -> u64 {
        self.counts[profile as usize].iter().sum()
    }

    /// How many of [`Self::count`] are formal.
    pub fn count_formal(&self, profile: Profile) -> u64 {
        self.counts[profile as usize][Severity::Formal as usize]
    }
}

/// The constructor and the arguments of an axiom, or `None` for the header.
pub(crate) type Site<'a> = Option<(Tag, &'a [Node])>;

/// The violations so far. Formal ones are kept apart, so that a flood of them hides no other.
pub(crate) struct Findings {
    most_listed: usize,
    listed: [[Vec<Violation>; 2]; 4],
    counts: [[u64; 4]; 4],
}

impl Findings {
    pub fn new(most_listed: usize) -> Self {
        Self { most_listed, listed: Default::default(), counts: Default::default() }
    }

    /// Whether a flaw like this would be listed.
    pub fn has_room(&self, profile: Profile, flaw: Flaw) -> bool {
        self.listed[profile as usize][usize::from(flaw.is_formal())].len() < self.most_listed
    }

    pub fn add(&mut self, profile: Profile, flaw: Flaw, site: Site<'_>) {
        self.add_unlisted(profile, flaw, 1);
        if self.has_room(profile, flaw) {
            let is_formal = flaw.is_formal();
            let axiom = site.map(|(tag, arguments)| (tag, arguments.to_vec()));
            let violation = Violation { profile, axiom, culprit: flaw.culprit, reason: flaw.reason, is_formal };
            self.listed[profile as usize][usize::from(is_formal)].push(violation);
        }
    }

    pub fn add_unlisted(&mut self, profile: Profile, flaw: Flaw, count: u64) {
        self.counts[profile as usize][flaw.severity as usize] += count;
    }

    pub fn into_report(self, logic: String) -> Report {
        let first = |both: [Vec<Violation>; 2]| both.into_iter().flatten().take(self.most_listed);
        let violations = self.listed.into_iter().flat_map(first).collect();
        Report { violations, logic, counts: self.counts, swrl_rules: 0, depends_on_unknowns: false }
    }
}
