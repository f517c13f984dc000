//! The told hierarchy of the object properties or of the data properties.

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_tables::{Lists, TermId, components};

/// Up to this many properties, the hierarchy is kept as a square of bits too.
const SQUARE: usize = 4096;

#[derive(Default)]
pub(crate) struct Hierarchy {
    numbers: HashMap<TermId, u32>,
    /// The name of each property, unless it is auxiliary.
    pub names: Vec<Option<TermId>>,
    pub inclusions: Vec<(u32, u32)>,
    component: Vec<u32>,
    /// For each component, its members and their superproperties.
    above: Vec<RoaringBitmap>,
    square: Vec<u64>,
}

impl Hierarchy {
    pub fn len(&self) -> u32 {
        self.names.len() as u32
    }

    pub fn add(&mut self, name: TermId) -> u32 {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(Some(name));
            self.names.len() as u32 - 1
        })
    }

    pub fn auxiliary(&mut self) -> u32 {
        self.names.push(None);
        self.len() - 1
    }

    pub fn number(&self, name: TermId) -> u32 {
        self.numbers[&name]
    }

    /// Computes the superproperties. No property may be added after this.
    pub fn close(&mut self) {
        let parents = Lists::new(self.names.len(), &self.inclusions);
        self.component = components(self.names.len(), |property| parents[property].iter().copied());
        let members: Vec<_> = self.component.iter().copied().zip(0..).collect();
        for (number, members) in Lists::new(members.len(), &members).iter() {
            let mut above: RoaringBitmap = members.iter().collect();
            let parents = members.iter().flat_map(|&member| &parents[member]);
            for component in parents.map(|&parent| self.component[parent as usize]).filter(|&it| it != number) {
                above |= &self.above[component as usize];
            }
            above.optimize();
            self.above.push(above);
        }
        if self.names.len() <= SQUARE {
            let mut square = vec![0; self.names.len().pow(2).div_ceil(64)];
            for (sub, sup) in (0..self.len()).flat_map(|sub| self.above(sub).iter().map(move |sup| (sub, sup))) {
                let bit = self.bit(sub, sup);
                square[bit / 64] |= 1 << (bit % 64);
            }
            self.square = square;
        }
    }

    fn bit(&self, sub: u32, sup: u32) -> usize {
        sub as usize * self.names.len() + sup as usize
    }

    /// A property and its superproperties.
    pub fn above(&self, property: u32) -> &RoaringBitmap {
        &self.above[self.component[property as usize] as usize]
    }

    #[inline]
    pub fn is_below(&self, sub: u32, sup: u32) -> bool {
        let bit = self.bit(sub, sup);
        self.square.get(bit / 64).map_or_else(|| self.above(sub).contains(sup), |word| word >> (bit % 64) & 1 == 1)
    }

    /// Whether a property or a superproperty is in a set.
    pub fn reaches(&self, property: u32, set: &RoaringBitmap) -> bool {
        !self.above(property).is_disjoint(set)
    }
}
