//! The class tree, a level at a time, and the search by name.
//!
//! The tree is read off the snapshot's `rdfs:subClassOf` triples. So it shows what a query sees under any rule set,
//! and a request for it never reasons.

use roaring::RoaringBitmap;
use serde_json::{Value, json};
use surnia::{InternedTerm, Scope, Snapshot};

use super::names::{self, Names};
use super::vocabulary::{self, Property};
use crate::refusal::Refusal;
use crate::request::Call;

const MAX_CHILDREN: usize = 500;
const MAX_MATCHES: usize = 50;
const MAX_ANCESTORS: usize = 64;

struct Tree<'a> {
    snapshot: &'a Snapshot,
    names: Names<'a>,
    sub_class_of: Property<'a>,
    types: Property<'a>,
    deprecated: Property<'a>,
    nothing: Option<InternedTerm<'a>>,
}

impl<'a> Tree<'a> {
    fn new(snapshot: &'a Snapshot) -> Self {
        Self {
            snapshot,
            names: Names::new(snapshot),
            sub_class_of: Property::named(snapshot, "rdfs:subClassOf", Scope::All),
            types: Property::named(snapshot, "rdf:type", Scope::All),
            deprecated: Property::named(snapshot, "owl:deprecated", Scope::Asserted),
            nothing: vocabulary::find(snapshot, "owl:Nothing"),
        }
    }

    fn is_nothing(&self, class: InternedTerm<'a>) -> bool {
        Some(class) == self.nothing
    }

    fn is_named(&self, class: InternedTerm<'a>) -> bool {
        self.is_nothing(class) || class.iri().is_some_and(|iri| vocabulary::reserved(iri).is_none())
    }

    fn is_strictly_below(&self, sub: InternedTerm<'a>, sup: InternedTerm<'a>) -> bool {
        sub != sup && self.sub_class_of.holds(sub, sup) && (self.is_nothing(sup) || !self.sub_class_of.holds(sup, sub))
    }

    /// The classes of the tree. `owl:Nothing` is one only if it has a subclass.
    fn classes(&self) -> Vec<InternedTerm<'a>> {
        let declared =
            vocabulary::find(self.snapshot, "owl:Class").into_iter().flat_map(|class| self.types.subjects(class));
        let used = self.types.pairs().map(|(_, class)| class);
        let related = self.sub_class_of.pairs().flat_map(|(sub, sup)| [sub, sup]);
        distinct(declared.chain(used).chain(related))
            .filter(|&class| self.is_named(class) && (!self.is_nothing(class) || self.has_subclass(class)))
            .collect()
    }

    fn superclasses(&self, class: InternedTerm<'a>) -> impl Iterator<Item = InternedTerm<'a>> {
        let above = self.sub_class_of.objects(class);
        above.filter(move |&sup| !self.is_nothing(class) && self.is_named(sup) && self.is_strictly_below(class, sup))
    }

    fn subclasses(&self, class: InternedTerm<'a>) -> impl Iterator<Item = InternedTerm<'a>> {
        let below = self.sub_class_of.subjects(class);
        below.filter(move |&sub| !self.is_nothing(sub) && self.is_named(sub) && self.is_strictly_below(sub, class))
    }

    fn has_subclass(&self, class: InternedTerm<'a>) -> bool {
        self.subclasses(class).next().is_some()
    }

    /// Whether no class stands between a class and one of its superclasses.
    fn is_direct(&self, sub: InternedTerm<'a>, sup: InternedTerm<'a>) -> bool {
        self.is_nothing(sup) || !self.superclasses(sub).any(|between| self.is_strictly_below(between, sup))
    }

    fn is_deprecated(&self, term: InternedTerm<'a>) -> bool {
        self.deprecated.objects(term).filter_map(names::literal).any(|flag| flag.value() == "true")
    }

    fn to_json(&self, class: InternedTerm<'a>) -> Value {
        let mut node = self.names.to_json(class);
        node["children"] = self.has_subclass(class).into();
        node["deprecated"] = self.is_deprecated(class).into();
        node["instances"] = self.types.subjects(class).count().into();
        node
    }

    /// One way from a root down to a class.
    fn path(&self, class: InternedTerm<'a>) -> Vec<Value> {
        let parent = |&sub: &InternedTerm<'a>| self.superclasses(sub).find(|&sup| self.is_direct(sub, sup));
        let upward: Vec<_> = std::iter::successors(Some(class), parent).take(MAX_ANCESTORS).collect();
        upward.into_iter().rev().map(|class| self.to_json(class)).collect()
    }
}

/// The first occurrence of each term.
fn distinct<'a>(terms: impl Iterator<Item = InternedTerm<'a>>) -> impl Iterator<Item = InternedTerm<'a>> {
    let mut seen = RoaringBitmap::new();
    terms.filter(move |term| seen.insert(term.number()))
}

