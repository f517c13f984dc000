//! The objects of the format. Every key is optional, and `null` stands for its absence.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use surnia_diagnostic::{Fault, fault_at};

/// A string, borrowed from the document unless it has an escape. A number or a truth value is taken as its text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Text<'a>(pub Cow<'a, str>);

/// The keys of an object that the format does not have.
pub(crate) type Unknown = BTreeMap<String, serde_json::Value>;

macro_rules! objects {
    ($($(#[$doc:meta])* $name:ident $expecting:literal { $($(#[$option:meta])* $key:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Default, Deserialize, Serialize)]
        #[serde(default, rename_all = "camelCase", expecting = $expecting, bound(deserialize = "'de: 'a"))]
        pub(crate) struct $name<'a> {
            $(
                $(#[$option])*
                #[serde(deserialize_with = "or_default", skip_serializing_if = "Absent::is_absent")]
                pub $key: $type,
            )*
            #[serde(flatten, skip_serializing)]
            pub unknown: Unknown,
        }
    )*};
}

objects! {
    Document "an object with the key `graphs`" {
        #[serde(rename = "@context")]
        context: Option<serde_json::Value>,
        meta: Option<Box<Meta<'a>>>,
        graphs: Option<Vec<Graph<'a>>>,
    }
    /// Its lists stay text, so that one member at a time is in memory, and its offset in the document is known.
    Graph "a graph object" {
        id: Text<'a>,
        lbl: Text<'a>,
        meta: Option<Box<Meta<'a>>>,
        nodes: Vec<&'a RawValue>,
        edges: Vec<&'a RawValue>,
        equivalent_nodes_sets: Vec<&'a RawValue>,
        logical_definition_axioms: Vec<&'a RawValue>,
        domain_range_axioms: Vec<&'a RawValue>,
        property_chain_axioms: Vec<&'a RawValue>,
    }
    /// A node, under another name than the nodes of the structural model.
    Vertex "a node object" {
        id: Text<'a>,
        lbl: Text<'a>,
        r#type: Text<'a>,
        property_type: Text<'a>,
        meta: Option<Box<Meta<'a>>>,
    }
    Edge "an edge object" {
        #[serde(alias = "subj")]
        sub: Text<'a>,
        pred: Text<'a>,
        obj: Text<'a>,
        meta: Option<Box<Meta<'a>>>,
    }
    Meta "a `meta` object" {
        definition: Option<Box<PropertyValue<'a>>>,
        comments: Vec<Text<'a>>,
        subsets: Vec<Text<'a>>,
        synonyms: Vec<PropertyValue<'a>>,
        xrefs: Vec<PropertyValue<'a>>,
        basic_property_values: Vec<PropertyValue<'a>>,
        version: Text<'a>,
        deprecated: bool,
    }
    PropertyValue "an object with the key `val`" {
        synonym_type: Text<'a>,
        pred: Text<'a>,
        val: Option<Text<'a>>,
        val_type: Text<'a>,
        lang: Text<'a>,
        lbl: Text<'a>,
        xrefs: Vec<Text<'a>>,
        meta: Option<Box<Meta<'a>>>,
    }
    EquivalentNodesSet "an object with the key `nodeIds`" {
        representative_node_id: Text<'a>,
        node_ids: Vec<Text<'a>>,
        meta: Option<Box<Meta<'a>>>,
    }
    LogicalDefinition "an object with the key `definedClassId`" {
        defined_class_id: Text<'a>,
        genus_ids: Vec<Text<'a>>,
        restrictions: Vec<Option<Restriction<'a>>>,
        meta: Option<Box<Meta<'a>>>,
    }
    Restriction "an object with the keys `propertyId` and `fillerId`" {
        property_id: Text<'a>,
        filler_id: Text<'a>,
    }
    DomainRange "an object with the key `predicateId`" {
        predicate_id: Text<'a>,
        domain_class_ids: Vec<Text<'a>>,
        range_class_ids: Vec<Text<'a>>,
        all_values_from_edges: Vec<Edge<'a>>,
        meta: Option<Box<Meta<'a>>>,
    }
    PropertyChain "an object with the key `chainPredicateIds`" {
        predicate_id: Text<'a>,
        chain_predicate_ids: Vec<Text<'a>>,
        meta: Option<Box<Meta<'a>>>,
    }
}

impl Meta<'_> {
    pub fn is_empty(&self) -> bool {
        let Self { definition, comments, subsets, synonyms, xrefs, basic_property_values, version, deprecated, .. } =
            self;
        let lists = comments.len() + subsets.len() + synonyms.len() + xrefs.len() + basic_property_values.len();
        definition.is_none() && lists == 0 && version.is_empty() && !deprecated
    }
}

/// Parses `part`, which is a slice of `text`. An error has its line and column in `text`.
pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &str, part: &'a str) -> Result<T, Fault> {
    serde_json::from_str(part).map_err(|error| {
        let start = offset(text, part).unwrap_or_default();
        if error.is_eof() {
            return fault_at(text, start + part.len(), "the document ends too early")
                .with_hint("a bracket or a quote is missing, or the file is cut short");
        }
        let lines: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = start + lines + error.column().saturating_sub(1);
        let message = error.to_string();
        match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
            "recursion limit exceeded" => fault_at(text, at, "the JSON is nested past the limit of 127 levels"),
            cause => fault_at(text, at, shortened(cause)),
        }
    })
}

/// The message for a string in the wrong place quotes all of it.
fn shortened(cause: &str) -> Cow<'_, str> {
    match (cause.char_indices().nth(100), cause.rfind(", expected ")) {
        (Some((cut, _)), Some(end)) if cut < end => format!("{}...{}", &cause[..cut], &cause[end..]).into(),
        _ => cause.into(),
    }
}

/// Where `part` starts in `text`, if it is a slice of it.
pub(crate) fn offset(text: &str, part: &str) -> Option<usize> {
    part.as_ptr().addr().checked_sub(text.as_ptr().addr()).filter(|&offset| offset <= text.len())
}

fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(deserializer: D) -> Result<T, D::Error> {
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

/// A value that is written by leaving out its key.
trait Absent {
    fn is_absent(&self) -> bool;
}

impl Absent for bool {
    fn is_absent(&self) -> bool {
        !self
    }
}

impl Absent for Text<'_> {
    fn is_absent(&self) -> bool {
        self.is_empty()
    }
}

impl<T> Absent for Vec<T> {
    fn is_absent(&self) -> bool {
        self.is_empty()
    }
}

impl<T> Absent for Option<T> {
    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(text.into())
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Text<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextVisitor)
    }
}

struct TextVisitor;

macro_rules! visit_as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Self::Value, E> {
            Ok(Text(value.to_string().into()))
        }
    )*};
}

impl<'de> Visitor<'de> for TextVisitor {
    type Value = Text<'de>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a string")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(text.into())
    }

    visit_as_text!(visit_str: &str, visit_bool: bool, visit_u64: u64, visit_i64: i64, visit_f64: f64);
}
