//! Ontologies that are in OWL 2 RL but for existential restrictions as superclasses.
//!
//! Such a restriction `r some B` gives an individual an unnamed successor. It is *harmless* if no axiom lets the
//! successor learn anything from its predecessor, merges it with another element, or leads past it. That is so if no
//! nominal is concluded, there is no key, and for each superproperty `s` of `r`:
//!
//! - no superclass has `s only C`, and no subclass has `inverse s some C` (but for `owl:Thing`) or `inverse s value a`;
//! - neither `s` nor its inverse is counted, functional, transitive or part of a chain.
//!
//! The successor, and the tree below it, are then the same for every member of the restriction. So is what they tell
//! about that member: a set of classes. The rules find that set once, on a witness for each restriction, and it
//! becomes inclusions. Take the closure of any assertions with those, and hang a copy of the witness's tree below
//! each member of a restriction. No rule has a new match across the joint, so this is a model, and it has no fact
//! about individuals that the closure lacks.

use hashbrown::{HashMap, HashSet};
use surnia_datalog::Program;
use surnia_model::vocabulary::*;
use surnia_model::{Graph, GraphBuilder, TermId, pairs};
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_profile::Profile;
use surnia_saturation::{Options, saturate};

use crate::Premise;
use crate::expressions::Expressions;
use crate::usage::property_name;

/// A property's name, and whether it is its inverse.
type Role = (u32, bool);

/// The inclusions with which the rules are complete for the premise and any plain assertions, if it is as above.
pub(super) fn inclusions(
    premise: &Premise,
    triples: &Graph,
    program: &Program,
    factory: &mut Factory,
) -> Option<Graph> {
    let mut walk =
        Walk { factory, axioms: Vec::new(), required: Vec::new(), above: HashMap::new(), barred: Vec::new() };
    premise.axioms.iter().try_for_each(|&axiom| walk.axiom(axiom))?;
    let Walk { axioms, mut required, above, barred, .. } = walk;
    let generating: HashSet<u32> = required.iter().map(|role| role.0).collect();
    let mut downward = HashSet::new();
    while let Some(role) = required.pop() {
        if downward.insert(role) {
            required.extend(above.get(&role).into_iter().flatten());
        }
    }
    (!barred.iter().any(|role| downward.contains(role))).then_some(())?;
    let axioms = axioms.into_iter().map(|body| Axiom { body, annotations: Node::UNANNOTATED }).collect();
    let rest = Ontology { axioms, assertions: premise.assertions.clone(), ..Ontology::default() };
    surnia_profile::check(&rest, factory, 0).is_logically_in(Profile::Rl).then_some(())?;
    of_witnesses(triples.without(&premise.assertions), &generating, program, factory)
}

/// Gives each restriction a member and a successor that all its members share, and reads off the member's classes.
fn of_witnesses(
    mut schema: Graph,
    generating: &HashSet<u32>,
    program: &Program,
    factory: &mut Factory,
) -> Option<Graph> {
    let inverse_of = factory.iri("http://www.w3.org/2002/07/owl#inverseOf");
    let (mut witnesses, mut restrictions) = (GraphBuilder::default(), HashMap::new());
    for &(restriction, filler) in schema.pairs(SOME_VALUES_FROM) {
        let &(_, property) = pairs::starting_with(schema.pairs(ON_PROPERTY), restriction).first()?;
        let inverted = pairs::starting_with(schema.pairs(inverse_of), property).iter().map(|pair| pair.1);
        if inverted.chain([property]).any(|name| generating.contains(&name.0)) {
            let [member, successor, link] =
                [(); 3].map(|()| factory.fresh(Tag::NamedIndividual).term().expect("an individual has a name"));
            restrictions.insert(member, restriction);
            for triple in [
                [member, TYPE, restriction],
                [successor, TYPE, filler],
                [restriction, SUB_CLASS_OF, link],
                [link, ON_PROPERTY, property],
                [link, HAS_VALUE, successor],
            ] {
                witnesses.push(triple);
            }
        }
    }
    let witnesses = witnesses.finish();
    schema.add(&witnesses);
    let options = Options { max_clashes: Some(1), ..Options::default() };
    let closure = saturate(program, &mut factory.dictionary, &schema, options);
    closure.clashes.is_empty().then_some(())?;
    let is_link = |class: TermId| !pairs::starting_with(witnesses.pairs(HAS_VALUE), class).is_empty();
    let types = Graph { classes: closure.facts.classes, ..Graph::default() };
    let types = types.triples().filter(|&[.., class]| !is_link(class));
    Some(types.filter_map(|[member, _, class]| Some([*restrictions.get(&member)?, SUB_CLASS_OF, class])).collect())
}

