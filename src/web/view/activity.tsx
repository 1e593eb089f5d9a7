import type { VNode } from "preact";
import type { Job } from "../state/use-job.js";
import { Notice } from "./notice.js";

/** Of several that run, the first is shown. */
const DOING = {
  intake: "Opening the files",
  signing: "Signing",
  verification: "Checking signatures",
  opening: "Opening the key",
  inspection: "Reading certificates",
  references: "Following references",
} as const;
type Name = keyof typeof DOING;

export function Activity({ jobs, onRestart }: { jobs: Record<Name, Job>; onRestart(): void }): VNode {
  const names = Object.keys(DOING) as Name[];
  const running = names.filter((name) => jobs[name].status === "running");
  const [first] = running;
  const progress = first && jobs[first].progress;
  // The key's card tells of its own faults.
  const errors = new Set(names.flatMap((name) => (name === "opening" ? [] : (jobs[name].error ?? []))));
  const isStopped = [jobs.verification, jobs.inspection, jobs.references].some(({ status }) => status === "stopped");
  const stop = (): void => {
    for (const name of running) jobs[name].stop();
  };
  return (
    <>
      {first && (
        <div class={first === "verification" ? "card activity" : "card activity floating"}>
          <p>
            <strong role="status">{DOING[first]}…</strong>
            {progress && <span class="muted">{`${progress.done} of ${progress.total}`}</span>}
          </p>
          <progress
            key={Boolean(progress)}
            aria-label={DOING[first]}
            {...(progress && { max: progress.total, value: progress.done })}
          />
          <button type="button" class="button" onClick={stop}>
            Stop
          </button>
        </div>
      )}
      {[...errors].map((error) => (
        <div key={error} class="card" role="alert">
          <Notice tone="bad" text={error} />
        </div>
      ))}
      {jobs.signing.status === "stopped" && (
        <div class="card" role="alert">
          <Notice tone="warn" text="Stopped. Nothing was signed." />
        </div>
      )}
      {isStopped && !first && (
        <div class="card offer" role="alert">
          <Notice
            tone="warn"
            text={
              jobs.verification.result
                ? "Stopped before all certificates and references were read."
                : "Stopped, so there is no verdict."
            }
          />
          <button type="button" class="button" onClick={onRestart}>
            Start again
          </button>
        </div>
      )}
    </>
  );
}
