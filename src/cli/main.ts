import { StrongNameError } from "../base/errors.js";
import { runClassic } from "./classic/run.js";
import { explain } from "./output.js";
import { isVerb } from "./verb-names.js";

async function run(argv: readonly string[]): Promise<number> {
  return isVerb(argv[0]) ? (await import("./verbs/program.js")).runVerb(argv) : runClassic(argv);
}

run(process.argv.slice(2)).then(
  (exitCode) => {
    process.exitCode = exitCode;
  },
  (error: unknown) => {
    process.exitCode = 1;
    explain(error instanceof StrongNameError ? error.message : `sn: unexpected error: ${String(error)}`);
  },
);
