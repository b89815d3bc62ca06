//! How values lie in registers and in the heap. Every engine but the reference has this one layout.
//!
//! A value is up to [`MOST_LANES`] words, its *lanes*. A number is one. Bytes, an array, a function or *boxed* data is
//! one too: the address of an object that counts its references. Other data is *flat*, and never allocates. A flat
//! record is its fields' lanes. A flat sum is the index of its constructor, then as many lanes of each kind as any
//! constructor needs. Those that this one does not need are zero or empty, so equal values have equal lanes.
//!
//! An object starts with its count and its [`Shape`], which is all that copying, comparing or freeing it needs to know.

use foldhash::HashMap;

use super::ir::Kind;
use crate::base::grow;
use crate::data::{Constructor, DataType, FnType, Variant};
use crate::{Nat, Type, Value};

pub(super) const MOST_LANES: usize = 8;

/// Where the parts of an object are, in bytes. A sequence has the last three, and a cell has its lanes instead.
pub(super) mod offset {
    pub const SHAPE: u32 = 4;
    pub const LANES: u32 = 8;
    pub const LENGTH: u32 = 8;
    pub const ELEMENTS: u32 = 16;
    pub const CAPACITY: u32 = 24;
}

pub(super) type FormId = u32;
pub(super) type ShapeId = u32;

/// How the values of one type lie in lanes.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub ty: Type,
    pub kinds: Vec<Kind>,
    /// For each constructor of flat data, the lanes that its fields' lanes take.
    pub flat: Option<Vec<Vec<usize>>>,
    /// The shape of its objects. For boxed data it is the first constructor's, and the others follow. For a function it
    /// is that of one with nothing bound, and the next is that of one that has just been bound.
    pub shape: ShapeId,
}

/// What one sort of object holds.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub role: Role,
    /// The lanes of a cell, or of each element.
    pub kinds: Vec<Kind>,
    /// Which of them hold references.
    pub references: Vec<u32>,
    pub has_naturals: bool,
    /// The bytes in a cell's lanes, or in each element.
    pub stride: usize,
    /// The lane at which each field starts.
    pub fields: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Sequence(Type),
    Cell(Constructor),
    /// Its one lane is its entry: see `Program::entries`.
    Function(FnType),
    /// A function of this type with its first input bound: the next entry, that function, and the value.
    Bound(FnType),
}

impl Shape {
    #[inline]
    pub fn is_sequence(&self) -> bool {
        matches!(self.role, Role::Sequence(_))
    }

    /// Whether its lanes can be copied and forgotten as they are.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.references.is_empty() && !self.has_naturals
    }
}

/// One lane of a value.
#[derive(Clone)]
pub(super) enum Lane<V> {
    /// The bits of a number, or a natural of any size.
    Word(Nat),
    /// Bytes, an array, a function or boxed data. With none, it is unused.
    Object(Option<V>),
}

/// The forms and shapes of the types that a program has met.
#[derive(Clone, Debug)]
pub(super) struct Shapes {
    forms: Vec<Form>,
    by_type: HashMap<Type, FormId>,
    pub all: Vec<Shape>,
}

const SCALARS: [(Type, Kind); 4] =
    [(Type::Nat, Kind::Nat), (Type::Bool, Kind::Bool), (Type::I64, Kind::Int), (Type::F64, Kind::Float)];

impl Shapes {
    pub const NAT: FormId = 0;
    pub const BOOL: FormId = 1;
    pub const INT: FormId = 2;
    pub const FLOAT: FormId = 3;
    /// The shapes that the host can lend, in every program that has any.
    pub const BYTES: ShapeId = 0;
    pub const INTS: ShapeId = 1;
    pub const FLOATS: ShapeId = 2;

    pub fn new() -> Shapes {
        let forms = SCALARS.map(|(ty, kind)| Form { ty, kinds: vec![kind], flat: None, shape: 0 }).into();
        Shapes { forms, by_type: HashMap::default(), all: Vec::new() }
    }

    /// Whether any type but a number's has been added.
    #[inline]
    pub fn has_data(&self) -> bool {
        !self.by_type.is_empty()
    }

