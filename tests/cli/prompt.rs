//! The prompt's messages, and the prompt on a terminal.

use serde_json::{Value as Json, json};

use super::run;

fn session(lang: &str, entries: &str) -> Vec<Json> {
    run(&["repl", "--json", "--lang", lang], entries).1.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn a_bare_help_or_quit_names_the_commands() {
    let is_helped =
        |answer: &Json| answer["note"].as_str().is_some_and(|it| it.contains(":help") && it.contains(":quit"));
    for lang in ["imp", "stack", "tm", "ml"] {
        assert_eq!(session(lang, "help\nquit\nExit\n").iter().filter(|answer| is_helped(answer)).count(), 3, "{lang}");
    }
    assert_eq!(session("imp", "help := 4\nhelp\n")[1], json!({"status": "done", "value": "4"}));
    assert_eq!(session("ml", "val exit = 4\nexit\n")[1], json!({"status": "done", "value": "4"}));
    assert!(session("imp", "push 1\n")[0]["note"].as_str().unwrap().ends_with("`:lang stack`"));
}

#[test]
fn an_error_in_ml_shows_the_entry_as_typed() {
    let earlier = "val one = 1\nval bad = lambda x. x div 0\n";
    for (entry, line, column, shown) in [
        ("one + two", 1, 7, "1 | one + two\n"),
        ("val y = one + )", 1, 15, "1 | val y = one + )\n"),
        ("let   val y = two", 1, 15, "1 | let   val y = two\n"),
        ("val y = one +\n  true", 1, 9, "1 | val y = one +\n"),
        ("val y = one +\n", 1, 14, "found the end of the input"),
        ("val [a=y] = [b=1]", 1, 5, "1 | val [a=y] = [b=1]\n"),
        (":check one + two", 1, 7, "1 | one + two\n"),
        ("bad 1", 1, 21, "an earlier entry:1:21"),
    ] {
        let input = format!("{earlier}{entry}\n");
        let (answer, err) = (&session("ml", &input)[2], run(&["repl", "--lang", "ml"], &input).2);
        assert_eq!((&answer["line"], &answer["column"]), (&json!(line), &json!(column)), "{entry}: {err}");
        assert!(err.contains(shown) && !err.contains("let val"), "{entry}: {err}");
    }
    assert_eq!(session("ml", "val end = 2\nlet val f = fn x => x + 1 in f end\n")[1]["value"], "3");
}

#[cfg(unix)]
mod terminal {
    use std::fs::File;
    use std::io::{Read, Write};
    use std::process::{Child, Stdio};
    use std::sync::mpsc::{Receiver, channel};
    use std::time::Duration;

    use crate::command::command;

    struct Terminal {
        child: Child,
        keys: File,
        screen: Receiver<u8>,
        _home: tempfile::TempDir,
    }

    impl Terminal {
        fn start(args: &[&str], output: Option<Stdio>) -> Terminal {
            let (pty, home) = (nix::pty::openpty(None, None).unwrap(), tempfile::tempdir().unwrap());
            let end = || Stdio::from(pty.slave.try_clone().unwrap());
            let mut command = command(args);
            command.env("HOME", home.path()).env("TERM", "xterm").env("NO_COLOR", "1");
            let child = command.stdin(end()).stdout(output.unwrap_or_else(end)).stderr(end()).spawn().unwrap();
            let (keys, (sender, screen)) = (File::from(pty.master), channel());
            let shown = std::io::BufReader::new(keys.try_clone().unwrap());
            std::thread::spawn(move || shown.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
            Terminal { child, keys, screen, _home: home }
        }

        /// Types `keys`, and reads until each of `expected` has been shown, in order.
        fn exchange(&mut self, keys: &[u8], expected: &[&str]) {
            self.keys.write_all(keys).unwrap();
            for text in expected {
                let mut seen = Vec::new();
                while !seen.ends_with(text.as_bytes()) {
                    let byte = self.screen.recv_timeout(Duration::from_secs(60));
                    seen.push(byte.unwrap_or_else(|_| panic!("no {text:?} in {:?}", String::from_utf8_lossy(&seen))));
                }
            }
        }
    }

    impl Drop for Terminal {
        fn drop(&mut self) {
            self.child.kill().and_then(|()| self.child.wait()).ok();
        }
    }

    #[test]
    fn lines_typed_ahead_all_run_and_a_bad_byte_costs_one_entry() {
        let mut terminal = Terminal::start(&["repl"], None);
        terminal.exchange(b"", &["imp> "]);
        terminal.exchange(b"X := 6 * 7\rX + 58\rX * 3\r", &["X = 42", "100", "126", "imp> "]);
        terminal.exchange(b"X := \xff\r", &["not UTF-8", "imp> "]);
        terminal.exchange(b"X * 5\r", &["210"]);
    }

    #[test]
    fn a_pipe_gets_only_the_answers() {
        let mut terminal = Terminal::start(&["repl", "--json"], Some(Stdio::piped()));
        terminal.exchange(b"6 * 7\n:quit\n", &["imp> "]);
        let out = std::io::read_to_string(terminal.child.stdout.take().unwrap()).unwrap();
        assert_eq!(out, "{\"status\":\"done\",\"value\":\"42\"}\n");
    }
}
