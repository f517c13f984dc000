//! Searches in directed graphs. None recurses, since a hierarchy may be of any depth.

use crate::Lists;

/// Some nodes and all that they lead to, in breadth-first order.
///
/// `visit` marks a node and tells whether it was unmarked, so the caller picks the set that suits its nodes.
pub fn breadth_first<N: Copy, I: IntoIterator<Item = N>>(
    starts: impl IntoIterator<Item = N>,
    successors: impl Fn(N) -> I,
    mut visit: impl FnMut(N) -> bool,
) -> Vec<N> {
    let mut found: Vec<N> = starts.into_iter().filter(|&node| visit(node)).collect();
    let mut expanded = 0;
    while let Some(&node) = found.get(expanded) {
        found.extend(successors(node).into_iter().filter(|&next| visit(next)));
        expanded += 1;
    }
    found
}

/// The nodes that some edges lead to from one, in one step or more. `seen` is all false before and after.
pub fn reachable(edges: &Lists<u32>, start: u32, seen: &mut [bool]) -> Vec<u32> {
    let successors = |node: u32| edges[node].iter().copied();
    let found = breadth_first(successors(start), successors, |node| !std::mem::replace(&mut seen[node as usize], true));
    for &node in &found {
        seen[node as usize] = false;
    }
    found
}

/// The strongly connected component of each of `count` nodes, by Tarjan's algorithm. An edge never leads to a
/// component with a higher number.
pub fn components<I: Iterator<Item = u32>>(count: usize, successors: impl Fn(u32) -> I) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let mut component = vec![NONE; count];
    let mut preorder = vec![NONE; count];
    let mut low_link = vec![NONE; count];
    // The visited nodes that have no component yet.
    let mut stack = Vec::new();
    // The depth-first path, with the successors that are left of each node.
    let mut path: Vec<(u32, I)> = Vec::new();
    let mut visited = 0;
    let mut finished = 0;
    for root in 0..count as u32 {
        if preorder[root as usize] != NONE {
            continue;
        }
        let mut entering = Some(root);
        loop {
            if let Some(node) = entering.take() {
                preorder[node as usize] = visited;
                low_link[node as usize] = visited;
                visited += 1;
                stack.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, unseen)) = path.last_mut() else { break };
            let node = *node as usize;
            match unseen.next().map(|next| next as usize) {
                Some(next) if preorder[next] == NONE => entering = Some(next as u32),
                Some(next) if component[next] == NONE => low_link[node] = low_link[node].min(preorder[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    if low_link[node] == preorder[node] {
                        while let Some(member) = stack.pop_if(|member| preorder[*member as usize] >= preorder[node]) {
                            component[member as usize] = finished;
                        }
                        finished += 1;
                    } else if let Some(&(parent, _)) = path.last() {
                        low_link[parent as usize] = low_link[parent as usize].min(low_link[node]);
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

    #[test]
    fn a_node_reaches_itself_only_on_a_cycle() {
        let edges: Lists<u32> = [vec![1], vec![2, 3], vec![1], vec![]].into_iter().collect();
        let seen = &mut [false; 4];
        assert_eq!(reachable(&edges, 0, seen), [1, 2, 3]);
        assert_eq!(reachable(&edges, 1, seen), [2, 3, 1]);
    }
}
