// Shares a job's work among threads. The calling thread reads, hashes and stages each file, as it does by itself. What is
// a pure function of its bytes goes elsewhere: RSA to workers, and Deflate and flushing to Node's own pool.
import type { Worker } from "node:worker_threads";
import type { KeyPair } from "../../keys/key-pair.js";
import type { Signer } from "../../keys/signer.js";
import { laneCount, startWorkers, threadLimit } from "./threads.js";

/** About as many as the calling thread makes while a worker starts. */
const SIGNATURES_BEFORE_A_WORKER = 24;
const REQUESTS_PER_WORKER = 4;

export interface SigningRequest {
  readonly key: number;
  /** A pair's .snk bytes, the first time that this worker needs it. */
  readonly blob: Uint8Array | undefined;
  readonly digestInfo: Uint8Array;
}

interface Helper {
  readonly worker: Worker;
  readonly knownKeys: Set<number>;
  /** In the order of the requests. Each takes the signature, or nothing if the worker could not make it. */
  readonly waiting: ((signature: Uint8Array | undefined) => void)[];
  /** How many it has yet to make. The worker counts down, since its replies are not seen while this thread is busy. */
  readonly backlog: Int32Array;
  isReady: boolean;
}

export class SigningThreads {
  /** How many files may be under way. */
  readonly lanes: number;
  readonly #helpers: Helper[] = [];
  #workersLeft: number;
  #signedHere = 0;
  #keyCount = 0;
  #starting: Promise<void> = Promise.resolve();

  constructor(jobs: number | undefined, isRemote: boolean) {
    this.lanes = laneCount(jobs, isRemote);
    this.#workersLeft = Math.min(threadLimit(jobs), this.lanes) - 1;
  }

  signerFor(pair: KeyPair): Signer {
    const key = this.#keyCount++;
    return {
      publicKey: pair.publicKey,
      sign: async (digestInfo) => (await this.#ask(pair, key, digestInfo)) ?? pair.sign(digestInfo),
    };
  }

  /** A worker wipes its core after each signature, so it can be ended at any time between two. */
  async close(): Promise<void> {
    await this.#starting;
    for (const { worker } of this.#helpers.splice(0)) void worker.terminate();
  }

  /** Undefined if the caller must sign. That also gives it the true error, should a worker fail. */
  #ask(pair: KeyPair, key: number, digestInfo: Uint8Array): Promise<Uint8Array | undefined> | undefined {
    const [helper] = this.#helpers.filter(({ isReady }) => isReady).sort((a, b) => backlogOf(a) - backlogOf(b));
    if (!helper || backlogOf(helper) >= REQUESTS_PER_WORKER) {
      if (++this.#signedHere % SIGNATURES_BEFORE_A_WORKER === 0 && this.#workersLeft-- > 0)
        this.#starting = this.#starting.then(() => this.#start());
      return undefined;
    }
    const blob = helper.knownKeys.has(key) ? undefined : pair.toBytes();
    helper.knownKeys.add(key);
    Atomics.add(helper.backlog, 0, 1);
    helper.worker.postMessage({ key, blob, digestInfo: digestInfo.slice() } satisfies SigningRequest);
    blob?.fill(0);
    return new Promise((resolve) => helper.waiting.push(resolve));
  }

  async #start(): Promise<void> {
    const backlog = new Int32Array(new SharedArrayBuffer(4));
    const [worker] = await startWorkers(1, { backlog }).catch(() => []);
    if (!worker) return;
    const helper: Helper = { worker, knownKeys: new Set(), waiting: [], backlog, isReady: false };
    this.#helpers.push(helper);
    // Its first message says that it is ready.
    worker.on("message", (signature: Uint8Array | undefined) => {
      if (helper.isReady) helper.waiting.shift()?.(signature);
      helper.isReady = true;
    });
    worker
      .on("error", () => {})
      .on("exit", () => {
        helper.isReady = false;
        for (const resolve of helper.waiting.splice(0)) resolve(undefined);
      });
  }
}

function backlogOf({ backlog }: Helper): number {
  return Atomics.load(backlog, 0);
}
