//! Recognises the rules that make `owl:sameAs` a congruence, by their form and not by their names.

use crate::{Condition, Rule, Source, parser};

const AXIOMS: &str = "
    [reflexive]  ?s owl:sameAs ?s, ?p owl:sameAs ?p, ?o owl:sameAs ?o :- ?s ?p ?o .
    [symmetric]  ?y owl:sameAs ?x :- ?x owl:sameAs ?y .
    [transitive] ?x owl:sameAs ?z :- ?x owl:sameAs ?y, ?y owl:sameAs ?z .
    [subject]    ?new ?p ?o :- ?s owl:sameAs ?new, ?s ?p ?o .
    [predicate]  ?s ?new ?o :- ?p owl:sameAs ?new, ?s ?p ?o .
    [object]     ?s ?p ?new :- ?o owl:sameAs ?new, ?s ?p ?o .
";

/// The positions of all the axioms, or none. Variables are numbered by first appearance, so their names play no part.
pub(crate) fn axioms_among(rules: &[Rule]) -> Vec<usize> {
    let axioms = parser::rules(&Source { name: String::new(), text: AXIOMS.to_owned() }, 0).expect("the axioms parse");
    let are_alike = |a: &Rule, b: &Rule| {
        a.head == b.head && a.body.iter().map(Condition::triple).eq(b.body.iter().map(Condition::triple))
    };
    let position = |axiom: &Rule| rules.iter().position(|rule| are_alike(rule, axiom));
    axioms.iter().map(position).collect::<Option<_>>().unwrap_or_default()
}
