//! Strongly connected components, by Tarjan's algorithm on an explicit stack.

/// The component of each of `count` nodes. An edge never leads to a component with a higher number.
pub fn components<I: Iterator<Item = u32>>(count: usize, successors: impl Fn(u32) -> I) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let (mut component, mut order, mut lowest) = (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
    let (mut open, mut path) = (Vec::new(), Vec::<(u32, I)>::new());
    let (mut visited, mut found) = (0, 0);
    for root in 0..count as u32 {
        let mut entering = (order[root as usize] == NONE).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                (order[node as usize], lowest[node as usize]) = (visited, visited);
                visited += 1;
                open.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, unseen)) = path.last_mut() else { break };
            let node = *node as usize;
            match unseen.next().map(|next| next as usize) {
                Some(next) if order[next] == NONE => entering = Some(next as u32),
                Some(next) if component[next] == NONE => lowest[node] = lowest[node].min(order[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[node] == order[node] {
                        while let Some(member) = open.pop_if(|member| order[*member as usize] >= order[node]) {
                            component[member as usize] = found;
                        }
                        found += 1;
                    } else if let Some(&(parent, _)) = path.last() {
                        lowest[parent as usize] = lowest[parent as usize].min(lowest[node]);
                    }
                }
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_share_a_number_and_edges_lead_down() {
        let edges: [&[u32]; 5] = [&[1], &[2, 3], &[0], &[3], &[2]];
        assert_eq!(components(5, |node| edges[node as usize].iter().copied()), [1, 1, 1, 0, 2]);
    }

    #[test]
    fn a_long_path_does_not_overflow_the_stack() {
        let numbers = components(300_000, |node| (node + 1..300_000).take(1));
        assert!(numbers.into_iter().eq((0..300_000).rev()));
    }
}

/// The nodes that some edges lead to from one, in one step or more. `seen` is all false before and after.
pub fn reachable(edges: &crate::Lists<u32>, start: u32, seen: &mut [bool]) -> Vec<u32> {
    let (mut found, mut done, mut node) = (Vec::new(), 0, Some(start));
    while let Some(from) = node {
        found.extend(edges[from].iter().filter(|&&to| !std::mem::replace(&mut seen[to as usize], true)));
        node = found.get(done).copied();
        done += 1;
    }
    found.iter().for_each(|&node| seen[node as usize] = false);
    found
}
