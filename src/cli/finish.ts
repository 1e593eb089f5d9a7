import { StrongNameError } from "../base/errors.js";
import { explain } from "./output.js";

/** Ends the process with the command's exit code, and never with a stack trace. */
export function finish(command: Promise<number>): void {
  command.then(
    (exitCode) => {
      process.exitCode = exitCode;
    },
    (error: unknown) => {
      process.exitCode = 1;
      explain(error instanceof StrongNameError ? error.message : `sn: unexpected error: ${String(error)}`);
    },
  );
}
