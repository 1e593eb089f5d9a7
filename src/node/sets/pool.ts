// Shares the examining of a set among threads. They take inputs from one counter, and the calling thread works too.
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Lanes } from "../../base/lanes.js";
import { type Batch, type Examination, type Findings, type Share, workThrough } from "../../sets/examine.js";
import type { Input } from "../../sets/location.js";
import type { SetOptions } from "../../sets/set-options.js";
import { DISK } from "./disk.js";
import { laneCount, startWorkers } from "./threads.js";

/** About what one thread gets through while another starts. */
const BYTES_PER_THREAD = 48e6;
/** Opening and parsing a file takes as long as hashing this much. */
const BYTES_PER_FILE = 200e3;

export interface Assignment {
  readonly inputs: readonly Input[];
  readonly examination: Examination;
  /** The index of the next input that nobody has taken. */
  readonly next: Int32Array;
  /** For the entries of an archive. */
  readonly laneCount: number;
}

export function shareOf({ inputs, examination, next, laneCount }: Assignment, signal?: AbortSignal): Share {
  return {
    platform: DISK,
    examination,
    signal,
    lanes: new Lanes(laneCount),
    take: () => inputs[Atomics.add(next, 0, 1)],
  };
}

export async function examineInThreads(
  inputs: readonly Input[],
  examination: Examination,
  options: SetOptions,
): Promise<Batch> {
  const { signal, onProgress } = options;
  const assignment = {
    inputs,
    examination,
    next: new Int32Array(new SharedArrayBuffer(4)),
    laneCount: laneCount(options.jobs),
  };
  const results: Findings[] = [];
  const workers = await startWorkers(threadCount(inputs, options.jobs) - 1, { assignment });
  let onAbort = (): void => {};
  try {
    await new Promise<void>((resolve, reject) => {
      const deliver = (batch: Batch): void => {
        for (const result of batch) results.push(result);
        onProgress?.({ done: results.length, total: inputs.length });
        if (results.length === inputs.length) resolve();
      };
      onAbort = () => reject(signal?.reason);
      signal?.addEventListener("abort", onAbort);
      for (const worker of workers)
        worker.on("message", (batch) => Promise.resolve(batch).then(deliver).catch(reject)).on("error", reject);
      workThrough(shareOf(assignment, signal), deliver).catch(reject);
    });
  } finally {
    signal?.removeEventListener("abort", onAbort);
    Atomics.store(assignment.next, 0, inputs.length);
    for (const worker of workers) worker.removeAllListeners("message").terminate();
  }
  return results;
}

function threadCount(inputs: readonly Input[], jobs = availableParallelism()): number {
  const most = Math.min(jobs, inputs.length);
  let work = inputs.length * BYTES_PER_FILE;
  for (const { path } of inputs) {
    if (work >= most * BYTES_PER_THREAD) break;
    work += sizeOf(path);
  }
  return Math.max(1, Math.min(most, Math.floor(work / BYTES_PER_THREAD)));
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}
