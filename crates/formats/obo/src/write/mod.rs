//! Writing. An axiom becomes a clause only if reading the clause gives exactly that axiom. The rest go to `owl-axioms`.

mod annotations;
mod header;
mod layout;
mod logic;
mod names;
mod release;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};
use surnia_functional::Renderer;
use surnia_model::vocabulary::LABEL;
use surnia_model::{TermId, Triple};
use surnia_owl::{AxiomRef, Factory, Node, Ontology, Prefixes, Tag, is_built_in};

use self::names::{Names, escaped};
pub use self::release::{Release, ReleaseError, write_release};
use crate::ids::Kinds;
use crate::vocabulary::built_in;

/// The tags in the order of the specification: those of the header, and then those of stanzas.
const ORDER: &str = "format-version data-version date saved-by auto-generated-by subsetdef synonymtypedef \
    default-namespace namespace-id-rule idspace remark import ontology id is_anonymous name namespace alt_id def comment \
    subset synonym xref builtin property_value owl-axioms domain range holds_over_chain is_anti_symmetric is_cyclic \
    is_reflexive is_symmetric is_asymmetric is_transitive is_functional is_inverse_functional is_a intersection_of \
    union_of equivalent_to disjoint_from inverse_of transitive_over relationship is_obsolete created_by creation_date \
    replaced_by consider expand_assertion_to expand_expression_to is_metadata_tag is_class_level";

/// Tags with their values.
type Clauses = Vec<(&'static str, String)>;

/// Writes a document, and returns the axioms and annotations that it cannot hold: those with a carriage return.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let mut writer = Writer::of(ontology, factory, false);
    writer.finish_header();
    writer.print(&mut BufWriter::with_capacity(1 << 16, out))?;
    Ok(writer.lost)
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Implying,
    Plain,
    Implied,
}

struct Writer<'a> {
    ontology: &'a Ontology,
    factory: &'a Factory,
    names: Names<'a>,
    renderer: Renderer<'a>,
    header: Clauses,
    stanzas: HashMap<Node, Clauses>,
    /// The annotation assertions that come with a clause for another axiom.
    implied: HashSet<Triple>,
    /// The properties whose tags are in use, which a reader declares and labels.
    tags: HashSet<TermId>,
    /// The classes that have an `intersection_of` or a `union_of`. A second would merge with the first.
    defined: HashSet<(Node, Tag)>,
    /// What each term is used as in the output.
    kinds: HashMap<TermId, Kinds>,
    /// The content of `owl-axioms`.
    rest: String,
    lost: Vec<String>,
}

impl<'a> Writer<'a> {
    /// A writer that has the clauses of an ontology, but for some of the header.
    fn of(ontology: &'a Ontology, factory: &'a Factory, is_release: bool) -> Self {
        static PREFIXES: LazyLock<Prefixes> = LazyLock::new(|| Prefixes::new(&BTreeMap::new()));
        let mut writer = Writer {
            ontology,
            factory,
            names: Names::new(ontology, factory, is_release),
            renderer: Renderer { factory, prefixes: &PREFIXES },
            header: Vec::new(),
            stanzas: HashMap::new(),
            implied: HashSet::new(),
            tags: HashSet::new(),
            defined: HashSet::new(),
            kinds: HashMap::new(),
            rest: String::new(),
            lost: Vec::new(),
        };
        // Each stage leaves out what the clauses of earlier stages imply.
        for stage in [Stage::Implying, Stage::Plain, Stage::Implied] {
            ontology.for_each(factory, |axiom| {
                if writer.stage(axiom) == stage {
                    writer.axiom(axiom);
                }
            });
            if stage == Stage::Plain {
                writer.ontology_annotations();
            }
        }
        writer
    }

    fn stage(&self, axiom: AxiomRef<'_>) -> Stage {
        let [first, second] = [0, 1].map(|position| axiom.arguments.get(position).copied());
        let tag_of = |node: Option<Node>| self.names.tag(node?);
        match axiom.tag {
            Tag::Declaration => Stage::Implied,
            Tag::SubAnnotationPropertyOf => Stage::Implying,
            Tag::AnnotationAssertion if tag_of(first) == Some("alt_id") => Stage::Implying,
            Tag::AnnotationAssertion if tag_of(first) == Some("name") && tag_of(second).is_some() => Stage::Implied,
            _ => Stage::Plain,
        }
    }

