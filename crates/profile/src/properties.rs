//! The restrictions that depend on the hierarchy of object properties: section 11 of the Structural Specification, and
//! section 2.2.6 of the Profiles.
//!
//! An inclusion holds of the inverses too, and simplicity and the order of chains treat a property and its inverse
//! alike. So the hierarchy is kept between named properties, with each inverse standing for the property in it.

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Ontology, Tag};
use surnia_tables::vocabulary::{BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY};

use crate::digraph::{Components, Digraph};
use crate::flaw::Flaw;

pub(crate) const TOP: Node = Node::leaf(Tag::ObjectProperty, TOP_OBJECT_PROPERTY);
pub(crate) const BOTTOM: Node = Node::leaf(Tag::ObjectProperty, BOTTOM_OBJECT_PROPERTY);

pub(crate) struct Properties<'a> {
    factory: &'a Factory,
    non_simple: HashSet<Node>,
    /// Of the graph from each property to those above it, in the hierarchy or in the order that chains need.
    order: Components,
    /// From each property to its superproperties and its ranges, as they are written.
    ranges: Digraph,
    has_ranges: bool,
}

impl<'a> Properties<'a> {
    pub fn new(ontology: &Ontology, factory: &'a Factory) -> Self {
        let (mut hierarchy, mut ranges, mut has_ranges) = (Digraph::default(), Digraph::default(), false);
        let (mut composite, mut chains) = (vec![TOP, BOTTOM], Vec::new());
        let name = |property| name(property, factory);
        let about_properties = Tag::SubObjectPropertyOf..=Tag::TransitiveObjectProperty;
        for axiom in ontology.axioms.iter().filter(|axiom| about_properties.contains(&axiom.body.tag())) {
            match factory.open(axiom.body) {
                (Tag::SubObjectPropertyOf, &[chain, sup]) if chain.tag() == Tag::ObjectPropertyChain => {
                    composite.push(name(sup));
                    chains.push((chain, sup));
                }
                (Tag::SubObjectPropertyOf, &[sub, sup]) => {
                    hierarchy.add(name(sub), name(sup));
                    ranges.add(sub, sup);
                }
                (tag @ (Tag::EquivalentObjectProperties | Tag::InverseObjectProperties), all) => {
                    for (&one, &next) in all.iter().zip(all.iter().cycle().skip(1)) {
                        hierarchy.add(name(one), name(next));
                        if tag == Tag::EquivalentObjectProperties {
                            ranges.add(one, next);
                        }
                    }
                }
                (Tag::TransitiveObjectProperty, &[property]) => composite.push(name(property)),
                (Tag::ObjectPropertyRange, &[property, range]) => {
                    ranges.add(property, range);
                    has_ranges = true;
                }
                _ => {}
            }
        }
        let non_simple = hierarchy.reachable(composite);
        for (chain, sup) in chains {
            lower_links(factory.arguments(chain), sup).iter().for_each(|&link| hierarchy.add(name(link), name(sup)));
        }
        Self { factory, non_simple, order: hierarchy.components(), ranges, has_ranges }
    }

    /// The flaw of a property in a place that needs a simple one.
    pub fn simplicity_flaw(&self, property: Node) -> Option<Flaw> {
        const REASON: &str =
            "the property must be simple here, but it or a subproperty is transitive, implied by a chain or built in";
        self.non_simple.contains(&name(property, self.factory)).then(|| Flaw::global(property, REASON))
    }

    /// The flaw of a chain that makes the hierarchy irregular.
    pub fn regularity_flaw(&self, links: &[Node], sup: Node) -> Option<Flaw> {
        const REASON: &str = "the chain is not regular: this link depends on the property that the chain implies";
        let is_on_cycle = |&&link: &&Node| self.order.are_joined(name(link, self.factory), name(sup, self.factory));
        lower_links(links, sup).iter().find(is_on_cycle).map(|&link| Flaw::global(link, REASON))
    }

    /// The flaw in EL of a chain whose last link lacks a range of the property that the chain implies.
    pub fn range_flaw(&self, links: &[Node], sup: Node) -> Option<Flaw> {
        const REASON: &str = "the property that the chain implies has this range, and the last link does not";
        let &last = links.last().filter(|&&last| self.has_ranges && last != sup)?;
        let [needed, given] = [sup, last].map(|property| self.ranges.reachable([property]));
        let is_range = |node: &&Node| !matches!(node.tag(), Tag::ObjectProperty | Tag::ObjectInverseOf);
        let &range = needed.difference(&given).filter(is_range).min_by_key(|&&range| (range == Node::THING, range))?;
        Some(Flaw::new(range, REASON).formal_if(range == Node::THING))
    }
}

fn name(property: Node, factory: &Factory) -> Node {
    factory.arguments(property).first().copied().unwrap_or(property)
}

/// The links of a chain that must be strictly below the property that it implies.
fn lower_links(links: &[Node], sup: Node) -> &[Node] {
    match links {
        _ if sup == TOP || links == [sup, sup] => &[],
        [first, rest @ ..] if *first == sup => rest,
        [rest @ .., last] if *last == sup => rest,
        _ => links,
    }
}
