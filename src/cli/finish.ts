import { StrongNameError } from "../base/errors.js";
import { translated } from "../node/system-errors.js";
import { explain } from "./output.js";

/** Ends the process with the command's exit code, and never with a stack trace. */
export function finish(command: Promise<number>): void {
  command.then(
    (exitCode) => {
      process.exitCode = exitCode;
    },
    (error: unknown) => {
      process.exitCode = 1;
      // Such as when the current folder has been deleted.
      const known = translated("read-failed", (error as NodeJS.ErrnoException | undefined)?.path ?? ".", error);
      explain(known instanceof StrongNameError ? known.message : `sn: unexpected error: ${String(error)}`);
    },
  );
}
