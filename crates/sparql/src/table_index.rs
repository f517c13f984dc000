//! Triple patterns on a graph in tables. The orders that the tables lack are built when a pattern first needs them.

use std::sync::OnceLock;

use hashbrown::HashMap;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Graph, Pair, Pairs, TermId, Triple, pairs};

pub(crate) type Triples<'a> = Box<dyn Iterator<Item = Triple> + 'a>;

pub(crate) struct Indexed {
    pub graph: Graph,
    backward: HashMap<TermId, OnceLock<Pairs>>,
    /// Each member with each of its classes.
    types: OnceLock<Pairs>,
}

impl Indexed {
    pub fn new(graph: Graph) -> Self {
        let backward = graph.properties.keys().map(|&property| (property, OnceLock::new())).collect();
        Self { graph, backward, types: OnceLock::new() }
    }

    pub fn matching(&self, [subject, predicate, object]: [Option<TermId>; 3]) -> Triples<'_> {
        let Some(p) = predicate else {
            let predicates = [TYPE].into_iter().chain(self.graph.properties.keys().copied());
            return Box::new(predicates.flat_map(move |p| self.matching([subject, Some(p), object])));
        };
        match (subject, object) {
            (Some(s), Some(o)) => Box::new(self.graph.contains([s, p, o]).then_some([s, p, o]).into_iter()),
            (Some(s), None) => Box::new(pairs::starting_with(self.forward(p), s).iter().map(move |&(_, o)| [s, p, o])),
            (None, None) => Box::new(self.forward(p).iter().map(move |&(s, o)| [s, p, o])),
            (None, Some(o)) if p == TYPE => Box::new(self.graph.members(o).map(move |s| [s, p, o])),
            (None, Some(o)) => Box::new(pairs::starting_with(self.backward(p), o).iter().map(move |&(_, s)| [s, p, o])),
        }
    }

    fn forward(&self, predicate: TermId) -> &[Pair] {
        let by_class =
            || self.graph.classes.keys().flat_map(|&class| self.graph.members(class).map(move |s| (class, s)));
        match predicate {
            TYPE => self.types.get_or_init(|| pairs::transposed(&by_class().collect::<Vec<_>>())),
            _ => self.graph.pairs(predicate),
        }
    }

    fn backward(&self, predicate: TermId) -> &[Pair] {
        let order = self.backward.get(&predicate);
        order.map_or(&[], |order| order.get_or_init(|| pairs::transposed(self.graph.pairs(predicate))))
    }
}
