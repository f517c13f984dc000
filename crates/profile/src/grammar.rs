//! The grammars of EL, QL and RL: which axioms each has, and which expressions may stand where.
//!
//! What holds everywhere, such as a profile's datatypes, is in the checker.

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Sort, Tag};

use crate::Profile;
use crate::flaw::{Flaw, is_worth_remembering};

/// Each also covers the properties and data ranges in the class expressions that it derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Nonterminal {
    El,
    QlSub,
    QlSuper,
    QlNamed,
    RlSub,
    RlSuper,
    RlEquivalent,
}

pub(crate) struct Grammar<'a> {
    factory: &'a Factory,
    known: HashMap<(Node, Nonterminal), Option<Flaw>>,
}

impl<'a> Grammar<'a> {
    pub fn new(factory: &'a Factory) -> Self {
        Self { factory, known: HashMap::new() }
    }

    /// Why a profile's grammar does not derive a logical axiom.
    pub fn flaw(&mut self, profile: Profile, tag: Tag, arguments: &[Node]) -> Option<Flaw> {
        use Tag::*;
        let (sub, sup) = match profile {
            Profile::El => (Nonterminal::El, Nonterminal::El),
            Profile::Ql => (Nonterminal::QlSub, Nonterminal::QlSuper),
            Profile::Rl => (Nonterminal::RlSub, Nonterminal::RlSuper),
            Profile::Dl => return None,
        };
        if !has_axiom(profile, tag) {
            return Some(Flaw::new(None, "the profile does not have this kind of axiom"));
        }
        match (profile, tag, arguments) {
            (_, SubClassOf, &[left, right]) => Flaw::worse(self.one(left, sub), self.one(right, sup)),
            (Profile::Rl, EquivalentClasses, _) => self.all(arguments, Nonterminal::RlEquivalent),
            (_, EquivalentClasses | DisjointClasses | HasKey, _) => self.all(arguments, sub),
            (Profile::Ql, ClassAssertion, _) => self.all(arguments, Nonterminal::QlNamed),
            _ => self.all(arguments, sup),
        }
    }

    fn all(&mut self, nodes: &[Node], nonterminal: Nonterminal) -> Option<Flaw> {
        nodes.iter().fold(None, |worst, &node| Flaw::worse(worst, self.one(node, nonterminal)))
    }

    fn one(&mut self, node: Node, nonterminal: Nonterminal) -> Option<Flaw> {
        if node.tag().is_leaf() {
            const REASON: &str = "RL does not allow owl:Thing here";
            return match (node, nonterminal) {
                // As a superclass it says nothing, so the rules of RL miss nothing by it.
                (Node::THING, Nonterminal::RlSuper) => Some(Flaw::formal(node, REASON)),
                (Node::THING, Nonterminal::RlSub | Nonterminal::RlEquivalent) => Some(Flaw::new(node, REASON)),
                _ => None,
            };
        }
        if !is_worth_remembering(node.tag(), self.factory.arguments(node)) {
            return self.derive(node, nonterminal);
        }
        if let Some(&known) = self.known.get(&(node, nonterminal)) {
            return known;
        }
        let flaw = self.derive(node, nonterminal);
        self.known.insert((node, nonterminal), flaw);
        flaw
    }

    fn derive(&mut self, node: Node, nonterminal: Nonterminal) -> Option<Flaw> {
        use Nonterminal::*;
        use Tag::*;
        let (tag, arguments) = self.factory.open(node);
        let refuse = |reason| Some(Flaw::new(node, reason));
        match (nonterminal, tag, arguments) {
            (El, ObjectInverseOf, _) => refuse("EL has no inverse properties"),
            (_, ObjectInverseOf, _) => None,
            (QlSuper, ObjectPropertyChain, _) => refuse("QL has no property chains"),
            (_, ObjectPropertyChain | DataIntersectionOf, _) => self.all(arguments, nonterminal),

            (El, ObjectOneOf | DataOneOf, _) if arguments.first() == arguments.last() => None,
            (El, ObjectOneOf | DataOneOf, _) => refuse("EL allows only one member in an enumeration"),
            (El, ObjectIntersectionOf | ObjectSomeValuesFrom | ObjectHasValue | ObjectHasSelf, _)
            | (El, DataSomeValuesFrom | DataHasValue, _)
            | (QlSub | QlSuper, DataSomeValuesFrom, _)
            | (QlSuper | RlSub | RlSuper | RlEquivalent, ObjectIntersectionOf, _) => self.all(arguments, nonterminal),

            (QlSub | RlSub, ObjectSomeValuesFrom, &[_, Node::THING]) => None,
            (QlSub, ObjectSomeValuesFrom, _) => refuse("QL allows only owl:Thing as the filler in a subclass"),
            (QlSuper, ObjectSomeValuesFrom, _) => self.all(arguments, QlNamed),
            (QlSuper, ObjectComplementOf, _) => self.all(arguments, QlSub),

            (RlSub, ObjectUnionOf | ObjectOneOf | ObjectSomeValuesFrom | DataSomeValuesFrom, _)
            | (RlSuper, ObjectAllValuesFrom | DataAllValuesFrom, _) => self.all(arguments, nonterminal),
            (RlSub | RlSuper | RlEquivalent, ObjectHasValue | DataHasValue, _) => None,
            (RlSuper, ObjectMaxCardinality | DataMaxCardinality, [number, ..]) if number.as_number() > Some(1) => {
                refuse("RL allows only a maximum of 0 or 1")
            }
            (RlSuper, ObjectMaxCardinality, &[_, _, Node::THING]) => None,
            (RlSuper, ObjectComplementOf | ObjectMaxCardinality | DataMaxCardinality, _) => self.all(arguments, RlSub),

            _ if tag.signature().sort == Sort::DataRange => refuse("the profile does not have this kind of data range"),
            (El, ..) => refuse("EL does not have this kind of class expression"),
            (QlSub, ..) => refuse("QL does not allow this kind of class expression as a subclass"),
            (QlSuper, ..) => refuse("QL does not allow this kind of class expression as a superclass"),
            (QlNamed, ..) => refuse("QL allows only a named class here"),
            (RlSub, ..) => refuse("RL does not allow this kind of class expression as a subclass"),
            (RlSuper, ..) => refuse("RL does not allow this kind of class expression as a superclass"),
            (RlEquivalent, ..) => refuse("RL does not allow this kind of class expression in an equivalence"),
        }
    }
}

fn has_axiom(profile: Profile, tag: Tag) -> bool {
    use Tag::*;
    match tag {
        DisjointUnion => false,
        FunctionalObjectProperty | InverseFunctionalObjectProperty => profile == Profile::Rl,
        DisjointObjectProperties | DisjointDataProperties | InverseObjectProperties => profile != Profile::El,
        IrreflexiveObjectProperty | SymmetricObjectProperty | AsymmetricObjectProperty => profile != Profile::El,
        TransitiveObjectProperty | FunctionalDataProperty | HasKey | SameIndividual => profile != Profile::Ql,
        NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => profile != Profile::Ql,
        ReflexiveObjectProperty => profile != Profile::Rl,
        _ => true,
    }
}
