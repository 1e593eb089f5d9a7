import { runClassic } from "./classic/run.js";
import { explain } from "./output.js";

runClassic(process.argv.slice(2)).then(
  (exitCode) => {
    process.exitCode = exitCode;
  },
  (error: unknown) => {
    process.exitCode = 1;
    explain(`sn: unexpected error: ${String(error)}`);
  },
);
