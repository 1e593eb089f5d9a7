// What a job does to one file of its set.
import { type ByteSource, sameContent } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import type { Finding, State } from "./findings.js";

export interface NewContent {
  /** A view of the original with the changes laid over it. */
  readonly file: ByteSource;
  /** Whether a copy of `file` is what it should be. */
  verifies(copy: ByteSource): boolean;
}

/** A refusal is thrown instead. */
export interface Outcome {
  readonly action: "changed" | "unchanged" | "skipped";
  readonly changes?: readonly Finding[];
  /** Why it was skipped, or warnings. */
  readonly notes?: readonly Finding[];
  /** It was skipped, and that is right even if the user named it. */
  readonly isFine?: boolean;
  /** Afterwards. */
  readonly state?: State;
  readonly token?: string | null;
  /** Undefined in a dry run. */
  readonly content?: NewContent;
  /** Member files that change with it, by name. */
  readonly members?: ReadonlyMap<string, Uint8Array>;
}

export const AUTHENTICODE_REMOVED: Finding = {
  code: "authenticode-removed",
  message: "Its Authenticode signature is removed.",
};

export function exactCopyOf(file: ByteSource): NewContent {
  return { file, verifies: (copy) => sameContent(copy, file) };
}

export function wouldBreak(signature: string): StrongNameError {
  const fix = "Add --strip-signatures to remove it, and apply it again afterwards.";
  return new StrongNameError("would-break-signature", `Changing it would break ${signature}.`, fix);
}
