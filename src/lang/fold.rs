//! Structural recursion without the stack. A flat program of a million parts is a tree a million deep.

/// The results for a node's children, in order.
pub(super) struct Children<'p, T>(std::vec::Drain<'p, T>);

impl<T> Children<'_, T> {
    pub fn take(&mut self) -> T {
        self.0.next().expect("there is a result for each child")
    }
}

/// Gives `combine` every node under `root`, each after its `children`, and returns the result for `root`.
pub(super) fn fold<'t, N, I: IntoIterator<Item = &'t N>, T, E>(
    root: &'t N,
    children: impl Fn(&'t N) -> I,
    mut combine: impl FnMut(&'t N, &mut Children<'_, T>) -> Result<T, E>,
) -> Result<T, E> {
    // A node is met twice. The second time, it knows where its children's results start.
    let (mut pending, mut results) = (vec![(root, None)], Vec::new());
    while let Some((node, start)) = pending.pop() {
        if let Some(start) = start {
            let result = combine(node, &mut Children(results.drain(start..)))?;
            results.push(result);
        } else {
            pending.push((node, Some(results.len())));
            let first = pending.len();
            pending.extend(children(node).into_iter().map(|child| (child, None)));
            pending[first..].reverse();
        }
    }
    Ok(results.pop().expect("the root has a result"))
}
