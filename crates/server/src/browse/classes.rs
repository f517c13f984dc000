//! The class tree, a level at a time, and the search by name.

use roaring::RoaringBitmap;
use serde_json::{Value, json};
use surnia::Snapshot;
use surnia_sparql::MemoryDataset;
use surnia_tables::vocabulary::{self, CLASS, DEPRECATED, NOTHING, SUB_CLASS_OF, TYPE};
use surnia_tables::{TermId, Triple, bitmap, text};

use super::names;
use crate::refusal::Refusal;
use crate::request::Call;

const MOST_CHILDREN: usize = 500;
const MOST_MATCHES: usize = 50;
const MOST_ANCESTORS: usize = 64;

struct Tree<'a>(&'a MemoryDataset);

impl Tree<'_> {
    fn is_named(&self, class: TermId) -> bool {
        class == NOTHING || text::iri(self.0.terms.text(class)).is_some_and(|iri| !vocabulary::is_reserved(iri))
    }

    fn is_strictly_below(&self, sub: TermId, sup: TermId) -> bool {
        self.0.all.contains([sub, SUB_CLASS_OF, sup])
            && (sup == NOTHING || !self.0.all.contains([sup, SUB_CLASS_OF, sub]))
            && sub != sup
    }

    fn classes(&self) -> RoaringBitmap {
        let all = &self.0.all;
        let declared = all.matching([None, Some(TYPE), Some(CLASS)]).map(|[class, ..]| class);
        let used = all.matching([None, Some(TYPE), None]).map(|[.., class]| class);
        let related = all.matching([None, Some(SUB_CLASS_OF), None]).flat_map(|[sub, _, sup]| [sub, sup]);
        let classes = bitmap(declared.chain(used).chain(related).map(|class| class.0).collect());
        let is_shown = |class| self.is_named(class) && (class != NOTHING || self.subclasses(class).next().is_some());
        classes.into_iter().filter(|&class| is_shown(TermId(class))).collect()
    }

    fn superclasses(&self, class: TermId) -> impl Iterator<Item = TermId> {
        let above = self.0.all.matching([Some(class), Some(SUB_CLASS_OF), None]).map(|[.., sup]| sup);
        above.filter(move |&sup| class != NOTHING && self.is_named(sup) && self.is_strictly_below(class, sup))
    }

    fn subclasses(&self, class: TermId) -> impl Iterator<Item = TermId> {
        let below = self.0.all.matching([None, Some(SUB_CLASS_OF), Some(class)]).map(|[sub, ..]| sub);
        below.filter(move |&sub| sub != NOTHING && self.is_named(sub) && self.is_strictly_below(sub, class))
    }

    fn is_child(&self, sub: TermId, sup: TermId) -> bool {
        sup == NOTHING || !self.superclasses(sub).any(|between| self.is_strictly_below(between, sup))
    }

    fn is_deprecated(&self, term: TermId) -> bool {
        let is_true =
            |[.., value]: Triple| text::literal(self.0.terms.text(value)).is_some_and(|it| it.lexical == "true");
        self.0.asserted.matching([Some(term), Some(DEPRECATED), None]).any(is_true)
    }

    fn node(&self, class: TermId) -> Value {
        let mut node = names::shown(self.0, class);
        node["children"] = self.subclasses(class).next().is_some().into();
        node["deprecated"] = self.is_deprecated(class).into();
        node["instances"] = self.0.all.matching([None, Some(TYPE), Some(class)]).count().into();
        node
    }

    /// One way from a root down to a class.
    fn path(&self, class: TermId) -> Vec<Value> {
        let parent = |&sub: &TermId| self.superclasses(sub).find(|&sup| self.is_child(sub, sup));
        let upward: Vec<TermId> = std::iter::successors(Some(class), parent).take(MOST_ANCESTORS).collect();
        upward.into_iter().rev().map(|class| self.node(class)).collect()
    }
}

/// The direct subclasses of `parent`, or without one the roots, by name and from `offset` on.
///
/// A biomedical ontology keeps thousands of retired classes without a superclass. Such roots are only counted, and are
/// listed on their own with `deprecated`.
pub(super) fn below(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let tree = Tree(snapshot.content());
    let (mut children, deprecated): (Vec<TermId>, Vec<TermId>) = match call.parameter("parent")? {
        None => {
            let (classes, wants_deprecated) = (tree.classes(), call.parameter("deprecated")?.is_some());
            let roots = classes.iter().map(TermId).filter(|&class| tree.superclasses(class).next().is_none());
            let is_retired = |class| tree.is_deprecated(class) && tree.subclasses(class).next().is_none();
            let (listed, others) = roots.partition(|&class| is_retired(class) == wants_deprecated);
            (listed, if wants_deprecated { Vec::new() } else { others })
        }
        Some(_) => {
            let parent = super::term(call, snapshot, "parent")?;
            (tree.subclasses(parent).filter(|&sub| tree.is_child(sub, parent)).collect(), Vec::new())
        }
    };
    children.sort_by_cached_key(|&class| (class == NOTHING, names::name(tree.0, class).to_lowercase(), class));
    let offset = call.parameter("offset")?.and_then(|offset| offset.parse().ok()).unwrap_or(0);
    let nodes = children.iter().skip(offset).take(MOST_CHILDREN).map(|&class| tree.node(class));
    Ok(json!({ "classes": Vec::from_iter(nodes), "total": children.len(), "deprecated": deprecated.len() }))
}

/// The classes whose label or local name has the text `q`, or whose IRI it is, each with a path to it. Then the other
/// entities.
pub(super) fn search(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let (tree, typed) = (Tree(snapshot.content()), call.parameter("q")?.unwrap_or_default().trim());
    // OBO writes `GO_1` as `GO:1`.
    let (wanted, wanted_name) = (typed.to_lowercase(), typed.to_lowercase().replace(':', "_"));
    let (MemoryDataset { asserted, terms, .. }, classes) = (tree.0, tree.classes());
    // A name that is the text, or starts with it, goes first. Among those, short ones do. Deprecated terms go last.
    let rank = |name: &str, wanted: &str, term: TermId| {
        name.to_lowercase().find(wanted).map(|at| ((tree.is_deprecated(term), at > 0, name.len()), term))
    };
    let labels = names::labelling(tree.0).flat_map(|property| asserted.matching([None, Some(property), None]));
    let by_label =
        labels.filter_map(|[term, _, label]| rank(&text::literal(terms.text(label))?.lexical, &wanted, term));
    let entities = bitmap(asserted.matching([None, Some(TYPE), None]).map(|[it, ..]| it.0).collect()) | &classes;
    let by_name = entities
        .iter()
        .map(TermId)
        .filter_map(|it| rank(names::local_name(text::iri(terms.text(it))?), &wanted_name, it));
    let by_iri = tree.0.find(&format!("<{}>", typed.trim_matches(['<', '>']))).and_then(|it| rank("", "", it));
    let mut found: Vec<_> = by_label.chain(by_name).chain(by_iri).collect();
    found.sort_unstable();
    let mut seen = RoaringBitmap::new();
    let (matching, others): (Vec<TermId>, Vec<TermId>) = found
        .into_iter()
        .map(|(_, term)| term)
        .filter(|term| seen.insert(term.0))
        .partition(|it| classes.contains(it.0));
    Ok(json!({
        "paths": Vec::from_iter(matching.iter().take(MOST_MATCHES).map(|&class| tree.path(class))),
        "total": matching.len(),
        "others": Vec::from_iter(others.iter().take(MOST_MATCHES).map(|&term| names::shown(tree.0, term))),
    }))
}
