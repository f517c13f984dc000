//! A premise as triples for the rule engine.
//!
//! The rules never see the input's own schema triples, which they would read by the RDF-Based Semantics. They get the
//! triples of the premise's axioms, in which each name has one role. So they conclude only what the other engines can.
//!
//! - A property that is both an object and a data property, or that has annotations too, has an alias for each logical
//!   side. Its own table is the union of those and of its annotations, and no logical axiom reads it.
//! - A class or a property whose name means something to the rules, such as `owl:Class`, has an alias.
//! - An individual that shares its name with a class or a property has an alias, if [`Puns::Apart`] says so.
//! - Keys are [guarded](keys), so that they apply to named individuals only.

mod aliases;
mod keys;

use std::sync::Arc;

use hashbrown::HashMap;
use surnia_datalog::Program;
use surnia_owl::{Factory, Node};
use surnia_rdf_mapping::to_schema;
use surnia_saturation::{Closure, Options, saturate};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Dictionary, Graph, Pair, TermId, Triple, pairs, text};
use tracing::info;

use self::aliases::Aliases;
pub use self::keys::KeyGuard;
use crate::Premise;
use crate::closure::select::Visibility;
use crate::reading::links_data;

/// The predicates of axioms that an ontology may state either way round.
const SYMMETRIC: [&str; 7] = [
    "sameAs",
    "differentFrom",
    "disjointWith",
    "equivalentClass",
    "equivalentProperty",
    "propertyDisjointWith",
    "inverseOf",
];

/// Whether an individual has the same term as the class or the property of the same name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Puns {
    /// One term serves both roles, which is right as long as no such individual is equal to another.
    #[default]
    Shared,
    /// The individual has an alias, which costs a copy of the tables that it stands in.
    Apart,
}

/// The input of the rule engine.
#[derive(Clone, Default)]
pub struct Encoding {
    /// The triples.
    pub triples: Graph,
    /// Which of their names a result shows.
    pub visibility: Visibility,
    /// The expression that each blank node of the schema stands for.
    pub expressions: HashMap<TermId, Node>,
    /// The tables that restrict keys to named individuals, if some individuals are anonymous.
    pub key_guard: Option<KeyGuard>,
    /// The triples of the axioms.
    pub(crate) schema: Graph,
    pub(crate) puns: Puns,
    aliases: Aliases,
}

impl Encoding {
    /// Some triples as they are, for a plain closure.
    pub fn verbatim(triples: &Graph) -> Self {
        Self { triples: triples.clone(), visibility: Visibility::of_declarations(triples), ..Self::default() }
    }

    /// The triples of a premise. Symmetric axioms are written the way round that `stated` has them.
    pub fn of(premise: &Premise, stated: &Graph, puns: Puns, factory: &mut Factory) -> Self {
        let premise = premise.with_conclusions();
        let datatypes = premise.datatypes(factory);
        let aliases = Aliases::of(premise, &datatypes, puns, factory);
        let mut axioms = aliases.encode_axioms(&premise.axioms, factory);
        let key_guard = KeyGuard::add_to(&mut axioms, premise, factory);
        let schema = to_schema(&axioms, factory);

        let mut visibility = Visibility::of(premise, &datatypes, factory);
        visibility.hidden |= aliases.hidden();
        visibility.reserved -= aliases.replaced_classes();
        let expressions = schema.expressions.into_iter().map(|(node, term)| (term, node)).collect();
        let schema = oriented(schema.triples, stated, factory);
        let mut triples = schema.clone();
        triples.add(&aliases.encode_assertions(&premise.assertions, &factory.dictionary));
        triples.add(&aliases.encode_annotations(premise));
        if let Some(guard) = &key_guard {
            let named = &premise.signature.individuals - factory.dictionary.blanks();
            triples.add(&guard.facts(named.iter().map(|one| aliases.individual(TermId(one)))));
            visibility.hidden |= &guard.names;
        }
        Self { triples, visibility, expressions, key_guard, schema, puns, aliases }
    }

    /// The closure of a premise and of what `more` gives for its encoding.
    ///
    /// Equality rewrites a term wherever it stands. If it has touched a pun, the rules run again with the puns apart.
    /// The first such equality does not depend on any rewritten schema, so it shows in the closure.
    pub(crate) fn saturate(
        premise: &Premise,
        stated: &Graph,
        mut more: impl FnMut(&Self, &mut Factory) -> Graph,
        program: &Program,
        options: Options<'_>,
        factory: &mut Factory,
    ) -> (Self, Closure) {
        let mut run = |puns, factory: &mut Factory| {
            let mut encoding = Self::of(premise, stated, puns, factory);
            encoding.triples.add(&more(&encoding, factory));
            let closure = saturate(program, &mut factory.dictionary, &encoding.triples, options);
            (encoding, closure)
        };
        if !premise.states_equal_puns() {
            let (encoding, closure) = run(Puns::Shared, factory);
            if !encoding.confuses_puns(&closure, &factory.dictionary) {
                return (encoding, closure);
            }
            info!(reason = "a punned individual is equal to another", "the rules run again with the puns apart");
        }
        run(Puns::Apart, factory)
    }

