//! Many questions about class expressions in one task.

use hashbrown::HashSet;
use surnia_owl::Node;

use crate::routing::Ask;
use crate::{Hierarchy, Inconsistent, Solver};

impl Solver<'_> {
    /// The hierarchy of some class expressions, and for some pairs whether the first is shown to be below the second.
    /// Each expression is there once, and the first two are `owl:Thing` and `owl:Nothing`.
    pub fn order(
        &mut self,
        classes: Vec<Node>,
        questions: &[(Node, Node)],
    ) -> Result<(Hierarchy, Vec<bool>), Inconsistent> {
        let answer = self.solve(Ask { classes: &classes, questions, ..Ask::default() })?;
        Ok((Hierarchy::new(classes, &answer.superclasses), answer.holds))
    }

    /// Those of some logical axioms without anonymous individuals that are not shown to be entailed, each once.
    pub fn not_shown(&mut self, axioms: &[Node]) -> Result<Vec<Node>, Inconsistent> {
        let stated = |axiom: &Node| self.factory.row(*axiom).is_some_and(|row| self.premise.assertions.contains(row));
        let open: Vec<_> = axioms.iter().copied().filter(|axiom| !stated(axiom)).collect();
        let found = self.entails(&open)?;
        let unasked = found.unasked.iter().filter_map(|gap| gap.node);
        let mut failed: HashSet<Node> = found.failed.iter().map(|claim| claim.axiom).chain(unasked).collect();
        Ok(open.into_iter().filter(|axiom| failed.remove(axiom)).collect())
    }
}