    #[inline]
    pub fn find(&self, ty: Type) -> Option<FormId> {
        match ty {
            Type::Nat => Some(Shapes::NAT),
            Type::Bool => Some(Shapes::BOOL),
            Type::I64 => Some(Shapes::INT),
            Type::F64 => Some(Shapes::FLOAT),
            Type::Bytes | Type::Array(_) | Type::Data(_) | Type::Fn(_) => self.by_type.get(&ty).copied(),
        }
    }

    #[inline]
    pub fn form(&self, id: FormId) -> &Form {
        &self.forms[id as usize]
    }

    /// The form of a type that has been [added](Shapes::add).
    #[inline]
    pub fn of(&self, ty: Type) -> &Form {
        self.form(self.find(ty).expect("the type was added"))
    }

    /// Lays out `ty`, and whatever its values can hold.
    #[inline]
    pub fn add(&mut self, ty: Type) -> FormId {
        self.find(ty).unwrap_or_else(|| self.add_new(ty.interned()))
    }

    fn add_new(&mut self, ty: Type) -> FormId {
        let mut next = self.all.len();
        let id = self.outline(ty);
        // An object's contents are laid out after its own address is, which is what ends the cycles.
        while let Some(&Shape { role, .. }) = self.all.get(next) {
            let (mut kinds, types) = match role {
                Role::Sequence(ty) => (Vec::new(), Vec::from_iter(ty.element())),
                Role::Cell(constructor) => (Vec::new(), constructor.fields().to_vec()),
                Role::Function(_) => (vec![Kind::Int], Vec::new()),
                Role::Bound(ty) => (vec![Kind::Int, Kind::Owned], Vec::from_iter(ty.inputs().first().copied())),
            };
            let mut fields = Vec::new();
            for ty in types {
                fields.push(kinds.len() as u32);
                let form = self.outline(ty);
                kinds.extend(&self.form(form).kinds);
            }
            let references = (0..).zip(&kinds).filter(|(_, kind)| kind.is_reference()).map(|(lane, _)| lane).collect();
            let is_packed = matches!(role, Role::Sequence(ty) if ty == Type::Bytes || ty.element() == Some(Type::Bool));
            let stride = if is_packed { 1 } else { 8 * kinds.len() };
            self.all[next] =
                Shape { role, has_naturals: kinds.contains(&Kind::Nat), stride, kinds, references, fields };
            next += 1;
        }
        id
    }

    /// Makes the type's form, and leaves its shapes to be filled in.
    fn outline(&mut self, ty: Type) -> FormId {
        if let Some(id) = self.find(ty) {
            return id;
        }
        let flat = if let Type::Data(data) = ty { grow(|| self.flatten(data)) } else { None };
        if let Some((kinds, lanes)) = flat {
            return self.insert(Form { ty, kinds, flat: Some(lanes), shape: 0 });
        }
        if self.all.is_empty() {
            [Type::Bytes, Type::array(Type::I64), Type::array(Type::F64)].into_iter().for_each(|ty| _ = self.boxed(ty));
        }
        self.find(ty).unwrap_or_else(|| self.boxed(ty))
    }

    fn boxed(&mut self, ty: Type) -> FormId {
        let roles = match ty {
            Type::Bytes | Type::Array(_) => vec![Role::Sequence(ty)],
            Type::Data(data) => data.constructors().map(Role::Cell).collect(),
            Type::Fn(function) => vec![Role::Function(function), Role::Bound(function)],
            Type::Nat | Type::Bool | Type::I64 | Type::F64 => unreachable!("a number is no object"),
        };
        let (shape, empty) = (self.all.len() as ShapeId, Vec::new);
        let outlined = |role| Shape {
            role,
            kinds: Vec::new(),
            references: empty(),
            has_naturals: false,
            stride: 0,
            fields: empty(),
        };
        self.all.extend(roles.into_iter().map(outlined));
        self.insert(Form { ty, kinds: vec![Kind::Owned], flat: None, shape })
    }

