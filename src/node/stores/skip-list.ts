import { userInfo } from "node:os";
import type { SkipList } from "../../strong-name/skip-list.js";
import { skipListRegistry } from "../windows/skip-list-registry.js";
import { skipListFile } from "./skip-list-file.js";
import type { SkipListStore } from "./skip-list-store.js";

export function skipListStore(): SkipListStore {
  return process.platform === "win32" ? skipListRegistry() : skipListFile();
}

export async function loadSkipList(): Promise<SkipList> {
  return { entries: await skipListStore().entries(), callerNames: callerNames() };
}

function callerNames(): string[] {
  try {
    const { username } = userInfo();
    return process.env.USERDOMAIN ? [username, `${process.env.USERDOMAIN}\\${username}`] : [username];
  } catch {
    // A container often runs under a user ID that has no name.
    return [];
  }
}
