//! What an engine for axioms could not take into account, in words.

use std::collections::{BTreeMap, BTreeSet};

use surnia_owl::{Factory, Node};
use surnia_profile::{Breach, Dependencies};
use surnia_reasoner::Premise;

use crate::{Gap, GapKind};

/// So many axioms are named for each reason.
const SHOWN: usize = 5;
const MOST_CHARACTERS: usize = 400;

/// A gap in words for each of the first axioms of each reason. `name` writes a node.
pub(crate) fn rendered(gaps: &[surnia_owl::task::Gap], name: &dyn Fn(Node) -> String) -> Vec<Gap> {
    let mut by_reason = BTreeMap::<(GapKind, &str), BTreeSet<Node>>::new();
    for gap in gaps {
        by_reason.entry((gap.kind, gap.reason)).or_default().extend(gap.node);
    }
    let mut all = Vec::new();
    for ((kind, reason), nodes) in by_reason {
        for &node in nodes.iter().take(SHOWN) {
            all.push(Gap::new(kind, format!("{} was not used in full: {reason}", quoted(name(node)))));
        }
        match nodes.len() {
            0 => all.push(Gap::new(kind, reason)),
            1..=SHOWN => {}
            count => all.push(Gap::new(kind, format!("{} more were not used in full: {reason}", count - SHOWN))),
        }
    }
    all
}

/// The warnings about how a premise was read, and about what in it is outside OWL 2 DL.
pub(crate) fn warnings_about(premise: &Premise, factory: &Factory, name: &dyn Fn(Node) -> String) -> Vec<String> {
    let mut by_reading = BTreeMap::<&str, Vec<Node>>::new();
    for remark in &premise.remarks {
        by_reading.entry(remark.reading).or_default().push(remark.axiom);
    }
    let remark = |(reading, axioms): (&str, Vec<Node>)| match axioms.len() {
        1 => format!("{reading}: {}", quoted(name(axioms[0]))),
        count => format!("{reading} ({count} times), first: {}", quoted(name(axioms[0]))),
    };
    let mut warnings: Vec<String> = by_reading.into_iter().map(remark).collect();
    warnings.extend(breaches(&premise.axioms, factory, name));
    warnings
}

/// A warning for each of the first axioms that break a restriction on the hierarchy of properties.
fn breaches(axioms: &[Node], factory: &Factory, name: &dyn Fn(Node) -> String) -> Vec<String> {
    let dependencies = Dependencies::new(axioms, factory);
    let show = |node: Node| quoted(name(node));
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
