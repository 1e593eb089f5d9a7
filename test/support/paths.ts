import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SN = join(ROOT, "bin/sn.cjs");

export const fixturePath = (name: string): string => join(ROOT, "test/fixtures/built", name);
export const keyPath = (name: string): string => join(ROOT, "keys/test", name);

export function filesUnder(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesUnder(path, pattern);
    return entry.isFile() && pattern.test(entry.name) ? [path] : [];
  });
}
