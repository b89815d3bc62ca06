//! The `.stack` text form: one instruction or declaration to a line.

use std::fmt::{self, Display, Formatter};

use foldhash::{HashMap, HashSet};

use super::module::Parts;
use super::{Function, Global, Instr, Module, Signature};
use crate::base::{Escaped, Literal, own_name};
use crate::data::DataType;
use crate::{Name, Type, Value};

/// Indentation stops growing here, so that text stays linear in the size of the code.
const DEEPEST_INDENT: usize = 20;

/// A stack type, top first, as `[nat, bool]`.
pub(crate) struct StackType<'a>(pub &'a [Type]);

impl Display for StackType<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Type::print_all(self.0, f, &own_name)
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer::default().signature(self, f)
    }
}

impl Display for Instr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer::default().instr(self, f)
    }
}

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let printer = Printer::new(self.parts());
        printer.write(printer.rows(self.is_lone_program()), f)
    }
}

impl Module {
    /// Whether the code of `main` alone reads back as this module.
    pub(super) fn is_lone_program(&self) -> bool {
        let [main] = self.functions() else { return false };
        let needs_function = |instr: &Instr| {
            instr.function().is_some() || matches!(instr, Instr::Return | Instr::Fail(_) | Instr::TailExec)
        };
        (main.name().as_str() == Module::MAIN && main.is_exported())
            && (main.signature().inputs().is_empty() && main.locals().is_empty())
            && main.code().is_some_and(|code| !code.is_empty() || self.globals().is_empty())
            && !main.code().unwrap_or_default().iter().any(needs_function)
    }
}

