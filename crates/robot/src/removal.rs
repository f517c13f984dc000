//! Removing axioms without losing what they say.

use hashbrown::HashSet;
use surnia_owl::{Axiom, Node};

use crate::{ImportClosure, Session};

impl Session {
    /// Removes those of some axioms that the rest is shown to entail.
    ///
    /// Each may look redundant only because of another, as in a cycle. So all are taken out at once, and those that
    /// no longer follow are put back. What is left then entails every one.
    pub(crate) fn remove_entailed(&mut self, closure: &mut ImportClosure, mut candidates: HashSet<Axiom>) {
        if candidates.is_empty() {
            return;
        }
        let logical = closure.root.axioms.iter().filter(|axiom| axiom.body.tag().is_logical_axiom());
        let (removed, others): (Vec<&Axiom>, Vec<&Axiom>) = logical.partition(|axiom| candidates.contains(*axiom));
        let bodies = Vec::from_iter(removed.iter().map(|axiom| axiom.body));
        let mut kept = Vec::from_iter(others.iter().map(|axiom| axiom.body));
        kept.extend(closure.imports.iter().flat_map(surnia_owl::task::logical_axioms));
        self.reason_about(closure);
        self.restrict_to(kept, self.premise().assertions.clone());
        // An inconsistent rest entails everything, but would hardly do so once it is mended.
        let unproved = self.beyond_elk(&bodies).unwrap_or(bodies);
        let mut needed = HashSet::new();
        if !unproved.is_empty() {
            let (not_shown, _) = self.base.ask(|solver| solver.not_shown(&unproved));
            needed.extend(not_shown.unwrap_or_else(|_| unproved.clone()));
        }
        let (stay, go): (Vec<Node>, _) = unproved.into_iter().partition(|body| needed.contains(body));
        self.note_missed(closure, &go, "proof(s) that a subclass axiom is redundant");
        if let Some(first) = self.shown(closure, &stay[..stay.len().min(1)]).pop() {
            let note =
                format!("{} subclass axiom(s) stay because they only look redundant, such as `{first}`", stay.len());
            self.log.notes.push(note);
        }
        candidates.retain(|axiom| !needed.contains(&axiom.body));
        closure.root.axioms.retain(|axiom| !candidates.contains(axiom));
    }
}
