//! Timing contestants in turns.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub const ROUNDS: usize = 5;
pub const STACKWRIGHT: &str = env!("CARGO_BIN_EXE_stackwright");

/// Does the work once and gives its answer. `None` is a peer that is not installed, or has no such program.
pub type Contestant<'a> = Option<Box<dyn FnMut() -> String + 'a>>;

/// Each contestant's best time in seconds, or NaN for an absent one. Panics unless they all give one answer.
pub fn race<const N: usize>(rounds: usize, mut contestants: [Contestant<'_>; N]) -> [f64; N] {
    let (mut best, mut agreed) = ([f64::NAN; N], None);
    for _ in 0..rounds {
        for (index, run) in contestants.iter_mut().enumerate() {
            let Some(run) = run else { continue };
            let start = Instant::now();
            let answer = run();
            best[index] = best[index].min(start.elapsed().as_secs_f64());
            assert_eq!(&answer, agreed.get_or_insert_with(|| answer.clone()), "contestant {index} disagrees");
        }
    }
    best
}

pub fn closure<'a>(run: impl FnMut() -> String + 'a) -> Contestant<'a> {
    Some(Box::new(run))
}

/// Work whose result has no counterpart to be compared with.
pub fn unchecked<'a, T>(mut run: impl FnMut() -> T + 'a) -> Contestant<'a> {
    closure(move || {
        std::hint::black_box(run());
        String::new()
    })
}

/// A whole process. Its answer is the value of `R` if it prints a store, and otherwise the last number that it prints.
pub fn process(command: Option<Command>) -> Contestant<'static> {
    let mut command = command?;
    closure(move || {
        let printed = output(&mut command);
        let line = printed.lines().find(|line| line.starts_with("R = ")).unwrap_or(&printed);
        line.split(|c: char| !c.is_ascii_digit()).rfind(|digits| !digits.is_empty()).unwrap_or_default().to_owned()
    })
}

/// `None` if `tool` is not installed.
pub fn command(tool: impl AsRef<OsStr>, args: &[&dyn AsRef<OsStr>]) -> Option<Command> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut command =
        Command::new(std::env::split_paths(&path).map(|dir| dir.join(tool.as_ref())).find(|file| file.is_file())?);
    command.args(args).current_dir(scratch(""));
    Some(command)
}

pub fn output(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// The most memory that the command uses, in MB, or NaN without GNU time.
pub fn peak_memory(measured: Option<Command>) -> f64 {
    let report = scratch("memory");
    let (Some(measured), Some(mut time)) = (measured, command("time", &[&"-f", &"%M", &"-o", &report])) else {
        return f64::NAN;
    };
    output(time.arg(measured.get_program()).args(measured.get_args()));
    std::fs::read_to_string(report).unwrap().trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}

/// The file for `name` that has the first of these extensions to exist.
pub fn program(name: &str, extensions: &[&str]) -> Option<PathBuf> {
    let stem = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name);
    extensions.iter().map(|extension| stem.with_extension(extension)).find(|file| file.exists())
}

pub fn compiled_c(name: &str) -> Option<Command> {
    // As here, arithmetic on floats is not fused, and sets no `errno`.
    let (source, binary) = (program(name, &["c"])?, scratch(name));
    output(&mut command("gcc", &[&"-O2", &"-ffp-contract=off", &"-fno-math-errno", &source, &"-o", &binary, &"-lm"])?);
    command(binary, &[])
}

/// The file that `ocamlc` or `ocamlopt` makes.
pub fn compiled_ocaml(compiler: &str, name: &str) -> Option<PathBuf> {
    // The compiler writes files beside its input.
    let (source, compiled) = (scratch(name).with_extension("ml"), scratch(name).with_extension(compiler));
    std::fs::copy(program(name, &["ocaml"])?, &source).unwrap();
    output(&mut command(compiler, &[&source, &"-o", &compiled])?);
    Some(compiled)
}

pub fn lua(name: &str) -> Option<Command> {
    command("lua5.4", &[&program(name, &["lua"])?])
}

pub fn luajit(name: &str) -> Option<Command> {
    command("luajit", &[&program(name, &["luajit", "lua"])?])
}

pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// The geometric mean of the ratios that were measured.
pub fn mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = ratios.into_iter().filter(|ratio| !ratio.is_nan()).map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

pub fn heading(name: &str, columns: &[&str]) {
    println!("{name:<26}{}", columns.iter().map(|column| format!("{column:>10}")).collect::<String>());
}

pub fn row(name: &str, numbers: &[f64]) {
    let cells: Vec<String> = numbers.iter().map(|n| if n.is_nan() { "-".into() } else { format!("{n:.3}") }).collect();
    heading(name, &Vec::from_iter(cells.iter().map(String::as_str)));
}

/// Prints a row, and gives it back.
pub fn shown<const N: usize>(name: &str, numbers: [f64; N]) -> [f64; N] {
    row(name, &numbers);
    numbers
}
