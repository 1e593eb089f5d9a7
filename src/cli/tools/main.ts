// The entry for the tools that stand in for Microsoft's.
import { finish } from "../finish.js";

async function run([, ...argv]: readonly string[]): Promise<number> {
  return (await import("./al.js")).runAl(argv);
}

finish(run(process.argv.slice(2)));
