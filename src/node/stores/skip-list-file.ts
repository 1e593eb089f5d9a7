import { fromHex, isHex, toHex } from "../../base/encodings.js";
import { isToken, PublicKey } from "../../keys/public-key.js";
import { ANY, type SkipEntry, sameTarget } from "../../strong-name/skip-list.js";
import { PRIVATE_MODE, writeFileAtomically } from "../atomic-write.js";
import { join } from "../real-paths.js";
import { storeHome } from "./home.js";
import { withLock } from "./lock.js";
import type { SkipListStore } from "./skip-list-store.js";
import { asList, asObject, asText, encodeStored, readStored, type StoredFormat } from "./versioned-json.js";

const FORMAT: StoredFormat<readonly SkipEntry[]> = {
  name: "skip list",
  version: 1,
  decode: ({ entries }) =>
    asList(entries)
      .map(asObject)
      .map(({ name, token, users, testKey }) => ({
        name: asText(name),
        token: asText(token, (text) => text === ANY || isToken(text)),
        users: asList(users).map((user) => asText(user)),
        testKey: testKey === null ? undefined : PublicKey.fromBlob(fromHex(asText(testKey, isHex))),
      })),
  encode: (entries) => ({
    entries: entries.map(({ name, token, users, testKey }) => ({
      name,
      token,
      users,
      testKey: testKey ? toHex(testKey.toBytes()) : null,
    })),
  }),
};

export function skipListFile(): SkipListStore {
  const path = join(storeHome(), "skip-list.json");
  const read = (): readonly SkipEntry[] => readStored(path, FORMAT) ?? [];
  /** Returns how many entries it dropped. */
  const update = (keep: (entry: SkipEntry) => boolean, added: readonly SkipEntry[] = []): Promise<number> =>
    withLock(path, async () => {
      const entries = read();
      const kept = entries.filter(keep);
      await writeFileAtomically(path, encodeStored([...kept, ...added], FORMAT), { mode: PRIVATE_MODE });
      return entries.length - kept.length;
    });

  return {
    entries: async () => read(),
    add: async (added) => void (await update((entry) => !sameTarget(entry, added), [added])),
    remove: async (target) => (await update((entry) => !sameTarget(entry, target))) > 0,
    clear: async () => void (await update(() => false)),
  };
}
