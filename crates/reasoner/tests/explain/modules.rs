use proptest::prelude::*;
use surnia_owl::Factory;
use surnia_profile::{Convention, Locality, Modules};

use crate::ontologies::{axiom, config, entail, nodes, read};

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn a_module_entails_what_the_ontology_does_about_its_seeds(
        axioms in prop::collection::vec(axiom(), 1..10),
        questions in prop::collection::vec(axiom(), 4),
    ) {
        let factory = &mut Factory::default();
        let axioms = nodes(&read(&axioms, factory), factory);
        let modules = Modules::new(&axioms, factory, Convention::Exact);
        let questions = nodes(&read(&questions, factory), factory);
        for conclusion in questions.chunks(1).chain([&[][..]]) {
            let mut seeds = Vec::new();
            conclusion.iter().for_each(|&axiom| factory.for_each_leaf(axiom, &mut |leaf| seeds.push(leaf)));
            let holds = entail(axioms.iter().copied(), conclusion, factory);
            let [bottom, top, star] = [Locality::Bottom, Locality::Top, Locality::Star].map(|it| modules.extract(&seeds, it));
            prop_assert!(star.iter().all(|axiom| bottom.contains(axiom) && top.contains(axiom)));
            for module in [bottom, top, star] {
                prop_assert_eq!(entail(module.iter().map(|&at| axioms[at as usize]), conclusion, factory), holds);
            }
        }
    }
}
