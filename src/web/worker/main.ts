// The worker's entry. Each worker does one job, so that to stop a job is to end its worker.
import { StrongNameError } from "../../base/errors.js";
import type { Progress } from "../../sets/set-options.js";
import { JOBS, type JobName, type Reply } from "./jobs.js";

const MILLISECONDS_BETWEEN_REPORTS = 80;

const reply = (message: Reply<unknown>): void => postMessage(message);

let lastReport = 0;
function onProgress(progress: Progress): void {
  if (Date.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = Date.now();
  reply({ progress });
}

self.onmessage = async ({ data }: MessageEvent<{ name: JobName; request: never }>) => {
  try {
    reply({ result: await JOBS[data.name](data.request, onProgress) });
  } catch (error) {
    const unexpected = `The work could not be finished (${error}). Try fewer files, a newer browser, or the sn command.`;
    reply({ error: error instanceof StrongNameError ? error.message : unexpected });
  }
};
