// The entry for a command line that starts with a word.
import { finish } from "./finish.js";
import { isVerb } from "./verb-names.js";

async function run(argv: readonly string[]): Promise<number> {
  return isVerb(argv[0])
    ? (await import("./verbs/program.js")).runVerb(argv)
    : (await import("./classic/run.js")).runClassic(argv);
}

finish(run(process.argv.slice(2)));
