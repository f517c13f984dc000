//! The OWL 2 datatype map with its facets, and datatype definitions: sections 4, 7.5, 9.4 and 11.2 of the Structural
//! Specification.

use hashbrown::HashMap;
use indexmap::IndexSet;
use surnia_datatypes::{Datatype, Reading, read};
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::{Lists, components, text};

use crate::flaw::Flaw;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const LANG_RANGE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange";

/// What is wrong with a `FacetRestriction` on a datatype.
pub(crate) fn facet_flaw(datatype: Node, restriction: Node, factory: &Factory) -> Option<Flaw> {
    let &[facet, value] = factory.arguments(restriction) else { return None };
    let Some(wanted) = facet_values(factory.iri_of(datatype)?, factory.iri_of(facet)?) else {
        return Some(Flaw::tolerated(facet, "the datatype does not have this facet"));
    };
    let parts = text::literal(factory.text(value))?;
    let reading = read(&parts.lexical, parts.datatype, parts.language);
    let fits = matches!(reading, Reading::Value(value) if value.datatypes().contains(wanted));
    if fits { None } else { Some(Flaw::tolerated(value, "the facet does not take this value on this datatype")) }
}

/// The datatype of the values that a facet takes on a datatype.
fn facet_values(datatype: &str, facet: &str) -> Option<Datatype> {
    use Datatype::*;
    let datatype = Datatype::from_iri(datatype)?;
    let name = facet.strip_prefix(XSD).unwrap_or_default();
    let is_bound = matches!(name, "minInclusive" | "maxInclusive" | "minExclusive" | "maxExclusive");
    let is_length = matches!(name, "length" | "minLength" | "maxLength");
    match datatype {
        Literal | XmlLiteral | Boolean => None,
        LangString | Date | Time | GYear | GYearMonth | GMonth | GMonthDay | GDay => None,
        Duration | YearMonthDuration | DayTimeDuration => None,
        PlainLiteral if facet == LANG_RANGE => Some(String),
        PlainLiteral | String | NormalizedString | Token | Language | Name | NcName | NmToken | AnyUri => {
            if name == "pattern" { Some(String) } else { is_length.then_some(NonNegativeInteger) }
        }
        HexBinary | Base64Binary => is_length.then_some(NonNegativeInteger),
        Float | Double => is_bound.then_some(datatype),
        DateTime | DateTimeStamp => is_bound.then_some(DateTime),
        Real | Rational | Decimal | Integer | NonNegativeInteger | NonPositiveInteger | PositiveInteger
        | NegativeInteger | Long | Int | Short | Byte | UnsignedLong | UnsignedInt | UnsignedShort | UnsignedByte => {
            is_bound.then_some(Real)
        }
    }
}

/// The datatype definitions of an ontology.
pub(crate) struct Definitions {
    /// The first definition of each datatype.
    first: HashMap<Node, Node>,
    /// The strongly connected components of the graph from each datatype to its definitions, and from each data range
    /// to its parts.
    components: HashMap<Node, u32>,
}

impl Definitions {
    pub fn new(ontology: &Ontology, factory: &Factory) -> Self {
        let mut first = HashMap::new();
        let mut nodes = IndexSet::new();
        let mut edges = Vec::new();
        for axiom in ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::DatatypeDefinition) {
            let &[datatype, range] = factory.arguments(axiom.body) else { continue };
            first.entry(datatype).or_insert(range);
            edges.push((nodes.insert_full(datatype).0 as u32, nodes.insert_full(range).0 as u32));
        }
        let mut done = 0;
        while let Some(&range) = nodes.get_index(done) {
            edges.extend(factory.arguments(range).iter().map(|&part| (done as u32, nodes.insert_full(part).0 as u32)));
            done += 1;
        }
        let edges = Lists::new(nodes.len(), &edges);
        let components = components(nodes.len(), |node| edges[node].iter().copied());
        Self { first, components: nodes.into_iter().zip(components).collect() }
    }

    pub fn defines(&self, datatype: Node) -> bool {
        self.first.contains_key(&datatype)
    }

    /// Whether a datatype is neither known nor defined.
    pub fn is_unknown(&self, datatype: Node, factory: &Factory) -> bool {
        !self.defines(datatype) && factory.iri_of(datatype).and_then(Datatype::from_iri).is_none()
    }

    /// What is wrong with one of the definitions.
    pub fn flaw(&self, datatype: Node, range: Node, factory: &Factory) -> Option<Flaw> {
        let reason = if factory.iri_of(datatype).and_then(Datatype::from_iri).is_some() {
            "a built-in datatype cannot be defined"
        } else if self.first.get(&datatype) != Some(&range) {
            "the datatype has another definition"
        } else if self.components.get(&datatype) == self.components.get(&range) {
            "the datatype is defined in terms of itself"
        } else {
            return None;
        };
        Some(Flaw::new(datatype, reason))
    }
}
