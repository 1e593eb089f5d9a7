// The skip list where the .NET Framework's loader reads it.
import { fromHex, isHex, toHex } from "../../base/encodings.js";
import { hasCode, StrongNameError } from "../../base/errors.js";
import { PublicKey } from "../../keys/public-key.js";
import { entryName, type SkipEntry, sameTarget } from "../../strong-name/skip-list.js";
import type { SkipListStore } from "../stores/skip-list-store.js";
import type { ExportedKey, RegistryChange } from "./reg-file.js";
import { changeRegistry, readRegistry } from "./registry.js";

const LIST = ["Microsoft", "StrongName", "Verification"];

export function registryChangesFor(entry: SkipEntry): RegistryChange[] {
  const { users, testKey } = entry;
  const values = {
    UserList: users.length > 0 ? users : null,
    TestPublicKey: testKey ? toHex(testKey.toBytes()) : null,
  };
  return [{ key: [...LIST, entryName(entry)], values }];
}

export function skipListRegistry(): SkipListStore {
  return {
    entries: async () => readEntries(),
    add: async (entry) => changeRegistry(registryChangesFor(entry)),
    async remove(target) {
      const existed = readEntries().some((entry) => sameTarget(entry, target));
      if (existed) changeRegistry([{ key: [...LIST, entryName(target)], values: null }]);
      return existed;
    },
    clear: async () => changeRegistry([{ key: LIST, values: null }]),
  };
}

/** sn.exe writes to one view only, so an entry in either counts. */
function readEntries(): SkipEntry[] {
  const entries = readRegistry(LIST).flatMap(entryOf);
  return entries.filter((entry, index) => entries.findIndex((other) => sameTarget(other, entry)) === index);
}

function entryOf({ path, values }: ExportedKey): SkipEntry[] {
  const [, name, token] = /\\Verification\\([^\\]+),([^\\,]+)$/i.exec(path) ?? [];
  if (!name || !token) return [];
  const users = [values.get("userlist") ?? []].flat().map(String).filter(Boolean);
  const testKey = values.get("testpublickey") || undefined;
  return [
    { name, token: token.toUpperCase(), users, testKey: testKey ? readTestKey(String(testKey), path) : undefined },
  ];
}

/** Taking a damaged key for none would turn the entry into one that skips the check. */
function readTestKey(hex: string, path: string): PublicKey {
  try {
    return PublicKey.fromBlob(isHex(hex) ? fromHex(hex) : new Uint8Array());
  } catch (error) {
    if (!hasCode(error, "bad-key")) throw error;
    throw new StrongNameError("damaged-store", "Its TestPublicKey is damaged.", "Replace the entry with sn -Vr.", {
      path,
    });
  }
}
