//! Symmetry breaking among the *siblings* that one at-least restriction has generated.
//!
//! A clash shows that the ontology and some decisions refute a choice. If none of those decisions mentions two siblings
//! or their descendants, exchanging the two turns the proof into one for the other sibling. So the negation of the
//! choice holds of all of them, and a pigeonhole problem is not tried in every order.

use foldhash::HashSet;

use super::branch::Choice;
use super::{Dep, Graph, Step};

impl Graph<'_> {
    /// Asserts the negation of a choice that `dep` refutes, for its nodes and their siblings. Says whether it did.
    pub(super) fn refute_for_siblings(&mut self, choice: &Choice, dep: Dep) -> Step<bool> {
        let settings = self.shared.settings;
        let nodes = choice.nodes();
        if !settings.symmetry || nodes.iter().all(|&id| self.nodes[id].siblings.len() < 2) {
            return Ok(false);
        }
        let Some(levels) = self.deps.levels(dep, settings.limits.symmetry_unions) else { return Ok(false) };
        let mut mentioned = HashSet::default();
        let decided = levels.into_iter().flat_map(|level| self.search.decisions[level - 1].choice.nodes());
        for id in decided.chain(nodes.iter().filter_map(|&id| self.nodes[id].parent)) {
            let mut ancestor = Some(id);
            while let Some(id) = ancestor
                && mentioned.insert(id)
            {
                ancestor = self.nodes[id].parent;
            }
        }
        let mut members = Vec::new();
        let distinct_nodes = if nodes[0] == nodes[1] { &nodes[..1] } else { &nodes };
        for &id in distinct_nodes {
            let mut symmetric = id..id + 1;
            let mut generated = Dep::EMPTY;
            if self.nodes[id].siblings.len() > 1 && !mentioned.contains(&id) {
                symmetric = self.nodes[id].siblings.clone();
                // They exist, and differ from each other, for the reason that their first concept holds.
                generated = self.nodes[id].deps[0];
            }
            for sibling in symmetric.filter(|sibling| *sibling == id || !mentioned.contains(sibling)) {
                let (sibling, same) = self.find(sibling);
                let dep = self.deps.union_all([dep, same, generated]);
                if self.nodes[sibling].is_alive() {
                    members.push((sibling, dep));
                }
            }
        }
        match *choice {
            Choice::Assume(_, concept) => {
                for (id, dep) in members {
                    self.add(id, !concept, dep)?;
                }
            }
            Choice::Same(..) => self.separate(&members)?,
            Choice::Value(..) => return Ok(false),
        }
        Ok(true)
    }
}
