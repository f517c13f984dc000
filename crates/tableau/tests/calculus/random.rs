//! Random ontologies. `SURNIA_SEEDS=FROM..TO` runs other seeds than the usual ones.

use std::ops::Range;

use surnia_owl::Node;
use surnia_owl::task::{Facts, Matter, Method};
use surnia_tableau::{Limits, Settings};

use crate::generator::{CLASSES, Generator, INDIVIDUALS, LITERALS};
use crate::interpretation::{Interpretation, read_value};
use crate::problem::Problem;

/// Each is printed, so that a run that does not end shows where it is.
pub fn seeds(usual: Range<u64>) -> impl Iterator<Item = u64> {
    let parse =
        |text: String| text.split_once("..").map(|(from, to)| from.parse().unwrap()..to.parse().unwrap()).unwrap();
    std::env::var("SURNIA_SEEDS").map_or(usual, parse).inspect(|seed| println!("seed {seed}"))
}

/// Each optimisation soon gives way to the plainer method.
const LOW_LIMITS: Limits = Limits {
    pairwise_disjoint: 2,
    flat_literal_choices: 1,
    partitioned_ranges: 1,
    context_concepts: 500,
    run_concepts: 100,
    concurrent_run_contexts: 1,
    wasted_concepts: 0,
    context_restarts: 1,
    compared_links: 1,
    lazy_atoms: 1,
    cached_concepts: 20,
    blockers_per_key: 2,
    retained_concepts: 0,
    costly_backjump: 0,
    symmetry_unions: 2,
    effort_growth: 2,
    easy_class_rounds: 1,
    extension_rounds: 1,
    path_model_effort: 1,
    path_walk_cost: 1,
    upper_bound_models: 1,
    refinement_rounds: 1,
    representative_rounds: 1,
    batch_individuals: 1,
};

#[test]
fn each_optimisation_leaves_the_answers_alone() {
    let all = Settings::default();
    let others = [
        Settings { absorption: false, cardinality_reduction: false, ..all },
        Settings { many_individuals: 1, ..all },
        Settings {
            value_partition: false,
            common_consequences: false,
            symmetry: false,
            completely_defined: false,
            ..all
        },
        Settings { saturation: false, blocking_assumptions: false, ..all },
        Settings {
            satisfiability_cache: false,
            completion_graph_caching: false,
            bulk_refutation: false,
            path_bounds: false,
            ..all
        },
        Settings { subset_blocking: true, absorption: true, ..Settings::PLAIN },
        Settings { lazy_propagation: false, nondeterministic_contexts: false, first_effort: 1, ..all },
        Settings { limits: LOW_LIMITS, many_individuals: 1, first_effort: 2, ..all },
    ];
    for seed in seeds(0..400) {
        let text = Generator::new(seed).ontology();
        let problem = Problem::new(&text);
        let facts = problem.facts(&all);
        assert!(!facts.contains("gap"), "seed {seed}:\n{text}");
        for settings in &others {
            assert_eq!(problem.facts(settings), facts, "seed {seed} with {settings:?}:\n{text}");
        }
    }
}

#[test]
fn contexts_give_the_hierarchy_that_the_graph_gives() {
    let all = Settings::default();
    for seed in seeds(0..600) {
        let text = Generator::new(seed).anatomy();
        let problem = Problem::new(&text);
        let facts = problem.facts(&all);
        assert!(!facts.contains("gap"), "seed {seed}:\n{text}");
        for settings in [
            Settings { saturation: false, ..all },
            Settings { lazy_propagation: false, nondeterministic_contexts: false, ..all },
        ] {
            assert_eq!(problem.facts(&settings), facts, "seed {seed} with {settings:?}:\n{text}");
        }
    }
}

#[test]
fn successors_that_fold_back_give_the_answers_of_the_graph_alone() {
    let all = Settings::default();
    for seed in seeds(0..1000) {
        let text = Generator::new(seed).folded();
        let problem = Problem::new(&text);
        let facts = problem.facts(&Settings {
            saturation: false,
            satisfiability_cache: false,
            common_consequences: false,
            ..all
        });
        for settings in [all, Settings { many_individuals: 1, nondeterministic_contexts: false, ..all }] {
            assert_eq!(problem.facts(&settings), facts, "seed {seed} with {settings:?}:\n{text}");
        }
    }
}

#[test]
fn bounds_and_islands_give_the_answers_of_one_graph() {
    let whole = Settings::default();
    let mut searched = 0;
    let grouped = Settings { many_individuals: 1, ..whole };
    for seed in seeds(0..600) {
        let text = Generator::new(seed).population();
        let problem = Problem::new(&text);
        for facts in [Facts::Consistency, Facts::Types, Facts::All] {
            let [expected, found, uncut] = [whole, grouped, Settings { islands: false, first_effort: 1, ..grouped }]
                .map(|settings| problem.answer_for(facts, &settings));
            // Equalities and links are only complete if they were asked for.
            let is_asked = |line: &String| facts == Facts::All || line.contains(" : ") || line == "inconsistent";
            let lines = |answer| Vec::from_iter(problem.lines(answer).into_iter().filter(is_asked));
            assert_eq!(lines(&found), lines(&expected), "seed {seed}, {facts:?}:\n{text}");
            assert_eq!(lines(&uncut), lines(&expected), "seed {seed}, {facts:?}:\n{text}");
            searched += found.settled.iter().filter(|it| (it.0, it.1) == (Method::Search, Matter::Individual)).count();
        }
    }
    assert!(searched > 100, "only {searched} tasks had an island");
}

