//! Which triples of a closure are of the kinds that the user asked for.

use std::collections::BTreeSet;
use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Tag};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Dictionary, Graph, Pair, TermId, pairs, text};

use crate::expressions::is_fresh;
use crate::reading::links_data;
use crate::{Kind, Premise};

/// The properties that are annotation properties, by declaration or built in, and are declared to be nothing else.
pub(crate) fn annotation_properties(asserted: &Graph) -> RoaringBitmap {
    let declared = |class| asserted.members(class).map(|property| property.0).collect::<RoaringBitmap>();
    (declared(ANNOTATION_PROPERTY) | RoaringBitmap::from(ANNOTATION_PROPERTIES.map(|property| property.0)))
        - declared(OBJECT_PROPERTY)
        - declared(DATATYPE_PROPERTY)
}

/// What the names in a closure are to a result.
#[derive(Clone, Default)]
pub struct Visibility {
    /// The datatypes, and the classes and properties that were made up for the rules.
    pub(crate) hidden: RoaringBitmap,
    /// The reserved names that the ontology uses as its own, such as `rdfs:Resource` and `rdf:value`.
    pub(crate) reserved: RoaringBitmap,
    /// The annotation properties that are declared or built in, and have no logical triples.
    annotations: RoaringBitmap,
    /// The other properties with annotations. Their triples count as relations and values too.
    untyped: RoaringBitmap,
}

impl Visibility {
    pub(crate) fn of(premise: &Premise, datatypes: &RoaringBitmap, factory: &Factory) -> Self {
        let signature = &premise.signature;
        let logical = &signature.object_properties | &signature.data_properties;
        let mut visibility = Self { hidden: datatypes - &signature.classes, ..Self::default() };
        // SWRL rules give their class expressions names.
        for &axiom in &premise.axioms {
            factory.for_each_leaf(axiom, &mut |leaf| {
                if leaf.tag() == Tag::Class
                    && let Some(name) = leaf.term()
                    && !signature.classes.contains(name.0)
                    && is_fresh(name, factory)
                {
                    visibility.hidden.insert(name.0);
                }
            });
        }
        let mut properties = logical.clone();
        if let Some(annotations) = &premise.annotations {
            let receiving = annotations.inclusions.iter().map(|inclusion| inclusion.1.0).collect::<RoaringBitmap>();
            let annotating = annotations.assertions.properties.keys().map(|it| it.0).collect::<RoaringBitmap>();
            visibility.annotations = &annotations.declared - &logical;
            visibility.untyped =
                ((annotations.properties() - &logical) | receiving | annotating) - &visibility.annotations;
            properties |= annotations.properties();
        }
        let dictionary = &factory.dictionary;
        let properties = properties.into_iter().filter(|&name| links_data(TermId(name), dictionary));
        let is_reserved = |&name: &u32| text::iri(dictionary.text(TermId(name))).is_some_and(vocabulary::is_reserved);
        visibility.reserved = signature.classes.iter().chain(properties).filter(is_reserved).collect();
        visibility
    }

    /// Adds properties that have annotations and no declaration.
    pub(crate) fn add_untyped(&mut self, properties: &RoaringBitmap) {
        self.untyped |= properties;
    }

    /// That of triples which were not mapped to axioms.
    pub(crate) fn of_declarations(triples: &Graph) -> Self {
        let datatypes = triples.members(DATATYPE).filter(|&term| !triples.contains([term, TYPE, CLASS]));
        Self {
            hidden: datatypes.map(|term| term.0).collect(),
            annotations: annotation_properties(triples),
            ..Self::default()
        }
    }
}

/// The triples of some kinds.
pub struct Selection<'a> {
    /// The kinds.
    pub kinds: &'a BTreeSet<Kind>,
    dictionary: &'a Dictionary,
    visibility: &'a Visibility,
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
    pub(crate) fn new(kinds: &'a BTreeSet<Kind>, dictionary: &'a Dictionary, visibility: &'a Visibility) -> Self {
        Self { kinds, dictionary, visibility, shown: RoaringBitmap::new() }
    }

    /// Whether the members of a class are wanted.
    pub fn takes_class(&self, class: TermId) -> bool {
        self.kinds.contains(&Kind::Types) && self.is_visible(class) || self.shown.contains(class.0)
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
            _ if self.takes_annotations_of(predicate) => return Some(Filter::All),
            _ if !self.is_logical(predicate) => {
                return if self.shown.contains(predicate.0) { Some(Filter::All) } else { None };
            }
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
            // That the top is below something, or the bottom above it, is not trivial.
            Filter::Hierarchy { tops, bottoms } => {
                subject != object
                    && (tops.contains(&subject) || self.is_logical(subject))
                    && (bottoms.contains(&object) || self.is_logical(object))
            }
        }
    }

    /// The wanted triples among those that were selected for more kinds.
    pub(crate) fn narrow(&self, triples: &Graph) -> Graph {
        let mut wanted = Graph::default();
        if self.kinds.contains(&Kind::Types) {
            wanted.classes.clone_from(&triples.classes);
        }
        for (&predicate, all) in &triples.properties {
            match self.filter(predicate) {
                None => {}
                Some(filter @ (Filter::Relations | Filter::Values)) => {
                    let passes =
                        |&pair: &Pair| self.passes(filter, pair, self.dictionary.literals().contains(pair.1.0));
                    wanted.add_pairs(predicate, Arc::new(pairs::sorted(all.iter().copied().filter(passes).collect())));
                }
                Some(_) => wanted.add_pairs(predicate, all.clone()),
            }
        }
        wanted
    }

    fn takes_annotations_of(&self, property: TermId) -> bool {
        let Visibility { annotations, untyped, .. } = self.visibility;
        self.kinds.contains(&Kind::Annotations)
            && (annotations.contains(property.0) || untyped.contains(property.0))
            && self.is_visible(property)
    }

    /// Whether a term is a name of the user's ontology.
    fn is_visible(&self, term: TermId) -> bool {
        let is_own = |iri| !vocabulary::is_reserved(iri) || self.visibility.reserved.contains(term.0);
        text::iri(self.dictionary.text(term)).is_some_and(is_own) && !self.visibility.hidden.contains(term.0)
    }

    fn is_logical(&self, term: TermId) -> bool {
        self.is_visible(term) && !self.visibility.annotations.contains(term.0)
    }
}
