//! The loop that runs ops, one or two to a turn.
//!
//! Choosing the next handler costs more than most ops do. So where two common ops follow each other, the first gets a
//! handler that runs both. The second stays as it is, and a jump to it or a stop at it needs no special care.

use super::cpu::Cpu;
use super::ops::{self, Opcode, with_opcodes};

/// An arm of the loop's `match`. They are numbered without gaps, so that it compiles to one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Handler(u16);

/// Ops that tend to come together. Each of `firsts` goes on to the next op, and pairs with each of `seconds`.
struct Family {
    firsts: &'static [Opcode],
    seconds: &'static [Opcode],
}

const fn position(list: &[Opcode], code: Opcode) -> Option<usize> {
    let mut index = 0;
    while index < list.len() && list[index] as u8 != code as u8 {
        index += 1;
    }
    if index < list.len() { Some(index) } else { None }
}

impl Handler {
    pub const fn single(code: Opcode) -> Handler {
        Handler(code as u16)
    }

    /// The handler that runs `first` and then `second`, if there is one.
    pub const fn pair(first: Opcode, second: Opcode) -> Option<Handler> {
        let (mut start, mut rest) = (OPCODES.len(), FAMILIES);
        while let [Family { firsts, seconds }, others @ ..] = rest {
            if let (Some(row), Some(column)) = (position(firsts, first), position(seconds, second)) {
                return Some(Handler((start + row * seconds.len() + column) as u16));
            }
            (start, rest) = (start + firsts.len() * seconds.len(), others);
        }
        None
    }
}

/// Lets a pattern name a handler.
struct Arm<const FIRST: usize, const SECOND: usize = 0>;

impl<const FIRST: usize, const SECOND: usize> Arm<FIRST, SECOND> {
    const SINGLE: Handler = Handler::single(OPCODES[FIRST]);
    const PAIR: Handler = Handler::pair(OPCODES[FIRST], OPCODES[SECOND]).unwrap();
}

macro_rules! handlers {
    ($all:tt { $([$($First:ident)*] then $seconds:tt)* }) => {
        const FAMILIES: &[Family] = &[$(Family { firsts: &[$(Opcode::$First),*], seconds: handlers!(list $seconds) }),*];
        const OPCODES: &[Opcode] = handlers!(list $all);
        handlers!(arms $all $($($First $seconds)*)*);
    };
    (list [$($Name:ident)*]) => { &[$(Opcode::$Name),*] };
    (arms [$($Single:ident)*] $($First:ident [$($Second:ident)*])*) => {
        /// Runs until an op stops the VM.
        #[inline(always)]
        pub(super) fn execute(cpu: &mut Cpu<'_, '_, '_, '_>) -> Option<std::convert::Infallible> {
            loop {
                match cpu.op().handler {
                    $(Arm::<{ Opcode::$Single as usize }>::SINGLE => ops::$Single(cpu)?,)*
                    $($(Arm::<{ Opcode::$First as usize }, { Opcode::$Second as usize }>::PAIR => {
                        ops::$First(cpu)?;
                        ops::$Second(cpu)?
                    })*)*
                    // SAFETY: only `single` and `pair` make handlers, and each that they can make has an arm above.
                    _ => unsafe { std::hint::unreachable_unchecked() },
                }
            }
        }
    };
}

with_opcodes!(handlers! {
    [Const Copy NatAdd NatAddK NatSub NatSubK NatMul NatMulK NatRem NatRemK AndK ShrUnsignedK] then [
        Const Copy NatAdd NatAddK NatSub NatMul NatMulK NatRem NatRemK AndK ShrUnsignedK CountDown
        IfEqual IfEqualK IfUnequal IfUnequalK IfNatLess IfNatLessK IfNatLessEq IfNatLessEqK
        IfNatGreater IfNatGreaterK IfNatGreaterEq IfNatGreaterEqK
    ]
    [IntAdd IntAddK IntSubK IntMul IntMulK Xor] then [
        IntAdd IntAddK IntMul Xor AndK CountDown Call Return IfUnequalK IfIntLess IfIntLessK IfIntLessEq IfIntGreaterEqK At Put
    ]
    [FloatAdd FloatSub FloatMul FloatMulK AddMul SubAdd MulAdd] then [
        FloatAdd FloatAddK FloatSub FloatMul FloatDiv MulAdd IntAddK IfFloatLessK IfFloatLessEqK UnlessFloatLessK UnlessFloatLessEqK
    ]
    [At AtByte Put PutK PutByteK] then [At Put IntAdd IntAddK IntSubK MulAdd IfEqualK IfUnequalK IfIntLess IfIntGreaterEq]
    [BoundLength Own Field SetField Element SetElement] then [Own Field SetField Element SetElement]
});
