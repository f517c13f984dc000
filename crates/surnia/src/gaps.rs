//! What an engine for axioms could not take into account, in words.

use std::collections::{BTreeMap, BTreeSet};

use surnia_model::{text, vocabulary};
use surnia_owl::{Factory, Node, Tag};
use surnia_ranges::{ValueSet, is_outside_the_map};
use surnia_router::{Breach, Dependencies, Premise};
use surnia_task::Gap;

/// So many axioms are named for each reason.
const SHOWN: usize = 5;
const MOST_CHARACTERS: usize = 400;

/// A sentence for each of the first axioms of each reason. `name` writes a node.
pub(crate) fn told(gaps: &[Gap], name: &dyn Fn(Node) -> String) -> Vec<String> {
    let (mut by_reason, mut sentences) = (BTreeMap::<&str, BTreeSet<Node>>::new(), Vec::new());
    gaps.iter().for_each(|gap| by_reason.entry(gap.reason).or_default().extend(gap.node));
    for (reason, nodes) in by_reason {
        let sentence = |&node| format!("{} was not used in full: {reason}", quoted(name(node)));
        sentences.extend(nodes.iter().take(SHOWN).map(sentence));
        match nodes.len() {
            0 => sentences.push(reason.to_owned()),
            1..=SHOWN => {}
            count => sentences.push(format!("{} more were not used in full: {reason}", count - SHOWN)),
        }
    }
    sentences
}

/// A warning for each of the first axioms that break a restriction on the hierarchy of properties.
pub(crate) fn breaches(axioms: &[Node], factory: &Factory, name: &dyn Fn(Node) -> String) -> Vec<String> {
    let (dependencies, show) = (Dependencies::new(axioms, factory), |node| quoted(name(node)));
    let warning = |&axiom: &Node| {
        let Breach { property, is_irregular, causes } = dependencies.breach(axiom)?;
        let fault = if is_irregular { "depends on what the chain implies" } else { "is not simple" };
        let causes: String = causes.into_iter().take(2 * SHOWN).map(|cause| format!(", by {}", show(cause))).collect();
        Some(format!("{} is outside OWL 2 DL: {} {fault}{causes}", show(axiom), show(property)))
    };
    axioms.iter().filter_map(warning).take(SHOWN).collect()
}

pub(crate) fn quoted(whole: String) -> String {
    format!("`{}`", shortened(whole))
}

pub(crate) fn shortened(whole: String) -> String {
    let end = whole.char_indices().nth(MOST_CHARACTERS).map(|(end, _)| end);
    end.map(|end| format!("{}…", &whole[..end])).unwrap_or(whole)
}

/// A warning for the datatypes that are in use and outside the OWL 2 datatype map, and that no axiom defines.
pub(crate) fn foreign_datatypes(premise: &Premise, factory: &Factory) -> Vec<String> {
    let mut used = BTreeSet::new();
    let of_literal = |text| text::literal(text).filter(|it| it.language.is_none()).map(|it| it.datatype);
    let mut note = |leaf: Node| match leaf.tag() {
        Tag::Datatype => used.extend(factory.iri_of(leaf)),
        Tag::Literal => used.extend(of_literal(factory.text(leaf))),
        _ => {}
    };
    premise.axioms.iter().for_each(|&axiom| factory.for_each_leaf(axiom, &mut note));
    let values = premise.assertions.properties.values().flat_map(|pairs| pairs.iter());
    let values = values.map(|pair| factory.dictionary.text(pair.1));
    used.extend(values.filter(|text| text::is_typed_literal(text)).filter_map(of_literal));
    for &axiom in premise.axioms.iter().filter(|axiom| axiom.tag() == Tag::DatatypeDefinition) {
        used.remove(factory.iri_of(factory.arguments(axiom)[0]).unwrap_or_default());
    }
    let foreign = used.into_iter().filter(|iri| is_outside_the_map(iri));
    let (known, unknown): (Vec<_>, Vec<_>) = foreign.partition(|iri| ValueSet::datatype(iri).is_ok());
    let warning = |(iris, treatment): (Vec<&str>, &str)| {
        let names: Vec<_> = iris.iter().take(SHOWN).map(|iri| vocabulary::abbreviate(&format!("<{iri}>"))).collect();
        let more = if iris.len() > SHOWN { format!(" and {} more", iris.len() - SHOWN) } else { String::new() };
        (!iris.is_empty())
            .then(|| format!("{}{more}: outside the OWL 2 datatype map, and {treatment}", names.join(", ")))
    };
    let kinds = [(known, "read as in XML Schema"), (unknown, "taken as a set of values of which nothing is known")];
    kinds.into_iter().filter_map(warning).collect()
}
