//! The gaps in a store of release 0.1.0, which has only their sentences. Nothing else tells gaps apart by their text.

use crate::GapKind;

/// A part of each sentence that the release could write, with its kind. The first that fits counts.
const PHRASES: [(&str, GapKind); 16] = [
    ("an axiom was skipped: ", GapKind::BrokenList),
    ("the import <", GapKind::MissingImport),
    (" not used in full: ", GapKind::Axiom),
    ("the SWRL rules were applied to all that is entailed", GapKind::Axiom),
    ("only the OWL 2 RL rules were applied", GapKind::RulesOnly),
    ("the triples are not an ontology in OWL 2 DL", GapKind::RulesOnly),
    ("has over 5 million assertions", GapKind::TooManyAssertions),
    ("has nominals and over 5 million assertions", GapKind::Hierarchies),
    ("the rules can miss subclasses", GapKind::Hierarchies),
    ("the rules can miss owl:differentFrom", GapKind::Differences),
    ("the rules equate literals", GapKind::Literals),
    ("between too many literals to pair", GapKind::Literals),
    ("the search was given up", GapKind::GivenUp),
    ("rules that negate or aggregate", GapKind::UserRules),
    ("the rules were given up", GapKind::UserRules),
    ("bound it with a comparison", GapKind::UserRules),
];

/// Each reader had its own words for what it passed over, so any other sentence is taken for such a gap.
pub(super) fn kind_of(sentence: &str) -> GapKind {
    PHRASES.iter().find(|(phrase, _)| sentence.contains(phrase)).map_or(GapKind::Unread, |(_, kind)| *kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn released_sentences_have_their_kinds() {
        for (sentence, kind) in [
            ("an axiom was skipped: the owl:unionOf list of <e:C> is cyclic", GapKind::BrokenList),
            ("the import <urn:other> is missing", GapKind::MissingImport),
            ("`r Characteristics: Functional` was not used in full: a property must be simple", GapKind::Axiom),
            ("only the OWL 2 RL rules were applied, so other entailments may be missing", GapKind::RulesOnly),
            ("the rules can miss subclasses and subproperties, even in OWL 2 RL", GapKind::Hierarchies),
            ("the rules can miss owl:differentFrom, even in OWL 2 RL", GapKind::Differences),
            ("a.obo:7: a tag is not known, and was left out: is-a", GapKind::Unread),
        ] {
            assert_eq!(kind_of(sentence), kind, "{sentence}");
        }
    }
}
