//! Running the built command.

use std::io::Write;
use std::process::{Child, Command, Stdio};

/// The command, in the crate's folder, with a pipe on each stream.
pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stackwright"));
    command.args(args).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit code, standard output and standard error of `child`, given `input`.
pub fn finish(mut child: Child, input: &[u8]) -> (i32, String, String) {
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command need not read all of it.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().expect(&err), out, err)
}

#[allow(dead_code, reason = "not every test that includes this file calls it")]
pub fn run(args: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    finish(command(args).spawn().unwrap(), input.as_ref())
}
