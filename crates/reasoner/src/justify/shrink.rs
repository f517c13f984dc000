//! Contraction by a sliding window: from a set that entails a goal to one from which nothing can go.

/// Tries to drop runs of items, from the end, and halves the length of a run after each pass. The first length is half
/// of `run`. To find `k` of `n` items takes about `2k log(n/k)` tests, and earlier items are preferred.
///
/// `is_enough` may drop further items when it says yes. The search ends early with `few` items or fewer. Otherwise, if
/// more items are never worse, each that is left is needed: the last pass tried a superset of the result without it.
pub(super) fn shrink<T: Copy + PartialEq>(
    mut items: Vec<T>,
    mut run: usize,
    few: usize,
    mut is_enough: impl FnMut(&mut Vec<T>) -> bool,
) -> Vec<T> {
    loop {
        run = run.min(items.len()).div_ceil(2);
        let mut end = items.len();
        while end > 0 && items.len() > few {
            let start = end.saturating_sub(run);
            let mut rest = [&items[..start], &items[end..]].concat();
            end = start;
            if is_enough(&mut rest) {
                end = items[..start].iter().fold(0, |kept, item| kept + usize::from(rest.get(kept) == Some(item)));
                items = rest;
            }
        }
        if run <= 1 || items.len() <= few {
            return items;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::shrink;

    #[test]
    fn a_few_of_very_many_take_few_tests_and_the_earlier_of_two_ways_is_kept() {
        let mut tests = 0;
        let found = shrink((0..100_000).collect(), usize::MAX, 0, |rest: &mut Vec<u32>| {
            tests += 1;
            [[7, 500, 60_000], [3, 4, 99_000]].iter().any(|way| way.iter().all(|it| rest.binary_search(it).is_ok()))
        });
        assert_eq!(found, [7, 500, 60_000]);
        assert!(tests <= 2 * 3 * 17, "{tests}");
    }
}
