import { execFileSync } from "node:child_process";
import { build } from "esbuild";

const TRANSFORM = "./.cache/unroll.mjs";

/** Compiles one entry with the options of asconfig.json. */
export async function compile(entry: string, outFile: string): Promise<void> {
  const contents = 'import { unrollLoops } from "./unroll.js"; export default { afterParse: unrollLoops };';
  const stdin = { contents, resolveDir: "assembly/transform" };
  await build({ stdin, outfile: TRANSFORM, bundle: true, format: "esm", packages: "external" });
  // In a process of its own, because tsx would take far longer to load the compiler than that takes to run.
  const flags = ["--config", "asconfig.json", "--transform", TRANSFORM, "--outFile", outFile];
  execFileSync(process.execPath, ["node_modules/assemblyscript/bin/asc.js", entry, ...flags], { stdio: "inherit" });
}
