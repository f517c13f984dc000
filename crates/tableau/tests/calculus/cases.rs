//! The written cases, with all optimisations and with none, and with the individuals in groups.

use surnia_owl::task::Facts;
use surnia_tableau::Settings;

use crate::problem::Problem;

#[test]
fn each_case_has_its_answers() {
    let cases: Vec<&str> = include_str!("constructs.cases").split("\n== ").skip(1).collect();
    assert!(cases.len() > 20);
    for case in cases {
        let field = |word| case.lines().filter_map(move |line| line.strip_prefix(word)).map(str::trim);
        let list = |word| field(word).flat_map(|line| line.split(", ")).collect::<Vec<_>>();
        let problem = Problem::new(&field("given").collect::<Vec<_>>().join(" "));
        let (has, lacks) = (list("gives"), list("lacks"));
        let grouped = Settings { many_individuals: 1, ..Settings::default() };
        let types = problem.lines(&problem.answer_for(Facts::Types, &grouped));
        assert!(has.iter().filter(|fact| fact.contains(" : ")).all(|&fact| types.contains(fact)), "{case}\n{types:?}");
        for settings in [Settings::default(), Settings::PLAIN, grouped] {
            let facts = problem.facts(&settings);
            let unexpected = ["gap", "inconsistent"].iter().filter(|word| !has.contains(word));
            assert!(has.iter().all(|&fact| facts.contains(fact)), "{case}\n{facts:?}\n{settings:?}");
            assert!(
                !lacks.iter().chain(unexpected).any(|&fact| facts.contains(fact)),
                "{case}\n{facts:?}\n{settings:?}"
            );
        }
    }
}
