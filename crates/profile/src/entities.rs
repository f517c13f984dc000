//! The typing constraints: section 5.8.1 of the Structural Specification. Each gives one violation for an entity.

use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::TermId;

use crate::Profile;
use crate::checker::Occurrence;
use crate::flaw::Flaw;
use crate::report::{Findings, Site};

/// Sets of kinds of entity, one bit each.
#[derive(Clone, Copy, Default)]
struct Kinds {
    declared: u8,
    used: u8,
    in_logical_axioms: u8,
}

const PROPERTIES: u8 = bit(Tag::ObjectProperty) | bit(Tag::DataProperty) | bit(Tag::AnnotationProperty);
const CLASS_AND_DATATYPE: u8 = bit(Tag::Class) | bit(Tag::Datatype);

const fn bit(kind: Tag) -> u8 {
    match kind {
        Tag::Class => 1,
        Tag::Datatype => 2,
        Tag::ObjectProperty => 4,
        Tag::DataProperty => 8,
        Tag::AnnotationProperty => 16,
        // An individual.
        _ => 32,
    }
}

/// The kinds, this one among them, of which an IRI may have only one.
fn rivals(entity: Node) -> u8 {
    if bit(entity.tag()) & PROPERTIES != 0 { PROPERTIES } else { CLASS_AND_DATATYPE }
}

/// The axiom that gives an IRI its second kind, or `None` for the header.
struct Pun {
    entity: Node,
    axiom: Option<(Tag, Vec<Node>)>,
}

/// How the IRIs outside the reserved vocabulary are used. Individuals have no constraints, and are left out.
pub(crate) struct Entities {
    /// By term, as far as the last that is an entity.
    kinds: Vec<Kinds>,
    /// Those of the current axiom that no earlier one has, each with whether it is a pun.
    new: Vec<(Node, bool)>,
    puns: Vec<Pun>,
}

impl Entities {
    pub fn new(ontology: &Ontology, factory: &Factory) -> Self {
        let mut entities = Self { kinds: Vec::new(), new: Vec::new(), puns: Vec::new() };
        for (kind, class) in Tag::ENTITIES.into_iter().filter(|&(kind, _)| kind != Tag::NamedIndividual) {
            for term in ontology.declarations.members(class) {
                entities.kinds(term).declared |= bit(kind);
            }
        }
        let annotated = ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::Declaration);
        for entity in annotated.map(|axiom| factory.arguments(axiom.body)[0]) {
            entities.kinds(entity.term().unwrap_or_default()).declared |= bit(entity.tag());
        }
        entities
    }

    fn kinds(&mut self, term: TermId) -> &mut Kinds {
        if term.index() >= self.kinds.len() {
            self.kinds.resize(term.index() + 1, Kinds::default());
        }
        &mut self.kinds[term.index()]
    }

    /// Notes a use in the current axiom.
    pub fn note(&mut self, entity: Node, occurrence: Occurrence) {
        let kinds = self.kinds(entity.term().unwrap_or_default());
        let own = bit(entity.tag());
        let earlier = kinds.used;
        kinds.used |= own;
        if occurrence == Occurrence::Logical {
            kinds.in_logical_axioms |= own;
        }
        if earlier & own == 0 {
            self.new.push((entity, (earlier & rivals(entity)).count_ones() == 1));
        }
    }

    /// Ends the current axiom.
    pub fn end_axiom(&mut self, site: Site<'_>, findings: &mut Findings) {
        for (entity, is_pun) in self.new.drain(..) {
            if self.kinds[entity.term().unwrap_or_default().index()].declared & bit(entity.tag()) == 0 {
                let reason = match entity.tag() {
                    Tag::Class => "the class is not declared",
                    Tag::Datatype => "the datatype is not declared",
                    Tag::ObjectProperty => "the object property is not declared",
                    Tag::DataProperty => "the data property is not declared",
                    _ => "the annotation property is not declared",
                };
                findings.add(Profile::Dl, Flaw::formal(entity, reason), site);
            }
            if is_pun {
                self.puns.push(Pun { entity, axiom: site.map(|(tag, arguments)| (tag, arguments.to_vec())) });
            }
        }
    }

    /// Reports the puns. One is formal unless logical axioms use the IRI in both ways, which is known only now.
    pub fn finish(self, findings: &mut Findings) {
        for Pun { entity, axiom } in self.puns {
            let reason = match rivals(entity) {
                PROPERTIES => "the IRI names more than one kind of property",
                _ => "the IRI names both a class and a datatype",
            };
            let logical = self.kinds[entity.term().unwrap_or_default().index()].in_logical_axioms & rivals(entity);
            let site = axiom.as_ref().map(|(tag, arguments)| (*tag, arguments.as_slice()));
            let flaw =
                if logical.count_ones() < 2 { Flaw::formal(entity, reason) } else { Flaw::tolerated(entity, reason) };
            findings.add(Profile::Dl, flaw, site);
        }
    }
}
