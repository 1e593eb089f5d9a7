import type { Progress } from "../sets/set-options.js";
import { isTerminal, showStatus } from "./output.js";

const WIDTH = 24;
/** A job that is over sooner shows no bar at all. */
const MILLISECONDS_BETWEEN_DRAWS = 200;

/** Shows a bar on stderr while `work` runs, if that is a terminal. */
export async function withProgress<T>(work: (onProgress?: (progress: Progress) => void) => Promise<T>): Promise<T> {
  if (!isTerminal()) return work();
  const start = Date.now();
  let lastDraw = start;
  try {
    return await work(({ done, total }) => {
      if (Date.now() - lastDraw < MILLISECONDS_BETWEEN_DRAWS) return;
      lastDraw = Date.now();
      showStatus(`[${"#".repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH)}] ${done}/${total}`);
    });
  } finally {
    if (lastDraw !== start) showStatus("");
  }
}
