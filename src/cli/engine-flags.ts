// Settings of V8 that suit the command. The library leaves them to its host.

const LONG_JOB_MILLISECONDS = 2000;

/**
 * Once threads share a set, V8's optimising compiler takes a core from them and repeats its work in each. The time
 * goes on reading and on the WASM core, which this does not touch, so it never earns that back.
 */
export function spareThreadsTheOptimiser(): void {
  process.once("worker", (worker) => {
    // A thread that is still starting would lose Node's own cached code if a flag changed.
    worker.once("online", turnOptimiserOff);
  });
}

/** Also for a run that is over before the optimiser has earned its cost. Node's own modules load more slowly afterwards. */
export async function turnOptimiserOff(): Promise<void> {
  (await import("node:v8")).setFlagsFromString("--no-opt");
}

/** V8 lets its heap grow to several times what is in use. For a long job, less memory is worth more collections. */
export function keepHeapSmallIfLong(): void {
  const tighten = async (): Promise<void> => (await import("node:v8")).setFlagsFromString("--heap-growing-percent=15");
  setTimeout(tighten, LONG_JOB_MILLISECONDS).unref();
}
