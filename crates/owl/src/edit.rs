//! Editing an ontology, whether its axioms are in tables or not.

use hashbrown::{HashMap, HashSet};
use surnia_tables::{GraphBuilder, TermId};

use crate::rows::row;
use crate::{Axiom, Factory, Node, Ontology};

impl Axiom {
    /// An axiom without annotations.
    pub fn plain(body: Node) -> Self {
        Self { body, annotations: Node::UNANNOTATED }
    }
}

impl Ontology {
    /// An ontology of these axioms, without a header.
    pub fn of(axioms: impl IntoIterator<Item = Axiom>, factory: &Factory) -> Self {
        let mut ontology = Self::default();
        let mut tables: [GraphBuilder; 3] = Default::default();
        for axiom in axioms {
            match row(axiom.body.tag(), factory.arguments(axiom.body)) {
                Some((table, triple)) if axiom.annotations == Node::UNANNOTATED => tables[table as usize].push(triple),
                _ => ontology.axioms.extend([axiom]),
            }
        }
        [ontology.declarations, ontology.assertions, ontology.annotation_assertions] = tables.map(GraphBuilder::finish);
        ontology
    }

    /// Every axiom: first those outside the tables, and then the rows, which are given nodes.
    pub fn all_axioms(&self, factory: &mut Factory) -> Vec<Axiom> {
        let tables = Self {
            declarations: self.declarations.clone(),
            assertions: self.assertions.clone(),
            annotation_assertions: self.annotation_assertions.clone(),
            ..Self::default()
        };
        let mut rows = Vec::new();
        tables.for_each(factory, |row| rows.push((row.tag, row.arguments.to_vec())));
        let mut all = Vec::from_iter(self.axioms.iter().copied());
        for (tag, arguments) in rows {
            all.push(Axiom::plain(factory.make(tag, &arguments).expect("a row is an axiom")));
        }
        all
    }

    /// Whether it has this axiom, with just these annotations.
    pub fn contains(&self, axiom: Axiom, factory: &Factory) -> bool {
        match row(axiom.body.tag(), factory.arguments(axiom.body)) {
            Some((table, triple)) if axiom.annotations == Node::UNANNOTATED => {
                [&self.declarations, &self.assertions, &self.annotation_assertions][table as usize].contains(triple)
            }
            _ => self.axioms.contains(&axiom),
        }
    }

    /// Takes the axioms of another ontology out. An axiom with other annotations is another axiom.
    pub fn subtract(&mut self, other: &Self) {
        self.declarations = self.declarations.without(&other.declarations);
        self.assertions = self.assertions.without(&other.assertions);
        self.annotation_assertions = self.annotation_assertions.without(&other.annotation_assertions);
        self.axioms.retain(|axiom| !other.axioms.contains(axiom));
    }

    /// Takes out the axioms with these bodies, whatever their annotations.
    pub fn remove_bodies(&mut self, bodies: &[Node], factory: &Factory) {
        self.subtract(&Self::of(bodies.iter().copied().map(Axiom::plain), factory));
        let bodies: HashSet<Node> = bodies.iter().copied().collect();
        self.axioms.retain(|axiom| !bodies.contains(&axiom.body));
    }

    /// Takes the axioms of another ontology in place of its own. Its header and prefixes stay.
    pub fn replace_axioms(&mut self, other: Self) {
        let Self { header, prefixes, .. } = std::mem::take(self);
        *self = Self { header, prefixes, ..other };
    }
}

/// The axioms that mention each IRI, as an entity or as the subject or the value of an annotation assertion.
pub struct EntityIndex {
    axioms: HashMap<TermId, Vec<Axiom>>,
}

impl EntityIndex {
    /// Indexes some axioms by their bodies.
    pub fn new(axioms: impl IntoIterator<Item = Axiom>, factory: &Factory) -> Self {
        let mut index = HashMap::<TermId, Vec<Axiom>>::new();
        for axiom in axioms {
            factory.for_each_leaf(axiom.body, &mut |leaf| {
                let (Some(term), Some(_)) = (leaf.term(), factory.iri_of(leaf)) else { return };
                let known = index.entry(term).or_default();
                if known.last() != Some(&axiom) {
                    known.push(axiom);
                }
            });
        }
        Self { axioms: index }
    }

    /// The axioms that mention an IRI, in the order in which they were given.
    pub fn axioms_of(&self, iri: TermId) -> &[Axiom] {
        self.axioms.get(&iri).map_or(&[], Vec::as_slice)
    }
}
