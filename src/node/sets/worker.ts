// The script of a worker thread.
import { parentPort, workerData } from "node:worker_threads";
import { workThrough } from "./pool.js";

workThrough(workerData, (batch) => parentPort?.postMessage(batch));
