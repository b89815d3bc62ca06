//! Between [`Value`]s and the heap. What is shared on one side stays shared on the other.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Address, Allocated, Heap, Object, ZERO_ENTRY};
use crate::base::{FunctionId, Head, Meter};
use crate::data::{Bytes, Closure, FnType};
use crate::engine::ir::{Kind, Program};
use crate::engine::refused;
use crate::engine::shapes::{Lane, Role, Shape, Shapes, offset};
use crate::{Limit, Nat, Type, Value};

/// The entries of another module's function count up from its id times this.
const FOREIGN: i64 = -2048;

/// A conversion to the heap, in progress.
struct Import<'h, 'v> {
    heap: &'h mut Heap,
    program: &'h Program,
    /// Lanes that are yet to be given their objects.
    ahead: Vec<(Address, Option<&'v Value>)>,
    /// The object made for each part that has several owners, by its address.
    made: HashMap<usize, Object>,
    lanes: Vec<Lane<&'v Value>>,
}

impl<'v> Import<'_, 'v> {
    fn whole(&mut self, value: Option<&'v Value>) -> Allocated {
        let root = self.outside(value)?;
        while let Some((lane, value)) = self.ahead.pop() {
            lane.set(self.outside(value)?.word());
        }
        Ok(root)
    }

    /// Makes the object, but not those that it refers to.
    fn outside(&mut self, value: Option<&'v Value>) -> Allocated {
        let Some(value) = value else { return self.heap.sequence(Shapes::BYTES, 0, 0) };
        let shared = match value {
            Value::Bytes(Bytes(bytes)) => (Arc::strong_count(bytes) > 1).then(|| Arc::as_ptr(bytes).addr()),
            _ => value.compound().filter(|node| Arc::strong_count(node) > 1).map(|node| Arc::as_ptr(node).addr()),
        };
        if let Some(&object) = shared.and_then(|address| self.made.get(&address)) {
            object.retain();
            return Ok(object);
        }
        let object = match value {
            Value::Bytes(bytes) => {
                let object = self.heap.sequence(Shapes::BYTES, bytes.len() as u64, 0)?;
                bytes.iter().zip(0..).for_each(|(&byte, index)| object.elements().offset(index).set(byte));
                object
            }
            Value::Array(array) => {
                let object =
                    self.heap.sequence(self.heap.shapes.of(value.ty()).shape, array.items().len() as u64, 0)?;
                let stride = self.heap.shape(object).stride as u64;
                for (item, at) in array.items().iter().zip((0..).map(|index| object.elements().offset(index * stride)))
                {
                    if stride == 1 { at.set(*item == Value::Bool(true)) } else { self.fill(object, at, 0, [item]) }
                }
                object
            }
            Value::Data(variant) => {
                let object = self.cell(self.heap.shapes.of(value.ty()).shape + variant.constructor().index() as u32)?;
                self.fill(object, object.field(offset::LANES), 0, variant.fields());
                object
            }
            Value::Fn(closure) => self.closure(closure)?,
            Value::Nat(_) | Value::Bool(_) | Value::I64(_) | Value::F64(_) => unreachable!("a number is no object"),
        };
        self.made.extend(shared.map(|address| (address, object)));
        Ok(object)
    }

    fn cell(&mut self, shape: u32) -> Allocated {
        self.heap.cell(shape, self.heap.shapes.all[shape as usize].kinds.len() as u32)
    }

    /// Writes `values` into a row of `object`, from the lane `first` on.
    fn fill(&mut self, object: Object, row: Address, first: u32, values: impl IntoIterator<Item = &'v Value>) {
        values.into_iter().for_each(|value| self.heap.shapes.split(value, &mut self.lanes));
        for (index, lane) in (first..).zip(self.lanes.drain(..)) {
            match (lane, self.heap.shape(object).kinds[index as usize]) {
                (Lane::Word(n), Kind::Nat) => row.lane(index).set(self.heap.naturals.add(n)),
                (Lane::Word(word), _) => row.lane(index).set(word.low_word()),
                (Lane::Object(value), _) => self.ahead.push((row.lane(index), value)),
            }
        }
    }

    fn closure(&mut self, closure: &'v Closure) -> Allocated {
        let own = |id| self.program.tables.first_entries[self.program.module.index_of_id(id)?].map(i64::from);
        let first = closure.function().map_or(ZERO_ENTRY, |id| own(id).unwrap_or(FOREIGN * id.get().cast_signed()));
        let inputs = Vec::from_iter(closure.bound().iter().map(Value::ty).chain(closure.ty().inputs().iter().copied()));
        let mut ty = FnType::new(&inputs, closure.ty().outputs());
        let mut object = self.shape_of(ty).and_then(|shape| self.cell(shape))?;
        object.field(offset::LANES).set(first);
        for (entry, value) in (first + 1..).zip(closure.bound()) {
            let link = self.shape_of(ty).and_then(|shape| self.cell(shape + 1))?;
            link.field(offset::LANES).set([entry.cast_unsigned(), object.word()]);
            self.fill(link, link.field(offset::LANES), 2, [value]);
            (object, ty) = (link, ty.bound().expect("it has the inputs that were bound"));
        }
        Ok(object)
    }

    fn shape_of(&mut self, ty: FnType) -> Allocated<u32> {
        if self.heap.shapes.find(ty.into()).is_none() {
            Arc::make_mut(&mut self.heap.shapes).add(ty.into());
        }
        Ok(self.heap.shapes.of(ty.into()).shape)
    }
}

impl Heap {
    fn importer<'h, 'v>(&'h mut self, program: &'h Program) -> Import<'h, 'v> {
        Import { heap: self, program, ahead: Vec::new(), made: HashMap::default(), lanes: Vec::new() }
    }

