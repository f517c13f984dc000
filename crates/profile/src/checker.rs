//! Checks one axiom at a time, against what was gathered from the whole ontology beforehand.

use hashbrown::HashMap;
use surnia_datatypes::Datatype;
use surnia_owl::{AxiomRef, Factory, Header, Node, Ontology, Tag, is_built_in};
use surnia_tables::text;
use surnia_tables::vocabulary::{TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};

use self::Occurrence::{Logical, NonLogical};
use crate::Profile::{Dl, El, Ql, Rl};
use crate::Report;
use crate::datatypes::{Definitions, facet_flaw};
use crate::entities::Entities;
use crate::flaw::{Flaw, Flaws, is_worth_remembering};
use crate::grammar::Grammar;
use crate::logic::Logic;
use crate::properties::Properties;
use crate::report::{Findings, Site};
use crate::terms::{Kind, Terms};

const RESERVED: &str = "the IRI is in the reserved vocabulary, and cannot be used in this way";
const OUTSIDE_PROFILE: &str = "the profile does not have this datatype";
const ILL_TYPED: &str = "the literal is not a lexical form of its datatype";
const LITERAL_OUTSIDE_MAP: &str = "the literal's datatype is not in the OWL 2 datatype map";
const LITERAL_OUTSIDE_PROFILE: &str = "the profile does not have this literal's datatype";

/// Whether a node occurs where the Direct Semantics gives it a meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Occurrence {
    Logical,
    /// In a declaration, an annotation or the header. Its flaws are formal there.
    NonLogical,
}

pub(crate) struct Checker<'a> {
    pub factory: &'a Factory,
    pub terms: &'a Terms,
    pub findings: Findings,
    /// Whether a logical axiom has an unknown datatype, or a literal whose value is unknown.
    pub has_unknowns: bool,
    entities: Entities,
    properties: Properties<'a>,
    definitions: Definitions,
    grammar: Grammar<'a>,
    logic: Logic,
    known: HashMap<(Node, Occurrence), Flaws>,
}

impl<'a> Checker<'a> {
    pub fn new(ontology: &Ontology, factory: &'a Factory, terms: &'a Terms, most_listed: usize) -> Self {
        Self {
            factory,
            terms,
            findings: Findings::new(most_listed),
            has_unknowns: false,
            entities: Entities::new(ontology, factory),
            properties: Properties::new(ontology, factory),
            definitions: Definitions::new(ontology, factory),
            grammar: Grammar::new(factory),
            logic: Logic::default(),
            known: HashMap::new(),
        }
    }

    pub fn finish(mut self) -> Report {
        self.entities.finish(&mut self.findings);
        self.findings.into_report(self.logic.name())
    }

    pub fn header(&mut self, header: &Header) {
        for term in header.iri.into_iter().chain(header.version) {
            let reason = match self.terms.kind(term) {
                Kind::ReservedIri => RESERVED,
                _ if header.iri.is_none() => "there is a version IRI but no ontology IRI",
                _ => continue,
            };
            self.findings.add(Dl, Flaw::formal(Node::leaf(Tag::Iri, term), reason), None);
        }
        for &annotation in &header.annotations {
            let mut flaws = Flaws::default();
            self.part(annotation, NonLogical, &mut flaws);
            self.report(&flaws, None);
        }
    }

    /// Reports an axiom's worst flaw for each profile.
    pub fn axiom(&mut self, axiom: AxiomRef<'_>) {
        let flaws = self.flaws(axiom);
        self.report(&flaws, Some((axiom.tag, axiom.arguments)));
    }

    /// Reports what was found since the last report.
    pub fn report(&mut self, flaws: &Flaws, site: Site<'_>) {
        for (profile, flaw) in flaws.iter() {
            self.findings.add(profile, flaw, site);
        }
        self.entities.end_axiom(site, &mut self.findings);
    }

