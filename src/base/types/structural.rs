//! Array and function types, which are the same whenever their parts are.

use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::Type;
use super::handle::handle;

handle! {
    /// `array(T)`
    ArrayType(Type) in Array
}

impl ArrayType {
    /// The type of arrays of `element`.
    pub fn new(element: Type) -> ArrayType {
        static INTERNED: LazyLock<Mutex<HashMap<Type, ArrayType>>> = LazyLock::new(Mutex::default);
        let element = element.interned();
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        *interned.entry(element).or_insert_with(|| ArrayType::leak(element))
    }

    /// The type of its elements.
    pub fn element(self) -> Type {
        *self.definition()
    }
}

handle! {
    /// `fn(In -> Out)`
    FnType(FnDefinition) in Fn
}

pub(super) struct FnDefinition {
    inputs: &'static [Type],
    outputs: &'static [Type],
    bound: OnceLock<FnType>,
}

type Sides<'a> = (&'a [Type], &'a [Type]);

impl FnType {
    /// The type of functions from `inputs` to `outputs`, both top first.
    pub fn new(inputs: &[Type], outputs: &[Type]) -> FnType {
        let [inputs, outputs] = [inputs, outputs].map(|types| Vec::from_iter(types.iter().map(|ty| ty.interned())));
        FnType::intern((&inputs, &outputs), || (inputs.clone().leak(), outputs.clone().leak()))
    }

    #[expect(clippy::mutable_key_type, reason = "a type is hashed and compared by its identity, which never changes")]
    fn intern(sides: Sides<'_>, keep: impl FnOnce() -> Sides<'static>) -> FnType {
        static INTERNED: LazyLock<Mutex<HashMap<Sides<'static>, FnType>>> = LazyLock::new(Mutex::default);
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        let shorter_lived: &HashMap<Sides<'_>, FnType> = &interned;
        shorter_lived.get(&sides).copied().unwrap_or_else(|| {
            let (inputs, outputs) = keep();
            let ty = FnType::leak(FnDefinition { inputs, outputs, bound: OnceLock::new() });
            interned.insert((inputs, outputs), ty);
            ty
        })
    }

    /// The types taken, top first.
    pub fn inputs(self) -> &'static [Type] {
        self.definition().inputs
    }

    /// The types left, top first.
    pub fn outputs(self) -> &'static [Type] {
        self.definition().outputs
    }

    /// The type after `bind` has fixed the first input, if there is one.
    pub fn bound(self) -> Option<FnType> {
        let sides = (self.inputs().get(1..)?, self.outputs());
        Some(*self.definition().bound.get_or_init(|| FnType::intern(sides, || sides)))
    }
}