/// Takes the axioms apart. `None` is for a construct that the argument does not cover.
struct Walk<'a> {
    factory: &'a mut Factory,
    /// The axioms with a fresh class for each existential superclass, which must be in OWL 2 RL.
    axioms: Vec<Node>,
    /// The properties of those superclasses.
    required: Vec<Role>,
    /// The told superproperties.
    above: HashMap<Role, Vec<Role>>,
    /// The properties that must not lead to an unnamed successor.
    barred: Vec<Role>,
}

fn inverse((name, is_inverse): Role) -> Role {
    (name, !is_inverse)
}

impl Walk<'_> {
    fn role(&self, property: Node) -> Role {
        (property_name(property, self.factory), property.tag() == Tag::ObjectInverseOf)
    }

    fn include(&mut self, sub: Role, sup: Role) {
        self.above.entry(sub).or_default().push(sup);
        self.above.entry(inverse(sub)).or_default().push(inverse(sup));
    }

    fn bar_both_ways(&mut self, property: Node) {
        self.barred.extend([self.role(property), inverse(self.role(property))]);
    }

    fn axiom(&mut self, axiom: Node) -> Option<()> {
        use Tag::*;
        const BUILT_IN: [TermId; 4] =
            [TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY];
        let mut is_covered = axiom.tag() != HasKey;
        self.factory.for_each_leaf(axiom, &mut |leaf: Node| is_covered &= !BUILT_IN.map(Some).contains(&leaf.term()));
        is_covered.then_some(())?;
        let (tag, mut parts) = (axiom.tag(), self.factory.arguments(axiom).to_vec());
        let ring = || parts.iter().copied().zip(parts.iter().copied().cycle().skip(1)).collect::<Vec<_>>();
        match (tag, &parts[..]) {
            (SubClassOf, &[sub, sup]) => return self.inclusion(sub, sup),
            (EquivalentClasses, _) => return ring().into_iter().try_for_each(|(sub, sup)| self.inclusion(sub, sup)),
            (DisjointClasses, _) => parts.iter().for_each(|&class| self.subclass(class)),
            (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[_, class]) => {
                parts[1] = self.superclass(class)?;
            }
            (ClassAssertion, &[class, _]) => parts[0] = self.superclass(class)?,
            (SubObjectPropertyOf, &[chain, _]) if chain.tag() == ObjectPropertyChain => {
                self.factory.arguments(chain).to_vec().into_iter().for_each(|step| self.bar_both_ways(step));
            }
            (SubObjectPropertyOf, &[sub, sup]) => self.include(self.role(sub), self.role(sup)),
            (EquivalentObjectProperties, _) => {
                ring().into_iter().for_each(|(sub, sup)| self.include(self.role(sub), self.role(sup)));
            }
            (InverseObjectProperties | SymmetricObjectProperty, _) => {
                ring().into_iter().for_each(|(one, other)| self.include(self.role(one), inverse(self.role(other))));
            }
            (FunctionalObjectProperty | InverseFunctionalObjectProperty | TransitiveObjectProperty, &[property]) => {
                self.bar_both_ways(property);
            }
            _ => {}
        }
        self.axioms.push(self.factory.make(tag, &parts).ok()?);
        Some(())
    }

    fn inclusion(&mut self, sub: Node, sup: Node) -> Option<()> {
        self.subclass(sub);
        let sup = self.superclass(sup)?;
        if sup != Node::THING {
            self.axioms.push(self.factory.make(Tag::SubClassOf, &[sub, sup]).ok()?);
        }
        Some(())
    }

    fn subclass(&mut self, class: Node) {
        let (tag, parts) = (class.tag(), self.factory.arguments(class).to_vec());
        if let (Tag::ObjectSomeValuesFrom | Tag::ObjectHasValue, &[property, filler]) = (tag, &parts[..])
            && filler != Node::THING
        {
            self.barred.push(inverse(self.role(property)));
        }
        parts.into_iter().for_each(|part| self.subclass(part));
    }

    /// The class with a fresh one for each existential restriction.
    fn superclass(&mut self, class: Node) -> Option<Node> {
        use Tag::*;
        let (tag, mut parts) = (class.tag(), self.factory.arguments(class).to_vec());
        match (tag, &parts[..]) {
            (ObjectHasValue, _) => return None,
            (ObjectSomeValuesFrom, &[property, filler]) => {
                self.required.push(self.role(property));
                let name = self.factory.fresh(Class);
                return self.inclusion(name, filler).map(|()| name);
            }
            (ObjectAllValuesFrom, &[property, filler]) => {
                self.barred.push(self.role(property));
                parts[1] = self.superclass(filler)?;
            }
            (ObjectIntersectionOf, _) => {
                parts = parts.iter().map(|&part| self.superclass(part)).collect::<Option<_>>()?;
            }
            (ObjectMaxCardinality, &[_, property, ..]) => {
                self.bar_both_ways(property);
                self.subclass(class);
            }
            (ObjectComplementOf, _) => self.subclass(class),
            _ => return Some(class),
        }
        self.factory.make(tag, &parts).ok()
    }
}
