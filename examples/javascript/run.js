// Passes text and an array to a module, and reads what comes back.
//
//   stackwright compile examples/javascript/module.stack -o module.wasm
//   node examples/javascript/run.js module.wasm
const assert = require("node:assert/strict");
const fs = require("node:fs");

const wasm = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(process.argv[2]))).exports;

// The shape of each kind of sequence: `bytes`, `array(i64)` and `array(f64)`.
const SHAPES = [Uint8Array, BigInt64Array, Float64Array];

// A sequence has its length at the offset 8, and the address of its elements at 16.
// Any call may grow the memory, so a view is made afresh each time.
function view(Kind, address) {
  const header = new DataView(wasm.memory.buffer, address >>> 0);
  return new Kind(wasm.memory.buffer, header.getUint32(16, true), Number(header.getBigInt64(8, true)));
}

// Copies a typed array in. The function that is given the address releases it.
function give(items) {
  const address = wasm["heap.new"](SHAPES.indexOf(items.constructor), items.length);
  view(items.constructor, address).set(items);
  return address;
}

// Copies a result out. The caller owns it, and so releases it.
function take(Kind, address) {
  const items = view(Kind, address).slice();
  wasm["heap.release"](address);
  return items;
}

const greet = (name) => new TextDecoder().decode(take(Uint8Array, wasm.greet(give(new TextEncoder().encode(name)))));
const runningTotals = (numbers) => [...take(Float64Array, wasm.running_totals(give(Float64Array.from(numbers))))];

console.log(greet("Zoë"), runningTotals([1, 2, 3.5]));

for (const name of ["", "Zoë", "x".repeat(200_000)]) {
  assert.equal(greet(name), `Hello, ${name}!`);
}
for (const length of [0, 1, 100_000]) {
  const numbers = Array.from({ length }, (_, index) => index / 4);
  let total = 0;
  assert.deepEqual(runningTotals(numbers), numbers.map((number) => (total += number)));
}
assert.equal(wasm["heap.live"].value, 0, "everything was released");
