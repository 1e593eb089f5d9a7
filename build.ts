// Builds dist/: the WASM core, the ESM library with its types, and the bundled command.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { compile } from "./assembly/transform/compile.js";
import manifest from "./package.json" with { type: "json" };
import { buildPage } from "./scripts/build-page.js";

const CORE = "dist/core/core.wasm";

async function buildCore(): Promise<void> {
  await compile("assembly/index.ts", CORE);
  // As text inside a module, the core loads the same way in Node, in a browser and through any bundler.
  const base64 = readFileSync(CORE).toString("base64");
  writeFileSync(
    "dist/core/core-wasm.js",
    `export default () => Uint8Array.from(atob("${base64}"), (c) => c.charCodeAt(0));\n`,
  );
  // The command knows where it is, and reading a file is quicker than decoding.
  writeFileSync(
    "dist/core/core-file.js",
    'export default () => require("node:fs").readFileSync(__dirname + "/core.wasm");\n',
  );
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
  // CommonJS, because Node starts that measurably sooner than any ES module.
  const command: BuildOptions = {
    ...bundle,
    format: "cjs",
    minify: true,
    outdir: "dist/cli",
    alias: { "#core-wasm": "./dist/core/core-file.js" },
    define: { "import.meta.url": "__filename" },
    supported: { "dynamic-import": false },
  };
  await build({ ...command, entryPoints: { worker: "src/node/sets/worker.ts" }, outExtension: { ".js": ".cjs" } });
  // bin/sn.cjs calls each of these as a function, and reads it as Latin-1.
  await build({
    ...command,
    entryPoints: { main: "src/cli/main.ts", classic: "src/cli/classic/main.ts", tools: "src/cli/tools/main.ts" },
    banner: { js: '(function (require, __filename, __dirname) {"use strict";' },
    footer: { js: "})" },
  });
  copyFileSync(CORE, "dist/cli/core.wasm");
}

/** Runs the commonest commands, and keeps the bytecode of all that they called. */
function cacheBytecode(): void {
  const samples = "test/fixtures/built";
  const keepOnExit = `const { script, cachePath } = require("./bin/sn.cjs");
    process.on("exit", () => require("node:fs").writeFileSync(cachePath, script.createCachedData()));`;
  for (const line of [
    `-vf ${samples}/signed.dll`,
    `al /out:dist/core/Library.resources.dll /c:de /template:${samples}/signed.dll /embed:${samples}/notes.txt /keyf:keys/test/test-1024.snk`,
    `verify ${samples}/signed.dll`,
    `bind ${samples}/binding/Empty.exe --config ${samples}/binding/policy-9/rules.config`,
    `sign ${samples}/program/App.exe ${samples}/program/Library.dll --add --key keys/test/test-1024.snk --out dist/core/signed`,
  ]) {
    execFileSync(process.execPath, ["--eval", keepOnExit, "--", "sn", ...line.split(" ")]);
  }
}

rmSync("dist", { recursive: true, force: true });
await buildCore();
await buildLibrary();
await buildPage();
await buildCommand();
cacheBytecode();
