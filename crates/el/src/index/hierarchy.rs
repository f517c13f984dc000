//! The told hierarchy of the object properties or of the data properties.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use surnia_tables::{Lists, TermId, components};

use crate::Settings;
use crate::ids::{Id, Set};

#[derive(Default)]
pub(crate) struct Hierarchy<P> {
    by_name: HashMap<TermId, P>,
    /// The name of each property, unless it is auxiliary.
    pub names: Vec<Option<TermId>>,
    pub inclusions: Vec<(P, P)>,
    component: Vec<u32>,
    /// For each strongly connected component, its members and their superproperties.
    above: Vec<Set<P>>,
    /// The same as a matrix, or empty if that would be too large.
    matrix: FixedBitSet,
}

impl<P: Id> Hierarchy<P> {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn all(&self) -> impl Iterator<Item = P> + use<P> {
        P::all(self.len())
    }

    pub fn add(&mut self, name: TermId) -> P {
        *self.by_name.entry(name).or_insert_with(|| {
            self.names.push(Some(name));
            P::new(self.names.len() as u32 - 1)
        })
    }

    pub fn add_auxiliary(&mut self) -> P {
        self.names.push(None);
        P::new(self.names.len() as u32 - 1)
    }

    pub fn add_equivalence(&mut self, all: &[P]) {
        self.inclusions.extend(all.iter().flat_map(|&other| [(all[0], other), (other, all[0])]));
    }

    pub fn find(&self, name: TermId) -> Option<P> {
        self.by_name.get(&name).copied()
    }

    /// A property that was added.
    pub fn get(&self, name: TermId) -> P {
        self.by_name[&name]
    }

    /// Computes the superproperties. No property may be added after this.
    pub fn close(&mut self, settings: &Settings) {
        let count = self.len();
        let edges: Vec<_> = self.inclusions.iter().map(|&(sub, sup)| (sub.number(), sup.number())).collect();
        let parents = Lists::new(count, &edges);
        self.component = components(count, |property| parents[property].iter().copied());
        let members: Vec<_> = self.component.iter().copied().zip(0..).collect();
        for (own, members) in Lists::new(count, &members).iter() {
            let mut above: Set<P> = members.iter().copied().map(P::new).collect();
            for &parent in members.iter().flat_map(|&member| &parents[member]) {
                let component = self.component[parent as usize];
                if component != own {
                    above |= &self.above[component as usize];
                }
            }
            above.optimize();
            self.above.push(above);
        }
        if count <= settings.largest_property_matrix {
            let mut matrix = FixedBitSet::with_capacity(count * count);
            for sub in self.all() {
                matrix.extend(self.above(sub).iter().map(|sup| sub.index() * count + sup.index()));
            }
            self.matrix = matrix;
        }
    }

    /// A property and its superproperties.
    pub fn above(&self, property: P) -> &Set<P> {
        &self.above[self.component[property.index()] as usize]
    }

    #[inline]
    pub fn is_below(&self, sub: P, sup: P) -> bool {
        if self.matrix.is_empty() {
            return self.above(sub).contains(sup);
        }
        self.matrix.contains(sub.index() * self.len() + sup.index())
    }

    pub fn are_equivalent(&self, a: P, b: P) -> bool {
        self.component[a.index()] == self.component[b.index()]
    }

    /// Whether a property or a superproperty is in a set.
    pub fn is_below_any(&self, property: P, set: &Set<P>) -> bool {
        self.above(property).intersects(set)
    }
}
