//! Naturals inside objects. A lane holds one below 2^63 as it is, and any other as its place here, with the top bit set.
//! Compiled code leaves when it meets that bit.

use foldhash::HashMap;

use crate::{Limits, Nat};

const TAG: u64 = 1 << 63;

#[derive(Default)]
pub(in crate::engine) struct Naturals {
    /// Each number, with how many lanes hold it.
    counted: HashMap<u64, (Nat, u64)>,
    /// The place of each number whose digits are shared, by their address, so that they are counted once.
    by_digits: HashMap<usize, u64>,
    next: u64,
    bytes: u64,
}

fn size(n: &Nat) -> u64 {
    Limits::bytes_of(n) + 64
}

impl Naturals {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.counted.is_empty()
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// What a lane holds for `n`.
    #[inline]
    pub fn add(&mut self, n: Nat) -> u64 {
        if let Some(small) = n.to_u64().filter(|&word| word < TAG) {
            return small;
        }
        self.next += 1;
        let fresh = TAG | self.next;
        let lane = n.digits().map_or(fresh, |(address, _)| *self.by_digits.entry(address).or_insert(fresh));
        self.bytes += if lane == fresh { size(&n) } else { 0 };
        self.counted.entry(lane).or_insert((n, 0)).1 += 1;
        lane
    }

    #[inline]
    pub fn get(&self, lane: u64) -> Nat {
        if lane < TAG { lane.into() } else { self.counted[&lane].0.clone() }
    }

    pub fn retain(&mut self, lane: u64) {
        self.counted.get_mut(&lane).into_iter().for_each(|(_, count)| *count += 1);
    }

    pub fn release(&mut self, lane: u64) {
        let Some((n, count)) = self.counted.get_mut(&lane) else { return };
        *count -= 1;
        if *count == 0 {
            self.bytes -= size(n);
            n.digits().into_iter().for_each(|(address, _)| _ = self.by_digits.remove(&address));
            self.counted.remove(&lane);
        }
    }
}
