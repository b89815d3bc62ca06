//! Constants, records and sums.

use super::numbering::Known;
use super::{Entry, Lowering};
use crate::code::Binop;
use crate::data::{Constructor, Field};
use crate::engine::ir::{Ins, Kind, Operation, Place, Reg, Routine, Src, Unpack};
use crate::engine::shapes::Shapes;
use crate::{Type, Value};

impl Lowering<'_> {
    #[inline]
    pub(super) fn constant(&mut self, value: &Value) -> Entry {
        let form = self.numbering.shapes.add(value.ty());
        if let Some(word) = value.to_word() {
            return Entry::new(form, Src::Word(word));
        }
        let lanes = Vec::from_iter(self.numbering.lanes(value).into_iter().map(|lane| self.known(lane)));
        self.of_lanes(form, &lanes)
    }

    fn known(&mut self, lane: Known) -> Src {
        let dst = match &lane {
            Known::Word(word) => match word.to_u64() {
                Some(word) => return Src::Word(word),
                None => self.draft.fresh(Kind::Nat),
            },
            Known::Object(_) => self.draft.fresh(Kind::Owned),
        };
        self.emit(lane.assign_to(dst));
        Src::Reg(dst)
    }

    pub(super) fn read(&mut self, place: Place, kind: Kind) -> Reg {
        let dst = self.draft.fresh(kind);
        self.emit(Ins::Read { dst, place });
        dst
    }

    /// The value whose lanes are at these places.
    pub(super) fn read_value(&mut self, ty: Type, place: impl Fn(u32) -> Place) -> Entry {
        let entry = self.fresh_all(&[ty])[0];
        self.emit_all(
            self.regs([&entry]).into_iter().zip(0..).map(|(dst, lane)| Ins::Read { dst, place: place(lane) }),
        );
        entry
    }

    pub(super) fn write_value(&mut self, value: Entry, fresh: bool, place: impl Fn(u32) -> Place) {
        for lane in 0..self.kinds(value).len() {
            let (kind, src) = (self.kinds(value)[lane], self.lanes(&value)[lane]);
            self.emit(Ins::Write { place: place(lane as u32), kind, src, fresh });
        }
    }

    pub(super) fn apply(&mut self, routine: Routine, object: Src, operands: &[Src]) -> Reg {
        let (object, dst) = (self.reg(object), self.draft.fresh(routine.row().2));
        let [b, c] = [0, 1].map(|nth| operands.get(nth).copied().unwrap_or(Src::Word(0)));
        self.emit(Ins::Apply { dst, routine, object, b, c });
        dst
    }

    /// Equal data has equal lanes, the unused ones too.
    pub(super) fn equal(&mut self, a: Entry, b: Entry) -> Src {
        let mut all = None;
        for lane in 0..self.kinds(a).len() {
            let (ty, a, b) = (self.kinds(a)[lane], self.lanes(&a)[lane], self.lanes(&b)[lane]);
            let same = match ty.is_reference() {
                true => Src::Reg(self.apply(Routine::Equal, a, &[b])),
                false => self.binary(Operation { op: Binop::Equal, ty, a, b }),
            };
            all = Some(all.map_or(same, |a| self.binary(Operation { op: Binop::And, ty: Kind::Bool, a, b: same })));
        }
        all.expect("a value has a lane")
    }

    /// A number that tells the constructor of `subject`, and what it is for the first.
    pub(super) fn tag(&mut self, subject: Entry) -> (Src, i64) {
        let form = self.shapes().form(subject.form);
        match (form.flat.as_ref().map(Vec::len), form.shape) {
            (Some(1), _) => (Src::Word(0), 0),
            (Some(_), _) => (self.lanes(&subject)[0], 0),
            (None, first) => {
                let object = self.reg(subject.src);
                (Src::Reg(self.read(Place::shape(object), Kind::Int)), first.into())
            }
        }
    }

    pub(super) fn make(&mut self, constructor: Constructor) {
        let (fields, id) =
            (self.pop_all(constructor.fields().len()), self.numbering.shapes.add(constructor.owner().into()));
        let (given, form) = (self.all_lanes(&fields), self.shapes().form(id));
        let entry = match form.flat.as_ref().map(|places| places[constructor.index()].clone()) {
            _ if fields.is_empty() => self.constant(&crate::data::Variant::trusting(constructor, Vec::new()).into()),
            Some(places) => {
                let mut lanes = vec![Src::Word(0); form.kinds.len()];
                lanes[0] = Src::Word(constructor.index() as u64);
                for (lane, source) in lanes.iter_mut().enumerate() {
                    if let Some(field) = places.iter().position(|&place| place == lane) {
                        *source = given[field];
                    } else if self.shapes().form(id).kinds[lane].is_reference() {
                        let unused = self.numbering.unused();
                        *source = self.known(Known::Object(unused));
                    }
                }
                Entry { alias: fields.iter().any(|field| field.alias), ..self.of_lanes(id, &lanes) }
            }
            None => {
                let (shape, dst) = (form.shape + constructor.index() as u32, self.draft.fresh(Kind::Owned));
                self.emit(Ins::Make { dst, shape, lanes: given.into() });
                Entry::new(id, Src::Reg(dst))
            }
        };
        self.stack.push(entry);
    }

    /// The fields of flat data, first to last.
    fn flat_fields(&mut self, subject: Entry, constructor: Constructor) -> Option<Vec<Entry>> {
        let places = &self.shapes().form(subject.form).flat.as_ref()?[constructor.index()];
        let lanes = Vec::from_iter(places.iter().map(|&place| self.lanes(&subject)[place]));
        let mut rest = &lanes[..];
        let field = |&ty| {
            let form = self.numbering.shapes.add(ty);
            let own = rest.split_off(..self.shapes().form(form).kinds.len()).expect("each field has its lanes");
            Entry { alias: subject.alias, ..self.of_lanes(form, own) }
        };
        Some(constructor.fields().iter().map(field).collect())
    }

    /// Starts an arm of a `match`.
    pub(super) fn push_fields(&mut self, subject: Entry, constructor: Constructor) {
        let fields = self.flat_fields(subject, constructor).unwrap_or_else(|| {
            let fields = self.fresh_all(constructor.fields());
            let (object, dsts) = (self.reg(subject.src), self.regs(&fields));
            let shape = self.shapes().form(subject.form).shape + constructor.index() as u32;
            let unpack = Unpack { object, shape, lanes: (0..dsts.len() as u32).collect(), dsts };
            let shape = &self.shapes().all[shape as usize];
            let moves_references = !shape.references.is_empty() && !shape.has_naturals;
            self.emit_all(if moves_references { vec![Ins::Unpack(Box::new(unpack))] } else { unpack.reads() });
            fields
        });
        self.stack.extend(fields.iter().rev());
    }

    pub(super) fn field(&mut self, field: Field) {
        let record = self.pop();
        let value = match self.flat_fields(record, field.constructor()) {
            Some(fields) => fields[field.index()],
            None => {
                let (object, first) = (self.reg(record.src), first_lane(self.shapes(), record, field));
                self.read_value(field.ty(), |lane| Place::lane(object, first + lane))
            }
        };
        self.stack.push(value);
    }

    pub(super) fn with(&mut self, field: Field) {
        let (value, record) = (self.pop(), self.pop());
        if let Some(mut fields) = self.flat_fields(record, field.constructor()) {
            fields[field.index()] = value;
            self.stack.extend(fields.iter().rev());
            return self.make(field.constructor());
        }
        let (object, first) = (self.apply(Routine::Own, record.src, &[]), first_lane(self.shapes(), record, field));
        self.write_value(value, false, |lane| Place::lane(object, first + lane));
        self.stack.push(Entry::new(record.form, Src::Reg(object)));
    }
}

/// Where a field of a boxed record starts.
fn first_lane(shapes: &Shapes, record: Entry, field: Field) -> u32 {
    shapes.all[shapes.form(record.form).shape as usize].fields[field.index()]
}
