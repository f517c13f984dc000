//! Checks the axioms in the integer tables by groups.
//!
//! The rows of one table whose terms have the same [`Kind`]s have the same flaws. So a group is counted, and only as
//! many of its rows are checked as there is room to list.

use rayon::prelude::*;
use surnia_owl::{AxiomRef, Node, Ontology, Tag};
use surnia_tables::{Graph, Pair, TermId, bitmap};

use crate::checker::Checker;
use crate::terms::{Kind, Terms};

const GROUPS: usize = Kind::COUNT * Kind::COUNT;
/// The rows that one thread counts at a time.
const CHUNK: usize = 1 << 16;

pub(crate) fn declarations(checker: &mut Checker<'_>, ontology: &Ontology) {
    for (kind, class) in Tag::ENTITIES {
        let Some(members) = ontology.declarations.classes.get(&class) else { continue };
        // Only a reserved IRI can be at fault as an individual.
        let suspects =
            if kind == Tag::NamedIndividual { &(bitmap(checker.terms.reserved()) & &**members) } else { &**members };
        for id in suspects {
            checker.axiom(plain(Tag::Declaration, &[Node::leaf(kind, TermId(id))]));
        }
    }
}

/// Returns the properties whose tables have an anonymous individual.
pub(crate) fn assertions(checker: &mut Checker<'_>, assertions: &Graph) -> Vec<TermId> {
    let terms = checker.terms;
    let mut anonymous_tables = Vec::new();
    class_assertions(checker, assertions);
    for (&property, pairs) in &assertions.properties {
        let has_blanks = pair_table(checker, pairs, |(subject, object)| {
            let [subject, object] = [subject, object].map(|term| leaf(terms, Tag::NamedIndividual, term));
            match object.tag() {
                Tag::Literal => {
                    (Tag::DataPropertyAssertion, [Node::leaf(Tag::DataProperty, property), subject, object])
                }
                _ => (Tag::ObjectPropertyAssertion, [Node::leaf(Tag::ObjectProperty, property), subject, object]),
            }
        });
        if has_blanks {
            anonymous_tables.push(property);
        }
    }
    anonymous_tables
}

pub(crate) fn annotation_assertions(checker: &mut Checker<'_>, assertions: &Graph) {
    let terms = checker.terms;
    let annotation = |[subject, property, value]: [TermId; 3]| {
        let [subject, value] = [subject, value].map(|term| leaf(terms, Tag::Iri, term));
        (Tag::AnnotationAssertion, [Node::leaf(Tag::AnnotationProperty, property), subject, value])
    };
    for (&property, pairs) in &assertions.properties {
        pair_table(checker, pairs, |(subject, value)| annotation([subject, property, value]));
    }
    // These have `rdf:type` as their annotation property.
    let typed = Graph { classes: assertions.classes.clone(), ..Graph::default() };
    for (tag, arguments) in typed.triples().map(annotation) {
        checker.axiom(plain(tag, &arguments));
    }
}

fn class_assertions(checker: &mut Checker<'_>, assertions: &Graph) {
    let terms = checker.terms;
    let blanks = checker.factory.dictionary.blanks();
    let reserved = bitmap(if assertions.classes.is_empty() { Vec::new() } else { terms.reserved() });
    for (&class, members) in &assertions.classes {
        let row =
            |id| (Tag::ClassAssertion, [Node::leaf(Tag::Class, class), leaf(terms, Tag::NamedIndividual, TermId(id))]);
        let mut ordinary = members.len();
        for special in [&**members & blanks, &**members & &reserved] {
            ordinary -= special.len();
            group(checker, special.len(), special.iter().map(row));
        }
        group(checker, ordinary, members.iter().filter(|&id| terms.kind(TermId(id)) == Kind::Iri).map(row));
    }
}

/// Checks a property's table, and says whether it has a blank node.
fn pair_table(checker: &mut Checker<'_>, pairs: &[Pair], row: impl Fn(Pair) -> (Tag, [Node; 3])) -> bool {
    let terms = checker.terms;
    let group_of = |&(subject, object): &Pair| terms.kind(subject) as usize * Kind::COUNT + terms.kind(object) as usize;
    let count = |chunk: &[Pair]| {
        let mut counts = [0; GROUPS];
        for pair in chunk {
            counts[group_of(pair)] += 1;
        }
        counts
    };
    let add = |one: [u64; GROUPS], other: [u64; GROUPS]| std::array::from_fn(|at| one[at] + other[at]);
    let counts = if pairs.len() <= CHUNK {
        count(pairs)
    } else {
        pairs.par_chunks(CHUNK).map(count).reduce(|| [0; GROUPS], add)
    };
    for (wanted, count) in counts.into_iter().enumerate() {
        group(checker, count, pairs.iter().filter(|pair| group_of(pair) == wanted).map(|&pair| row(pair)));
    }
    (0..GROUPS).any(|at| counts[at] > 0 && [at / Kind::COUNT, at % Kind::COUNT].contains(&(Kind::Blank as usize)))
}

/// Checks `count` rows that have the same flaws.
fn group<const N: usize>(checker: &mut Checker<'_>, count: u64, rows: impl Iterator<Item = (Tag, [Node; N])>) {
    for (left, (tag, arguments)) in (0..count).rev().zip(rows) {
        let flaws = checker.flaws(plain(tag, &arguments));
        checker.report(&flaws, Some((tag, &arguments)));
        if !flaws.iter().any(|(profile, flaw)| checker.findings.has_room(profile, flaw)) {
            for (profile, flaw) in flaws.iter() {
                checker.findings.add_unlisted(profile, flaw, left);
            }
            return;
        }
    }
}

fn plain(tag: Tag, arguments: &[Node]) -> AxiomRef<'_> {
    AxiomRef { tag, arguments, annotations: Node::UNANNOTATED }
}

/// The leaf for a term of a row, which has the tag `named` if it is an IRI.
pub(crate) fn leaf(terms: &Terms, named: Tag, term: TermId) -> Node {
    match terms.kind(term) {
        Kind::Blank => Node::leaf(Tag::AnonymousIndividual, term),
        kind if kind.is_literal() => Node::leaf(Tag::Literal, term),
        _ => Node::leaf(named, term),
    }
}