/// What one line holds.
#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    Type(DataType),
    Global(&'a Global),
    Head(&'a Function),
    Local(usize, Type),
    /// With its function and its index there.
    Instr(&'a Instr, usize, usize),
    /// The `end` of a function.
    End(usize),
}

/// Knows the names that code is printed with.
#[derive(Default)]
pub(crate) struct Printer<'a> {
    globals: &'a [Global],
    functions: &'a [Function],
    /// The declared types that the code mentions.
    types: Vec<DataType>,
    /// Another name for each that shares its own with an earlier one.
    renamed: HashMap<DataType, Name>,
    /// How many underscores keep a local's name, such as `x_0`, from hiding a global.
    underscores: usize,
}

fn types_in(instr: &Instr) -> Vec<Type> {
    match instr {
        Instr::Push(value) if value.compound().is_some() => vec![value.ty()],
        Instr::Block(block) => [block.signature().inputs(), block.signature().outputs()].concat(),
        Instr::Make(constructor) => vec![constructor.owner().into()],
        Instr::Match(ty) => vec![Type::Data(*ty)],
        Instr::Field(field) | Instr::With(field) => vec![field.owner().into()],
        _ => Vec::new(),
    }
}

impl<'a> Printer<'a> {
    pub fn new(Parts { globals, functions }: &'a Parts) -> Printer<'a> {
        let declared = |function: &'a Function| {
            let in_code = function.code().unwrap_or_default().iter().flat_map(types_in);
            let signature = function.signature();
            [signature.inputs(), signature.outputs(), function.locals()].concat().into_iter().chain(in_code)
        };
        let printer = Printer::of_types(globals.iter().map(Global::ty).chain(functions.iter().flat_map(declared)));
        let underscores = globals.iter().filter_map(|global| {
            let rest = global.name().as_str().strip_prefix('x')?;
            let digits = rest.trim_start_matches('_');
            digits.parse::<usize>().ok().map(|_| 1 + rest.len() - digits.len())
        });
        Printer { globals, functions, underscores: underscores.max().unwrap_or(0), ..printer }
    }

    fn of_types(roots: impl Iterator<Item = Type>) -> Printer<'a> {
        let (mut types, mut seen, mut open) = (Vec::new(), HashSet::default(), Vec::new());
        for root in roots {
            open.push(root);
            while let Some(ty) = open.pop() {
                if seen.insert(ty) {
                    types.extend(if let Type::Data(data) = ty { Some(data) } else { None });
                    open.extend(ty.parts().into_iter().rev());
                }
            }
        }
        let mut taken: HashSet<Name> = types.iter().map(|ty| ty.name().clone()).collect();
        let (mut counts, mut renamed) = (HashMap::<&Name, usize>::default(), HashMap::default());
        for &ty in &types {
            let count = counts.entry(ty.name()).and_modify(|count| *count += 1).or_insert(1);
            if *count > 1 {
                let mut names = (*count..).map(|count| Name::from(format!("{}_{count}", ty.name().as_str())));
                renamed.extend(names.find(|name| taken.insert(name.clone())).map(|name| (ty, name)));
            }
        }
        Printer { types, renamed, ..Printer::default() }
    }

    /// Prints code that stands alone, after the types that it needs.
    pub fn lone(code: &[Instr], f: &mut Formatter<'_>) -> fmt::Result {
        let printer = Printer::of_types(code.iter().flat_map(types_in));
        printer.write(printer.rows(true).chain(indented(code, 0, 0)), f)
    }

    /// Each line, with its depth. With `ends_open`, the last function is printed as code that stands alone.
    pub(super) fn rows(&self, ends_open: bool) -> impl Iterator<Item = (usize, Row<'a>)> {
        let declarations = self.types.iter().map(|&ty| Row::Type(ty)).chain(self.globals.iter().map(Row::Global));
        let count = self.functions.len();
        let functions = self.functions.iter().enumerate().flat_map(move |(index, function)| {
            let enclosed = !(ends_open && index + 1 == count);
            let depth = usize::from(enclosed);
            let locals = function.locals().iter().enumerate().map(move |(local, &ty)| (depth, Row::Local(local, ty)));
            let code = indented(function.code().unwrap_or_default(), index, depth);
            let end = (enclosed && function.code().is_some()).then_some((0, Row::End(index)));
            enclosed.then_some((0, Row::Head(function))).into_iter().chain(locals).chain(code).chain(end)
        });
        declarations.map(|row| (0, row)).chain(functions)
    }

    fn write<'r>(&self, mut rows: impl Iterator<Item = (usize, Row<'r>)>, f: &mut Formatter<'_>) -> fmt::Result {
        rows.try_for_each(|(depth, row)| writeln!(f, "{:1$}{2}", "", 2 * depth, self.row(row)))
    }

    pub(super) fn row(&self, row: Row<'_>) -> impl Display {
        fmt::from_fn(move |f| match row {
            Row::Type(ty) => {
                write!(f, "type {}", self.ty(ty))?;
                ty.constructors().try_for_each(|constructor| {
                    let separator = if constructor.index() == 0 { '=' } else { '|' };
                    write!(f, " {separator} {} {}", constructor.name(), self.stack(constructor.fields()))
                })
            }
            Row::Global(global) => write!(f, "global {} {}", global.name(), self.ty(global.ty())),
            Row::Head(function) => {
                f.write_str(match function.code() {
                    None => "import ",
                    Some(_) if function.is_exported() => "func ",
                    Some(_) => "private func ",
                })?;
                write!(f, "{} ", qualified(function))?;
                self.signature(function.signature(), f)
            }
            Row::Local(local, ty) => write!(f, "local {} {}", self.local(local), self.ty(ty)),
            Row::Instr(instr, ..) => self.instr(instr, f),
            Row::End(_) => f.write_str("end"),
        })
    }

    fn name(&self, ty: DataType, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.renamed.get(&ty).unwrap_or(ty.name()))
    }

    fn ty(&self, ty: impl Into<Type>) -> impl Display {
        let ty = ty.into();
        fmt::from_fn(move |f| ty.print(f, &|ty, f| self.name(ty, f)))
    }

    fn stack(&self, types: &[Type]) -> impl Display {
        fmt::from_fn(move |f| Type::print_all(types, f, &|ty, f| self.name(ty, f)))
    }

    fn signature(&self, signature: &Signature, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", self.stack(signature.inputs()), self.stack(signature.outputs()))
    }

    /// The name of a local.
    pub fn local(&self, index: usize) -> impl Display {
        fmt::from_fn(move |f| write!(f, "x{:_<1$}{index}", "", self.underscores))
    }

    pub fn instr(&self, instr: &Instr, f: &mut Formatter<'_>) -> fmt::Result {
        use Instr::*;
        let word = instr.name();
        match instr {
            Push(value @ (Value::Nat(_) | Value::Bool(_))) => write!(f, "push {value}"),
            Push(value @ (Value::I64(_) | Value::F64(_) | Value::Bytes(_))) => write!(f, "{} {value}", value.ty()),
            Push(value) if *value == Value::zero(value.ty()) => write!(f, "zero {}", self.ty(value.ty())),
            Push(value) => write!(f, "const {} {}", self.ty(value.ty()), Literal(value)),
            Pick(slot) | Put(slot) | Dig(slot) | Dug(slot) => write!(f, "{word} {slot}"),
            Load(name) | Store(name) => write!(f, "{word} {name}"),
            Get(local) | Set(local) => write!(f, "{word} {}", self.local(*local)),
            GetGlobal(index) | SetGlobal(index) => match self.globals.get(*index) {
                Some(global) => write!(f, "{word} {}", global.name()),
                None => write!(f, "{word} #{index}"),
            },
            Call(index) | TailCall(index) | Ref(index) => match self.functions.get(*index) {
                Some(function) => write!(f, "{word} {}", qualified(function)),
                None => write!(f, "{word} #{index}"),
            },
            Block(block) => write!(f, "block b{} ", block.label()).and_then(|()| self.signature(block.signature(), f)),
            Break(label) => write!(f, "break b{label}"),
            Fail(message) => write!(f, "fail {}", Escaped(message.as_bytes())),
            Case(keys) => write!(f, "case {}", Vec::from_iter(keys.iter().map(i64::to_string)).join(", ")),
            Array(op) => op.fmt(f),
            Make(constructor) => write!(f, "make {} {}", self.ty(constructor.owner()), constructor.name()),
            Match(ty) => write!(f, "match {}", self.ty(*ty)),
            Arm(constructor) => write!(f, "case {}", constructor.name()),
            Field(field) | With(field) => write!(f, "{word} {} {}", self.ty(field.owner()), field.index()),
            Binop(_) | Unop(_) | Checked(_) | Dup | Drop | Swap | Dip | If | Else | While | Do | Repeat | End => {
                f.pad(word)
            }
            Return | Switch | Bind | Exec | TailExec => f.pad(word),
        }
    }
}

fn qualified(function: &Function) -> impl Display {
    fmt::from_fn(move |f| match function.import_module() {
        Some(module) => write!(f, "{module}.{}", function.name()),
        None => write!(f, "{}", function.name()),
    })
}

fn indented(code: &[Instr], function: usize, depth: usize) -> impl Iterator<Item = (usize, Row<'_>)> {
    code.iter().enumerate().scan(depth, move |depth, (index, instr)| {
        let ends = matches!(instr, Instr::End);
        let outdented = depth.saturating_sub(usize::from(ends || instr.divides_block()));
        *depth = if ends { outdented } else { *depth + usize::from(instr.opens_block()) };
        Some((outdented.min(DEEPEST_INDENT), Row::Instr(instr, function, index)))
    })
}
