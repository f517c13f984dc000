//! The order of stanzas and clauses, and the names that follow ids as comments. They are those of the OWL API.

use std::io::{self, Write};

use hashbrown::HashMap;
use surnia_owl::Tag;

use super::clause::{Clause, Fit, unquoted};

const HEADER: &str = "format-version data-version date saved-by auto-generated-by subsetdef synonymtypedef \
    default-namespace namespace-id-rule idspace treat-xrefs-as-equivalent treat-xrefs-as-genus-differentia \
    treat-xrefs-as-relationship treat-xrefs-as-is_a remark import ontology property_value owl-axioms";
const TERM: &str = "is_anonymous name namespace alt_id def comment subset synonym xref builtin is_a intersection_of \
    union_of equivalent_to disjoint_from relationship property_value is_obsolete replaced_by consider created_by \
    creation_date";
const TYPEDEF: &str = "is_anonymous name namespace alt_id def comment subset synonym xref property_value domain range \
    builtin holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_transitive is_functional \
    is_inverse_functional is_a intersection_of union_of equivalent_to disjoint_from inverse_of transitive_over \
    equivalent_to_chain disjoint_over relationship is_obsolete replaced_by consider created_by creation_date \
    expand_assertion_to expand_expression_to is_metadata_tag is_class_level";

/// The tags whose ids get their names as a comment.
const COMMENTED: [&str; 12] = [
    "is_a",
    "relationship",
    "disjoint_from",
    "intersection_of",
    "union_of",
    "equivalent_to",
    "domain",
    "range",
    "inverse_of",
    "transitive_over",
    "equivalent_to_chain",
    "disjoint_over",
];

/// The tags that may stand only once in a frame.
const SINGLE: &str = "format-version date default-namespace saved-by auto-generated-by name def comment domain range \
    is_anonymous is_anti_symmetric is_cyclic is_reflexive is_symmetric is_transitive is_functional \
    is_inverse_functional is_obsolete is_metadata_tag is_class_level created_by creation_date";

/// The clauses of the stanzas, by id.
#[derive(Default)]
pub(super) struct Stanzas<'a> {
    terms: HashMap<String, Vec<Clause<'a>>>,
    typedefs: HashMap<String, Vec<Clause<'a>>>,
}

