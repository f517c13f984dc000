//! Removing axioms without losing what they say.

use hashbrown::HashSet;
use surnia_owl::{Axiom, Node};
use surnia_reasoner::Solver;

use crate::{Session, Subject};

impl Session {
    /// Removes those of some axioms that the rest is shown to entail.
    ///
    /// Each may look redundant only because of another, as in a cycle. So all are taken out at once, and those that
    /// no longer follow are put back. What is left then entails every one.
    pub(crate) fn remove_entailed(&mut self, subject: &mut Subject, mut doomed: HashSet<Axiom>) {
        if doomed.is_empty() {
            return;
        }
        let (mut kept, mut bodies) = (Vec::new(), Vec::new());
        for axiom in subject.root.axioms.iter().filter(|axiom| axiom.body.tag().is_logical_axiom()) {
            (if doomed.contains(axiom) { &mut bodies } else { &mut kept }).push(axiom.body);
        }
        kept.extend(subject.imports.iter().flat_map(surnia_owl::task::logical_axioms));
        let rest = self.premise(subject).with_axioms(kept);
        // An inconsistent rest entails everything, but would hardly do so once it is mended.
        let doubtful = self.beyond_elk(&rest, &bodies).unwrap_or(bodies);
        let mut needed = HashSet::new();
        if !doubtful.is_empty() {
            let mut solver = Solver { engine: self.engine, ..Solver::new(&mut self.factory, &rest) };
            needed.extend(solver.not_shown(&doubtful).unwrap_or_else(|_| doubtful.clone()));
        }
        let (stay, go): (Vec<Node>, _) = doubtful.into_iter().partition(|body| needed.contains(body));
        self.note_missed(subject, &go, "proof(s) that a subclass axiom is redundant");
        if let Some(first) = self.shown(subject, &stay[..stay.len().min(1)]).pop() {
            let note =
                format!("{} subclass axiom(s) stay because they only look redundant, such as `{first}`", stay.len());
            self.log.notes.push(note);
        }
        doomed.retain(|axiom| !needed.contains(&axiom.body));
        subject.root.axioms.retain(|axiom| !doomed.contains(axiom));
    }
}
