//! Further terms for the names that have several roles.

use std::collections::BTreeMap;
use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Dictionary, Graph, Pair, TermId, Triple, bitmap, pairs, text};

use super::{AliasedTable, Puns};
use crate::Premise;
use crate::reading::{links_data, told_inclusions};

/// The reserved classes that no rule and no triple of a schema has, so that they can stand for themselves.
const PLAIN_CLASSES: [&str; 10] = [
    "rdfs:Resource",
    "rdfs:Class",
    "rdfs:Container",
    "rdfs:ContainerMembershipProperty",
    "rdf:Property",
    "rdf:List",
    "rdf:Statement",
    "rdf:Seq",
    "rdf:Bag",
    "rdf:Alt",
];

#[derive(Clone, Default)]
pub(super) struct Aliases {
    /// The alias of each name that has one, by role.
    classes: BTreeMap<TermId, TermId>,
    object_properties: BTreeMap<TermId, TermId>,
    data_properties: BTreeMap<TermId, TermId>,
    individuals: BTreeMap<TermId, TermId>,
    /// The name of each alias.
    names: BTreeMap<TermId, TermId>,
    /// The inclusions that fill the tables which a result shows.
    inclusions: Vec<Pair>,
    /// The names of the classes, the datatypes and the properties.
    schema: RoaringBitmap,
}

impl Aliases {
    pub fn of(premise: &Premise, datatypes: &RoaringBitmap, puns: Puns, factory: &mut Factory) -> Self {
        let signature = &premise.signature;
        let schema = &signature.classes | &signature.object_properties | &signature.data_properties | datatypes;
        let mut aliases = Self { schema, ..Self::default() };
        if let Some(annotations) = &premise.annotations {
            aliases.schema |= annotations.properties();
        }

        for class in signature.classes.iter().map(TermId) {
            if datatypes.contains(class.0) || is_read_by_rules(class, &factory.dictionary) {
                aliases.add(Tag::Class, class, factory);
            }
        }
        aliases.add_properties(premise, factory);
        if puns == Puns::Apart {
            for individual in signature.individuals.iter().map(TermId) {
                if aliases.is_in_schema(individual, &factory.dictionary) {
                    aliases.add(Tag::NamedIndividual, individual, factory);
                }
            }
        }
        aliases
    }

    fn add_properties(&mut self, premise: &Premise, factory: &mut Factory) {
        let objects = &premise.signature.object_properties;
        let data = &premise.signature.data_properties;
        let logical = objects | data;
        let is_data = |name: TermId| links_data(name, &factory.dictionary);
        // The properties whose own table would have triples of several kinds.
        let mut mixed = objects & data;
        if let Some(annotations) = &premise.annotations {
            let annotated = annotations.assertions.properties.keys().map(|property| property.0);
            mixed.extend(annotated.chain(annotations.inclusions.iter().map(|inclusion| inclusion.1.0)));
            // Annotations follow the inclusions of logical properties too.
            let mut told = told_inclusions(&premise.axioms, factory);
            told.retain(|&(sub, sup)| is_data(sub) && is_data(sup) && !is_top_or_bottom(sup));
            mixed = pairs::reachable_from(mixed, told.iter().copied());
            self.inclusions.extend(told.into_iter().filter(|(sub, _)| mixed.contains(sub.0)));
            self.inclusions.extend(annotations.inclusions.iter().filter(|(_, sup)| !is_top_or_bottom(*sup)));
        }
        // The properties with a name such as `rdf:type`. Their triples would say something else, so they are not shown.
        let vocabulary_names: RoaringBitmap = logical.iter().filter(|&name| !is_data(TermId(name))).collect();

        for (tag, properties) in [(Tag::ObjectProperty, objects), (Tag::DataProperty, data)] {
            for name in ((&mixed | &vocabulary_names) & properties).iter().map(TermId) {
                let alias = self.add(tag, name, factory);
                if !vocabulary_names.contains(name.0) {
                    self.inclusions.push((alias, name));
                }
            }
        }
    }

    fn add(&mut self, role: Tag, name: TermId, factory: &mut Factory) -> TermId {
        let alias = factory.iri(&format!("urn:surnia:alias:{}:{}", role.name(), name.0));
        let of_role = match role {
            Tag::Class => &mut self.classes,
            Tag::ObjectProperty => &mut self.object_properties,
            Tag::DataProperty => &mut self.data_properties,
            _ => &mut self.individuals,
        };
        of_role.insert(name, alias);
        self.names.insert(alias, name);
        alias
    }

    pub fn is_in_schema(&self, term: TermId, dictionary: &Dictionary) -> bool {
        self.schema.contains(term.0) || text::iri(dictionary.text(term)).is_some_and(vocabulary::is_reserved)
    }

    pub fn has_table_for(&self, name: TermId) -> bool {
        [&self.classes, &self.object_properties, &self.data_properties].iter().any(|all| all.contains_key(&name))
    }

