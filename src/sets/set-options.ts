import { requireList, StrongNameError } from "../base/errors.js";
import { isToken } from "../keys/public-key.js";
import type { Filters } from "./selection.js";

/** An archive counts as one. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** What every operation on a set takes. */
export interface SetOptions extends Filters {
  /** The most threads, by default one a core. Also the most requests at once to a signer or a server, by default one. */
  readonly jobs?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Aborting rejects with the signal's reason. No file is changed, and no temporary file stays. */
  readonly signal?: AbortSignal;
}

/** @internal */
export function checkedToken(text: string): string {
  if (isToken(text)) return text.toLowerCase();
  throw new StrongNameError(
    "invalid-argument",
    `"${text}" is not a token.`,
    "Give 16 hex digits, as sn key show prints them.",
  );
}

/** @internal */
export function checkedTokens(tokens: readonly string[]): string[] {
  return requireList("tokens", tokens).map(checkedToken);
}

/** @internal How many of the items have each value, in the order of `values`. */
export function tally<Value extends string>(
  values: readonly Value[],
  items: readonly Value[],
): Partial<Record<Value, number>> {
  const counts = values.map((value) => [value, items.filter((item) => item === value).length] as const);
  return Object.fromEntries(counts.filter(([, count]) => count > 0)) as Partial<Record<Value, number>>;
}
