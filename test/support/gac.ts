// Assemblies under their own names, and caches in scratch folders.
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { signAssembly } from "../../src/index.js";
import { built, CURRENT, NEW, OLD } from "./binding.js";
import { edited, fixture, keyPair, TOKEN } from "./fixtures.js";
import { sandbox } from "./sandbox.js";

export const GAC = "lib/mono/gac";
export const REFERENCES = `${GAC}.references.json`;
export const entryOf = (version = "1.2.3.4", culture = "") => `Sample/${version}_${culture}_${TOKEN}`;
export const reference = (id = "app") => ({ scheme: "OPAQUE", id, description: "An app" });

/** `x86` and `multi` have the same identity as `Sample.dll`. The root is `lib`. */
export function gacSandbox(files = {}) {
  const box = sandbox({
    "Sample.dll": CURRENT,
    "old/Sample.dll": OLD,
    "new/Sample.dll": NEW,
    "de/Sample.dll": built("de/Sample.dll"),
    "x86/Sample.dll": fixture("signed-x86.dll"),
    "multi/Sample.dll": fixture("multi-file.dll"),
    "multi/member.netmodule": fixture("member.netmodule"),
    "multi/notes.txt": fixture("notes.txt"),
    ...files,
  });
  return Object.assign(box, { root: box.path("lib") });
}

/** Every file, link and empty folder, by its path. */
export function snapshot(folder, prefix = "") {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  if (entries.length === 0) return prefix ? { [prefix]: "" } : {};
  const describe = (entry) => {
    const [path, name] = [join(folder, entry.name), prefix + entry.name];
    if (entry.isDirectory()) return snapshot(path, `${name}/`);
    return { [name]: entry.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, "latin1") };
  };
  return Object.assign({}, ...entries.map(describe));
}

/** Validly signed, with another string in place of one in its metadata. */
export async function withString(bytes, from, to) {
  const changed = edited(bytes, (copy) => copy.write(`\0${to}\0`, copy.indexOf(`\0${from}\0`, copy.indexOf("BSJB"))));
  return signAssembly(changed, await keyPair());
}
