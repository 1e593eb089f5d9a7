import { sameText } from "../base/text.js";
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
export function bestSkipEntry({ entries }: SkipList, { name, token }: SkipTarget): SkipEntry | undefined {
  const targets = [
    { name, token },
    { name: ANY, token },
    { name: ANY, token: ANY },
  ];
  return targets.flatMap((target) => entries.filter((entry) => sameTarget(entry, target)))[0];
}

export function includesCaller({ users }: SkipEntry, { callerNames }: SkipList): boolean {
  return users.length === 0 || users.some((user) => callerNames.some((caller) => sameText(user, caller)));
}
