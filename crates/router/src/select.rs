//! Which triples of a closure are of the kinds that the user asked for.

use std::collections::BTreeSet;
use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_model::vocabulary::{self, *};
use surnia_model::{Dictionary, Graph, Pair, TermId, pairs, text};

use crate::Kind;

/// The properties that are annotation properties, by declaration or built in, and are declared to be nothing else.
pub(crate) fn annotation_properties(asserted: &Graph) -> RoaringBitmap {
    let declared = |class| asserted.members(class).map(|property| property.0).collect::<RoaringBitmap>();
    (declared(ANNOTATION_PROPERTY) | RoaringBitmap::from(ANNOTATION_PROPERTIES.map(|property| property.0)))
        - declared(OBJECT_PROPERTY)
        - declared(DATATYPE_PROPERTY)
}

/// The graph without the domains and ranges of annotation properties. The rules would apply them, but under the
/// Direct Semantics they entail nothing.
pub(crate) fn logical(asserted: &Graph, annotations: &RoaringBitmap) -> Graph {
    let mut graph = asserted.clone();
    for predicate in [DOMAIN, RANGE] {
        graph.properties.remove(&predicate);
        let kept = asserted.pairs(predicate).iter().filter(|(property, _)| !annotations.contains(property.0));
        graph.add_pairs(predicate, Arc::new(pairs::sorted(kept.copied().collect())));
    }
    graph
}

/// The terms that are declared to be datatypes and not classes.
pub(crate) fn datatypes(asserted: &Graph) -> RoaringBitmap {
    asserted.members(DATATYPE).filter(|&term| !asserted.contains([term, TYPE, CLASS])).map(|term| term.0).collect()
}

/// The triples of some kinds.
pub struct Selection<'a> {
    /// The kinds.
    pub kinds: &'a BTreeSet<Kind>,
    /// The terms.
    pub dictionary: &'a Dictionary,
    /// The annotation properties and the datatypes, which have no place in a hierarchy.
    pub left_out: RoaringBitmap,
    /// The classes and properties that are wanted even if they are of no kind.
    pub shown: RoaringBitmap,
}

/// Which pairs of one predicate are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filter {
    /// Every one.
    All,
    /// Those whose object is no literal.
    Relations,
    /// Those whose object is one.
    Values,
    /// Those between two different individuals.
    Distinct,
    /// Those between two different named classes or properties, but for what is true of every one.
    Hierarchy {
        /// The built-in names that may be the subject.
        tops: &'static [TermId],
        /// Those that may be the object.
        bottoms: &'static [TermId],
    },
}

impl<'a> Selection<'a> {
    pub(crate) fn new(kinds: &'a BTreeSet<Kind>, dictionary: &'a Dictionary, left_out: RoaringBitmap) -> Self {
        Self { kinds, dictionary, left_out, shown: RoaringBitmap::new() }
    }

    /// Whether the members of a class are wanted.
    pub fn takes_class(&self, class: TermId) -> bool {
        self.kinds.contains(&Kind::Types) && self.is_users(class) || self.shown.contains(class.0)
    }

    /// Which pairs of a predicate are wanted, if any.
    pub fn filter(&self, predicate: TermId) -> Option<Filter> {
        const CLASSES: &[TermId] = &[THING, NOTHING];
        const PROPERTIES: &[TermId] =
            &[TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY];
        let hierarchy = |tops, bottoms| Filter::Hierarchy { tops, bottoms };
        let (kind, filter) = match predicate {
            SAME_AS => (Kind::SameAs, Filter::Distinct),
            DIFFERENT_FROM => (Kind::DifferentFrom, Filter::Distinct),
            SUB_CLASS_OF => (Kind::Classes, hierarchy(&CLASSES[..1], &CLASSES[1..])),
            EQUIVALENT_CLASS => (Kind::Classes, hierarchy(CLASSES, CLASSES)),
            SUB_PROPERTY_OF => (Kind::Properties, hierarchy(&PROPERTIES[..2], &PROPERTIES[2..])),
            EQUIVALENT_PROPERTY => (Kind::Properties, hierarchy(PROPERTIES, PROPERTIES)),
            _ if !self.is_logical(predicate) => return self.shown.contains(predicate.0).then_some(Filter::All),
            _ if !self.kinds.contains(&Kind::Relations) => (Kind::Values, Filter::Values),
            _ if !self.kinds.contains(&Kind::Values) => (Kind::Relations, Filter::Relations),
            _ => (Kind::Relations, Filter::All),
        };
        self.kinds.contains(&kind).then_some(filter)
    }

    /// Whether a pair is wanted.
    #[inline]
    pub fn passes(&self, filter: Filter, (subject, object): Pair, is_value: bool) -> bool {
        match filter {
            Filter::All => true,
            Filter::Relations => !is_value,
            Filter::Values => is_value,
            Filter::Distinct => subject != object && !is_value,
            // That the top is below something, or the bottom above it, is news.
            Filter::Hierarchy { tops, bottoms } => {
                subject != object
                    && (tops.contains(&subject) || self.is_logical(subject))
                    && (bottoms.contains(&object) || self.is_logical(object))
            }
        }
    }

    /// Whether a term is an IRI outside the vocabulary of RDF and OWL.
    fn is_users(&self, term: TermId) -> bool {
        text::iri(self.dictionary.text(term)).is_some_and(|iri| !vocabulary::is_reserved(iri))
    }

    fn is_logical(&self, term: TermId) -> bool {
        self.is_users(term) && !self.left_out.contains(term.0)
    }
}