    #[cold]
    pub(super) fn import_object(&mut self, value: &Value, program: &Program) -> Allocated {
        self.importer(program).whole(Some(value))
    }

    /// Appends the lanes of `value`, as registers hold them. Their references are owned.
    pub fn import(&mut self, value: &Value, program: &Program, words: &mut Vec<Nat>) -> Allocated<()> {
        let mut lanes = Vec::new();
        self.shapes.split(value, &mut lanes);
        let mut importer = self.importer(program);
        for lane in lanes {
            words.push(match lane {
                Lane::Word(word) => word,
                Lane::Object(value) => importer.whole(value)?.word().into(),
            });
        }
        self.blocks.admit(self.naturals.bytes())
    }

    /// The value of type `ty` that has these lanes, whose references are only looked at.
    ///
    /// # Safety
    ///
    /// They must be the lanes of a value of that type, in this heap.
    pub unsafe fn export(&self, ty: Type, words: &[Nat], program: &Program) -> Allocated<Value> {
        let mut export = Export { heap: self, program, made: HashMap::default(), done: Vec::new(), bytes: 0 };
        let lanes = self.shapes.of(ty).kinds.iter().zip(words).map(|(kind, word)| match kind.is_reference() {
            // SAFETY: the caller says that it is a reference.
            true => export.whole(unsafe { Object::at(word.low_word()) }).map(|value| Lane::Object(Some(value))),
            false => Ok(Lane::Word(word.clone())),
        });
        Ok(self.shapes.join(ty, &mut lanes.collect::<Allocated<Vec<_>>>()?.into_iter()))
    }
}

/// A conversion from the heap, in progress.
struct Export<'h> {
    heap: &'h Heap,
    program: &'h Program,
    made: HashMap<Object, Value>,
    /// The values of the objects that the open ones refer to.
    done: Vec<Value>,
    bytes: u64,
}

impl Export<'_> {
    fn whole(&mut self, root: Object) -> Allocated<Value> {
        // Each open object, with how many of its references have been followed.
        let mut open = vec![(root, 0)];
        while let Some(&(object, followed)) = open.last() {
            let shape = self.heap.shape(object);
            let ((first, rows), width) = (object.rows(shape), shape.references.len() as u64);
            if let Some(known) = (followed == 0 && object.count() > 1).then(|| self.made.get(&object)).flatten() {
                self.done.push(known.clone());
            } else if followed < rows * width {
                let row = first.offset(followed / width * shape.stride as u64);
                *open.last_mut().expect("it is open") = (object, followed + 1);
                open.push((row.lane(shape.references[(followed % width) as usize]).object(), 0));
                continue;
            } else {
                let value = self.outside(object, shape)?;
                self.made.extend((object.count() > 1).then(|| (object, value.clone())));
                self.done.push(value);
            }
            open.pop();
        }
        Ok(self.done.pop().expect("the root is done"))
    }

    /// The value of an object, all of whose references are done.
    fn outside(&mut self, object: Object, shape: &Shape) -> Allocated<Value> {
        let (Heap { blocks, shapes, naturals, .. }, (first, rows)) = (self.heap, object.rows(shape));
        let is_bytes = matches!(shape.role, Role::Sequence(Type::Bytes));
        let size = if is_bytes { rows } else { Meter::node(rows as usize * shape.kinds.len()) };
        self.bytes += size;
        blocks.limits.poll().and(blocks.limits.check(Limit::Memory, self.bytes))?;

        let mut inner = self.done.drain(self.done.len() - rows as usize * shape.references.len()..);
        let places = (0..rows).flat_map(|row| (0..).zip(&shape.kinds).map(move |(lane, kind)| (row, lane, kind)));
        let mut lanes = places.map(|(row, lane, kind)| {
            let at = first.offset(row * shape.stride as u64).lane(lane);
            match kind {
                _ if shape.stride == 1 => Lane::Word(u64::from(at.get::<u8>()).into()),
                Kind::Nat => Lane::Word(naturals.get(at.get())),
                Kind::Bool | Kind::Int | Kind::Float => Lane::Word(at.get::<u64>().into()),
                Kind::Owned | Kind::Lent | Kind::Peek => Lane::Object(inner.next()),
            }
        });
        let mut next = |ty| shapes.join(ty, &mut lanes);
        Ok(match shape.role {
            Role::Sequence(Type::Array(ty)) => {
                let mut items = Vec::new();
                items.try_reserve_exact(rows as usize).map_err(|_| refused(self.bytes - size, size))?;
                items.extend((0..rows).map(|_| next(ty.element())));
                Value::trusting(Head::Array(ty), items)
            }
            Role::Sequence(_) => Bytes::from(first.items::<u8>(rows)).into(),
            Role::Cell(constructor) => {
                Value::trusting(Head::Data(constructor), constructor.fields().iter().map(|&ty| next(ty)).collect())
            }
            Role::Function(ty) => {
                let function = match first.get::<i64>() {
                    own @ 0.. => Some(
                        self.program
                            .module
                            .id(self.program.procs[self.program.entries()][own as usize].origin.function),
                    ),
                    other => FunctionId::new((other / FOREIGN).cast_unsigned()),
                };
                Closure::trusting(ty, function, Vec::new()).into()
            }
            Role::Bound(ty) => {
                let [_, Value::Fn(function), value] = [Type::I64, ty.into(), ty.inputs()[0]].map(next) else {
                    unreachable!()
                };
                let bound = [function.bound(), &[value]].concat();
                Closure::trusting(ty.bound().expect("it has an input"), function.function(), bound).into()
            }
        })
    }
}