    pub fn is_class_alias(&self, alias: TermId) -> bool {
        self.names.get(&alias).is_some_and(|name| self.classes.get(name) == Some(&alias))
    }

    pub fn tables(&self) -> Vec<AliasedTable> {
        let roles = [
            (Tag::Class, &self.classes),
            (Tag::ObjectProperty, &self.object_properties),
            (Tag::DataProperty, &self.data_properties),
        ];
        let mut tables = Vec::new();
        for (role, aliases) in roles {
            tables.extend(aliases.iter().map(|(&name, &alias)| AliasedTable { entity: Node::leaf(role, name), alias }));
        }
        tables
    }

    /// The aliases of properties. What they hold is shown under their names.
    pub fn hidden(&self) -> RoaringBitmap {
        self.object_properties.values().chain(self.data_properties.values()).map(|alias| alias.0).collect()
    }

    /// The classes with an alias. The tables with their names do not hold their members.
    pub fn replaced_classes(&self) -> RoaringBitmap {
        self.classes.keys().map(|name| name.0).collect()
    }

    pub fn name(&self, term: TermId) -> TermId {
        renamed(&self.names, term)
    }

    pub fn individual(&self, name: TermId) -> TermId {
        renamed(&self.individuals, name)
    }

    pub fn encode_axioms(&self, axioms: &[Node], factory: &mut Factory) -> Vec<Node> {
        if self.names.is_empty() {
            return axioms.to_vec();
        }
        let replace = |leaf: Node| {
            let aliases = match leaf.tag() {
                Tag::Class => &self.classes,
                Tag::ObjectProperty => &self.object_properties,
                Tag::DataProperty => &self.data_properties,
                Tag::NamedIndividual => &self.individuals,
                _ => return leaf,
            };
            Node::leaf(leaf.tag(), renamed(aliases, leaf.term().expect("an entity has a name")))
        };
        axioms.iter().map(|&axiom| factory.map_leaves(axiom, &replace)).collect()
    }

    pub fn encode_individuals(&self, facts: &Graph) -> Graph {
        facts.with_ends_renamed(&self.individuals)
    }

    pub fn encode_assertions(&self, assertions: &Graph, dictionary: &Dictionary) -> Graph {
        let mut graph = self.encode_individuals(assertions).with_classes_renamed(&self.classes);
        let names = bitmap(self.object_properties.keys().chain(self.data_properties.keys()).map(|it| it.0).collect());
        // These two tables hold equalities and differences, even where an axiom uses their names for properties.
        for name in names.iter().map(TermId).filter(|name| ![SAME_AS, DIFFERENT_FROM].contains(name)) {
            let Some(table) = graph.properties.remove(&name) else { continue };
            let (values, links): (Vec<Pair>, Vec<Pair>) =
                table.iter().partition(|pair| dictionary.literals().contains(pair.1.0));
            graph.add_pairs(renamed(&self.data_properties, name), Arc::new(pairs::sorted(values)));
            graph.add_pairs(renamed(&self.object_properties, name), Arc::new(pairs::sorted(links)));
        }
        graph
    }

    /// The annotations of a premise, and the inclusions that fill the tables which a result shows.
    pub fn encode_annotations(&self, premise: &Premise) -> Graph {
        let mut graph = match &premise.annotations {
            Some(annotations) => self.encode_individuals(&annotations.assertions),
            None => Graph::default(),
        };
        graph.add_pairs(SUB_PROPERTY_OF, Arc::new(pairs::sorted(self.inclusions.clone())));
        graph
    }

    pub fn encode_result(&self, [subject, predicate, object]: Triple) -> Triple {
        match predicate {
            TYPE => [self.individual(subject), TYPE, renamed(&self.classes, object)],
            SUB_CLASS_OF | EQUIVALENT_CLASS => {
                [renamed(&self.classes, subject), predicate, renamed(&self.classes, object)]
            }
            SUB_PROPERTY_OF | EQUIVALENT_PROPERTY | DOMAIN | RANGE | DISJOINT_WITH => [subject, predicate, object],
            _ => [self.individual(subject), predicate, self.individual(object)],
        }
    }

    /// The triples with the names of their classes and individuals, unless none has an alias.
    pub fn decode_results(&self, triples: &Graph) -> Option<Graph> {
        if self.classes.is_empty() && self.individuals.is_empty() {
            return None;
        }
        Some(triples.with_ends_renamed(&self.names).with_classes_renamed(&self.names))
    }
}

fn renamed(names: &BTreeMap<TermId, TermId>, term: TermId) -> TermId {
    names.get(&term).copied().unwrap_or(term)
}

fn is_read_by_rules(class: TermId, dictionary: &Dictionary) -> bool {
    let name = dictionary.text(class);
    text::iri(name).is_some_and(vocabulary::is_reserved) && !PLAIN_CLASSES.contains(&&*vocabulary::abbreviate(name))
}

fn is_top_or_bottom(property: TermId) -> bool {
    [TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY].contains(&property)
}
