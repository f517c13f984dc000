//! The axioms behind a broken global restriction.

use std::collections::VecDeque;

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;
use surnia_tables::{Lists, bitmap, components, reachable};

use crate::usage::property_name;

/// How the object properties depend on each other.
pub struct Dependencies<'a> {
    factory: &'a Factory,
    /// For each property, those that imply it, with the axiom, and whether that is a chain.
    below: HashMap<u32, Vec<(u32, Node, bool)>>,
    /// An axiom that makes a property composite.
    composite: HashMap<u32, Node>,
    /// Whether each property in `below` or `composite` is simple, and its strongly connected component.
    standing: HashMap<u32, (bool, u32)>,
}

/// How an axiom breaks a global restriction of OWL 2 DL.
pub struct Breach {
    /// The property at fault.
    pub property: Node,
    /// Whether it is a link that depends on what its chain implies. Otherwise it must be simple, and is not.
    pub is_irregular: bool,
    /// The other axioms that make it so.
    pub causes: Vec<Node>,
}

impl<'a> Dependencies<'a> {
    /// Reads the axioms about object properties.
    pub fn new(axioms: &[Node], factory: &'a Factory) -> Self {
        use Tag::*;
        let (mut below, mut composite) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        let name = |property| property_name(property, factory);
        for &axiom in axioms {
            let mut add = |sub, sup, is_chain| below.entry(name(sup)).or_default().push((name(sub), axiom, is_chain));
            match factory.open(axiom) {
                (SubObjectPropertyOf, &[chain, sup]) if chain.tag() == ObjectPropertyChain => {
                    composite.entry(name(sup)).or_insert(axiom);
                    factory.arguments(chain).iter().for_each(|&link| add(link, sup, true));
                }
                (SubObjectPropertyOf, &[sub, sup]) => add(sub, sup, false),
                (EquivalentObjectProperties | InverseObjectProperties, all) => {
                    all.iter().zip(all.iter().cycle().skip(1)).for_each(|(&sub, &sup)| add(sub, sup, false));
                }
                (TransitiveObjectProperty, &[property]) => _ = composite.entry(name(property)).or_insert(axiom),
                _ => {}
            }
        }
        let names = below.iter().flat_map(|(&sup, all)| all.iter().map(|it| it.0).chain([sup]));
        let names: RoaringBitmap = names.chain(composite.keys().copied()).collect();
        let place = |name: u32| names.rank(name) as u32 - 1;
        let (mut all, mut plain) =
            (Vec::new(), Vec::from_iter(composite.keys().map(|&it| (names.len() as u32, place(it)))));
        for (&sup, &(sub, _, is_chain)) in below.iter().flat_map(|(sup, all)| all.iter().map(move |it| (sup, it))) {
            all.push((place(sub), place(sup)));
            plain.extend((!is_chain).then_some((place(sub), place(sup))));
        }
        // The last place is below every composite property.
        let count = names.len() as usize + 1;
        let (all, plain) = (Lists::new(count, &all), Lists::new(count, &plain));
        let not_simple = bitmap(reachable(&plain, count as u32 - 1, &mut vec![false; count]));
        let component = components(count, |place| all[place].iter().copied());
        let standing =
            names.iter().zip(0..).map(|(name, at)| (name, (!not_simple.contains(at), component[at as usize])));
        Self { factory, below, composite, standing: standing.collect() }
    }

    /// How an axiom breaks a restriction on the hierarchy of properties, if it does.
    pub fn breach(&self, axiom: Node) -> Option<Breach> {
        (!self.composite.is_empty()).then_some(())?;
        let breach = |is_irregular| move |(property, causes)| Breach { property, is_irregular, causes };
        self.not_simple(axiom).map(breach(false)).or_else(|| self.cycle(axiom).map(breach(true)))
    }

    /// A property that must be simple in a node and is not, with the axioms that lead from a chain up to it.
    fn not_simple(&self, node: Node) -> Option<(Node, Vec<Node>)> {
        use Tag::*;
        let (tag, arguments) = self.factory.open(node);
        let restricted = match tag {
            // These say what `some` and `only` do, which any property can have.
            ObjectMinCardinality if arguments[0].as_number() <= Some(1) => &[],
            ObjectMaxCardinality | ObjectExactCardinality if arguments[0].as_number() == Some(0) => &[],
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => &arguments[1..2],
            ObjectHasSelf | FunctionalObjectProperty | InverseFunctionalObjectProperty => arguments,
            IrreflexiveObjectProperty | AsymmetricObjectProperty | DisjointObjectProperties => arguments,
            _ => &[],
        };
        let fault = |&property: &Node| {
            self.standing.get(&property_name(property, self.factory)).filter(|(is_simple, _)| !is_simple)?;
            let is_end = |name| self.composite.contains_key(&name);
            let (end, path) = self.path(property_name(property, self.factory), false, is_end)?;
            Some((property, [self.composite[&end]].into_iter().chain(path).collect()))
        };
        restricted
            .iter()
            .find_map(fault)
            .or_else(|| arguments.iter().filter(|part| !part.tag().is_leaf()).find_map(|&part| self.not_simple(part)))
    }

    /// A link of a chain that depends on the property which the chain implies, with the axioms that make it so.
    fn cycle(&self, axiom: Node) -> Option<(Node, Vec<Node>)> {
        let (Tag::SubObjectPropertyOf, &[chain, sup]) = self.factory.open(axiom) else { return None };
        let name = |property| property_name(property, self.factory);
        let lower = match self.factory.arguments(chain) {
            _ if chain.tag() != Tag::ObjectPropertyChain || sup.term() == Some(TOP_OBJECT_PROPERTY) => return None,
            links if links == [sup, sup] => return None,
            [first, rest @ ..] if *first == sup => rest,
            [rest @ .., last] if *last == sup => rest,
            links => links,
        };
        let &link = lower.iter().find(|&&link| self.standing[&name(link)].1 == self.standing[&name(sup)].1)?;
        Some((link, self.path(name(link), true, |end| end == name(sup))?.1))
    }

    /// The nearest end below a property, and the axioms on the way up from it.
    fn path(&self, start: u32, takes_chains: bool, is_end: impl Fn(u32) -> bool) -> Option<(u32, Vec<Node>)> {
        let mut reached: HashMap<u32, Option<(u32, Node)>> = HashMap::from([(start, None)]);
        let mut open = VecDeque::from([start]);
        while let Some(name) = open.pop_front() {
            if is_end(name) {
                let steps = std::iter::successors(reached[&name], |(above, _)| reached[above]);
                return Some((name, steps.map(|(_, axiom)| axiom).collect()));
            }
            for &(sub, axiom, is_chain) in self.below.get(&name).into_iter().flatten() {
                if (takes_chains || !is_chain) && !reached.contains_key(&sub) {
                    reached.insert(sub, Some((name, axiom)));
                    open.push_back(sub);
                }
            }
        }
        None
    }
}
