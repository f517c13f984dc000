//! The logical content of an ontology.

use std::sync::OnceLock;

use hashbrown::HashSet;
use roaring::RoaringBitmap;
use surnia_owl::task::{Gap, Signature, logical_axioms};
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::vocabulary::{
    CLASS, DATATYPE_PROPERTY, DIFFERENT_FROM, OBJECT_PROPERTY, SAME_AS, TOP_OBJECT_PROPERTY,
};
use surnia_tables::{Graph, Pair, TermId};

use crate::expressions::Expressions;
use crate::reading::Remark;
use crate::routing::breaches::Consequences;
use crate::routing::cache::Cache;
use crate::swrl::Applied;
use surnia_profile::Usage;

/// The logical content of an ontology and its imports, with what has been computed from it. Its public fields must not
/// change once a question has been asked.
#[derive(Default)]
pub struct Premise {
    /// The logical axioms outside the tables.
    pub axioms: Vec<Node>,
    /// The plain assertions.
    pub assertions: Graph,
    /// The entities.
    pub signature: Signature,
    /// The SWRL rules.
    pub rules: Vec<Node>,
    /// The annotations, if triples are to be inferred from them.
    pub annotations: Option<Annotations>,
    /// The axioms that [reading](Self::read) had to weaken.
    pub gaps: Vec<Gap>,
    /// What it read in a way that the user may not expect.
    pub remarks: Vec<Remark>,
    /// The properties with whose assertions the reading may change.
    pub(crate) watched: RoaringBitmap,
    pub(crate) applied: OnceLock<Box<Applied>>,
    pub(crate) of_breaches: OnceLock<Consequences>,
    pub(crate) clashes_by_rules: OnceLock<bool>,
    /// The inclusions that annotations follow, as the reading found them.
    pub(crate) annotation_inclusions: Vec<Pair>,
    /// Whether the compiled engines outlive a materialization.
    pub(crate) keeps_engines: bool,
    pub(crate) cache: Cache,
    terminology: OnceLock<Box<Self>>,
    assertion_count: OnceLock<u64>,
    stated: OnceLock<HashSet<Node>>,
    usage: OnceLock<Usage>,
    coverage: OnceLock<Coverage>,
}

/// Annotation assertions, which follow `rdfs:subPropertyOf` and `owl:sameAs` and entail nothing else.
#[derive(Clone, Default)]
pub struct Annotations {
    /// The triples that link data and are no logical assertions.
    pub(crate) assertions: Graph,
    /// Each property with one that gets its values as annotations. Either may be a logical property too.
    pub(crate) inclusions: Vec<Pair>,
    /// The annotation properties that are declared or built in.
    pub(crate) declared: RoaringBitmap,
}

/// Which engines are complete for a premise, SWRL rules aside.
#[derive(Clone, Copy)]
pub(crate) struct Coverage {
    /// Whether the rules find every clash and every fact about individuals.
    pub by_rules: bool,
    pub is_el: bool,
}

