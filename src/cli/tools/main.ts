// The entry for the tools that stand in for Microsoft's.
import { finish } from "../finish.js";

async function run([tool, ...argv]: readonly string[]): Promise<number> {
  if (tool === "al") return (await import("./al.js")).runAl(argv);
  if (tool === "tlbimp") return (await import("./tlbimp.js")).runTlbimp(argv);
  return (await import("./gacutil.js")).runGacutil(argv);
}

finish(run(process.argv.slice(2)));
