// Type libraries that other tools have made. The benchmarks use them too, hence the types.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "./tools.js";

/** The folder of Wine's own Windows DLLs, many of which hold a type library. */
export function wineFolder(): string {
  const [stdole = ""] = run("dpkg", ["--listfiles", "libwine"]).match(/^.*\/stdole2\.tlb$/m) ?? [];
  return dirname(stdole);
}

export function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
}

/** Compiles IDL. The libraries that it imports are sought beside the output, and among Wine's. */
export function widl(source: string, output: string, ...flags: string[]): void {
  const folders = ["-I", dirname(source), "-L", dirname(output), "-L", wineFolder()];
  run("widl", ["-t", "--nostdinc", "-m64", ...flags, ...folders, "-o", output, source]);
}
