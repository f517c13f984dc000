//! Many questions about class expressions in one task.

use hashbrown::HashSet;
use surnia_owl::Node;
use tracing::info_span;

use crate::routing::Ask;
use crate::{Hierarchy, Inconsistent, Solver};

/// `owl:Thing`, `owl:Nothing`, and then some class expressions, each once.
pub fn with_top_and_bottom(expressions: impl IntoIterator<Item = Node>) -> Vec<Node> {
    let mut seen = HashSet::new();
    [Node::THING, Node::NOTHING].into_iter().chain(expressions).filter(|&class| seen.insert(class)).collect()
}

impl Solver<'_> {
    /// The hierarchy of some class expressions, with `owl:Thing` and `owl:Nothing`.
    pub fn order(&mut self, expressions: impl IntoIterator<Item = Node>) -> Result<Hierarchy, Inconsistent> {
        let classes = with_top_and_bottom(expressions);
        let _phase = info_span!("order class expressions", count = classes.len() - 2).entered();
        let answer = self.solve(Ask { classes: &classes, ..Ask::default() })?;
        Ok(Hierarchy::new(classes, &answer.superclasses))
    }

    /// For some pairs of class expressions, whether the first is shown to be below the second.
    pub fn subsumptions(&mut self, questions: &[(Node, Node)]) -> Result<Vec<bool>, Inconsistent> {
        Ok(self.solve(Ask { questions, ..Ask::default() })?.holds)
    }

    /// Those of some logical axioms without anonymous individuals that are not shown to be entailed, each once.
    pub fn not_shown(&mut self, axioms: &[Node]) -> Result<Vec<Node>, Inconsistent> {
        let is_stated = |axiom: Node| self.factory.row(axiom).is_some_and(|row| self.premise.assertions.contains(row));
        let open: Vec<_> = axioms.iter().copied().filter(|&axiom| !is_stated(axiom)).collect();
        let found = self.entails(&open)?;
        let unasked = found.unasked.iter().filter_map(|gap| gap.node);
        let mut failed: HashSet<Node> = found.failed.iter().map(|claim| claim.axiom).chain(unasked).collect();
        Ok(open.into_iter().filter(|axiom| failed.remove(axiom)).collect())
    }
}
