// Runs our WebAssembly in Node. Usage: node .ci/wasm.js path/to/stackwright, with the examples built beside it.
const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const stackwright = process.argv[2];
const example = (name) => path.join(__dirname, "../examples", name);
const built = (name) => path.join(path.dirname(stackwright), "examples", name);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "stackwright-"));
const file = path.join(folder, "module.wasm");
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

function compile(...args) {
  execFileSync(stackwright, ["compile", ...args, "-o", file]);
  return new WebAssembly.Module(fs.readFileSync(file));
}

const exportsOf = (...args) => new WebAssembly.Instance(compile(...args)).exports;

// Runs `file` as a WASI command, in a process of its own.
function command(input = "") {
  const script = `
    const wasi = new (require("node:wasi").WASI)({ version: "preview1" });
    const code = new WebAssembly.Module(require("node:fs").readFileSync(process.argv[1]));
    process.exitCode = wasi.start(new WebAssembly.Instance(code, wasi.getImportObject()));`;
  const { status, stdout, stderr } = spawnSync("node", ["--no-warnings", "-e", script, file], { input, encoding: "utf8" });
  return { status, stdout, stderr };
}

const factorial = exportsOf(example("factorial.imp"));
factorial["var.N"].value = 20n;
factorial.main();
assert.equal(factorial["var.R"].value, 2432902008176640000n);
factorial["var.N"].value = 21n;
assert.throws(factorial.main, WebAssembly.RuntimeError, "21! is past 64 bits, so it traps");

const { gcd, distance } = exportsOf(example("functions.stack"));
assert.equal(gcd(1071n, 462n), 21n);
assert.equal(distance(3, 4), 5);

assert.deepEqual(exportsOf(example("lists.ml")).main(), [10n, 385n]);

const parity = `func even [i64] -> [bool] dup i64 0 equal if push true return end i64 -1 plus tail_call odd end
  func odd [i64] -> [bool] dup i64 0 equal if push false return end i64 -1 plus ref even tail_exec end`;
assert.equal(exportsOf("--lang", "stack", "-e", parity).even(10_000_001n), 0, "tail calls take no stack");

const indexing = compile("--lang", "stack", "-e", 'func third [i64] -> [i64] bytes "abc" swap at end');
const failing = new WebAssembly.Instance(indexing).exports;
assert.throws(() => failing.third(7n), WebAssembly.RuntimeError);
const failures = JSON.parse(Buffer.from(WebAssembly.Module.customSections(indexing, "stackwright.failures")[0]));
const message = failures[failing["failure.number"].value - 1].message;
assert.equal(
  message.replace(/\{([ab])\}/g, (_, operand) => failing[`failure.${operand}`].value),
  "the index 7 is out of range for the length 3",
);

compile(example("javascript/module.stack"));
execFileSync("node", [example("javascript/run.js"), file]);

const echo = `import read [] -> [bytes] import write [bytes] -> [] local part bytes
  while call read set part i64 0 get part length greater do get part call write end
  get part i64 -5 at`;
compile("--lang", "stack", "-e", echo, "--to", "wasi");
assert.deepEqual(command("Zoë ".repeat(9_000)), {
  status: 1,
  stdout: "Zoë ".repeat(9_000),
  stderr: "failed: line 3, column 19: the index -5 is out of range for the length 0\n",
});

for (const [name, source] of [["minic", "minic/words.minic"], ["brainfuck", "brainfuck/greet.bf"]]) {
  const input = "the cat and the hat\n";
  const stdout = execFileSync(built(name), [example(source)], { input, encoding: "utf8" });
  assert.notEqual(stdout, "");
  execFileSync(built(name), [example(source), file]);
  assert.deepEqual(command(input), { status: 0, stdout, stderr: "" }, name);
}

console.log("Node agrees");
