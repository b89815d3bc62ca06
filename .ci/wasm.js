// Runs our WebAssembly in Node. Usage: node .ci/wasm.js path/to/stackwright
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

function exportsOf(example) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "stackwright-"));
  try {
    const [source, file] = [path.join(__dirname, "../examples", example), path.join(folder, "module.wasm")];
    execFileSync(process.argv[2], ["compile", source, "--to", "wasm", "-o", file]);
    return new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(file))).exports;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const factorial = exportsOf("factorial.imp");
factorial["var.N"].value = 20n;
factorial.main();
assert.equal(factorial["var.R"].value, 2432902008176640000n);
factorial["var.N"].value = 21n;
assert.throws(factorial.main, WebAssembly.RuntimeError, "21! is past 64 bits, so it traps");

const { gcd, distance } = exportsOf("functions.stack");
assert.equal(gcd(1071n, 462n), 21n);
assert.equal(distance(3, 4), 5);

console.log("Node agrees");
