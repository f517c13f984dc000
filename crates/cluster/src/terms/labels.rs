//! Labels blank nodes as a single process does: by the order of their first positions.

use std::collections::BTreeMap;

use surnia_tables::TermId;

use super::{Position, Terms};
use crate::id::Id;
use crate::net::{Net, Parcel};

impl Terms {
    /// Each process ranks the nodes that it was the first to read, after those of all earlier parts of the input.
    pub fn label_blank_nodes(&mut self, net: &Net) {
        let mut parcels = net.parcels();
        for (id, position) in self.dictionary.blanks().iter().map(|term| self.entries[term as usize]) {
            parcels[position.process()].numbers.extend([position.0, id.0]);
        }
        let parcels = net.exchange(parcels);
        let mut nodes: Vec<(Position, Id)> =
            parcels.iter().flat_map(Parcel::ids).map(|[at, id]| (Position(at.0), id)).collect();
        nodes.sort_unstable();
        let parts = || nodes.chunk_by(|a, b| a.0.part() == b.0.part());

        let counts: Vec<(u64, u64)> = parts().map(|nodes| (nodes[0].0.part(), nodes.len() as u64)).collect();
        let mut starts: BTreeMap<u64, u64> = net.gather(&counts).into_iter().flatten().collect();
        let mut total = 0;
        for count in starts.values_mut() {
            total += std::mem::replace(count, total);
        }

        let mut parcels = net.parcels();
        for (label, (_, id)) in parts().flat_map(|nodes| (starts[&nodes[0].0.part()]..).zip(nodes)) {
            parcels[id.process()].numbers.extend([id.0, label]);
        }
        let parcels = net.exchange(parcels);
        self.labels = parcels.iter().flat_map(Parcel::ids).map(|[id, label]| (TermId(id.index()), label.0)).collect();
    }
}
