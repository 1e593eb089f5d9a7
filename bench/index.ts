// `npm run bench [-- name…]`. docs/performance.md holds the method and the current figures.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { binding } from "./binding.js";
import { buildPackage } from "./build-package.js";
import { hashes, rsa } from "./core.js";
import { largeFiles, memory, smallFiles } from "./files.js";
import { satellite } from "./linker.js";
import { addNames, verifySet } from "./sets.js";
import { signPackage, signSet } from "./signing.js";
import { timing } from "./timing.js";
import { typeLibraries } from "./type-libraries.js";

const BENCHMARKS: Record<string, (folder: string) => Promise<void>> = {
  hashes,
  rsa,
  small: smallFiles,
  large: largeFiles,
  memory,
  set: verifySet,
  sign: signSet,
  package: signPackage,
  add: addNames,
  al: satellite,
  bind: binding,
  tlbimp: typeLibraries,
  msbuild: buildPackage,
  timing,
};

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Use any of ${Object.keys(BENCHMARKS).join(", ")}.`);
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}\n`);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const folder = mkdtempSync(join(tmpdir(), "sn-bench-"));
  await benchmark(folder).finally(() => rmSync(folder, { recursive: true }));
}