impl<'a> Stanzas<'a> {
    fn table(&mut self, kind: Tag) -> &mut HashMap<String, Vec<Clause<'a>>> {
        if kind == Tag::Class { &mut self.terms } else { &mut self.typedefs }
    }

    /// The stanza for an entity of a kind, which is made if need be.
    pub fn of(&mut self, kind: Tag, id: &str) -> &mut Vec<Clause<'a>> {
        self.table(kind).entry_ref(id).or_default()
    }

    pub fn existing(&mut self, kind: Tag, id: &str) -> Option<&mut Vec<Clause<'a>>> {
        self.table(kind).get_mut(id)
    }

    pub fn has(&self, kind: Tag, id: &str) -> bool {
        if kind == Tag::Class { self.terms.contains_key(id) } else { self.typedefs.contains_key(id) }
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.typedefs.is_empty()
    }

    /// The header and the stanzas in order, each with its clauses in order and without repeats.
    pub fn into_frames(self, header: Vec<Clause<'a>>) -> Vec<Frame<'a>> {
        let mut frames = vec![Frame { kind: FrameKind::Header, id: String::new(), clauses: header }];
        for (kind, table) in [(FrameKind::Term, self.terms), (FrameKind::Typedef, self.typedefs)] {
            frames.extend(table.into_iter().map(|(id, clauses)| Frame { kind, id, clauses }));
        }
        frames.sort_unstable_by(|a, b| (a.kind, &a.id).cmp(&(b.kind, &b.id)));
        let ranks = [HEADER, TERM, TYPEDEF].map(|order| HashMap::from_iter(order.split(' ').zip(0..)));
        for frame in &mut frames {
            frame.sort(&ranks[frame.kind as usize]);
        }
        frames
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FrameKind {
    Header,
    Term,
    Typedef,
}

/// The header or a stanza.
pub(super) struct Frame<'a> {
    pub kind: FrameKind,
    pub id: String,
    pub clauses: Vec<Clause<'a>>,
}

impl<'a> Frame<'a> {
    fn sort(&mut self, ranks: &HashMap<&str, usize>) {
        self.clauses.sort_by_cached_key(|clause| (ranks.get(clause.tag).copied().unwrap_or(usize::MAX), clause.tag));
        for run in self.clauses.chunk_by_mut(|a, b| a.tag == b.tag).filter(|run| run.len() > 1) {
            run.sort_by_cached_key(|clause| {
                let values = clause.values();
                let genus_first = if clause.tag == "intersection_of" { values.len() } else { 0 };
                let values = Vec::from_iter(values.into_iter().take(2).map(|value| (value.to_lowercase(), value)));
                (genus_first, values, clause.text.clone(), clause.fit)
            });
        }
        self.clauses.dedup_by(|a, b| (a.tag, &a.text) == (b.tag, &b.text));
    }

    /// The runs of clauses with a tag that may stand only once, and does not.
    fn repeats(&self) -> impl Iterator<Item = &[Clause<'a>]> {
        let runs = self.clauses.chunk_by(|a, b| a.tag == b.tag);
        runs.filter(|run| run.len() > 1 && SINGLE.split(' ').any(|single| single == run[0].tag))
    }

    pub fn repeated_tag(&self) -> Option<&'static str> {
        let tag = self.repeats().next()?[0].tag;
        SINGLE.split(' ').find(|&single| single == tag)
    }

    /// Drops the texts in other languages than English that would repeat such a tag.
    pub fn drop_translations(&mut self) {
        let best_of = |run: &[Clause<'a>]| run.iter().min_by_key(|clause| clause.fit).cloned();
        let kept: Vec<Clause<'a>> = self.repeats().filter_map(best_of).collect();
        for best in kept {
            self.clauses.retain(|it| it.tag != best.tag || it.fit != Fit::Foreign || it.text == best.text);
        }
    }

    /// Drops the namespace if it is the default one, and the only one.
    pub fn drop_namespace(&mut self, default: &str) {
        let is_namespace = |clause: &Clause<'_>| clause.tag == "namespace";
        if self.kind != FrameKind::Header && self.clauses.iter().filter(|it| is_namespace(it)).count() == 1 {
            self.clauses.retain(|it| !is_namespace(it) || it.text != default);
        }
    }

    /// Moves the xref with an id before the others.
    pub fn lead_with_xref(&mut self, id: &str) {
        let first = self.clauses.iter().position(|clause| clause.tag == "xref");
        let wanted = self.clauses.iter().position(|clause| clause.is_xref(id));
        if let (Some(first), Some(wanted)) = (first, wanted) {
            self.clauses[first..=wanted].rotate_right(1);
        }
    }

    pub fn name(&self) -> Option<String> {
        self.clauses.iter().find(|clause| clause.tag == "name")?.values().pop()
    }

    /// `names` has the name for each id.
    pub fn print(&self, names: &HashMap<String, String>, out: &mut impl Write) -> io::Result<()> {
        if self.kind != FrameKind::Header {
            let title = if self.kind == FrameKind::Term { "[Term]" } else { "[Typedef]" };
            write!(out, "{title}\nid: {}", unquoted(&self.id))?;
            let has_name = self.clauses.iter().any(|clause| clause.tag == "name");
            let comment = if has_name { None } else { names.get(&self.id) };
            end_line(comment.map_or("", String::as_str), out)?;
        }
        for clause in &self.clauses {
            write!(out, "{}: {}", clause.tag, clause.text)?;
            end_line(&comment(clause, names), out)?;
        }
        writeln!(out)
    }
}

/// The names of the ids in a clause. A relation's id that is a word says enough.
fn comment(clause: &Clause<'_>, names: &HashMap<String, String>) -> String {
    if !COMMENTED.contains(&clause.tag) {
        return String::new();
    }
    let ids = clause.values();
    let is_opaque = |id: &str| id.split_once(':').is_some_and(|(_, local)| local.bytes().all(|it| it.is_ascii_digit()));
    let wanted = ids.iter().zip(1..).filter(|(id, position)| *position == ids.len() || is_opaque(id));
    Vec::from_iter(wanted.filter_map(|(id, _)| names.get(id).map(String::as_str))).join(" ")
}

/// A backslash at the end of a comment could join the next line to it.
fn end_line(comment: &str, out: &mut impl Write) -> io::Result<()> {
    match comment.trim_start().trim_end_matches(|char: char| char.is_whitespace() || char == '\\') {
        "" => writeln!(out),
        comment => writeln!(out, " ! {}", comment.replace(['\n', '\r'], " ")),
    }
}
