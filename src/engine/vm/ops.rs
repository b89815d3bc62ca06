//! What each opcode does.

use super::cpu::{Cpu, Flow};
use crate::code::scalar;
use crate::engine::ir::Routine;

/// A type that a slot's word can stand for.
trait Word: Copy {
    fn of(word: u64) -> Self;
    fn word(self) -> u64;
}

macro_rules! words {
    ($($type:ty: $of:expr, $word:expr;)*) => {$(
        impl Word for $type {
            #[inline(always)]
            fn of(word: u64) -> $type {
                $of(word)
            }

            #[inline(always)]
            fn word(self) -> u64 {
                $word(self)
            }
        }
    )*};
}

words! {
    u64: u64::from, u64::from;
    i64: u64::cast_signed, i64::cast_unsigned;
    f64: f64::from_bits, f64::to_bits;
    bool: |word| word != 0, u64::from;
}

impl Cpu<'_, '_, '_, '_> {
    #[inline(always)]
    fn a<T: Word>(&self) -> T {
        T::of(self.get(self.op().a))
    }

    #[inline(always)]
    fn b<T: Word>(&self) -> T {
        T::of(self.get(self.op().b))
    }

    #[inline(always)]
    fn k<T: Word>(&self) -> T {
        T::of(self.op().k)
    }

    /// Two operations on floats: one on `a` and `b`, and one on its result and the slot `k`.
    #[inline(always)]
    fn twice(&mut self, first: fn(f64, f64) -> f64, second: fn(f64, f64) -> f64) -> Flow {
        let c = f64::of(self.get(self.op().k as u32));
        self.result(second(first(self.a(), self.b()), c).word())
    }
}

/// Defines the opcodes, and a function for each. An operation or test on two slots comes with a twin whose second
/// operand is a constant.
macro_rules! opcodes {
    (
        special |$cpu:ident| { $($Special:ident => $special:expr,)* }
        unary |$x:ident| { $($Unary:ident($UnaryType:ty) => $unary:expr,)* }
        binary |$a:ident, $b:ident| { $($Binary:ident $BinaryK:ident($BinaryType:ty) => $binary:expr,)* }
        jump_if { $($Jump:ident $JumpK:ident($JumpType:ty) => $test:expr,)* }
    ) => {
        impl Opcode {
            /// The twin that takes `k` for `b`.
            pub(super) fn with_constant(self) -> Opcode {
                match self {
                    $(Opcode::$Binary => Opcode::$BinaryK,)*
                    $(Opcode::$Jump => Opcode::$JumpK,)*
                    _ => unreachable!("{self:?} has no second operand"),
                }
            }
        }

        opcodes! {
            |$cpu|
            $($Special { $special })*
            $($Unary { let $x: $UnaryType = $cpu.a(); $cpu.result(Word::word($unary)) })*
            $($Binary { let ($a, $b): ($BinaryType, $BinaryType) = ($cpu.a(), $cpu.b()); $cpu.result(Word::word($binary)) })*
            $($BinaryK { let ($a, $b): ($BinaryType, $BinaryType) = ($cpu.a(), $cpu.k()); $cpu.result(Word::word($binary)) })*
            $($Jump { let ($a, $b): ($JumpType, $JumpType) = ($cpu.a(), $cpu.b()); $cpu.jump_if($test) })*
            $($JumpK { let ($a, $b): ($JumpType, $JumpType) = ($cpu.a(), $cpu.k()); $cpu.jump_if($test) })*
        }
    };
    (|$cpu:ident| $($Name:ident $body:block)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Opcode { $($Name,)* }

        $(
            // Inlining each into every pair that has it would make a debug build slow to compile.
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(non_snake_case, unused_variables)]
            pub(super) fn $Name($cpu: &mut Cpu<'_, '_, '_, '_>) -> Flow $body
        )*

        /// Expands to a call of the macro `$then`, with the list of all opcodes before its other arguments.
        macro_rules! with_opcodes {
            ($then:ident! $rest:tt) => { $then! { [$($Name)*] $rest } };
        }
        pub(super) use with_opcodes;
    };
}

