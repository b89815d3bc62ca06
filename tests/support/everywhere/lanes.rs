//! Values in WebAssembly, written from the manual and sharing no code with the compiler.

use serde_json::Value as Json;
use stackwright::data::{Array, Bytes, Constructor, DataType, Variant};
use stackwright::{Type, Value};
use wasmi::{AsContextMut, Extern, StoreContextMut, Val, ValType};

pub const EXPORTS: [&str; 3] = ["memory", "heap.new", "heap.release"];

/// A value with more parts or levels than this is not read, since sharing can make a vast one cheaply.
const MOST_PARTS: usize = 100_000;
const MOST_LEVELS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Lane {
    Nat,
    Bool,
    I64,
    F64,
    Address,
}

fn holds_itself(data: DataType) -> bool {
    let (mut seen, mut open) = (Vec::new(), vec![Type::Data(data)]);
    while let Some(ty) = open.pop() {
        let parts = match ty {
            Type::Data(data) => data.constructors().flat_map(Constructor::fields).copied().collect(),
            Type::Fn(function) => [function.inputs(), function.outputs()].concat(),
            _ => Vec::from_iter(ty.element()),
        };
        for part in parts {
            if !seen.contains(&part) {
                seen.push(part);
                open.push(part);
            }
        }
    }
    seen.contains(&data.into())
}

/// The lanes of a type that is not boxed.
fn unboxed(data: DataType) -> Option<Vec<Lane>> {
    let is_sum = data.constructors().len() > 1;
    if is_sum && holds_itself(data) {
        return None;
    }
    let mut each: Vec<Vec<Lane>> = data.constructors().map(|constructor| lanes(constructor.fields())).collect();
    let most = |kind| each.iter().map(|lanes| lanes.iter().filter(|&&lane| lane == kind).count()).max().unwrap();
    let kinds = [Lane::Nat, Lane::Bool, Lane::I64, Lane::F64, Lane::Address];
    let all = match is_sum || each[0].is_empty() {
        true => [Lane::I64].into_iter().chain(kinds.into_iter().flat_map(|kind| vec![kind; most(kind)])).collect(),
        false => each.remove(0),
    };
    (all.len() <= 8).then_some(all)
}

fn lanes(types: &[Type]) -> Vec<Lane> {
    let of = |ty: &Type| match *ty {
        Type::Nat => vec![Lane::Nat],
        Type::Bool => vec![Lane::Bool],
        Type::I64 => vec![Lane::I64],
        Type::F64 => vec![Lane::F64],
        Type::Data(data) => unboxed(data).unwrap_or(vec![Lane::Address]),
        _ => vec![Lane::Address],
    };
    types.iter().flat_map(of).collect()
}

/// Which of its type's lanes each lane of a constructor's fields takes.
fn places(constructor: Constructor, all: &[Lane]) -> Vec<usize> {
    let mut free: Vec<usize> = (usize::from(constructor.owner().constructors().len() > 1)..all.len()).collect();
    let place = |lane| free.remove(free.iter().position(|&place| all[place] == lane).unwrap());
    lanes(constructor.fields()).into_iter().map(place).collect()
}

pub fn value_types(types: &[Type]) -> Vec<ValType> {
    let value_type = |lane| match lane {
        Lane::Bool | Lane::Address => ValType::I32,
        Lane::Nat | Lane::I64 => ValType::I64,
        Lane::F64 => ValType::F64,
    };
    lanes(types).into_iter().map(value_type).collect()
}

fn word(val: &Val) -> u64 {
    match val {
        Val::I32(i) => i.cast_unsigned().into(),
        Val::I64(i) => i.cast_unsigned(),
        _ => val.f64().unwrap().to_bits(),
    }
}

/// An instance's memory. The store's data are the shapes.
pub struct Heap<'a> {
    store: StoreContextMut<'a, Vec<Json>>,
    exports: [Option<Extern>; 3],
    parts_read: usize,
}

