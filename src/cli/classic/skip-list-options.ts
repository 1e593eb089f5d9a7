import { existsSync } from "node:fs";
import { isToken, rsaOf } from "../../keys/public-key.js";
import { withFile } from "../../node/file-source.js";
import { isNamedSource } from "../../node/key-sources.js";
import type { SkipListStore } from "../../node/stores/skip-list-store.js";
import { identityKey, readNamedAssembly } from "../../strong-name/assembly.js";
import { ANY, entryName, type SkipEntry, type SkipTarget } from "../../strong-name/skip-list.js";
import { type KeyLoader, writeOutput } from "../keys.js";
import { explain, print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { skipListLines } from "./layouts.js";
import { type Call, type ClassicOption, Failure } from "./option.js";

const FAILED_TO_UNREGISTER = failedTo("unregister the verification entry");

async function store(): Promise<SkipListStore> {
  return (await import("../../node/stores/skip-list.js")).skipListStore();
}

/** An assembly file, `name,token`, `*,token`, `*,*` or `*`. */
async function parseTarget(text: string): Promise<SkipTarget> {
  if (text === ANY || text === `${ANY},${ANY}`) return { name: ANY, token: ANY };
  const comma = text.lastIndexOf(",");
  if (comma < 0 || existsSync(text) || /[\\/]|\.(dll|exe)$/i.test(text)) {
    return withFile(text, (source) => {
      const assembly = readNamedAssembly(source);
      return { name: assembly.definition.name, token: identityKey(assembly).token.toUpperCase() };
    });
  }
  const name = text.slice(0, comma).trim();
  const token = text.slice(comma + 1).trim();
  if (name && isToken(token)) return { name, token: token.toUpperCase() };
  throw new Failure(
    "Invalid *,<strong name> assembly name format",
    `${text}: Give an assembly file, or a name or * with a comma and a token of 16 hex digits. sn -T shows the token.`,
  );
}

async function parseEntry(
  [target, ...rest]: Call["args"] | readonly [string, ...string[]],
  keys: KeyLoader,
): Promise<SkipEntry> {
  const [only = ""] = rest.length === 1 ? rest : [];
  const [users = ANY, keySource] = existsSync(only) || isNamedSource(only) ? [ANY, only] : rest;
  if (keySource === undefined && /\.(snk|pub|pem|pfx|key)$/i.test(only)) {
    explain(`${only}: There is no such file, so this was taken for a user's name and not for a test key.`);
  }
  const testKey = keySource === undefined ? undefined : await keys.publicKey(keySource);
  if (testKey) rsaOf(testKey);
  const names = users
    .split(",")
    .map((user) => user.trim())
    .filter(Boolean);
  return { ...(await parseTarget(target)), users: names.includes(ANY) ? [] : names, testKey };
}

export const SKIP_LIST_OPTIONS: readonly ClassicOption[] = [
  {
    name: "Vr",
    usage: "<assembly> [<users>] [<test key>]",
    summary: "Let an unfinished assembly, or *,<token>, pass -v",
    arity: [1, 3],
    failure: failedTo("register the verification entry"),
    async run({ args, keys, succeed }) {
      const entry = await parseEntry(args, keys);
      await (await store()).add(entry);
      succeed(`Verification entry added for assembly '${entryName(entry)}'`);
    },
  },
  {
    name: "Vk",
    usage: "<out.reg> <assembly> [<users>] [<test key>]",
    summary: "Write such an entry as a .reg file for Windows",
    arity: [2, 4],
    failure: failedTo("write the verification entry"),
    async run({ args: [out, target, ...rest], keys, succeed }) {
      const entry = await parseEntry([target, ...rest], keys);
      const { encodeRegFile } = await import("../../node/windows/reg-file.js");
      const { registryChangesFor } = await import("../../node/windows/skip-list-registry.js");
      await writeOutput(out, encodeRegFile(registryChangesFor(entry)), { inputs: [target, ...rest] });
      succeed(`Verification entry for assembly '${entryName(entry)}' written to ${out}`);
    },
  },
  {
    name: "Vu",
    usage: "<assembly>",
    summary: "Remove its entry from the skip list",
    arity: [1, 1],
    failure: FAILED_TO_UNREGISTER,
    async run({ args: [text], succeed }) {
      const target = await parseTarget(text);
      if (!(await (await store()).remove(target))) {
        explain(`${entryName(target)}: The skip list had no such entry. sn -Vl shows what it holds.`);
      }
      succeed(`Verification entry for assembly '${entryName(target)}' unregistered`);
    },
  },
  {
    name: "Vx",
    usage: "",
    summary: "Empty the skip list",
    arity: [0, 0],
    failure: FAILED_TO_UNREGISTER,
    async run({ succeed }) {
      await (await store()).clear();
      succeed("Verification entries for all assemblies unregistered");
    },
  },
  {
    name: "Vl",
    usage: "",
    summary: "Show the skip list",
    arity: [0, 0],
    failure: failedTo("list the verification entries"),
    run: async () => print(...skipListLines(await (await store()).entries())),
  },
];
