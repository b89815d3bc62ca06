// Prints the answer of a WebAssembly module's `main`, and the seconds that it took in a new instance.
const code = new WebAssembly.Module(require("node:fs").readFileSync(process.argv[2]));
const { main } = new WebAssembly.Instance(code).exports;
const start = performance.now();
const answer = main();
console.log(`${answer} ${(performance.now() - start) / 1000}`);
