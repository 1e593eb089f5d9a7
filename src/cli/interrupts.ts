import { discardStagedFiles } from "../node/atomic-write.js";
import { NewFolders } from "../node/new-folders.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** From now on, Ctrl-C and its kin leave no temporary file. The process still ends by the signal. */
export function cleanUpOnInterrupt(): void {
  for (const signal of SIGNALS) if (process.listenerCount(signal) === 0) process.once(signal, endBy);
}

function endBy(signal: NodeJS.Signals): void {
  discardStagedFiles();
  NewFolders.removeAll();
  process.kill(process.pid, signal);
}
