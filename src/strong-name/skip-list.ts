import type { PublicKey } from "../keys/public-key.js";

export const ANY = "*";

/** Lets unfinished assemblies pass on a developer's machine. Version and culture play no part. */
export interface SkipEntry {
  /** An assembly's simple name, or `*`. */
  readonly name: string;
  /** In upper case, or `*` if the name is too. */
  readonly token: string;
  /** Empty for everyone. */
  readonly users: readonly string[];
  /** If there is one, the assembly is verified with it instead of being skipped. */
  readonly testKey: PublicKey | undefined;
}

export interface SkipList {
  readonly entries: readonly SkipEntry[];
  /** The names by which the caller may be listed. */
  readonly callerNames: readonly string[];
}

export type SkipTarget = Pick<SkipEntry, "name" | "token">;

export function entryName({ name, token }: SkipTarget): string {
  return `${name},${token}`;
}

export function sameTarget(a: SkipTarget, b: SkipTarget): boolean {
  return sameText(a.name, b.name) && sameText(a.token, b.token);
}

/** Only the best match counts: if it leaves the caller out, a wider entry does not step in. */
export function findSkipEntry({ entries, callerNames }: SkipList, { name, token }: SkipTarget): SkipEntry | undefined {
  const targets = [
    { name, token },
    { name: ANY, token },
    { name: ANY, token: ANY },
  ];
  const [best] = targets.flatMap((target) => entries.filter((entry) => sameTarget(entry, target)));
  if (!best || best.users.length === 0) return best;
  return best.users.some((user) => callerNames.some((caller) => sameText(user, caller))) ? best : undefined;
}

function sameText(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