impl<'a> Heap<'a> {
    pub fn new(store: &'a mut impl AsContextMut<Data = Vec<Json>>, exports: [Option<Extern>; 3]) -> Heap<'a> {
        Heap { store: store.as_context_mut(), exports, parts_read: 0 }
    }

    fn bytes(&mut self, address: u64, length: usize) -> &mut [u8] {
        let memory = self.exports[0].and_then(Extern::into_memory).expect("the memory is exported");
        &mut memory.data_mut(&mut self.store)[address as usize..][..length]
    }

    fn words(&mut self, address: u64, count: usize) -> Vec<u64> {
        self.bytes(address, 8 * count).as_chunks().0.iter().map(|bytes| u64::from_le_bytes(*bytes)).collect()
    }

    fn put(&mut self, address: u64, words: &[u64]) {
        let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        self.bytes(address, bytes.len()).copy_from_slice(&bytes);
    }

    /// The length of a sequence, and the address of its elements.
    fn sequence(&mut self, address: u64) -> (usize, u64) {
        let header = self.words(address + 8, 2);
        (header[0] as usize, header[1] & 0xffff_ffff)
    }

    /// Borrows the values in `vals`.
    pub fn read(&mut self, types: &[Type], vals: &[Val]) -> Option<Vec<Value>> {
        self.values(types, &Vec::from_iter(vals.iter().map(word)), 0)
    }

    fn values(&mut self, types: &[Type], mut words: &[u64], depth: usize) -> Option<Vec<Value>> {
        types.iter().map(|&ty| self.value(ty, words.split_off(..lanes(&[ty]).len()).unwrap(), depth + 1)).collect()
    }

    fn value(&mut self, ty: Type, words: &[u64], depth: usize) -> Option<Value> {
        self.parts_read += 1;
        if self.parts_read > MOST_PARTS || depth > MOST_LEVELS {
            return None;
        }
        Some(match ty {
            Type::Nat => Value::Nat(words[0].into()),
            Type::Bool => [false, true][words[0] as usize].into(),
            Type::I64 => words[0].cast_signed().into(),
            Type::F64 => f64::from_bits(words[0]).into(),
            Type::Bytes => {
                let (length, items) = self.sequence(words[0]);
                Bytes::from(&*self.bytes(items, length)).into()
            }
            Type::Array(array) => {
                let ((length, items), element) = (self.sequence(words[0]), array.element());
                let width = lanes(&[element]).len();
                let words = match element {
                    Type::Bool => self.bytes(items, length).iter().map(|&byte| byte.into()).collect(),
                    _ => self.words(items, length * width),
                };
                let items = words.chunks(width).map(|words| self.value(element, words, depth + 1));
                Array::new(element, items.collect::<Option<_>>()?).unwrap().into()
            }
            Type::Data(data) => {
                let (constructor, fields) = self.open(data, words);
                Variant::new(constructor, self.values(constructor.fields(), &fields, depth)?).unwrap().into()
            }
            _ => Value::zero(ty),
        })
    }

    /// The constructor, and the lanes of its fields.
    fn open(&mut self, data: DataType, words: &[u64]) -> (Constructor, Vec<u64>) {
        let Some(all) = unboxed(data) else {
            let shape = (self.words(words[0], 1)[0] >> 32) as usize;
            let shape = &self.store.data()[shape];
            assert_eq!(shape["type"], data.name().as_str(), "a cell has another type's shape");
            let constructor = data.constructor(shape["constructor"].as_str().unwrap()).unwrap();
            return (constructor, self.words(words[0] + 8, lanes(constructor.fields()).len()));
        };
        let is_sum = data.constructors().len() > 1;
        let constructor = data.nth(if is_sum { words[0] as usize } else { 0 }).unwrap();
        let places = places(constructor, &all);
        for unused in (usize::from(is_sum)..all.len()).filter(|place| !places.contains(place)) {
            let held = if all[unused] == Lane::Address { self.sequence(words[unused]).0 as u64 } else { words[unused] };
            assert_eq!(held, 0, "lane {unused} of `{constructor:?}` is unused, and not empty");
        }
        (constructor, places.into_iter().map(|place| words[place]).collect())
    }

    pub fn release(&mut self, types: &[Type], vals: &[Val]) {
        for (_, address) in lanes(types).into_iter().zip(vals).filter(|(lane, _)| *lane == Lane::Address) {
            let release = self.exports[2].and_then(Extern::into_func).expect("`heap.release` is exported");
            release.call(&mut self.store, std::slice::from_ref(address), &mut []).unwrap();
        }
    }

    /// Lanes that own copies of `values`, unless one holds a big natural or a function.
    pub fn write(&mut self, values: &[Value]) -> Option<Vec<Val>> {
        let mut vals = Vec::new();
        for value in values {
            let val = |(ty, word): (ValType, u64)| match ty {
                // Any number but 0 is true.
                ValType::I32 if value.ty() == Type::Bool => Val::I32(6 * word as i32),
                ValType::I32 => Val::I32(word as i32),
                ValType::I64 => Val::I64(word.cast_signed()),
                _ => Val::F64(f64::from_bits(word).into()),
            };
            vals.extend(value_types(&[value.ty()]).into_iter().zip(self.flatten(value)?).map(val));
        }
        Some(vals)
    }

    fn flatten_all(&mut self, values: &[Value]) -> Option<Vec<u64>> {
        values.iter().map(|value| self.flatten(value)).collect::<Option<Vec<_>>>().map(|each| each.concat())
    }

    fn flatten(&mut self, value: &Value) -> Option<Vec<u64>> {
        Some(vec![match value {
            Value::Nat(n) => n.to_u64()?,
            Value::Bool(b) => u64::from(*b),
            Value::I64(i) => i.cast_unsigned(),
            Value::F64(x) => x.to_bits(),
            Value::Bytes(bytes) => self.packed(Type::Bytes, bytes),
            Value::Array(array) if array.ty().element() == Type::Bool => {
                self.packed(value.ty(), &Vec::from_iter(array.items().iter().map(|it| u8::from(*it == true.into()))))
            }
            Value::Array(array) => {
                let words = self.flatten_all(array.items())?;
                let address = self.allocate(value.ty(), None, array.items().len());
                let (_, items) = self.sequence(address);
                self.put(items, &words);
                address
            }
            Value::Data(variant) => {
                let (constructor, fields) = (variant.constructor(), self.flatten_all(variant.fields())?);
                if let Some(all) = unboxed(constructor.owner()) {
                    return Some(self.spread(constructor, &all, &fields));
                }
                let address = self.allocate(value.ty(), Some(constructor), 0);
                self.put(address + 8, &fields);
                address
            }
            _ => return None,
        }])
    }

    fn spread(&mut self, constructor: Constructor, all: &[Lane], fields: &[u64]) -> Vec<u64> {
        let places = places(constructor, all);
        let word = |(place, &lane)| match places.iter().position(|&taken| taken == place) {
            Some(field) => fields[field],
            None if place == 0 => constructor.index() as u64,
            None if lane == Lane::Address => self.packed(Type::Bytes, &[]),
            None => 0,
        };
        all.iter().enumerate().map(word).collect()
    }

    fn packed(&mut self, ty: Type, bytes: &[u8]) -> u64 {
        let address = self.allocate(ty, None, bytes.len());
        let (length, items) = self.sequence(address);
        self.bytes(items, length).copy_from_slice(bytes);
        address
    }

    fn allocate(&mut self, ty: Type, constructor: Option<Constructor>, length: usize) -> u64 {
        let (name, constructor) = (ty.to_string(), constructor.map(|it| it.name().as_str()));
        let is_it = |shape: &Json| shape["type"] == name && shape["constructor"].as_str() == constructor;
        let shape = self.store.data().iter().position(is_it).unwrap_or_else(|| panic!("{ty} has no shape"));
        let new = self.exports[1].and_then(Extern::into_func).expect("`heap.new` is exported");
        let mut address = [Val::I32(0)];
        new.call(&mut self.store, &[Val::I32(shape as i32), Val::I32(length as i32)], &mut address).unwrap();
        word(&address[0])
    }
}
