import { fromBase64 } from "../../base/encodings.js";
import type { Progress } from "../../sets/set-options.js";
import type { JobName, Reply, RequestOf, ResultOf } from "../worker/jobs.js";

/** The build puts the worker's bundle here, as gzip in base64. */
declare const PACKED_WORKER: string;

const NO_WORKER =
  "The browser would not start the worker that does the checks. If this page is on a server, its content security policy must allow blob: workers. Or save the page, and open it from disk.";

let workerUrl: Promise<string> | undefined;

async function unpackWorker(): Promise<string> {
  const source = new Blob([fromBase64(PACKED_WORKER)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return URL.createObjectURL(new Blob([await new Response(source).arrayBuffer()], { type: "text/javascript" }));
}

/** In a worker of its own, which ends with the job and takes any key in its memory along. */
export async function runJob<Name extends JobName>(
  name: Name,
  request: RequestOf<Name>,
  signal: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<ResultOf<Name>> {
  workerUrl ??= unpackWorker();
  const url = await workerUrl;
  signal.throwIfAborted();
  const worker = new Worker(url);
  const ended = new AbortController();
  return new Promise<ResultOf<Name>>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
    worker.onerror = () => reject(new Error(NO_WORKER));
    worker.onmessage = ({ data }: MessageEvent<Reply<ResultOf<Name>>>) => {
      if ("progress" in data) onProgress?.(data.progress);
      else if ("error" in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.postMessage({ name, request });
  }).finally(() => {
    ended.abort();
    worker.terminate();
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
