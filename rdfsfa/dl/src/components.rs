//! Strongly connected components, without recursion.

/// The component of each vertex. They are numbered so that no edge leads to a higher number.
pub(crate) fn components(successors: &[Vec<u32>]) -> Vec<u32> {
    const UNSET: u32 = u32::MAX;
    let mut component = vec![UNSET; successors.len()];
    let mut order = vec![UNSET; successors.len()];
    let mut lowest = vec![UNSET; successors.len()];
    let (mut visited, mut found) = (0, 0);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for start in 0..successors.len() {
        if order[start] == UNSET {
            path.push((start, 0));
        }
        while let Some((vertex, edge)) = path.pop() {
            if edge == 0 {
                (order[vertex], lowest[vertex]) = (visited, visited);
                visited += 1;
                open.push(vertex);
            }
            if let Some(next) = successors[vertex].get(edge).map(|&next| next as usize) {
                path.push((vertex, edge + 1));
                if order[next] == UNSET {
                    path.push((next, 0));
                } else if component[next] == UNSET {
                    lowest[vertex] = lowest[vertex].min(order[next]);
                }
                continue;
            }
            if let Some(&(parent, _)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[vertex]);
            }
            if lowest[vertex] == order[vertex] {
                while let Some(member) = open.pop_if(|member| order[*member] >= order[vertex]) {
                    component[member] = found;
                }
                found += 1;
            }
        }
    }
    component
}
