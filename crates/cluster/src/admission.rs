//! Which of the user's rules a cluster can run.

use surnia_datalog::Rules;
use surnia_diagnostic::Fault;
use surnia_reasoner::rules::{Obstacle, obstacle};
use surnia_reasoner::{Goal, Kind, Ruleset};
use surnia_tables::Dataset;

const HINT: &str = "a cluster runs rules of triples over your own classes and properties; run others without --hosts";

/// Refuses the first rule that would not mean in a cluster what it does in a single process. Most are refused even with
/// an empty sketch.
pub fn admit_rules(rules: &Rules, goal: &Goal, sketch: &Dataset) -> Result<(), Fault> {
    let facts = [Kind::Types, Kind::Relations, Kind::Values, Kind::SameAs].into();
    for rule in rules.all() {
        let cause = match (obstacle(rule, &sketch.triples, &sketch.dictionary), goal) {
            (Some(Obstacle::MoreThanTriples), _) => {
                "it has more than triples, such as a negation, an expression, an aggregate or a list"
            }
            (Some(Obstacle::HiddenTable), _) => {
                "it has a variable, an annotation property or a word of RDF or OWL as a class or a property"
            }
            (_, Goal::Entailed(kinds)) if !kinds.is_superset(&facts) => {
                "--infer lacks one of types, relations, values and same-as"
            }
            (_, Goal::Closure(Ruleset::Rdfs)) => "with --ruleset rdfs, it would not match literals by value",
            // The dataflow takes any head, and guards each subject.
            (None | Some(Obstacle::SpecialHead | Obstacle::LiteralSubject), _) => continue,
        };
        return Err(rules.fault(rule, format!("a cluster cannot run this rule: {cause}")).with_hint(HINT));
    }
    Ok(())
}
