// How much is done at once, and starting the workers.
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { coreModule } from "../../crypto/core.js";

/** Enough files under way that no thread waits for another. */
const LANES_PER_THREAD = 4;
/** The calling thread can keep no more than so many busy. */
const MAX_LANES = 32;

export function threadLimit(jobs = Number.POSITIVE_INFINITY): number {
  return Math.min(jobs, availableParallelism());
}

/** `isRemote` says that a signer or a server is asked, which gets one request at a time unless `jobs` allows more. */
export function laneCount(jobs: number | undefined, isRemote = false): number {
  return isRemote || jobs === 1 ? (jobs ?? 1) : Math.min(LANES_PER_THREAD * threadLimit(jobs), MAX_LANES);
}

/** All run one script, and share the compiled core. `task` is what `worker.ts` finds in its workerData. */
export async function startWorkers(count: number, task: object): Promise<Worker[]> {
  if (count === 0) return [];
  const { Worker } = await import("node:worker_threads");
  const script = createRequire(import.meta.url).resolve("#worker");
  // A worker prints nothing, and joining its streams to ours would cost milliseconds.
  const options = { workerData: { ...task, core: coreModule() }, execArgv: [], stdout: true, stderr: true };
  return Array.from({ length: count }, () => new Worker(script, options));
}
