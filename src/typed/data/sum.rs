//! Sums: making an enum's value, and matching on one.

use std::fmt;
use std::marker::PhantomData;

use frunk::coproduct::{CNil, Coproduct};
use frunk::indices::{Here, There};
use frunk::{HCons, hlist};

use super::mapping::{Cases, constructor, declared};
use super::record::split;
use super::{Case, CaseName, Data};
use crate::code::Instr;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::shape::{Agree, OnTop, Top};
use crate::typed::{Fragment, Scope, Stack, TInstr, TProg};

/// The constructor of `D` whose [`CaseName`] is `L`. [`Data::LABELS`] has one for each variant of an enum.
pub struct CaseOf<D, L>(Phantom<(D, L)>);

impl<D, L> CaseOf<D, L> {
    /// The constructor. Whether `D` has it is checked where it is used.
    #[expect(clippy::new_without_default, reason = "it is for constants")]
    pub const fn new() -> Self {
        CaseOf(PhantomData)
    }
}

impl<D, L> Clone for CaseOf<D, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D, L> Copy for CaseOf<D, L> {}

impl<D: Data, L: CaseName> fmt::Debug for CaseOf<D, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}::{}", D::NAME, L::NAME)
    }
}

/// This names a constructor of `List`, at the place `I`, which rustc infers. No other crate can name this.
#[diagnostic::on_unimplemented(
    message = "the enum on the stack has no such case, or it has an arm already",
    label = "this is `{Self}`"
)]
pub trait Select<List, I> {
    type Fields: Stack;
    /// The list with [`Handled`] in that place, so that the others keep theirs.
    type Rest;

    /// Counted by the same steps that find the fields, so that the two cannot disagree.
    const INDEX: usize;

    fn select(fields: Self::Fields) -> List;
}

#[diagnostic::do_not_recommend]
impl<L, F: Stack, More> Select<Coproduct<Case<L, F>, More>, Here> for L {
    type Fields = F;
    type Rest = Coproduct<Handled, More>;

    const INDEX: usize = 0;

    fn select(fields: F) -> Coproduct<Case<L, F>, More> {
        Coproduct::Inl(Case::new(fields))
    }
}

#[diagnostic::do_not_recommend]
impl<L: Select<More, I>, I, Other, More> Select<Coproduct<Other, More>, There<I>> for L {
    type Fields = L::Fields;
    type Rest = Coproduct<Other, L::Rest>;

    const INDEX: usize = 1 + L::INDEX;

    fn select(fields: L::Fields) -> Coproduct<Other, More> {
        Coproduct::Inr(L::select(fields))
    }
}

/// A constructor that has an arm.
pub enum Handled {}

/// Every constructor of this list has an arm. No other crate can name this. Without `Same`, which is the list again,
/// rustc would not show the message.
#[diagnostic::on_unimplemented(
    message = "a case of the enum on the stack has no arm",
    label = "each `Case` here needs one: `{Self}`",
    note = "`otherwise` gives the remaining cases one arm"
)]
pub trait Exhausted<Same> {}

#[diagnostic::do_not_recommend]
impl Exhausted<CNil> for CNil {}

#[diagnostic::do_not_recommend]
impl<More: Exhausted<More>> Exhausted<Self> for Coproduct<Handled, More> {}

/// A `match` on a `D` above the stack `S`, with the cases `Left` still to go. Every arm leaves `Out`.
#[must_use]
pub struct Matching<'s, In, D, S, Left, Out> {
    so_far: Fragment<'s, In, Out>,
    types: Phantom<Exactly<(D, S, Left)>>,
}

impl<'s, In: Stack, D: Data, S: Stack, Left, Out: Stack> Matching<'s, In, D, S, Left, Out> {
    /// The arm for one constructor. It starts with the fields on the stack, the first on top.
    pub fn case<
        L: Select<Left, I, Fields = F>,
        I,
        Start: Stack,
        After: Stack,
        K: Agree<Out, After>,
        F: Stack<Above<S> = Start>,
    >(
        self,
        _: CaseOf<D, L>,
        arm: impl FnOnce(Fragment<'s, Start, Start>) -> TProg<Start, After, Scope<'s, K>>,
    ) -> Matching<'s, In, D, S, L::Rest, Out> {
        let code = self.so_far.code.push(Instr::Arm(constructor::<D>(L::INDEX))).then(arm(TProg::new()).code);
        Matching { so_far: TProg::trusting(code), types: PhantomData }
    }

    /// Ends the `match` with an arm for all the other constructors, which gets no fields.
    pub fn otherwise<After: Stack, K: Agree<Out, After>>(
        self,
        arm: impl FnOnce(Fragment<'s, S, S>) -> TProg<S, After, Scope<'s, K>>,
    ) -> Fragment<'s, In, Out> {
        self.so_far.enclose(Instr::Else, arm(TProg::new()).code, Instr::End)
    }

    /// Ends the `match`, in which every constructor must have an arm.
    pub fn end<Same>(self) -> Fragment<'s, In, Out>
    where
        Left: Exhausted<Same>,
    {
        self.so_far.push(Instr::End)
    }
}

impl<In, D, S, Left, Out> fmt::Debug for Matching<'_, In, D, S, Left, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matching").finish_non_exhaustive()
    }
}

impl<S: Stack> TInstr<S, S> {
    /// Replaces a constructor's fields, the first on top, with the value.
    pub fn make<D: Data, L: Select<D::Repr, I, Fields = F>, I, F: OnTop<S>>(
        _: CaseOf<D, L>,
    ) -> TInstr<S, HCons<D, F::Rest>> {
        TInstr::new(Instr::Make(constructor::<D>(L::INDEX)), |stack| {
            let (fields, rest) = split(stack);
            hlist![D::from_repr(L::select(fields)), ...rest]
        })
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Replaces a constructor's fields, the first on top, with the value: `make(List::LABELS.Cons)`.
    pub fn make<D: Data, L: Select<D::Repr, I, Fields = F>, I, F: OnTop<Out>>(
        self,
        case: CaseOf<D, L>,
    ) -> Fragment<'s, In, HCons<D, F::Rest>> {
        self.instr(TInstr::<Out, Out>::make(case))
    }

    /// Pops an enum and runs the arm for its constructor. See [`data!`](crate::data!) for an example.
    pub fn matching<D: Data<Repr: Cases>, S: Stack, New: Stack>(self) -> Matching<'s, In, D, S, D::Repr, New>
    where
        Out: Top<D, Rest = S>,
    {
        Matching { so_far: self.push(Instr::Match(declared::<D>())), types: PhantomData }
    }
}