    fn insert(&mut self, form: Form) -> FormId {
        self.by_type.insert(form.ty, self.forms.len() as FormId);
        self.forms.push(form);
        self.forms.len() as FormId - 1
    }

    /// The lanes of `data`, and those of each constructor's fields among them, unless it must be boxed.
    fn flatten(&mut self, data: DataType) -> Option<(Vec<Kind>, Vec<Vec<usize>>)> {
        if data.is_recursive() && data.constructors().len() > 1 {
            return None;
        }
        let mut each: Vec<Vec<Kind>> = Vec::new();
        for constructor in data.constructors() {
            let forms = Vec::from_iter(constructor.fields().iter().map(|&ty| self.outline(ty)));
            each.push(forms.into_iter().flat_map(|form| self.form(form).kinds.clone()).take(MOST_LANES + 1).collect());
        }
        let count = |kinds: &[Kind], kind| kinds.iter().filter(|&&other| other == kind).count();
        let kinds = match &each[..] {
            [record] if !record.is_empty() => record.clone(),
            _ => {
                let most = |kind| std::iter::repeat_n(kind, each.iter().map(|it| count(it, kind)).max().unwrap_or(0));
                [Kind::Int].into_iter().chain(Kind::STORED.into_iter().flat_map(most)).collect()
            }
        };
        let first = usize::from(each.len() > 1);
        let place = |own: &[Kind], lane: usize| {
            (first..kinds.len()).filter(|&at| kinds[at] == own[lane]).nth(count(&own[..lane], own[lane]))
        };
        let lanes = each.iter().map(|own| (0..own.len()).map(|lane| place(own, lane)).collect()).collect::<Option<_>>();
        Some((kinds.clone(), lanes?)).filter(|_| kinds.len() <= MOST_LANES)
    }

    /// Appends the lanes of `value`.
    pub fn split<'v>(&self, value: &'v Value, lanes: &mut Vec<Lane<&'v Value>>) {
        match value {
            Value::Nat(n) => lanes.push(Lane::Word(n.clone())),
            Value::Bool(_) | Value::I64(_) | Value::F64(_) => {
                lanes.extend(value.to_word().map(|it| Lane::Word(it.into())))
            }
            Value::Bytes(_) | Value::Array(_) | Value::Fn(_) => lanes.push(Lane::Object(Some(value))),
            Value::Data(variant) => {
                let (form, index) = (self.of(value.ty()), variant.constructor().index());
                let Some(places) = &form.flat else { return lanes.push(Lane::Object(Some(value))) };
                let (start, mut fields) = (lanes.len(), Vec::new());
                grow(|| variant.fields().iter().for_each(|field| self.split(field, &mut fields)));
                let unused = |kind: &Kind| if kind.is_reference() { Lane::Object(None) } else { Lane::Word(Nat::ZERO) };
                lanes.extend(form.kinds.iter().map(unused));
                lanes[start] = Lane::Word((index as u64).into());
                places[index].iter().zip(fields).for_each(|(place, lane)| lanes[start + place] = lane);
            }
        }
    }

    /// The value of type `ty` whose lanes come next.
    pub fn join(&self, ty: Type, lanes: &mut dyn Iterator<Item = Lane<Value>>) -> Value {
        let form = self.of(ty);
        let (Type::Data(data), Some(places)) = (ty, &form.flat) else {
            return match lanes.next() {
                Some(Lane::Word(word)) => form.kinds[0].value(word),
                Some(Lane::Object(Some(value))) => value,
                Some(Lane::Object(None)) | None => unreachable!("a value has all its lanes"),
            };
        };
        let mut own = Vec::from_iter(lanes.take(form.kinds.len()));
        let index = match &own[0] {
            Lane::Word(tag) if places.len() > 1 => tag.low_word() as usize,
            _ => 0,
        };
        let constructor = data.nth(index).expect("a tag is the index of a constructor");
        let mut fields = places[index].iter().map(|&place| std::mem::replace(&mut own[place], Lane::Object(None)));
        let fields = grow(|| constructor.fields().iter().map(|&ty| self.join(ty, &mut fields)).collect());
        Variant::trusting(constructor, fields).into()
    }
}