    /// Whether an equality in a closure has touched a pun that shares its term, so that the closure may be unsound.
    pub(crate) fn confuses_puns(&self, closure: &Closure, dictionary: &Dictionary) -> bool {
        self.puns == Puns::Shared && closure.equal.values().flatten().any(|&name| self.is_in_schema(name, dictionary))
    }

    /// Whether a triple is a part of an axiom.
    pub(crate) fn is_of_schema(&self, triple: Triple) -> bool {
        self.schema.contains(triple)
    }

    /// Whether a term is the name of a class, a datatype or a property, or a reserved one.
    pub fn is_in_schema(&self, term: TermId, dictionary: &Dictionary) -> bool {
        self.aliases.is_in_schema(term, dictionary)
    }

    /// Whether the logical assertions of a property or a class stand in a table of another name.
    pub fn has_alias(&self, name: TermId) -> bool {
        self.aliases.has_table_for(name)
    }

    /// Whether a class is the alias of another.
    pub(crate) fn is_class_alias(&self, class: TermId) -> bool {
        self.aliases.is_class_alias(class)
    }

    /// The tables that hold the logical assertions of properties and classes with an alias.
    pub fn aliased_tables(&self) -> Vec<AliasedTable> {
        self.aliases.tables()
    }

    /// Some axioms with the aliases that the rules get.
    pub(crate) fn encode_axioms(&self, axioms: &[Node], factory: &mut Factory) -> Vec<Node> {
        self.aliases.encode_axioms(axioms, factory)
    }

    /// Some logical assertions as the rules get them.
    pub(crate) fn encode_assertions(&self, assertions: &Graph, dictionary: &Dictionary) -> Graph {
        self.aliases.encode_assertions(assertions, dictionary)
    }

    /// The facts about individuals among some triples, for the tables that a result shows.
    pub fn encode_results(&self, triples: &Graph, dictionary: &Dictionary) -> Graph {
        self.aliases.encode_individuals(&facts_among(triples, dictionary))
    }

    /// A triple of a result as the rules have it.
    pub fn encode(&self, triple: Triple) -> Triple {
        self.aliases.encode_result(triple)
    }

    /// The name that a term stands for.
    pub fn decode(&self, term: TermId) -> TermId {
        self.aliases.name(term)
    }

    /// Gives the [expressions](Self::expressions) the user's names.
    pub fn decode_expressions(&mut self, factory: &mut Factory) {
        let decode = |leaf: Node| leaf.term().map_or(leaf, |term| Node::leaf(leaf.tag(), self.aliases.name(term)));
        for node in self.expressions.values_mut() {
            *node = factory.map_leaves(*node, &decode);
        }
    }

    /// Some triples of a result with the user's names, less the asserted ones among those that had an alias.
    pub(crate) fn decode_results(&self, triples: Graph, asserted: &Graph) -> Graph {
        match self.aliases.decode_results(&triples) {
            Some(decoded) => decoded.without(asserted),
            None => triples,
        }
    }
}

/// A table with the logical assertions of a name that has other roles too.
#[derive(Clone, Copy, Debug)]
pub struct AliasedTable {
    /// The class, the object property or the data property.
    pub entity: Node,
    /// The name of the table.
    pub alias: TermId,
}

/// The triples that link or classify individuals, without those of the schema.
pub(crate) fn facts_among(triples: &Graph, dictionary: &Dictionary) -> Graph {
    let mut facts = triples.clone();
    facts
        .classes
        .retain(|&class, _| text::iri(dictionary.text(class)).is_some_and(|iri| !vocabulary::is_reserved(iri)));
    facts.properties.retain(|&it, _| it == SAME_AS || it == DIFFERENT_FROM || links_data(it, dictionary));
    facts
}

/// The schema with each symmetric axiom as the input states it. A clash or a derivation then cites the user's own
/// triple, and an update that removes that triple removes it here.
fn oriented(mut schema: Graph, stated: &Graph, factory: &mut Factory) -> Graph {
    for name in SYMMETRIC {
        let predicate = factory.iri(&[PREFIXES[2].1, name].concat());
        let Some(written) = schema.properties.remove(&predicate) else { continue };
        let mut kept: Vec<Pair> = Vec::with_capacity(written.len());
        for &(a, b) in written.iter() {
            let count = kept.len();
            kept.extend([(a, b), (b, a)].into_iter().filter(|&pair| pairs::contains(stated.pairs(predicate), pair)));
            if kept.len() == count {
                kept.push((a, b));
            }
        }
        schema.add_pairs(predicate, Arc::new(pairs::sorted(kept)));
    }
    schema
}