opcodes! {
    special |cpu| {
        Leave => None,
        Finish => None,
        Tick => cpu.tick(1),
        Probe => cpu.tick(0),
        Const => cpu.result(cpu.k()),
        Load => { let word = *cpu.variable(); cpu.result(word) },
        Store => { *cpu.variable() = cpu.a(); cpu.next() },
        Jump => cpu.jump_if(true),
        CountDown => cpu.count_down(),
        Table => cpu.table(),
        Call => cpu.call(cpu.callee()),
        Exec => cpu.call(cpu.entry()),
        TailCall => cpu.tail_call(cpu.callee()),
        TailExec => cpu.tail_call(cpu.entry()),
        CallHost => cpu.call_host(),
        Return => cpu.leave_function(),
        Retain => { cpu.object(cpu.op().a).retain(); cpu.next() },
        Release => cpu.release(),
        Constant => cpu.constant(),
        Make => cpu.make(),
        Dismantle => cpu.dismantle(),
        Own => cpu.apply(Routine::Own),
        Extend => cpu.apply(Routine::Extend),
        Apply => cpu.apply(Routine::ALL[cpu.op().k as u8 as usize]),
        Bound => cpu.bound(cpu.a()),
        BoundLength => cpu.bound(cpu.object(cpu.op().a).length()),
        Shape => cpu.result(cpu.object(cpu.op().a).shape().into()),
        Field => cpu.result(cpu.field().get()),
        SetField => { cpu.field().set(cpu.get(cpu.op().dst)); cpu.next() },
        Element => cpu.result(cpu.element().get()),
        SetElement => { cpu.element().set(cpu.get(cpu.op().dst)); cpu.next() },
        Decode => cpu.result(cpu.element().read(cpu.format())),
        Encode => { cpu.element().write(cpu.format(), cpu.get(cpu.op().dst)); cpu.next() },
        At => cpu.at::<u64>(),
        AtByte => cpu.at::<u8>(),
        Put => cpu.put(cpu.get(cpu.op().dst)),
        PutK => cpu.put(cpu.op().k),
        PutByte => cpu.put(cpu.get(cpu.op().dst) as u8),
        PutByteK => cpu.put(cpu.op().k as u8),
        AddAdd => cpu.twice(|a, b| a + b, |x, c| x + c),
        AddSub => cpu.twice(|a, b| a + b, |x, c| x - c),
        AddFrom => cpu.twice(|a, b| a + b, |x, c| c - x),
        AddMul => cpu.twice(|a, b| a + b, |x, c| x * c),
        SubAdd => cpu.twice(|a, b| a - b, |x, c| x + c),
        SubSub => cpu.twice(|a, b| a - b, |x, c| x - c),
        SubFrom => cpu.twice(|a, b| a - b, |x, c| c - x),
        SubMul => cpu.twice(|a, b| a - b, |x, c| x * c),
        MulAdd => cpu.twice(|a, b| a * b, |x, c| x + c),
        MulSub => cpu.twice(|a, b| a * b, |x, c| x - c),
        MulFrom => cpu.twice(|a, b| a * b, |x, c| c - x),
        MulMul => cpu.twice(|a, b| a * b, |x, c| x * c),
    }
    unary |x| {
        Copy(u64) => x,
        Not(bool) => !x,
        BitNot(u64) => !x,
        IntNeg(i64) => x.wrapping_neg(),
        IntAbs(i64) => x.wrapping_abs(),
        FloatNeg(f64) => -x,
        FloatAbs(f64) => x.abs(),
        Sqrt(f64) => x.sqrt(),
        Floor(f64) => x.floor(),
        IntToNat(i64) => x.max(0),
        FloatToInt(f64) => x as i64,
        NatToFloat(u64) => x as f64,
        IntToFloat(i64) => x as f64,
        CountOnes(u64) => u64::from(x.count_ones()),
        LeadingZeros(u64) => u64::from(x.leading_zeros()),
        TrailingZeros(u64) => u64::from(x.trailing_zeros()),
        Ceil(f64) => x.ceil(),
        Trunc(f64) => x.trunc(),
        Nearest(f64) => x.round_ties_even(),
        FloatBits(f64) => scalar::to_bits(x),
        // A natural that an object holds as it is.
        Small(i64) => (x >= 0).then_some(x)?,
    }
    binary |a, b| {
        NatAdd NatAddK(u64) => a.checked_add(b)?,
        NatSub NatSubK(u64) => a.saturating_sub(b),
        NatMul NatMulK(u64) => a.checked_mul(b)?,
        NatDiv NatDivK(u64) => a.checked_div(b).unwrap_or(0),
        NatRem NatRemK(u64) => a.checked_rem(b).unwrap_or(a),
        NatMin NatMinK(u64) => a.min(b),
        NatMax NatMaxK(u64) => a.max(b),
        NatLess NatLessK(u64) => a < b,
        NatLessEq NatLessEqK(u64) => a <= b,
        Equal EqualK(u64) => a == b,
        And AndK(u64) => a & b,
        Or OrK(u64) => a | b,
        Xor XorK(u64) => a ^ b,
        Shl ShlK(i64) => scalar::shl(a, b),
        Shr ShrK(i64) => scalar::shr(a, b),
        ShrUnsigned ShrUnsignedK(i64) => scalar::shr_unsigned(a, b),
        RotateLeft RotateLeftK(i64) => scalar::rotate_left(a, b),
        CheckedAdd CheckedAddK(i64) => a.checked_add(b)?,
        CheckedSub CheckedSubK(i64) => a.checked_sub(b)?,
        CheckedMul CheckedMulK(i64) => a.checked_mul(b)?,
        IntAdd IntAddK(i64) => a.wrapping_add(b),
        IntSub IntSubK(i64) => a.wrapping_sub(b),
        IntMul IntMulK(i64) => a.wrapping_mul(b),
        IntDiv IntDivK(i64) => scalar::div(a, b),
        IntRem IntRemK(i64) => scalar::rem(a, b),
        IntMin IntMinK(i64) => a.min(b),
        IntMax IntMaxK(i64) => a.max(b),
        IntLess IntLessK(i64) => a < b,
        IntLessEq IntLessEqK(i64) => a <= b,
        FloatAdd FloatAddK(f64) => a + b,
        FloatSub FloatSubK(f64) => a - b,
        FloatMul FloatMulK(f64) => a * b,
        FloatDiv FloatDivK(f64) => a / b,
        FloatMin FloatMinK(f64) => scalar::minimum(a, b),
        FloatMax FloatMaxK(f64) => scalar::maximum(a, b),
        FloatLess FloatLessK(f64) => a < b,
        FloatLessEq FloatLessEqK(f64) => a <= b,
        FloatEqual FloatEqualK(f64) => a == b,
    }
    jump_if {
        IfEqual IfEqualK(u64) => a == b,
        IfUnequal IfUnequalK(u64) => a != b,
        IfNatLess IfNatLessK(u64) => a < b,
        IfNatLessEq IfNatLessEqK(u64) => a <= b,
        IfNatGreater IfNatGreaterK(u64) => a > b,
        IfNatGreaterEq IfNatGreaterEqK(u64) => a >= b,
        IfIntLess IfIntLessK(i64) => a < b,
        IfIntLessEq IfIntLessEqK(i64) => a <= b,
        IfIntGreater IfIntGreaterK(i64) => a > b,
        IfIntGreaterEq IfIntGreaterEqK(i64) => a >= b,
        IfFloatEqual IfFloatEqualK(f64) => a == b,
        IfFloatUnequal IfFloatUnequalK(f64) => a != b,
        IfFloatLess IfFloatLessK(f64) => a < b,
        IfFloatLessEq IfFloatLessEqK(f64) => a <= b,
        UnlessFloatLess UnlessFloatLessK(f64) => a.partial_cmp(&b).is_none_or(|order| order.is_ge()),
        UnlessFloatLessEq UnlessFloatLessEqK(f64) => a.partial_cmp(&b).is_none_or(|order| order.is_gt()),
    }
}
