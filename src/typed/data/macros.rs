//! The macro that implements [`Data`](super::Data). Its output is safe code on the public API, and is not trusted.

/// Defines structs and enums, and makes each a value type.
///
/// They may be generic, and may hold each other through `Box`, `Vec` and `Option`. Each must derive `Clone`, `Debug` and
/// `PartialEq`. Its fields or variants are named through [`Data::LABELS`](crate::typed::Data::LABELS).
///
/// ```
/// use stackwright::prelude::*;
///
/// stackwright::data! {
///     #[derive(Clone, Debug, PartialEq)]
///     struct Size { width: f64, height: f64 }
///
///     #[derive(Clone, Debug, PartialEq)]
///     enum Shape { Dot, Square(f64), Rectangle(Size) }
/// }
///
/// let area: TProg<HList![Shape], HList![f64]> = TProg::new()
///     .matching()
///     .case(Shape::LABELS.Dot, |p| p.f64(0.0))
///     .case(Shape::LABELS.Square, |p| p.dup().times())
///     .case(Shape::LABELS.Rectangle, |p| p.dup().field(Size::LABELS.width).swap().field(Size::LABELS.height).times())
///     .end();
/// assert_eq!(area.denote(hlist![Shape::Rectangle(Size { width: 2.0, height: 3.5 })]), hlist![7.0]);
/// ```
#[macro_export]
macro_rules! data {
    () => {};
    (
        $(#[$meta:meta])* $vis:vis enum $Name:ident $(<$($T:ident),+ $(,)?>)? {$(
            $(#[$case_meta:meta])* $Case:ident
            $(($($(#[$item_meta:meta])* $Item:ty),* $(,)?))?
            $({$($(#[$field_meta:meta])* $field:ident: $Field:ty),* $(,)?})?
            $(= $number:expr)?
        ),+ $(,)?}
        $($more:tt)*
    ) => {
        $(#[$meta])* $vis enum $Name $(<$($T),+>)? {$(
            $(#[$case_meta])* $Case $(($($(#[$item_meta])* $Item),*))? $({$($(#[$field_meta])* $field: $Field),*})?
            $(= $number)?
        ),+}
        $crate::__data! { enum $Name [$($($T)+)?] $Name $(<$($T),+>)?; $(
            $Case [$($($Item,)*)? $($($Field,)*)?] [$(($($Item,)*))? $({$($field)*})?]
        )+ }
        $crate::data! { $($more)* }
    };
    (
        $(#[$meta:meta])* $vis:vis struct $Name:ident $(<$($T:ident),+ $(,)?>)? {
            $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $Field:ty),* $(,)?
        }
        $($more:tt)*
    ) => {
        $(#[$meta])* $vis struct $Name $(<$($T),+>)? { $($(#[$field_meta])* $field_vis $field: $Field),* }
        $crate::__data! {
            number [$([$field_vis, $field])*] [] $crate::typenum::U0;
            $Name [$($($T)+)?] $Name $(<$($T),+>)?; [$($Field,)*] [{$($field)*}]
        }
        $crate::data! { $($more)* }
    };
    (
        $(#[$meta:meta])* $vis:vis struct $Name:ident $(<$($T:ident),+ $(,)?>)?
        $(($($(#[$item_meta:meta])* $item_vis:vis $Item:ty),* $(,)?))?;
        $($more:tt)*
    ) => {
        $(#[$meta])* $vis struct $Name $(<$($T),+>)? $(($($(#[$item_meta])* $item_vis $Item),*))?;
        $crate::__data! {
            number [$($([$item_vis,])*)?] [] $crate::typenum::U0;
            $Name [$($($T)+)?] $Name $(<$($T),+>)?; [$($($Item,)*)?] [$(($($Item,)*))?]
        }
        $crate::data! { $($more)* }
    };
}

/// The steps of [`data!`]. A constructor's *form* is `[]`, `[(Type, …)]` or `[{field …}]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __data {
    (enum $Name:ident [$($T:ident)*] $Self:ty; $($Case:ident $types:tt $form:tt)+) => {
        #[allow(missing_docs, missing_debug_implementations, non_snake_case, non_camel_case_types, dead_code)]
        const _: () = {
            pub struct DataLabels<$($T),*> { $(pub $Case: $crate::typed::CaseOf<$Self, data_labels::$Case>),+ }
            $crate::__data! {
                impl $Name [$($T)*] $Self = DataLabels { $($Case: $crate::typed::CaseOf::new()),+ };
                $($Case [Self::$Case] $types $form)+
            }
        };
    };

    // Gives each field of a struct its typenum.
    (number [$field:tt $($fields:tt)*] [$($done:tt)*] $N:ty; $($rest:tt)*) => {
        $crate::__data! { number [$($fields)*] [$($done)* $field $N;] $crate::typenum::Add1<$N>; $($rest)* }
    };
    (number [] [$([$vis:vis, $field:ident] $N:ty;)*] $Count:ty; $Name:ident [$($T:ident)*] $Self:ty; $($case:tt)*) => {
        #[allow(missing_docs, missing_debug_implementations, non_snake_case, non_camel_case_types, dead_code)]
        const _: () = {
            pub struct DataLabels<$($T),*> { $($vis $field: $crate::typed::FieldOf<$Self, $N>),* }
            $crate::__data! {
                impl $Name [$($T)*] $Self = DataLabels { $($field: $crate::typed::FieldOf::new()),* };
                $Name [Self] $($case)*
            }
        };
    };
    (number [] [$([$vis:vis,] $N:ty;)*] $Count:ty; $Name:ident [$($T:ident)*] $Self:ty; $($case:tt)*) => {
        #[allow(missing_docs, missing_debug_implementations, non_camel_case_types, dead_code)]
        const _: () = {
            pub struct DataLabels<$($T),*>($($vis $crate::typed::FieldOf<$Self, $N>),*);
            $crate::__data! {
                impl $Name [$($T)*] $Self = DataLabels($($crate::typed::FieldOf::<$Self, $N>::new()),*);
                $Name [Self] $($case)*
            }
        };
    };

    (impl $Name:ident $generics:tt $Self:ty = $labels:expr; $($cases:tt)+) => {
        $crate::__data! {
            with [_a _b _c _d _e _f _g _h _i _j _k _l _m _n _o _p _q _r _s _t _u _v _w _x _y _z]
            $Name $generics $Self = $labels; $($cases)+
        }
    };
    (with $names:tt $Name:ident [$($T:ident)*] $Self:ty = $labels:expr; $($Case:ident $path:tt [$($F:ty,)*] $form:tt)+) => {
        mod data_labels {$(
            pub enum $Case {}

            impl $crate::typed::CaseName for $Case {
                const NAME: &'static ::core::primitive::str = ::core::stringify!($Case);
            }
        )+}

        impl<$($T: $crate::typed::ValueType),*> $crate::typed::Data for $Self {
            const NAME: &'static ::core::primitive::str = ::core::stringify!($Name);
            type Repr = $crate::frunk::Coprod![$($crate::typed::Case<data_labels::$Case, $crate::frunk::HList![$($F),*]>),+];
            type Labels = DataLabels<$($T),*>;
            const LABELS: DataLabels<$($T),*> = $labels;

            fn into_repr(self) -> <Self as $crate::typed::Data>::Repr {
                match self {$(
                    $crate::__data!(rust $path $names $form) => $crate::frunk::Coproduct::inject(
                        $crate::typed::Case::<data_labels::$Case, $crate::frunk::HList![$($F),*]>::new(
                            $crate::__data!(list $names $form),
                        ),
                    ),
                )+}
            }

            fn from_repr(repr: <Self as $crate::typed::Data>::Repr) -> Self {
                repr.fold($crate::frunk::hlist![$(
                    |case: $crate::typed::Case<data_labels::$Case, $crate::frunk::HList![$($F),*]>| {
                        let $crate::__data!(list $names $form) = case.0;
                        $crate::__data!(rust $path $names $form)
                    }
                ),+])
            }
        }
    };

    // A constructor with a variable for each field, as Rust writes it and as an HList. Each is a pattern or an expression.
    (rust [$($path:tt)*] $names:tt [$({$($field:ident)*})?]) => { $($path)* { $($($field),*)? } };
    (rust [$($path:tt)*] $names:tt [() $($done:ident)*]) => { $($path)*($($done),*) };
    (rust $path:tt [$name:ident $($names:ident)*] [($First:ty, $($Item:ty,)*) $($done:ident)*]) => {
        $crate::__data!(rust $path [$($names)*] [($($Item,)*) $($done)* $name])
    };
    (list $names:tt [$(())? $({})?]) => { $crate::frunk::HNil };
    (list $names:tt [{$first:ident $($field:ident)*}]) => {
        $crate::frunk::HCons { head: $first, tail: $crate::__data!(list $names [{$($field)*}]) }
    };
    (list [$name:ident $($names:ident)*] [($First:ty, $($Item:ty,)*)]) => {
        $crate::frunk::HCons { head: $name, tail: $crate::__data!(list [$($names)*] [($($Item,)*)]) }
    };
    (list [] $form:tt) => { ::core::compile_error!("more than 26 fields need names") };
}
