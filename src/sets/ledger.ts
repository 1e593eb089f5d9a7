// What became of each file in a job.
import type { Finding, State } from "../strong-name/findings.js";
import type { Outcome } from "../strong-name/outcome.js";
import { byPath } from "./location.js";
import { type SetFile, siblingLocation } from "./walk.js";

export const ACTIONS = ["changed", "would-change", "unchanged", "skipped", "refused"] as const;

/** `would-change` is for a dry run, and for a job that another file has stopped. */
export type Action = (typeof ACTIONS)[number];

export interface FileChange {
  readonly path: string;
  readonly action: Action;
  /** That of its strong name after the change. Null where the job has not touched that. */
  readonly state: State | null;
  /** After the change. Null where there is none. */
  readonly token: string | null;
  readonly changes: readonly Finding[];
  /** Why it was refused. */
  readonly problems: readonly Finding[];
  /** Why it was skipped, and warnings. */
  readonly notes: readonly Finding[];
}

const BLANK = { state: null, token: null, changes: [], problems: [], notes: [] } as const;
const WITH_ITS_ASSEMBLY: Finding = { code: "member", message: "It is mended with its assembly." };

/** @internal */
export class Ledger {
  readonly #files = new Map<string, FileChange>();
  /** The assemblies that were skipped though they might have been meant. */
  readonly #passedOver = new Set<string>();
  hasRefusal = false;

  get isIdle(): boolean {
    return [...this.#files.values()].every(({ action }) => action === "skipped");
  }

  record(file: SetFile, outcome: Outcome): void {
    const { path } = file;
    const { action, changes = [], notes = [], isFine, members } = outcome;
    const after = { state: outcome.state ?? null, token: outcome.token ?? null };
    // A module may have its turn after its assembly has mended it.
    if (action === "skipped" && this.#files.has(path)) return;
    if (action === "skipped" && file.isNamed && !isFine) this.refuse(path, notes);
    else this.#files.set(path, { path, action, ...after, changes, problems: [], notes });
    if (action === "skipped" && !isFine && notes[0]?.code !== "native") this.#passedOver.add(path);
    for (const name of members?.keys() ?? []) {
      const member = siblingLocation(file, name);
      this.#files.set(member, { path: member, action, ...BLANK, state: "module", changes: [WITH_ITS_ASSEMBLY] });
    }
  }

  refuse(path: string, problems: readonly Finding[]): void {
    this.hasRefusal = true;
    this.#files.set(path, { path, action: "refused", ...BLANK, problems });
  }

  hasChangeIn(archive: string): boolean {
    return [...this.#files.values()].some(({ path, action }) => action === "changed" && path.startsWith(`${archive}!`));
  }

  /** An archive that was named must have had some of its assemblies taken, as a file that was named must be. */
  requireUseOf(archive: string): void {
    if (this.#files.has(archive)) return;
    const entries = [...this.#files.values()].filter(({ path }) => path.startsWith(`${archive}!`));
    if (entries.some(({ action }) => action !== "skipped")) return;
    for (const { path, notes } of entries) if (this.#passedOver.has(path)) this.refuse(path, notes);
  }

  /** In path order. */
  entries(isWritten: boolean): FileChange[] {
    return [...this.#files.values()]
      .map((file): FileChange => (file.action === "changed" && !isWritten ? { ...file, action: "would-change" } : file))
      .sort(byPath);
  }
}
