//! Every short well-typed program over two small alphabets, on every engine.
//!
//! A letter is a few instructions. A word of them is a program once its blocks are closed and its stack is gathered
//! into the result, and the verifier alone decides which words are well typed. `STACKWRIGHT_LETTERS` sets their length.

#[path = "support/everywhere.rs"]
#[expect(dead_code, reason = "these tests make their own cases")]
mod everywhere;

use everywhere::{BACKENDS, Backend, Case, Session};
use stackwright::code::{self, Function, Instr};
use stackwright::data::Array;
use stackwright::{Engine, Limit, Limits, Module, Nat, Store, Type, Value};

/// Programs in one module. Linking each alone would take most of the time.
const BATCH: usize = 40;

struct Alphabet {
    /// What the letters may name, and last the head and locals of a program.
    declarations: &'static str,
    /// Each with the text that must come before it and after it, for the blocks to nest.
    letters: &'static [[&'static str; 3]],
    /// Makes one value of the top two.
    gather: &'static str,
    /// Makes the result of the one value that is left.
    finish: &'static str,
    inputs: fn() -> Vec<Vec<Value>>,
}

const fn plain(text: &'static str) -> [&'static str; 3] {
    ["", text, ""]
}

const CONTROL: Alphabet = Alphabet {
    declarations: "func minus_one [nat] -> [nat] push 1 swap minus end func program [nat, nat] -> [nat]",
    letters: &[
        plain("push 1 plus"),
        plain("dup dup store X"),
        plain("drop"),
        plain("swap"),
        ["", "dup push 2 less if", "end"],
        ["", "dup nat_to_i64 switch case 1, 3", "end"],
        ["", "while", "do end"],
        ["", "push 2 repeat", "end"],
        ["", "dip", "end"],
        ["", "block out [nat] -> [nat]", "end"],
        ["if", "else", "end"],
        ["while", "dup push 4 greater do", "end"],
        ["dip", "end", ""],
        ["block out [nat] -> [nat]", "break out", "end"],
        plain("return"),
        plain("tail_call minus_one"),
        plain("fail \"why\""),
    ],
    gather: "push 10 times plus",
    finish: "",
    inputs: || [[1, 5], [3, 0], [2, 3]].map(|pair| pair.map(|n| Nat::from(n).into()).to_vec()).to_vec(),
};

const SHARING: Alphabet = Alphabet {
    declarations: "type box = empty [] | full [array(i64)] global g array(i64) import see [array(i64)] -> []
        func program [array(i64), array(i64)] -> [array(i64)] local a array(i64) local rows array(array(i64))",
    letters: &[
        plain("dup"),
        plain("drop"),
        plain("swap"),
        plain("get a"),
        plain("set a"),
        plain("get g swap set g"),
        plain("dup length append"),
        plain("i64 7 i64 0 replace"),
        plain("dup call see"),
        plain("i64 2 fill set rows"),
        plain("get rows swap i64 0 exchange swap set rows"),
        ["", "make box full match box case empty zero array(i64) case full", "end"],
        ["", "dup length i64 2 less if", "end"],
        ["", "push 2 repeat", "end"],
        ["dip", "end", ""],
        plain("return"),
    ],
    gather: "concat",
    finish: "get a concat",
    inputs: || {
        let array =
            |items: &[i64]| Value::from(Array::new(Type::I64, items.iter().map(|&i| i.into()).collect()).unwrap());
        vec![vec![array(&[1, 2, 3]), array(&[4])], vec![array(&[5]), array(&[])]]
    },
};

/// An alphabet as instructions, which finds the programs.
struct Search {
    /// Its last function stands for the program.
    frame: Module,
    letters: Vec<Vec<Instr>>,
    gather: Vec<Instr>,
    finish: Vec<Instr>,
}

impl Search {
    fn new(alphabet: &Alphabet) -> Search {
        // Code after a `fail` needs no stack.
        let parse = |code: &str| {
            let text = format!("{} fail \"\" {code} end", alphabet.declarations);
            code::parse(&text, &Limits::default()).unwrap().verify(&[]).unwrap()
        };
        let letter = |&[before, text, after]: &[&str; 3]| {
            let module = parse(&format!("{before} {text} {after}"));
            let code = module.functions().last().unwrap().code().unwrap();
            code[1 + usize::from(!before.is_empty())..code.len() - after.split_whitespace().count()].to_vec()
        };
        let [gather, finish] = [alphabet.gather, alphabet.finish].map(|text| letter(&plain(text)));
        Search { frame: parse(""), letters: alphabet.letters.iter().map(letter).collect(), gather, finish }
    }

