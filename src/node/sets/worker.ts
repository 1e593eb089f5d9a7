// The script of a worker thread.
import { parentPort, workerData } from "node:worker_threads";
import { coreModule } from "../../crypto/core.js";
import { workThrough } from "../../sets/examine.js";
import { shareOf } from "./pool.js";

coreModule(workerData.core);
workThrough(shareOf(workerData.assignment), (batch) => parentPort?.postMessage(batch));
