// All that the page can ask of a worker. Requests and results are plain data and Blobs.
import type { Progress } from "../../sets/set-options.js";
import { mapBytes } from "./byte-map.js";
import { inspect, verify } from "./check.js";
import { openKey, openRoots } from "./keys.js";
import { followReferences } from "./references.js";
import { sign } from "./sign.js";
import { sortDrop } from "./sort-drop.js";

const TABLE = { sortDrop, verify, inspect, followReferences, mapBytes, openKey, openRoots, sign };

export type JobName = keyof typeof TABLE;
export type RequestOf<Name extends JobName> = Parameters<(typeof TABLE)[Name]>[0];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof TABLE)[Name]>>;
export type Reply<Result> = { progress: Progress } | { result: Result } | { error: string };

export const JOBS: Record<JobName, (request: never, onProgress: (progress: Progress) => void) => Promise<unknown>> =
  TABLE;
