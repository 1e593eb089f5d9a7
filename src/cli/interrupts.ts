import { discardStagedFiles } from "../node/atomic-write.js";

/** From now on, Ctrl-C and its kin leave no temporary file. The process still ends by the signal. */
export function cleanUpOnInterrupt(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      discardStagedFiles();
      process.kill(process.pid, signal);
    });
  }
}
