import { StrongNameError } from "../base/errors.js";
import { translated } from "../node/system-errors.js";
import { explain } from "./output.js";

/** Ends the process with the command's exit code, and never with a stack trace. */
export function finish(command: Promise<number>): void {
  // If a promise never settles, Node ends when it has nothing left to do, and that must not look like success.
  process.exitCode = 1;
  command.then(
    (exitCode) => {
      process.exitCode = exitCode;
    },
    (error: unknown) => {
      // Such as when the current folder has been deleted.
      const known = translated("read-failed", (error as NodeJS.ErrnoException | undefined)?.path ?? ".", error);
      explain(known instanceof StrongNameError ? known.message : `sn: unexpected error: ${String(error)}`);
    },
  );
}