impl Premise {
    /// The content of some ontologies together.
    pub fn of<'a>(ontologies: impl IntoIterator<Item = &'a Ontology>, factory: &Factory) -> Self {
        let mut premise = Self::default();
        for ontology in ontologies {
            let all = &mut premise.signature;
            let own = Signature::of(ontology, factory);
            all.classes |= own.classes;
            all.object_properties |= own.object_properties;
            all.data_properties |= own.data_properties;
            all.individuals |= own.individuals;
            premise.axioms.extend(logical_axioms(ontology));
            premise.assertions.add(&ontology.assertions);
            premise.rules.extend(ontology.axioms.iter().map(|it| it.body).filter(|it| it.tag() == Tag::DLSafeRule));
        }
        premise.signature.add(premise.rules.iter().copied(), factory);
        premise
    }

    /// The same signature, plain assertions and annotations, with other axioms and no rules.
    pub fn with_axioms(&self, axioms: Vec<Node>) -> Self {
        Self {
            axioms,
            assertions: self.assertions.clone(),
            signature: self.signature.clone(),
            annotations: self.annotations.clone(),
            ..Self::default()
        }
    }

    /// The same without annotations and rules.
    pub(crate) fn logical(&self) -> Self {
        Self { annotations: None, ..self.with_axioms(self.axioms.clone()) }
    }

    /// The same with some more assertions about its individuals, and no rules.
    pub(crate) fn with_facts(&self, facts: &Graph, factory: &mut Factory) -> Self {
        let mut axioms = self.axioms.clone();
        let mut rows = facts.clone();
        for (predicate, tag) in [(SAME_AS, Tag::SameIndividual), (DIFFERENT_FROM, Tag::DifferentIndividuals)] {
            rows.properties.remove(&predicate);
            for &(a, b) in facts.pairs(predicate) {
                let individuals = [a, b].map(|name| factory.individual(name));
                axioms.push(factory.flat(tag, &individuals));
            }
        }
        let mut premise = self.with_axioms(axioms);
        premise.assertions.add(&rows);
        premise
    }

    /// The same with the conclusions of its SWRL rules in their place, once those have been applied.
    pub(crate) fn with_conclusions(&self) -> &Self {
        self.applied.get().map_or(self, |applied| &applied.premise)
    }

    /// Whether there is a SWRL rule.
    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// The number of assertions, in the tables or not.
    pub fn assertion_count(&self) -> u64 {
        *self.assertion_count.get_or_init(|| {
            self.assertions.len() + self.axioms.iter().filter(|axiom| axiom.tag().is_assertion()).count() as u64
        })
    }

    /// Whether it has this axiom outside the tables.
    pub(crate) fn states(&self, axiom: Node) -> bool {
        self.stated.get_or_init(|| self.axioms.iter().copied().collect()).contains(&axiom)
    }

    /// Whether the two have the same logical content, so that every result of one is a result of the other.
    pub(crate) fn says_the_same(&self, other: &Self) -> bool {
        self.axioms == other.axioms
            && self.rules == other.rules
            && self.signature == other.signature
            && self.assertions.len() == other.assertions.len()
            && self.assertions.without(&other.assertions).is_empty()
    }

    /// Takes over the engines and the results of a premise that says the same.
    pub(crate) fn inherit(&mut self, other: Self) {
        self.cache = other.cache;
        self.terminology = other.terminology;
    }

    /// Forgets what cancelled work may have left unfinished. The engines and the kept results see to that themselves.
    pub(crate) fn forget_closures(&mut self) {
        self.applied.take();
        self.of_breaches.take();
        self.clashes_by_rules.take();
    }

    /// Frees the memory of the engines, here and in the premises that were derived from this one, unless it keeps them.
    pub(crate) fn drop_engines(&self) {
        if self.keeps_engines {
            return;
        }
        self.cache.drop_engines();
        if let Some(terminology) = self.terminology.get() {
            terminology.drop_engines();
        }
        if let Some(Consequences::Facts(extended)) = self.of_breaches.get() {
            extended.drop_engines();
        }
        if let Some(applied) = self.applied.get() {
            applied.premise.drop_engines();
        }
    }

    /// An `rdf:type` triple for each class and property, declared or not.
    pub fn declarations(&self) -> Graph {
        let Signature { classes, object_properties, data_properties, .. } = self.signature.clone();
        let mut triples = Graph::default();
        for (kind, all) in
            [(CLASS, classes), (OBJECT_PROPERTY, object_properties), (DATATYPE_PROPERTY, data_properties)]
        {
            triples.add_members(kind, all.into());
        }
        triples
    }

    /// The same without its assertions.
    pub(crate) fn terminology(&self, factory: &Factory) -> &Self {
        if self.assertion_count() == 0 && self.signature.individuals.is_empty() && !self.has_rules() {
            return self;
        }
        self.terminology.get_or_init(|| {
            let axioms: Vec<_> = self.axioms.iter().copied().filter(|&axiom| !axiom.tag().is_assertion()).collect();
            let mut signature = Signature { individuals: Default::default(), ..self.signature.clone() };
            signature.add(axioms.iter().copied(), factory);
            Box::new(Self { axioms, signature, ..Self::default() })
        })
    }

    /// Whether a model of the terminology decides some expressions. It can then be put beside one of the assertions.
    pub(crate) fn assertions_cannot_bear_on(&self, nodes: impl IntoIterator<Item = Node>, factory: &Factory) -> bool {
        let is_top = |leaf: Node| leaf.term() == Some(TOP_OBJECT_PROPERTY);
        let is_tied = nodes.into_iter().any(|node| factory.has_individual(node) || factory.has_leaf(node, is_top));
        !is_tied && !self.usage(factory).is_global
    }

    pub(crate) fn usage(&self, factory: &Factory) -> &Usage {
        self.usage.get_or_init(|| Usage::of(&self.axioms, factory))
    }

    pub(crate) fn coverage(&self, factory: &Factory) -> Coverage {
        *self.coverage.get_or_init(|| {
            let report = surnia_profile::check(&self.ontology(), factory, 0);
            Coverage { by_rules: report.rules_are_complete(), is_el: report.el_applies() }
        })
    }

    /// The datatypes that the axioms name.
    pub(crate) fn datatypes(&self, factory: &Factory) -> RoaringBitmap {
        let mut datatypes = RoaringBitmap::new();
        for &axiom in &self.axioms {
            factory.for_each_leaf(axiom, &mut |leaf| {
                if leaf.tag() == Tag::Datatype {
                    datatypes.extend(leaf.term().map(|name| name.0));
                }
            });
        }
        datatypes
    }

    /// Whether an `owl:sameAs` between classes or properties was read.
    pub(crate) fn states_equal_puns(&self) -> bool {
        self.remarks.iter().any(|remark| remark.axiom.tag() == Tag::SameIndividual)
    }

    pub(crate) fn has_anonymous_individuals(&self, factory: &Factory) -> bool {
        !self.signature.individuals.is_disjoint(factory.dictionary.blanks())
    }

    /// Whether an expression is one of the [classes](Self::classes).
    pub(crate) fn has_class(&self, class: Node) -> bool {
        let is_named = class.term().is_some_and(|name| self.signature.classes.contains(name.0));
        is_named || class == Node::THING || class == Node::NOTHING
    }

    /// The classes, the object properties, the data properties or else the individuals, without the built-in ones.
    pub fn entities(&self, kind: Tag) -> Vec<Node> {
        let terms = match kind {
            Tag::Class => &self.signature.classes,
            Tag::ObjectProperty => &self.signature.object_properties,
            Tag::DataProperty => &self.signature.data_properties,
            _ => &self.signature.individuals,
        };
        terms.iter().map(|term| Node::leaf(kind, TermId(term))).collect()
    }

    /// `owl:Thing`, `owl:Nothing` and the named classes.
    pub(crate) fn classes(&self) -> Vec<Node> {
        [vec![Node::THING, Node::NOTHING], self.entities(Tag::Class)].concat()
    }

    /// An ontology of the logical axioms.
    pub fn ontology(&self) -> Ontology {
        let axioms = self.axioms.iter().copied().map(surnia_owl::Axiom::plain).collect();
        Ontology { axioms, assertions: self.assertions.clone(), ..Ontology::default() }
    }
}

impl Annotations {
    /// The properties that are declared, in use or in an inclusion.
    pub(crate) fn properties(&self) -> RoaringBitmap {
        let in_inclusions = self.inclusions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        let others = self.assertions.properties.keys().copied().chain(in_inclusions);
        &self.declared | others.map(|property| property.0).collect::<RoaringBitmap>()
    }
}