    fn module(&self, programs: &[Vec<Instr>]) -> Option<Module> {
        let (model, others) = self.frame.functions().split_last().unwrap();
        let programs = programs.iter().enumerate().map(|(index, code)| {
            Function::new(format!("p{index}"), model.signature().clone(), model.locals().to_vec(), code.clone())
        });
        Module::verify_with(self.frame.globals().to_vec(), others.iter().cloned().chain(programs).collect()).ok()
    }

    /// `word`, then `last`, then what closes each open block. A loop that has no `do` yet runs no round.
    fn closed(word: &[Instr], last: &[Instr]) -> Option<Vec<Instr>> {
        let mut is_test = Vec::new();
        for instr in word {
            match instr {
                Instr::If | Instr::Switch | Instr::Match(_) | Instr::Repeat | Instr::Dip | Instr::Block(_) => {
                    is_test.push(false);
                }
                Instr::While => is_test.push(true),
                Instr::Do => *is_test.last_mut()? = false,
                Instr::End => drop(is_test.pop()?),
                _ => {}
            }
        }
        let ending = [Instr::Push(false.into()), Instr::Do, Instr::End];
        let closers = is_test.iter().rev().flat_map(|&is_test| [last, &ending[if is_test { 0 } else { 2 }..]].concat());
        Some(word.iter().cloned().chain(closers).chain(last.iter().cloned()).collect())
    }

    fn verifies(&self, code: &Vec<Instr>) -> bool {
        self.module(std::slice::from_ref(code)).is_some()
    }

    /// Adds the programs that start with `word`, and have up to `more` letters after it.
    fn extend(&self, word: &[Instr], more: usize, programs: &mut Vec<Vec<Instr>>) {
        if !Search::closed(word, &[Instr::fail("")]).is_some_and(|start| self.verifies(&start)) {
            return;
        }
        // A word that ends by closing a block is the same program as the word before it.
        if let Some(closed) = Search::closed(word, &[]).filter(|_| word.last() != Some(&Instr::End)) {
            let gathered =
                |count| [closed.clone(), vec![self.gather.clone(); count].concat(), self.finish.clone()].concat();
            programs.extend((0..8).map(gathered).find(|program| self.verifies(program)));
        }
        // The random modules have dead code. Here it would be most of the programs.
        let has_jumped =
            matches!(word.last(), Some(Instr::Return | Instr::Break(_) | Instr::Fail(_) | Instr::TailCall(_)));
        let may_follow =
            |letter: &&Vec<Instr>| !has_jumped || matches!(letter.last(), Some(Instr::Else | Instr::Do | Instr::End));
        for letter in self.letters.iter().filter(|_| more > 0).filter(may_follow) {
            self.extend(&[word, letter].concat(), more - 1, programs);
        }
    }
}

/// Runs the programs of up to `letters` letters, and says how many there are.
fn run_all(alphabet: &Alphabet, letters: usize, backends: &[Backend]) -> usize {
    let letters = std::env::var("STACKWRIGHT_LETTERS").map_or(letters, |letters| letters.parse().unwrap());
    let (search, mut programs, inputs) = (Search::new(alphabet), Vec::new(), (alphabet.inputs)());
    search.extend(&[], letters, &mut programs);
    for (number, batch) in programs.chunks(BATCH).enumerate() {
        let calls = (0..batch.len()).flat_map(|index| inputs.iter().map(move |it| (format!("p{index}"), it.clone())));
        let sessions = calls.map(|call| Session { calls: vec![call], store: Store::empty(), lends: false }).collect();
        let case = Case {
            module: search.module(batch).unwrap(),
            limits: everywhere::limits().with(Limit::Fuel, 20),
            sessions,
        };
        case.agreed(backends, &format!("batch {number}"));
    }
    programs.len()
}

/// Native code is slow to make in a debug build, and shares all but its last stage with the VM.
const VM: &[Backend] = &[Backend::Metered(Engine::Vm)];

#[test]
fn every_control_program_of_three_letters_runs_alike_everywhere() {
    assert!(run_all(&CONTROL, 3, BACKENDS) > 500);
}

#[test]
fn every_control_program_of_four_letters_runs_right_on_the_vm() {
    assert!(run_all(&CONTROL, 4, VM) > 5_000);
}

#[test]
fn every_sharing_program_of_two_letters_runs_alike_everywhere() {
    assert!(run_all(&SHARING, 2, BACKENDS) > 100);
}

#[test]
fn every_sharing_program_of_three_letters_runs_right_on_the_vm() {
    assert!(run_all(&SHARING, 3, VM) > 1_000);
}
