import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Progress } from "../../sets/set-options.js";
import type { JobName, RequestOf, ResultOf } from "../worker/jobs.js";
import { messageOf, runJob } from "./run-job.js";

interface Course<Result> {
  readonly status: "idle" | "running" | "done" | "failed" | "stopped";
  readonly progress?: Progress;
  readonly result?: Result;
  readonly error?: string;
}

export interface Job<Result = unknown> extends Course<Result> {
  stop(): void;
}

/** Runs whenever `request` is another object. The answer to an earlier request is never given for a later one. */
export function useJob<Name extends JobName>(name: Name, request: RequestOf<Name> | undefined): Job<ResultOf<Name>> {
  const [latest, setLatest] = useState<{ request: unknown; course: Course<ResultOf<Name>> }>();
  const stop = useRef(() => {});
  useLayoutEffect(() => {
    setLatest(undefined);
    if (request === undefined) return undefined;
    const controller = new AbortController();
    const report = (course: Course<ResultOf<Name>>): void => {
      if (controller.signal.aborted) return;
      setLatest({ request, course });
      if (course.status !== "running") controller.abort();
    };
    stop.current = () => report({ status: "stopped" });
    runJob(name, request, controller.signal, (progress) => report({ status: "running", progress })).then(
      (result) => report({ status: "done", result }),
      (error: unknown) => report({ status: "failed", error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [name, request]);
  const fresh = { status: request === undefined ? "idle" : "running" } as const;
  return { ...(latest && latest.request === request ? latest.course : fresh), stop: () => stop.current() };
}
