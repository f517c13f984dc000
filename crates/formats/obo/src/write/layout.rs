//! The order and the comments of a release, which are those of the OWL API, so that its diffs stay small.

use hashbrown::HashMap;

use super::Clauses;

const HEADER: &str = "format-version data-version date saved-by auto-generated-by subsetdef synonymtypedef \
    default-namespace namespace-id-rule idspace treat-xrefs-as-equivalent treat-xrefs-as-genus-differentia \
    treat-xrefs-as-relationship treat-xrefs-as-is_a remark import ontology property_value owl-axioms";
const TERM: &str = "id is_anonymous name namespace alt_id def comment subset synonym xref builtin is_a intersection_of \
    union_of equivalent_to disjoint_from relationship property_value is_obsolete replaced_by consider created_by \
    creation_date";
const TYPEDEF: &str = "id is_anonymous name namespace alt_id def comment subset synonym xref property_value domain range \
    builtin holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_transitive is_functional \
    is_inverse_functional is_a intersection_of union_of equivalent_to disjoint_from inverse_of transitive_over \
    equivalent_to_chain disjoint_over relationship is_obsolete replaced_by consider created_by creation_date \
    expand_assertion_to expand_expression_to is_metadata_tag is_class_level";

/// The tags whose ids get their names as a comment.
const COMMENTED: &str =
    "is_a relationship disjoint_from intersection_of union_of equivalent_to domain range inverse_of transitive_over";

/// The tags that may stand only once in a part.
const SINGLE: &str = "format-version date default-namespace saved-by auto-generated-by name def comment domain range \
    is_anonymous is_anti_symmetric is_cyclic is_reflexive is_symmetric is_transitive is_functional \
    is_inverse_functional is_obsolete is_metadata_tag is_class_level created_by creation_date";

/// A part of a document.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Header,
    Term,
    Typedef,
}

pub(super) struct Layout {
    ranks: [HashMap<&'static str, usize>; 3],
    /// The name for each id.
    names: HashMap<String, String>,
}

impl Layout {
    pub fn new(names: HashMap<String, String>) -> Self {
        Self { ranks: [HEADER, TERM, TYPEDEF].map(|order| order.split(' ').zip(0..).collect()), names }
    }

    /// Sorts the clauses of a part, drops repeats, writes tabs as they are, and adds the comments.
    pub fn arrange(&self, part: Part, clauses: &mut Clauses) {
        let ranks = &self.ranks[part as usize];
        clauses.sort_by_cached_key(|(tag, text)| {
            let values = values(tag, text);
            let genus_first = if *tag == "intersection_of" { values.len() } else { 0 };
            let values = Vec::from_iter(values.into_iter().take(2).map(|value| (value.to_lowercase(), value)));
            (ranks.get(tag).copied().unwrap_or(usize::MAX), *tag, genus_first, values, text.clone())
        });
        clauses.dedup();
        let has_name = clauses.iter().any(|&(tag, _)| tag == "name");
        for (tag, text) in clauses {
            if text.contains("\\t") {
                *text = Vec::from_iter(text.split("\\\\").map(|part| part.replace("\\t", "\t"))).join("\\\\");
            }
            if *tag == "id" && !has_name || COMMENTED.split(' ').any(|commented| commented == *tag) {
                let ids = values(tag, text);
                // A relation's id that is a word says enough.
                let is_opaque =
                    |id: &str| id.split_once(':').is_some_and(|it| it.1.bytes().all(|b| b.is_ascii_digit()));
                let wanted = ids.iter().zip(1..).filter(|(id, place)| *place == ids.len() || is_opaque(id));
                let names = Vec::from_iter(wanted.filter_map(|(id, _)| Some(&**self.names.get(id)?))).join(" ");
                if !names.is_empty() {
                    text.push_str(" ! ");
                    text.extend(names.trim().chars().map(|char| if char.is_control() { ' ' } else { char }));
                }
            }
        }
    }
}

/// A tag that stands twice among sorted clauses, and may not.
pub(super) fn repeated(clauses: &Clauses) -> Option<&'static str> {
    let twice = clauses.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0);
    twice.into_iter().find(|&tag| SINGLE.split(' ').any(|single| single == tag))
}

/// The words and the quoted strings of a clause, up to its xrefs or qualifiers, and without their escapes.
fn values(tag: &str, text: &str) -> Vec<String> {
    let is_prose = matches!(tag, "name" | "comment" | "remark" | "created_by");
    let (mut values, mut value, mut is_quoted, mut chars) = (Vec::new(), String::new(), false, text.chars());
    while let Some(char) = chars.next() {
        match char {
            '\\' => value.extend(chars.next()),
            '"' if !is_prose => is_quoted = !is_quoted,
            '{' | '[' if value.is_empty() && !is_quoted && !is_prose => break,
            ' ' if !is_quoted && !is_prose => values.push(std::mem::take(&mut value)),
            _ => value.push(char),
        }
    }
    values.extend(Some(value).filter(|value| !value.is_empty()));
    values
}
