//! The pointer from a compound type to its definition.

/// A constant cannot intern, nor mention itself, so it holds a function that finds the definition.
pub(super) enum Link<Definition, Handle> {
    Interned(Box<Definition>),
    Lazy(fn() -> Handle),
}

/// A Rust type that stands for a compound type, which is interned when it is first looked at.
pub(crate) trait Lazy<Handle> {
    fn resolve() -> Handle;
}

/// Defines a `Copy` pointer to an interned `$Definition`, which is compared by address.
macro_rules! handle {
    ($(#[$doc:meta])* $Handle:ident($Definition:ty) in $variant:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $Handle(&'static $crate::base::types::handle::Link<$Definition, $Handle>);

        impl $Handle {
            /// The type that `L` stands for, as a constant.
            #[allow(dead_code)]
            pub(crate) const fn lazy<L: $crate::base::Lazy<$Handle>>() -> $Handle {
                $Handle(const { &$crate::base::types::handle::Link::Lazy(L::resolve) })
            }

            pub(super) fn leak(definition: $Definition) -> $Handle {
                $Handle(Box::leak(Box::new($crate::base::types::handle::Link::Interned(Box::new(definition)))))
            }

            #[inline]
            pub(super) fn interned(self) -> $Handle {
                match self.0 {
                    $crate::base::types::handle::Link::Interned(_) => self,
                    $crate::base::types::handle::Link::Lazy(resolve) => resolve().interned(),
                }
            }

            #[inline]
            pub(super) fn definition(self) -> &'static $Definition {
                match self.0 {
                    $crate::base::types::handle::Link::Interned(definition) => definition,
                    $crate::base::types::handle::Link::Lazy(resolve) => resolve().definition(),
                }
            }
        }

        impl PartialEq for $Handle {
            #[inline]
            fn eq(&self, other: &$Handle) -> bool {
                std::ptr::eq(self.definition(), other.definition())
            }
        }

        impl Eq for $Handle {}

        impl std::hash::Hash for $Handle {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::ptr::hash(self.definition(), state);
            }
        }

        impl std::fmt::Debug for $Handle {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}", $crate::Type::$variant(*self))
            }
        }

        impl From<$Handle> for $crate::Type {
            fn from(handle: $Handle) -> $crate::Type {
                $crate::Type::$variant(handle)
            }
        }
    };
}
pub(super) use handle;
