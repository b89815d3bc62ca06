//! Sets of registers that share their memory.
//!
//! An analysis keeps one for each label. Copying a set is free, and combining two takes time only for the parts in
//! which they differ, so the analysis stays about linear however many labels and registers there are.

use std::sync::Arc;

use super::Reg;

const WIDTH: usize = 8;
const WIDTH_BITS: u32 = WIDTH.ilog2();
const LEAF_BITS: u32 = WIDTH_BITS + u64::BITS.ilog2();

/// No node is empty.
type Link = Option<Arc<Node>>;

#[derive(Clone, Debug)]
enum Node {
    Leaf([u64; WIDTH]),
    Inner([Link; WIDTH]),
}

#[derive(Clone, Debug)]
pub(in crate::engine) struct RegSet {
    root: Link,
    /// The root covers the numbers of this many bits.
    bits: u32,
}

impl RegSet {
    /// An empty set, with room for the registers below `count`. Only sets with the same room can be combined.
    pub fn new(count: usize) -> RegSet {
        let bits = (LEAF_BITS..).step_by(WIDTH_BITS as usize).find(|bits| count <= 1 << bits);
        RegSet { root: None, bits: bits.expect("some width is enough") }
    }

    #[inline]
    pub fn contains(&self, reg: Reg) -> bool {
        let (mut link, mut bits) = (&self.root, self.bits);
        loop {
            match link.as_deref() {
                None => return false,
                Some(Node::Leaf(words)) => return words[part(reg, bits)] >> (reg % 64) & 1 == 1,
                Some(Node::Inner(links)) => (link, bits) = (&links[part(reg, bits)], bits - WIDTH_BITS),
            }
        }
    }

    /// Says whether it was missing.
    #[inline]
    pub fn insert(&mut self, reg: Reg) -> bool {
        !self.contains(reg) && flip(&mut self.root, self.bits, reg)
    }

    /// Says whether it was there.
    #[inline]
    pub fn remove(&mut self, reg: Reg) -> bool {
        self.contains(reg) && flip(&mut self.root, self.bits, reg)
    }

    pub fn unite(&mut self, other: &RegSet) {
        self.root = combine(&self.root, &other.root, true);
    }

    pub fn intersect(&mut self, other: &RegSet) {
        self.root = combine(&self.root, &other.root, false);
    }

    pub fn clear(&mut self) {
        self.root = None;
    }

    /// The registers that `other` lacks, in order.
    pub fn without(&self, other: &RegSet) -> Vec<Reg> {
        let mut regs = Vec::new();
        subtract(&self.root, &other.root, self.bits, 0, &mut regs);
        regs
    }

    pub fn members(&self) -> Vec<Reg> {
        self.without(&RegSet { root: None, bits: self.bits })
    }
}

#[inline]
fn part(reg: Reg, bits: u32) -> usize {
    (reg as usize >> (bits - WIDTH_BITS)) % WIDTH
}

impl Node {
    fn is_empty(&self) -> bool {
        match self {
            Node::Leaf(words) => *words == [0; WIDTH],
            Node::Inner(links) => links.iter().all(Option::is_none),
        }
    }
}

fn flip(link: &mut Link, bits: u32, reg: Reg) -> bool {
    let empty = || Arc::new(if bits == LEAF_BITS { Node::Leaf([0; WIDTH]) } else { Node::Inner(Default::default()) });
    match Arc::make_mut(link.get_or_insert_with(empty)) {
        Node::Leaf(words) => words[part(reg, bits)] ^= 1 << (reg % 64),
        Node::Inner(links) => _ = flip(&mut links[part(reg, bits)], bits - WIDTH_BITS, reg),
    }
    link.take_if(|node| node.is_empty());
    true
}

fn is_same(a: &Link, b: &Link) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

/// The union or the intersection. Where it is one of the two, it is that very node, so that sets go on sharing.
fn combine(a: &Link, b: &Link, union: bool) -> Link {
    let (Some(left), Some(right)) = (a, b) else { return a.clone().or_else(|| b.clone()).filter(|_| union) };
    if Arc::ptr_eq(left, right) {
        return a.clone();
    }
    let (node, is_left, is_right) = match (&**left, &**right) {
        (Node::Leaf(left), Node::Leaf(right)) => {
            let words = std::array::from_fn(|at| if union { left[at] | right[at] } else { left[at] & right[at] });
            (Node::Leaf(words), words == *left, words == *right)
        }
        (Node::Inner(left), Node::Inner(right)) => {
            let links: [Link; WIDTH] = std::array::from_fn(|at| combine(&left[at], &right[at], union));
            let [is_left, is_right] = [left, right].map(|side| links.iter().zip(side).all(|(a, b)| is_same(a, b)));
            (Node::Inner(links), is_left, is_right)
        }
        _ => unreachable!("both sets have the same room"),
    };
    match (is_left, is_right) {
        (true, _) => a.clone(),
        (_, true) => b.clone(),
        _ => (!node.is_empty()).then(|| Arc::new(node)),
    }
}

fn subtract(a: &Link, b: &Link, bits: u32, first: Reg, regs: &mut Vec<Reg>) {
    let start = |at: usize| first + ((at as u64) << (bits - WIDTH_BITS)) as Reg;
    match a.as_deref().filter(|_| !is_same(a, b)) {
        None => {}
        Some(Node::Leaf(words)) => {
            for (at, word) in words.iter().enumerate() {
                let mut left = word & !if let Some(Node::Leaf(others)) = b.as_deref() { others[at] } else { 0 };
                while left != 0 {
                    regs.push(start(at) + left.trailing_zeros());
                    left &= left - 1;
                }
            }
        }
        Some(Node::Inner(links)) => {
            for (at, link) in links.iter().enumerate() {
                let other = if let Some(Node::Inner(others)) = b.as_deref() { &others[at] } else { &None };
                subtract(link, other, bits - WIDTH_BITS, start(at), regs);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::RegSet;

    #[test]
    fn it_agrees_with_an_ordinary_set() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for room in [100, 5_000, 300_000] {
            let regs = Vec::from_iter((0..60).map(|_| rng.u32(..room)));
            let mut sets = vec![(RegSet::new(room as usize), BTreeSet::new()); 3];
            for _ in 0..3_000 {
                let (reg, other) = (*rng.choice(&regs).unwrap(), rng.choice(&sets).unwrap().clone());
                let (set, model) = &mut sets[rng.usize(..3)];
                match rng.u8(..12) {
                    0 => (set.unite(&other.0), model.extend(&other.1)).0,
                    1 => (set.intersect(&other.0), model.retain(|reg| other.1.contains(reg))).0,
                    2..5 => assert_eq!(set.remove(reg), model.remove(&reg)),
                    _ => assert_eq!(set.insert(reg), model.insert(reg)),
                }
                assert_eq!(set.without(&other.0), Vec::from_iter(model.difference(&other.1).copied()));
            }
        }
    }
}
