//! The OWL 2 datatype map with its facets, and datatype definitions: sections 4, 7.5, 9.4 and 11.2 of the Structural
//! Specification.

use hashbrown::{HashMap, HashSet};
use surnia_datatypes::{Datatype, Reading, read};
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::text;

use crate::digraph::{Components, Digraph};
use crate::flaw::Flaw;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const LANG_RANGE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange";

/// Whether EL and QL, which have the same datatypes, have this one.
pub(crate) fn is_in_el_and_ql(datatype: Datatype) -> bool {
    use Datatype::*;
    matches!(datatype, Literal | PlainLiteral | XmlLiteral | Real | Rational | Decimal | Integer | NonNegativeInteger)
        || matches!(datatype, String | NormalizedString | Token | Name | NcName | NmToken)
        || matches!(datatype, HexBinary | Base64Binary | AnyUri | DateTime | DateTimeStamp)
}

/// What is wrong with a `FacetRestriction` on a datatype.
pub(crate) fn facet_flaw(datatype: Node, restriction: Node, factory: &Factory) -> Option<Flaw> {
    let &[facet, value] = factory.arguments(restriction) else { return None };
    let Some(wanted) = facet_values(factory.iri_of(datatype)?, factory.iri_of(facet)?) else {
        return Some(Flaw::tolerated(facet, "the datatype does not have this facet"));
    };
    let parts = text::literal(factory.text(value))?;
    let reading = read(&parts.lexical, parts.datatype, parts.language);
    let fits = matches!(reading, Reading::Value(value) if value.datatypes().contains(wanted));
    (!fits).then(|| Flaw::tolerated(value, "the facet does not take this value on this datatype"))
}

/// The datatype of the values that a facet takes on a datatype.
fn facet_values(datatype: &str, facet: &str) -> Option<Datatype> {
    use Datatype::*;
    let datatype = Datatype::from_iri(datatype)?;
    let name = facet.strip_prefix(XSD).unwrap_or_default();
    let is_bound = matches!(name, "minInclusive" | "maxInclusive" | "minExclusive" | "maxExclusive");
    let length = matches!(name, "length" | "minLength" | "maxLength").then_some(NonNegativeInteger);
    match datatype {
        Literal | XmlLiteral | Boolean => None,
        LangString | Date | Time | GYear | GYearMonth | GMonth | GMonthDay | GDay => None,
        Duration | YearMonthDuration | DayTimeDuration => None,
        PlainLiteral if facet == LANG_RANGE => Some(String),
        PlainLiteral | String | NormalizedString | Token | Language | Name | NcName | NmToken | AnyUri => {
            length.or((name == "pattern").then_some(String))
        }
        HexBinary | Base64Binary => length,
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
    /// Of the graph from each datatype to its definitions, and from each data range to its parts.
    components: Components,
}

impl Definitions {
    pub fn new(ontology: &Ontology, factory: &Factory) -> Self {
        let (mut first, mut graph, mut pending) = (HashMap::new(), Digraph::default(), Vec::new());
        for axiom in ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::DatatypeDefinition) {
            let &[datatype, range] = factory.arguments(axiom.body) else { continue };
            first.entry(datatype).or_insert(range);
            graph.add(datatype, range);
            pending.push(range);
        }
        let mut seen = HashSet::new();
        while let Some(range) = pending.pop() {
            if seen.insert(range) {
                factory.arguments(range).iter().for_each(|&part| graph.add(range, part));
                pending.extend(factory.arguments(range));
            }
        }
        Self { first, components: graph.components() }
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
        } else if self.components.are_joined(datatype, range) {
            "the datatype is defined in terms of itself"
        } else {
            return None;
        };
        Some(Flaw::new(datatype, reason))
    }
}
