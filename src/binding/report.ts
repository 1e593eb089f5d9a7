import type { Finding } from "../strong-name/findings.js";

export type Outcome =
  | "bound"
  | "framework"
  | "not-found"
  | "version-mismatch"
  | "token-mismatch"
  | "culture-mismatch"
  | "bad-signature"
  | "bad-image";

export interface Bind {
  readonly requested: string;
  /** The files that ask for it. Empty for the root itself. */
  readonly by: readonly string[];
  /** The shortest way from the root to one of those. */
  readonly chain: readonly string[];
  /** The name after all redirects. */
  readonly effective: string;
  readonly outcome: Outcome;
  /** Null where no file was found. */
  readonly path: string | null;
  readonly steps: readonly string[];
  /** Null where nothing is wrong. */
  readonly cure: string | null;
}

export interface Redirect {
  readonly name: string;
  readonly token: string;
  readonly culture: string;
  readonly oldVersion: string;
  readonly newVersion: string;
}

export interface BindReport {
  readonly schemaVersion: 1;
  readonly ok: boolean;
  /** The app's config, which need not exist. */
  readonly config: string;
  readonly binds: readonly Bind[];
  /** What --fix would write, or has written. */
  readonly redirects: readonly Redirect[];
  readonly notes: readonly Finding[];
}

/** Starts a step that tells of a risk in a bind that works. */
export const WARNING = "Warning: ";

export function isFailure({ outcome }: Pick<Bind, "outcome">): boolean {
  return outcome !== "bound" && outcome !== "framework";
}

export function warningsOf({ steps }: Bind): string[] {
  return steps.filter((step) => step.startsWith(WARNING));
}

export function redirectText({ name, oldVersion, newVersion }: Redirect): string {
  return `${name} ${oldVersion} -> ${newVersion}`;
}
