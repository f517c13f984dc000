//! What an engine for axioms could not take into account, in words.

use std::collections::{BTreeMap, BTreeSet};

use surnia_owl::{Factory, Node};
use surnia_router::{Breach, Dependencies};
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
