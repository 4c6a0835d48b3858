// Runs the `main` of a module that has not been through wasm-bindgen's tool, whose version would
// have to match the lock file's. The module asks the host only for `performance.now()`, so each
// object on the way to it is a handle that means nothing.
import { readFileSync } from "node:fs";

const module = await WebAssembly.compile(readFileSync(process.argv[2]));
let readings = 0;
const imports = {};
for (const { module: from, name } of WebAssembly.Module.imports(module)) {
  (imports[from] ??= {})[name] = () => {
    if (/throw/.test(name)) throw new Error(`the module called ${name}`);
    if (!/_now_/.test(name)) return /is_undefined/.test(name) ? 0 : 2000;
    readings += 1;
    return performance.now();
  };
}
const status = (await WebAssembly.instantiate(module, imports)).exports.main(0, 0);
console.log(`Exit status ${status}, after ${readings} readings of the clock.`);
process.exit(status === 0 && readings > 0 ? 0 : 1);
