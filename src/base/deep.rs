//! Recursion that cannot overflow the stack.

/// Room for the deepest chain of calls between two uses of [`grow`], in a debug build.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 8 << 20;

/// Runs `body`, on a new piece of stack if this one is nearly used up. Every recursion over a tree passes through here.
#[inline]
pub(crate) fn grow<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}
