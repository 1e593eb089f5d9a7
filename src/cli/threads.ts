/**
 * Once threads share a set, V8's optimising compiler takes a core from them and repeats its work in each. The time
 * goes on reading and on the WASM core, which this does not touch, so it never earns that back.
 */
export function spareThreadsTheOptimiser(): void {
  process.once("worker", (worker) => {
    // A thread that is still starting would lose Node's own cached code if a flag changed.
    worker.once("online", async () => (await import("node:v8")).setFlagsFromString("--no-opt"));
  });
}
