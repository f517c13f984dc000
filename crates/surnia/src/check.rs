//! Consistency and coherence.

use oxigraph::model::NamedNode;
use surnia_owl::{Node, Tag};
use surnia_reasoner::{Empty, with_causes};

use crate::{Ontology, Summary};

/// Whether an ontology is consistent, and what in it is unsatisfiable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The classes without instances and the properties without links, roots first. An inconsistent ontology lists none.
    pub unsatisfiable: Vec<Unsatisfiable>,
    /// What was done. It has the verdict in [`Summary::consistent`], and any clashes.
    pub summary: Summary,
}

/// A class that can have no instance, or a property that can link nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsatisfiable {
    /// Its IRI.
    pub iri: NamedNode,
    /// `class`, `object property` or `data property`.
    pub kind: &'static str,
    /// Its label, or else a short name.
    pub name: String,
    /// The name of another unsatisfiable entity that it is told to need. A root has none, and is the place to start.
    pub needs: Option<String>,
}

impl Ontology {
    /// Tells whether the ontology is consistent, in [`Summary::consistent`].
    pub fn check_consistency(&mut self) -> Summary {
        self.ask(|solver| solver.check_consistency()).1
    }

    /// Tells whether the ontology is consistent, and finds its unsatisfiable classes and properties.
    ///
    /// ```
    /// use surnia::{Input, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Bat> <e:Bird>) SubClassOf(<e:Bat> <e:Mammal>) DisjointClasses(<e:Bird> <e:Mammal>))";
    /// let check = Reasoner::new().load([Input::text(text)])?.check();
    /// assert_eq!(check.summary.consistent, Some(true));
    /// assert_eq!(check.unsatisfiable[0].iri.as_str(), "e:Bat");
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn check(&mut self) -> Check {
        let (empty, summary) = self.ask(|solver| solver.unsatisfiable());
        Check { unsatisfiable: self.named(empty.unwrap_or_default()), summary }
    }

    /// Some entities that are known to be unsatisfiable, with the roots among them first.
    pub(crate) fn unsatisfiable_among(&self, empty: &[Node]) -> Vec<Unsatisfiable> {
        self.named(with_causes(empty, &self.base.prepared_premise().axioms, self.base.factory()))
    }

    fn named(&self, empty: Vec<Empty>) -> Vec<Unsatisfiable> {
        let sources = self.base.sources();
        let named = |Empty { entity, cause }: Empty| Unsatisfiable {
            iri: NamedNode::new_unchecked(sources.factory().iri_of(entity).unwrap_or_default()),
            kind: match entity.tag() {
                Tag::Class => "class",
                Tag::ObjectProperty => "object property",
                _ => "data property",
            },
            name: sources.render(entity),
            needs: cause.map(|cause| sources.render(cause)),
        };
        empty.into_iter().map(named).collect()
    }
}