/// The direct subclasses of `parent`, or without one the roots, by name and from `offset` on.
///
/// A biomedical ontology keeps thousands of retired classes without a superclass. Such roots are only counted, and are
/// listed on their own with `deprecated`.
pub(super) fn below(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let tree = Tree::new(snapshot);
    let mut hidden = 0;
    let mut children: Vec<_> = if call.parameter("parent")?.is_some() {
        let parent = super::term(call, snapshot, "parent")?;
        tree.subclasses(parent).filter(|&sub| tree.is_direct(sub, parent)).collect()
    } else {
        let roots = tree.classes().into_iter().filter(|&class| tree.superclasses(class).next().is_none());
        let (retired, current): (Vec<_>, Vec<_>) =
            roots.partition(|&class| tree.is_deprecated(class) && !tree.has_subclass(class));
        if call.parameter("deprecated")?.is_some() {
            retired
        } else {
            hidden = retired.len();
            current
        }
    };
    children
        .sort_by_cached_key(|&class| (tree.is_nothing(class), tree.names.name(class).to_lowercase(), class.number()));
    let offset = call.parameter("offset")?.and_then(|offset| offset.parse().ok()).unwrap_or(0);
    let nodes = children.iter().skip(offset).take(MAX_CHILDREN).map(|&class| tree.to_json(class));
    Ok(json!({ "classes": Vec::from_iter(nodes), "total": children.len(), "deprecated": hidden }))
}

/// The order of search results, best first.
#[derive(PartialEq, Eq, PartialOrd, Ord, Clone, Copy)]
struct Rank {
    is_deprecated: bool,
    /// Whether the name only contains the text, and does not start with it.
    is_inner_match: bool,
    name_length: usize,
    term_number: u32,
}

/// The classes whose label or local name has the text `q`, or whose IRI it is, each with a path to it. Then the other
/// entities.
pub(super) fn search(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let tree = Tree::new(snapshot);
    let classes = tree.classes();
    let typed = call.parameter("q")?.unwrap_or_default().trim();
    let mut found = Vec::new();
    let mut consider = |term, name: &str, wanted: &str| {
        if let Some(offset) = name.to_lowercase().find(wanted) {
            let is_deprecated = tree.is_deprecated(term);
            let rank =
                Rank { is_deprecated, is_inner_match: offset > 0, name_length: name.len(), term_number: term.number() };
            found.push((rank, term));
        }
    };

    let wanted = typed.to_lowercase();
    for (term, label) in tree.names.labels.into_iter().flat_map(Property::pairs) {
        if let Some(label) = names::literal(label) {
            consider(term, label.value(), &wanted);
        }
    }
    // OBO writes `GO_1` as `GO:1`.
    let wanted = wanted.replace(':', "_");
    let with_type = Property::named(snapshot, "rdf:type", Scope::Asserted).pairs().map(|(term, _)| term);
    for term in distinct(with_type.chain(classes.iter().copied())) {
        if let Some(iri) = term.iri() {
            consider(term, names::local_name(iri), &wanted);
        }
    }
    if let Some(term) = snapshot.find(&format!("<{}>", typed.trim_matches(['<', '>']))) {
        consider(term, "", "");
    }

    found.sort_unstable_by_key(|&(rank, _)| rank);
    let classes: RoaringBitmap = classes.iter().map(|class| class.number()).collect();
    let (matching, others): (Vec<_>, Vec<_>) =
        distinct(found.into_iter().map(|(_, term)| term)).partition(|term| classes.contains(term.number()));
    Ok(json!({
        "paths": Vec::from_iter(matching.iter().take(MAX_MATCHES).map(|&class| tree.path(class))),
        "total": matching.len(),
        "others": Vec::from_iter(others.iter().take(MAX_MATCHES).map(|&term| tree.names.to_json(term))),
    }))
}