    fn axiom(&mut self, axiom: AxiomRef<'_>) {
        let nodes = || axiom.arguments.iter().copied().chain([axiom.annotations]);
        if nodes().any(|node| self.has_carriage_return(node)) {
            let mut text = String::new();
            self.renderer.push_axiom(&mut text, axiom);
            return self.lost.push(text);
        }
        if axiom.annotations == Node::UNANNOTATED && self.is_implied(axiom).unwrap_or(false) {
            return;
        }
        nodes().for_each(|node| self.mention(node));
        let annotations = self.factory.arguments(axiom.annotations);
        let written = match (axiom.tag, axiom.arguments) {
            (Tag::AnnotationAssertion, &[property, subject, value]) => {
                self.assertion(property, subject, value, annotations)
            }
            (Tag::SubAnnotationPropertyOf, &[sub, parent]) => self.subproperty(sub, parent, annotations),
            _ => self.logical(axiom.tag, axiom.arguments, annotations),
        };
        if written.is_none() {
            self.renderer.push_axiom(&mut self.rest, axiom);
            self.rest.push('\n');
        }
    }

    fn is_implied(&self, axiom: AxiomRef<'_>) -> Option<bool> {
        Some(match (axiom.tag, axiom.arguments) {
            (Tag::Declaration, &[entity]) => {
                self.stanzas.contains_key(&entity)
                    || entity.tag() == Tag::AnnotationProperty && self.tags.contains(&entity.term()?)
                    || !is_built_in(entity, self.factory) && self.kinds.get(&entity.term()?)?.implies(entity.tag())
            }
            (Tag::AnnotationAssertion, &[property, subject, value]) => {
                self.implied.contains(&[subject.term()?, property.term()?, value.term()?])
                    || property.term() == Some(LABEL)
                        && self.tags.contains(&subject.term()?)
                        && Some(built_in(self.names.tag(subject)?)?.label).filter(|label| !label.is_empty())?
                            == self.names.string(value)?
            }
            _ => false,
        })
    }

    fn has_carriage_return(&self, node: Node) -> bool {
        let mut has = false;
        self.factory.for_each_leaf(node, &mut |leaf| {
            let text = self.factory.text(leaf);
            has |= text.contains("\\r")
                && surnia_model::text::literal(text).is_some_and(|parts| parts.lexical.contains('\r'));
        });
        has
    }

    fn mention(&mut self, node: Node) {
        self.factory.for_each_leaf(node, &mut |leaf| {
            if let Some(term) = leaf.term().filter(|_| leaf.tag().is_entity()) {
                self.kinds.entry(term).or_default().insert(leaf.tag());
            }
        });
    }

    /// The clauses of an entity, which must be able to have a stanza.
    fn stanza(&mut self, entity: Node) -> &mut Clauses {
        self.tags.extend(self.names.property("id"));
        self.stanzas.entry(entity).or_default()
    }

    fn print(&mut self, out: &mut impl Write) -> io::Result<()> {
        let ranks: HashMap<&str, usize> = ORDER.split(' ').zip(0..).collect();
        let last_in_header = ranks["idspace"];
        let put = |out: &mut dyn Write, mut clauses: Clauses, own_xref: Option<&str>| {
            // The first xref of a shorthand names it.
            let is_own = |value: &str| own_xref.is_some_and(|own| value.split(' ').next() == Some(own));
            let rank = |tag| ranks.get(tag).copied().unwrap_or(last_in_header);
            clauses.sort_by(|(a, x), (b, y)| (rank(*a), a, !is_own(x), x).cmp(&(rank(*b), b, !is_own(y), y)));
            clauses.iter().try_for_each(|(tag, value)| writeln!(out, "{tag}: {value}"))
        };
        put(out, std::mem::take(&mut self.header), None)?;
        let named = |(entity, clauses): (Node, Clauses)| {
            Some((entity.tag() != Tag::Class, self.names.id(entity)?, entity, clauses))
        };
        let mut stanzas: Vec<_> = std::mem::take(&mut self.stanzas).into_iter().filter_map(named).collect();
        stanzas.sort_unstable();
        for (is_typedef, id, entity, mut clauses) in stanzas {
            if !clauses.iter().any(|&(tag, _)| tag == "id") {
                clauses.push(("id", escaped(&id, "!")));
            }
            out.write_all(if is_typedef { b"\n[Typedef]\n".as_slice() } else { b"\n[Term]\n" })?;
            put(out, clauses, self.names.full_id(entity).filter(|_| is_typedef).as_deref())?;
        }
        out.flush()
    }
}