    pub fn flaws(&mut self, AxiomRef { tag, arguments, annotations }: AxiomRef<'_>) -> Flaws {
        let mut flaws = Flaws::default();
        let occurrence = if tag.is_logical_axiom() { Logical } else { NonLogical };
        if occurrence == Logical {
            for profile in [El, Ql, Rl] {
                let flaw = self.grammar.flaw(profile, tag, arguments);
                self.logic.exceeds_el |= profile == El && flaw.is_some();
                flaws.add(profile, flaw);
            }
        } else if tag == Tag::DLSafeRule {
            flaws.add(Dl, Flaw::new(None, "a SWRL rule is outside OWL 2"));
        }
        match (tag, arguments) {
            // This says nothing, so the top property in it counts as little as one in a declaration.
            (Tag::SubObjectPropertyOf | Tag::SubDataPropertyOf, &[sub, top]) if is_top_property(top) => {
                self.part(sub, Logical, &mut flaws);
                self.part(top, NonLogical, &mut flaws);
            }
            _ => self.constructor(tag, arguments, occurrence, &mut flaws),
        }
        if annotations != Node::UNANNOTATED {
            self.part(annotations, NonLogical, &mut flaws);
        }
        flaws
    }

    /// Adds the flaws that a node has wherever it stands.
    fn part(&mut self, node: Node, occurrence: Occurrence, flaws: &mut Flaws) {
        let (tag, arguments) = self.factory.open(node);
        if tag.is_leaf() {
            self.leaf(node, occurrence, flaws);
        } else if is_worth_remembering(tag, arguments) {
            let own = self.known.get(&(node, occurrence)).copied().unwrap_or_else(|| {
                let mut own = Flaws::default();
                self.constructor(tag, arguments, occurrence, &mut own);
                self.known.insert((node, occurrence), own);
                own
            });
            for (profile, flaw) in own.iter() {
                flaws.add(profile, flaw);
            }
        } else {
            self.constructor(tag, arguments, occurrence, flaws);
        }
    }

    fn constructor(&mut self, tag: Tag, arguments: &[Node], occurrence: Occurrence, flaws: &mut Flaws) {
        for &argument in arguments {
            self.part(argument, occurrence, flaws);
        }
        if occurrence == Logical {
            self.logic.note(tag, arguments, self.factory);
            self.restrictions(tag, arguments, flaws);
        }
    }

    /// The conditions that single constructors put on their arguments.
    fn restrictions(&self, tag: Tag, arguments: &[Node], flaws: &mut Flaws) {
        use Tag::*;
        let simple = |properties: &[Node]| self.properties.simplicity_flaw(properties);
        let flaw = match (tag, arguments) {
            (ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality, _) => simple(&arguments[1..2]),
            (ObjectHasSelf | FunctionalObjectProperty | InverseFunctionalObjectProperty, _)
            | (IrreflexiveObjectProperty | AsymmetricObjectProperty | DisjointObjectProperties, _) => simple(arguments),
            (SubObjectPropertyOf, &[chain, sup]) if chain.tag() == ObjectPropertyChain => {
                flaws.add(El, self.properties.range_flaw(self.factory.arguments(chain), sup));
                self.properties.regularity_flaw(self.factory.arguments(chain), sup)
            }
            (ObjectOneOf | ObjectHasValue | SameIndividual | DifferentIndividuals, _)
            | (NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion, _) => {
                let anonymous = arguments.iter().find(|argument| argument.tag() == AnonymousIndividual);
                anonymous.map(|&individual| Flaw::tolerated(individual, "an anonymous individual cannot stand here"))
            }
            (DatatypeRestriction, &[datatype, ref facets @ ..]) => {
                facets.iter().find_map(|&facet| facet_flaw(datatype, facet, self.factory))
            }
            (DatatypeDefinition, &[datatype, range]) => self.definitions.flaw(datatype, range, self.factory),
            (HasKey, [_]) => Some(Flaw::new(None, "a key needs a property")),
            _ => None,
        };
        flaws.add(Dl, flaw);
    }

