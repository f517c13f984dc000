use std::collections::BTreeSet;

use proptest::prelude::*;
use surnia_owl::Factory;
use surnia_reasoner::proof::{Trace, Tracer};
use surnia_reasoner::{Goal, Ruleset};
use surnia_saturation::plain;
use surnia_tables::vocabulary::{FIRST, REST};
use surnia_tables::{Cancellation, uncancelled};

use crate::ontologies::{FOR_RULES, axiom_of, config, read};

proptest! {
    #![proptest_config(config(40))]

    /// The plain evaluator says what the closure is, and repeats each step with the one rule that it names.
    #[test]
    fn each_triple_of_the_closure_has_steps_that_rest_on_asserted_triples(
        axioms in prop::collection::vec(axiom_of(FOR_RULES.to_vec()), 6..16),
        ruleset in prop_oneof![4 => Just(Ruleset::Owl2Rl), 1 => Just(Ruleset::Rdfs)],
    ) {
        let (factory, goal) = (&mut Factory::default(), Goal::Closure(ruleset));
        let (asserted, _) = surnia_rdf_mapping::to_rdf(&read(&axioms, factory), factory);
        let (program, dictionary) = (surnia_reasoner::program(&goal), &mut factory.dictionary);
        let closure = plain::saturate(&program, dictionary, asserted.triples()).triples;
        let tracer = Tracer::new(factory, &asserted, &goal);
        let dictionary = &mut factory.dictionary;
        let lists: Vec<_> = asserted.triples().filter(|triple| [FIRST, REST].contains(&triple[1])).collect();
        let mut checked = BTreeSet::new();
        for &triple in closure.iter().filter(|&&triple| !asserted.contains(triple)) {
            let trace = tracer.trace(triple, dictionary, uncancelled());
            let Trace::Derived(steps) = trace else { panic!("{trace:?}: {:?}", triple.map(|it| dictionary.text(it))) };
            prop_assert_eq!(steps.last().map(|step| step.conclusion), Some(triple));
            for (at, step) in steps.iter().enumerate() {
                let is_known = |&it: &_| asserted.contains(it) || steps[..at].iter().any(|step| step.conclusion == it);
                prop_assert!(step.premises.iter().all(is_known));
                if checked.insert((step.conclusion, step.rule.clone(), step.premises.clone())) {
                    let mut one = program.clone();
                    one.rules.retain(|rule| Some(&rule.name) == step.rule.as_ref());
                    let again = plain::saturate(&one, dictionary, step.premises.iter().chain(&lists).copied());
                    prop_assert!(again.triples.contains(&step.conclusion), "{:?}", step.rule);
                }
            }
            prop_assert_eq!(tracer.trace(triple, dictionary, &Cancellation::when(|| true)), Trace::Untraced);
            let turned = [triple[2], triple[1], triple[0]];
            prop_assert_eq!(tracer.trace(turned, dictionary, uncancelled()) == Trace::NotDerived, !closure.contains(&turned));
        }
    }
}
