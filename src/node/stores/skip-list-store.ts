import type { SkipEntry, SkipTarget } from "../../strong-name/skip-list.js";

export interface SkipListStore {
  entries(): Promise<readonly SkipEntry[]>;
  /** Replaces an entry for the same name and token. */
  add(entry: SkipEntry): Promise<void>;
  /** Whether there was such an entry. */
  remove(target: SkipTarget): Promise<boolean>;
  clear(): Promise<void>;
}