    fn leaf(&mut self, leaf: Node, occurrence: Occurrence, flaws: &mut Flaws) {
        let Some(term) = leaf.term() else { return };
        let is_logical = occurrence == Logical;
        let tolerated = |reason| Flaw::tolerated(leaf, reason);
        let (profiles, flaw): (&[_], _) = match (leaf.tag(), self.terms.kind(term)) {
            (Tag::Iri | Tag::Variable, _) | (Tag::NamedIndividual, Kind::Iri) | (_, Kind::Literal) => return,
            (_, Kind::Blank) => (&[El, Ql], Flaw::new(leaf, "the profile has no anonymous individuals")),
            // A profile's datatypes do not limit annotations, or EL and QL could not say `owl:deprecated true`.
            (_, Kind::OutsideElAndQl | Kind::OutsideRl) if !is_logical => return,
            (_, Kind::OutsideElAndQl) => (&[El, Ql], tolerated(LITERAL_OUTSIDE_PROFILE)),
            (_, Kind::OutsideRl) => (&[Rl], tolerated(LITERAL_OUTSIDE_PROFILE)),
            (_, Kind::IllTyped) => (&[Dl], tolerated(ILL_TYPED)),
            (_, Kind::OutsideDatatypeMap) => (&[Dl], tolerated(LITERAL_OUTSIDE_MAP)),
            (_, Kind::UnknownValue) => {
                self.has_unknowns |= is_logical;
                match text::literal(self.factory.text(leaf)).and_then(|parts| Datatype::from_iri(parts.datatype)) {
                    Some(Datatype::Literal) => (&[Dl], tolerated(ILL_TYPED)),
                    // The value is only too large to read.
                    Some(datatype) if datatype.is_in_owl_2() => return,
                    _ => (&[Dl], tolerated(LITERAL_OUTSIDE_MAP)),
                }
            }
            (tag, kind @ (Kind::Iri | Kind::ReservedIri)) => {
                if is_logical {
                    self.logic.note_entity(leaf);
                    self.has_unknowns |= tag == Tag::Datatype && self.definitions.is_unknown(leaf, self.factory);
                }
                if kind == Kind::Iri {
                    self.entities.note(leaf, occurrence);
                }
                match (tag, kind) {
                    (Tag::Datatype, Kind::Iri) if !self.definitions.defines(leaf) => {
                        (&[Dl], tolerated("the datatype is neither in the OWL 2 datatype map nor defined"))
                    }
                    (_, Kind::Iri) => return,
                    _ => match self.reserved(leaf, occurrence) {
                        Some(found) => found,
                        None => return,
                    },
                }
            }
        };
        for &profile in profiles {
            flaws.add(profile, if is_logical { flaw } else { flaw.into_formal() });
        }
    }

    /// The profiles that do not allow an entity of the reserved vocabulary, and why.
    fn reserved(&self, entity: Node, occurrence: Occurrence) -> Option<(&'static [crate::Profile], Flaw)> {
        Some(match (entity.tag(), is_built_in(entity, self.factory)) {
            (Tag::Datatype, false) => (&[Dl], Flaw::tolerated(entity, "the datatype is not in the OWL 2 datatype map")),
            (_, false) => (&[Dl], Flaw::tolerated(entity, RESERVED)),
            (Tag::Datatype, _) => match Datatype::from_iri(self.factory.iri_of(entity)?)? {
                datatype if !datatype.is_in_rl() => (&[Rl], Flaw::tolerated(entity, OUTSIDE_PROFILE)),
                datatype if !datatype.is_in_el_and_ql() => (&[El, Ql], Flaw::tolerated(entity, OUTSIDE_PROFILE)),
                _ => return None,
            },
            (Tag::DataProperty, _) if occurrence == Logical && is_top_property(entity) => {
                (&[Dl], Flaw::new(entity, "owl:topDataProperty can only be a superproperty"))
            }
            (Tag::ObjectProperty | Tag::DataProperty, _) => {
                (&[Rl], Flaw::new(entity, "RL has no top or bottom properties"))
            }
            _ => return None,
        })
    }
}

fn is_top_property(property: Node) -> bool {
    property == Node::leaf(Tag::ObjectProperty, TOP_OBJECT_PROPERTY)
        || property == Node::leaf(Tag::DataProperty, TOP_DATA_PROPERTY)
}
