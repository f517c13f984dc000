//! Ontologies that are in OWL 2 RL but for existential restrictions as superclasses.
//!
//! Such a restriction `r some B` gives an individual an unnamed successor. It is *harmless* if no axiom lets the
//! successor learn anything from its predecessor, merges it with another element, or leads past it. That is so if no
//! nominal is concluded, there is no key, and the axioms have a [`Flow`].
//!
//! The successor, and the tree below it, are then the same for every member of the restriction. So is what they imply
//! about that member: a set of classes. The rules find that set once, on a witness for each restriction, and it
//! becomes inclusions. Take the closure of any assertions with those, and hang a copy of the witness's tree below
//! each member of a restriction. No rule has a new match across the link to that tree, so this is a model, and it
//! has no fact about individuals that the closure lacks.

use hashbrown::{HashMap, HashSet};
use surnia_datalog::Program;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_saturation::{Options, saturate};
use surnia_tables::vocabulary::*;
use surnia_tables::{Graph, GraphBuilder, TermId, pairs};

use super::flow::Flow;
use crate::expressions::Expressions;
use crate::{Encoding, Premise};

/// The inclusions with which the rules are complete for the premise and any plain assertions, if it is as above.
pub(crate) fn inclusions(
    premise: &Premise,
    encoding: &Encoding,
    program: &Program,
    factory: &mut Factory,
) -> Option<Graph> {
    let Flow { axioms, required, values, has_keys } =
        Flow::of(&encoding.encode_axioms(&premise.axioms, factory), factory)?;
    if !values.is_empty() || has_keys {
        return None;
    }
    let generating: HashSet<u32> = required.iter().filter_map(|role| Some(role.property.term()?.0)).collect();
    let axioms = axioms.into_iter().map(|body| Axiom { body, annotations: Node::UNANNOTATED }).collect();
    let rest = Ontology {
        axioms,
        assertions: encoding.encode_assertions(&premise.assertions, &factory.dictionary),
        ..Ontology::default()
    };
    if !surnia_profile::check(&rest, factory, 0).rules_are_complete() {
        return None;
    }
    of_witnesses(encoding.schema.clone(), &generating, program, factory)
}

/// Gives each restriction a member and a successor that all its members share, and reads off the member's classes.
fn of_witnesses(
    mut schema: Graph,
    generating: &HashSet<u32>,
    program: &Program,
    factory: &mut Factory,
) -> Option<Graph> {
    let inverse_of = factory.iri("http://www.w3.org/2002/07/owl#inverseOf");
    let mut witnesses = GraphBuilder::default();
    // The restriction that each witness is a member of.
    let mut restrictions = HashMap::new();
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
    if !closure.clashes.is_empty() {
        return None;
    }
    let is_link = |class: TermId| !pairs::starting_with(witnesses.pairs(HAS_VALUE), class).is_empty();
    let types = Graph { classes: closure.facts.classes, ..Graph::default() };
    let types = types.triples().filter(|&[.., class]| !is_link(class));
    Some(types.filter_map(|[member, _, class]| Some([*restrictions.get(&member)?, SUB_CLASS_OF, class])).collect())
}
