//! `reduce`: removing the subclass axioms that others imply.

use hashbrown::{HashMap, HashSet};
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Axiom, Node, Tag};
use surnia_reasoner::Premise;

use crate::order::{Order, listed, named};
use crate::{Error, Reasoner, Session, Subject, told};

/// The options of `reduce`.
#[derive(Clone, Copy, Debug)]
pub struct Reduce {
    /// What decides on subsumption.
    pub reasoner: Reasoner,
    /// Whether an axiom with annotations stays in any case.
    pub preserves_annotated: bool,
    /// Whether only axioms between named classes are looked at, but in the light of all axioms.
    pub is_for_named_classes: bool,
    /// Whether subproperties and chains count.
    pub includes_subproperties: bool,
}

/// A subclass axiom, with its subclass and its superclass.
type Inclusion = (Axiom, Node, Node);

impl Session {
    /// Removes redundant subclass axioms.
    pub fn reduce(&mut self, subject: &mut Subject, options: Reduce) -> Result<(), Error> {
        let inclusions = subject.root.axioms.iter().filter_map(|&axiom| match self.factory.open(axiom.body) {
            (Tag::SubClassOf, &[sub, sup]) => Some((axiom, sub, sup)),
            _ => None,
        });
        let is_wanted = |&(_, sub, sup): &Inclusion| {
            !options.is_for_named_classes || sub.tag() == Tag::Class && sup.tag() == Tag::Class
        };
        let inclusions: Vec<Inclusion> = inclusions.filter(is_wanted).collect();
        let mut premise = self.premise(subject);
        let expressions = match options.is_for_named_classes {
            true => listed(named(&premise, Tag::Class)),
            false => {
                premise = subclass_graph(&premise, options.includes_subproperties);
                listed(inclusions.iter().flat_map(|&(_, sub, sup)| [sub, sup]))
            }
        };
        let order = match options.reasoner {
            Reasoner::Structural => told::order(expressions, &premise.axioms, &self.factory),
            Reasoner::Complete => Order::new(self.solve(subject, &premise, |it| it.order(expressions, &[]))?.0),
        };
        let mut redundant: HashSet<Axiom> = match options.is_for_named_classes {
            true => inclusions.iter().filter(|it| is_indirect(&order, it.1, it.2)).map(|it| it.0).collect(),
            false => with_nearer_parent(&inclusions, &order),
        };
        redundant.retain(|axiom| !options.preserves_annotated || axiom.annotations == Node::UNANNOTATED);
        self.remove_entailed(subject, redundant);
        Ok(())
    }
}

/// The axioms that can make a subclass axiom redundant. Definitions are not among them, or all that `relax` adds
/// would go again.
fn subclass_graph(whole: &Premise, includes_subproperties: bool) -> Premise {
    let counts = |axiom: &Node| match axiom.tag() {
        Tag::SubClassOf => true,
        Tag::SubObjectPropertyOf => includes_subproperties,
        tag => (Tag::FunctionalObjectProperty..=Tag::TransitiveObjectProperty).contains(&tag),
    };
    let mut graph = whole.with_axioms(whole.axioms.iter().copied().filter(counts).collect());
    graph.assertions = Default::default();
    graph
}

/// Whether a satisfiable class has another strictly between it and a superclass, or is that superclass itself.
pub(crate) fn is_indirect(order: &Order, sub: Node, sup: Node) -> bool {
    let [below, above] = [sub, sup].map(|class| order.node(class));
    sub == sup || below != above && below != BOTTOM && !order.parents(below).contains(&above)
}

/// The axioms whose superclass is strictly above another told superclass of their subclass. For a subclass without a
/// name, any class above it that has told superclasses can stand between.
fn with_nearer_parent(inclusions: &[Inclusion], order: &Order) -> HashSet<Axiom> {
    let mut by_subclass: HashMap<Node, Vec<(Axiom, u32)>> = HashMap::new();
    for &(axiom, sub, sup) in inclusions {
        by_subclass.entry(sub).or_default().push((axiom, order.node(sup)));
    }
    let has_parents: HashSet<u32> = by_subclass.keys().map(|&sub| order.node(sub)).collect();
    let mut redundant = HashSet::new();
    for (sub, told) in by_subclass.iter().filter(|(sub, told)| told.len() > 1 || sub.tag() != Tag::Class) {
        let mut between: Vec<u32> = told.iter().map(|it| it.1).collect();
        let lowest = between.iter().copied().min().unwrap_or(TOP);
        if sub.tag() != Tag::Class {
            between.extend(order.above([order.node(*sub)], lowest).intersection(&has_parents));
        }
        let is_empty = between.contains(&BOTTOM);
        let above = order.above(between, lowest);
        redundant.extend(told.iter().filter(|it| above.contains(&it.1) || is_empty && it.1 != BOTTOM).map(|it| it.0));
    }
    redundant
}
