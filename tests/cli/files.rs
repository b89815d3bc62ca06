//! The files that `-o` writes.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::{answers, run};

fn compile_to(path: &Path) -> (i32, String, String) {
    run(&["compile", "-e", "7", "-o", path.to_str().unwrap()], "")
}

#[test]
fn a_written_file_names_its_machine() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("c.stack");
    let path = file.to_str().unwrap();
    for (machine, text, lines, result) in [
        ("sf", "7 - 2", json!(["push 7", "push 2", "minus"]), "[5]\n"),
        ("frap", "7 - 2", json!(["push 7", "push 2", "minus"]), "[5]\n"),
        ("cpdt", "7 * 2", json!(["push 2", "push 7", "times"]), "[14]\n"),
        ("typed", "7 - 2", json!(["push 2", "push 7", "minus"]), "[5]\n"),
    ] {
        let (_, out, _) = run(&["compile", "--to", machine, "-e", text, "-o", path, "--json"], "");
        assert_eq!(out.parse::<serde_json::Value>().unwrap()["code"], lines);
        assert_eq!(run(&["run", path], "").1, result);
        // Code for any other machine would be refused.
        assert_eq!(run(&["compile", path, "--to", machine], "").0, 0);
    }
    assert_eq!(run(&["compile", "--to", "sf", "-e", "7 - 2"], ""), (0, "push 7\npush 2\nminus\n".into(), "".into()));
}

#[test]
fn a_list_of_only_fraps_words_chooses_its_machine() {
    for (text, stack) in [
        ("[Subtract]", json!(["5", "3"])),
        ("(Multiply) :: Subtract :: nil.", json!(["0"])),
        ("[Add; Add; Add]", json!(["12"])),
        // These are for the typed machine, whose first operand is on top.
        ("[sub]", json!(["0", "3"])),
        ("[dup; drop; Subtract]", json!(["0", "3"])),
        ("Subtract", json!(["0", "3"])),
    ] {
        answers("run - --lang stack --stack 2,7,3", text, json!({"stack": stack}));
    }
    answers("run - --lang stack --stack true", "[]", json!({"stack": ["true"]}));
}

#[test]
fn trace_and_explore_write_the_format_of_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let cases =
        [("trace", "a.tex", "latex"), ("trace", "a.V", "coq"), ("trace", "a.html", "html"), ("trace", "a", "text")];
    for (command, name, format) in cases.into_iter().chain([("explore", "a.dot", "dot"), ("explore", "a.json", "json")])
    {
        let file = folder.path().join(name);
        let write = |text| run(&[command, "-e", text, "-o", file.to_str().unwrap(), "--json"], "");
        assert_eq!(write("X := 1 + 2"), (0, "{\"status\":\"done\"}\n".into(), "".into()));
        assert_eq!(write("X := ").0, 2);
        assert_eq!(fs::read_to_string(&file).unwrap(), run(&[command, "-e", "X := 1 + 2", "--format", format], "").1);
    }
    let file = folder.path().join("a.tex");
    let (before, path) = (fs::read(&file).unwrap(), file.to_str().unwrap());
    assert_eq!(run(&["explore", "-e", "1 + 2", "--reaches", "4", "-o", path], "").0, 1);
    assert_eq!(run(&["trace", "-e", "1", "-o", &path.replace(".tex", ".pdf")], "").0, 2);
    assert_eq!(fs::read(&file).unwrap(), before);
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("kept");
    fs::write(&file, "old").unwrap();
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    assert_eq!((compile_to(&file).0, fs::read_to_string(&file).unwrap()), (2, "old".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_appended_to() {
    for (path, number) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("/proc/self/fd/1", 1)] {
        let folder = tempfile::tempdir().unwrap();
        let script = format!("echo old > log; \"$0\" compile -e 7 -o {path} {number}>> log");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_stackwright")]).current_dir(&folder);
        assert!(shell.status().unwrap().success());
        assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "old\npush 7\n", "{path}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_links_its_owner_and_its_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, file, twin, circle] = ["link", "file", "twin", "circle"].map(|name| folder.path().join(name));
    let written = |path| fs::read_to_string(path).unwrap() == "push 7\n";
    symlink("file", &link).unwrap();
    assert!(compile_to(&link).0 == 0 && link.is_symlink() && written(&file));
    symlink("circle", &circle).unwrap();
    assert!(compile_to(&circle).0 == 2 && circle.is_symlink());

    // Only the superuser can give a file away. Anyone else checks that it stays theirs.
    chown(&file, Some(12345), Some(12345)).ok();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    let identity = || fs::metadata(&file).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = identity();
    assert!(compile_to(&link).0 == 0 && identity() == before);

    fs::hard_link(&file, &twin).unwrap();
    for old in ["", "old", "older, and longer than the new"] {
        fs::write(&file, old).unwrap();
        assert!(compile_to(&file).0 == 0 && written(&twin) && identity() == before);
    }

    fs::remove_file(&twin).unwrap();
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o555)).unwrap();
    let code = compile_to(&file).0;
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
    assert!(code == 0 && written(&file));
}
