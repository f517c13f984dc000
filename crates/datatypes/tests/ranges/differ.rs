//! Whether variables can take different values.

use surnia_datatypes::ranges::{ValueSet, can_differ};

use crate::support::*;

fn integers(least: usize, greatest: usize) -> ValueSet {
    set(&format!("integer; minInclusive int:{least}; maxInclusive int:{greatest}"))
}

fn all_differ(sets: &[ValueSet]) -> Option<bool> {
    can_differ(&Vec::from_iter(sets), &[(0..sets.len()).collect()])
}

fn brute_force(domains: &[Vec<usize>], groups: &[Vec<usize>], chosen: &mut Vec<usize>) -> bool {
    let variable = chosen.len();
    let Some(domain) = domains.get(variable) else { return true };
    domain.iter().any(|value| {
        let mut neighbours = groups.iter().filter(|group| group.contains(&variable)).flatten();
        if neighbours.any(|&other| chosen.get(other) == Some(value)) {
            return false;
        }
        chosen.push(*value);
        let is_solved = brute_force(domains, groups, chosen);
        chosen.pop();
        is_solved
    })
}

#[test]
fn agrees_with_brute_force() {
    let random = &mut Random(6);
    let values = ["int:0", "int:1", "int:2", "string:a", "boolean:true"].map(value);
    let mut answers = [0; 2];
    for _ in 0..4000 {
        let variables = 1 + random.below(8);
        let used = 2 + random.below(4);
        let domains: Vec<Vec<_>> =
            (0..variables).map(|_| (0..used).filter(|_| random.below(5) > 0).collect()).collect();
        let groups: Vec<Vec<_>> =
            (0..random.below(12)).map(|_| (0..variables).filter(|_| random.below(3) == 0).collect()).collect();
        let set = |domain: &Vec<usize>| ValueSet::of_all(&Vec::from_iter(domain.iter().map(|&i| values[i].clone())));
        let sets: Vec<_> = domains.iter().map(set).collect();
        let expected = brute_force(&domains, &groups, &mut Vec::new());
        assert_eq!(can_differ(&Vec::from_iter(&sets), &groups), Some(expected), "{domains:?} {groups:?}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
}

#[test]
fn large_groups_are_counted() {
    assert_eq!(all_differ(&vec![integers(1, 1000); 1000]), Some(true));
    assert_eq!(all_differ(&Vec::from_iter((0..1000).map(|_| integers(1, 999)))), Some(false));
    assert_eq!(all_differ(&vec![set("real").and(&set("rational").not()); 1000]), Some(true));
    assert_eq!(all_differ(&Vec::from_iter((1..=500).map(|last| integers(1, last)))), Some(true));
    assert_eq!(all_differ(&Vec::from_iter((0..=200).map(|first| integers(first % 20, 199)))), Some(false));
}

#[test]
fn pigeonholes_given_as_pairs_are_quick() {
    let mut pairs: Vec<_> = (0..40).flat_map(|one| (0..one).map(move |other| vec![one, other])).collect();
    assert_eq!(can_differ(&[&integers(1, 39); 40], &pairs), Some(false));
    // A variable that cannot be set aside makes the graph incomplete.
    let wide = integers(1, 39);
    let narrow = integers(1, 1);
    pairs.push(vec![0, 40]);
    assert_eq!(can_differ(&[&[&wide; 40][..], &[&narrow]].concat(), &pairs), Some(false));
}

#[test]
fn rings_of_booleans() {
    for length in [100, 101] {
        let ring: Vec<_> = (0..length).map(|one| vec![one, (one + 1) % length]).collect();
        assert_eq!(can_differ(&vec![&set("boolean"); length], &ring), Some(length % 2 == 0));
    }
}

#[test]
fn odd_arguments() {
    assert_eq!(can_differ(&[], &[vec![]]), Some(true));
    assert_eq!(can_differ(&[&ValueSet::empty()], &[]), Some(false));
    assert_eq!(can_differ(&[&ValueSet::all()], &[vec![0, 0]]), Some(false));
    assert_eq!(can_differ(&[&ValueSet::all()], &[vec![0, 1]]), None);
}
