// The script of a worker thread. It examines its share of a set, or makes the signatures that it is asked for.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { coreModule } from "../../crypto/core.js";
import { KeyPair } from "../../keys/key-pair.js";
import type { Assignment } from "./pool.js";
import type { SigningRequest } from "./signing-threads.js";

async function examine(port: MessagePort, assignment: Assignment): Promise<void> {
  const [{ workThrough }, { shareOf }] = await Promise.all([import("../../sets/examine.js"), import("./pool.js")]);
  await workThrough(shareOf(assignment), (batch) => port.postMessage(batch));
}

function sign(port: MessagePort, backlog: Int32Array): void {
  const pairs = new Map<number, KeyPair>();
  port.on("message", ({ key, blob, digestInfo }: SigningRequest) => {
    if (blob) pairs.set(key, KeyPair.fromBlob(blob));
    port.postMessage(pairs.get(key)?.sign(digestInfo));
    Atomics.sub(backlog, 0, 1);
  });
  port.postMessage(undefined);
}

coreModule(workerData.core);
if (parentPort && workerData.assignment) void examine(parentPort, workerData.assignment);
else if (parentPort) sign(parentPort, workerData.backlog);