#[test]
fn paths_give_the_links_that_markers_give() {
    for seed in seeds(0..600) {
        let text = Generator::new(seed).family();
        let problem = Problem::new(&text);
        let all = Settings::default();
        assert_eq!(problem.facts(&all), problem.facts(&Settings { path_bounds: false, ..all }), "seed {seed}:\n{text}");
    }
}

#[test]
fn the_plain_method_gives_the_same_answers() {
    for seed in seeds(0..400) {
        let mut generator = Generator::new(seed);
        let text: String = (0..4).map(|_| generator.axiom() + "\n").collect();
        let problem = Problem::new(&text);
        assert_eq!(problem.facts(&Settings::PLAIN), problem.facts(&Settings::default()), "seed {seed}:\n{text}");
    }
}

#[test]
fn a_finite_model_satisfies_the_ontology() {
    let mut checked = 0;
    for seed in seeds(0..400) {
        let text = Generator::new(seed).ontology();
        let problem = Problem::new(&text);
        let facts = problem.facts(&Settings::default());
        for &class in problem.classes.iter().filter(|&&class| class != Node::NOTHING) {
            let is_empty = facts.contains("inconsistent")
                || facts.contains(&format!("{} < Nothing", problem.short(class.term().unwrap())));
            let model = surnia_tableau::model(problem.task(), class);
            assert_eq!(model.is_none(), is_empty, "seed {seed}:\n{text}");
            if let Some(model) = model.filter(|model| model.elements.iter().all(|element| element.blocked_by.is_none()))
            {
                let interpretation = Interpretation::of(&problem, &model);
                assert!(interpretation.is_model(), "seed {seed}:\n{text}\n{model:?}");
                assert!(interpretation.is_in(class, model.witness as usize), "seed {seed}:\n{text}");
                checked += 1;
            }
        }
    }
    assert!(checked > 300, "only {checked} models were finite");
}

/// The same interpretation for the same seed, whichever names the ontology uses.
fn planted(problem: &Problem, seed: u64) -> Interpretation<'_> {
    let mut random = Generator::new(!seed);
    let term = |name: &str| problem.factory.dictionary.find(&format!("<e{name}>"));
    let mut it = Interpretation::empty(problem, 1 + random.below(4));
    for name in INDIVIDUALS {
        let element = random.below(it.size);
        it.names.extend(term(name).map(|name| (name, element)));
    }
    for x in 0..it.size {
        it.members.extend(CLASSES.iter().filter(|_| random.below(2) == 0).filter_map(|class| Some((term(class)?, x))));
        for (role, y) in [":r", ":s", ":t", ":u"]
            .into_iter()
            .flat_map(|role| (0..it.size).map(move |y| (role, y)))
            .collect::<Vec<_>>()
        {
            if let (0, Some(role)) = (random.below(3), term(role)) {
                it.links.entry(role).or_default().insert((x, y));
            }
        }
        for (property, value) in [":p", ":q"].into_iter().flat_map(|property| LITERALS.map(|value| (property, value))) {
            it.values.extend(
                term(property).zip((random.below(4) == 0).then_some(value)).map(|(p, v)| (p, x, read_value(v))),
            );
        }
    }
    it
}

#[test]
fn what_is_entailed_holds_in_a_planted_model() {
    for seed in seeds(0..300) {
        let mut generator = Generator::new(seed);
        let holds = |axiom: &String| planted(&Problem::new(axiom), seed).is_model();
        // Keys see the named individuals, which one axiom alone does not have all of.
        let axioms = (0..40).map(|_| generator.axiom() + "\n").filter(|axiom| !axiom.starts_with("HasKey"));
        let text: String = axioms.filter(holds).collect();
        let problem = Problem::new(&text);
        let it = planted(&problem, seed);
        let term = |name: &str| problem.factory.dictionary.find(&format!("<e:{name}>"));
        let is_in =
            |class: &str, x| class == "Thing" || term(class).is_some_and(|class| it.members.contains(&(class, x)));
        let element = |name: &str| it.names[&term(name).unwrap()];
        for fact in problem.facts(&Settings::default()) {
            let holds = match fact.split(' ').collect::<Vec<_>>()[..] {
                [sub, "<", sup] => (0..it.size).all(|x| !is_in(sub, x) || is_in(sup, x)),
                [name, ":", class] => is_in(class, element(name)),
                [first, "=", second] => element(first) == element(second),
                [name, property @ ("p" | "q"), value] => {
                    it.values.contains(&(term(property).unwrap(), element(name), read_value(value)))
                }
                [from, role, to] => {
                    it.links.get(&term(role).unwrap()).is_some_and(|all| all.contains(&(element(from), element(to))))
                }
                _ => false,
            };
            assert!(holds, "seed {seed}: {fact}\n{text}");
        }
    }
}
