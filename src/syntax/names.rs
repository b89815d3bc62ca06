//! A long program repeats a few names, and a copy for each use would double the size of its tree.

use std::cell::RefCell;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::Name;

const SLOTS: usize = 256;
/// A longer name cannot occur often, and is not worth keeping after its program has gone.
const LONGEST: usize = 64;

thread_local! {
    static RECENT: RefCell<[Option<Name>; SLOTS]> = const { RefCell::new([const { None }; SLOTS]) };
}

/// `text` as a name, which shares its memory with a recent one if it can.
pub(super) fn shared_name(text: &str) -> Name {
    let recall = |recent: &RefCell<[Option<Name>; SLOTS]>| {
        let slot = &mut recent.borrow_mut()[FixedState::default().hash_one(text) as usize % SLOTS];
        slot.take_if(|name| name.as_str() != text);
        slot.get_or_insert_with(|| text.into()).clone()
    };
    (text.len() <= LONGEST).then(|| RECENT.try_with(recall).ok()).flatten().unwrap_or_else(|| text.into())
}
