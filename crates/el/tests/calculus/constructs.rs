//! The model-written cases of `constructs.cases`. Each is a name, axioms, and the lines that its answer gives and lacks.

use surnia_owl::task::Facts;

use crate::problem::Problem;

#[test]
fn each_case_gives_and_lacks_what_it_says() {
    let mut faults = Vec::new();
    for case in include_str!("constructs.cases").split("\n== ").skip(1) {
        let (name, body) = case.split_once('\n').unwrap();
        let starting = |word: &'static str| body.lines().filter_map(move |line| line.strip_prefix(word)).map(str::trim);
        let problem = Problem::new(&starting("given").collect::<String>(), &[]);
        let answer = problem.answer(Facts::All);
        let mut lines = problem.lines(&answer);
        lines.extend(answer.gaps.first().map(|_| "a gap".to_owned()));
        let [gives, lacks] =
            ["gives", "lacks"].map(|word| Vec::from_iter(starting(word).flat_map(|it| it.split(", "))));
        assert!(!gives.is_empty() || !lacks.is_empty(), "{name} expects nothing");
        let unasked = ["a gap", "inconsistent"].into_iter().filter(|line| !gives.contains(line));
        let extra = lacks.iter().copied().chain(unasked).filter(|&line| lines.contains(line));
        faults.extend(extra.map(|line| format!("{name} gives {line}")));
        faults.extend(gives.iter().filter(|&&line| !lines.contains(line)).map(|line| format!("{name} lacks {line}")));
    }
    assert_eq!(faults, [""; 0]);
}
