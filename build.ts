// Builds dist/: the WASM core, the ESM library with its types, and the bundled command.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import asc, { type Transform } from "assemblyscript/asc";
import { type BuildOptions, build } from "esbuild";
import { unrollLoops } from "./assembly/transform/unroll.js";
import manifest from "./package.json" with { type: "json" };

async function buildCore(): Promise<void> {
  const { error } = await asc.main(["--config", "asconfig.json"], {
    stderr: process.stderr,
    transforms: [{ afterParse: unrollLoops } as Transform],
  });
  if (error) throw error;
  // As text inside a module, the core loads the same way in Node, in a browser and through any bundler.
  const base64 = readFileSync("dist/core/core.wasm").toString("base64");
  writeFileSync("dist/core/core-wasm.js", `export default "${base64}";\n`);
}

const bundle: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  external: Object.keys(manifest.dependencies),
  logLevel: "warning",
};

async function buildLibrary(): Promise<void> {
  // Splitting gives both entry points the same classes, so that `instanceof` holds across them.
  const entryPoints = ["src/index.ts", "src/node/index.ts"];
  await build({ ...bundle, entryPoints, outdir: "dist/lib", format: "esm", splitting: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}

async function buildCommand(): Promise<void> {
  // One CommonJS file, because Node starts that measurably sooner than any ES module.
  await build({
    ...bundle,
    entryPoints: { main: "src/cli/main.ts", worker: "src/node/sets/worker.ts" },
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    define: { "import.meta.url": "__filename" },
    format: "cjs",
    supported: { "dynamic-import": false },
  });
}

rmSync("dist", { recursive: true, force: true });
await buildCore();
await buildLibrary();
await buildCommand();
