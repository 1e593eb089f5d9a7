import { existsSync } from "node:fs";
import { isToken, rsaOf } from "../../keys/public-key.js";
import { withFile } from "../../node/file-source.js";
import { loadPublicKey } from "../../node/key-sources.js";
import type { SkipListStore } from "../../node/stores/skip-list-store.js";
import { identityKey, readNamedAssembly } from "../../strong-name/assembly.js";
import { ANY, entryName, type SkipEntry, type SkipTarget } from "../../strong-name/skip-list.js";
import { explain, print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { skipListLines } from "./layouts.js";
import { type ClassicOption, Failure } from "./option.js";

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

async function parseEntry([target, ...rest]: readonly [string, ...string[]]): Promise<SkipEntry> {
  const [users = ANY, keySource] = rest.length === 1 && existsSync(rest[0] ?? "") ? [ANY, ...rest] : rest;
  const testKey = keySource === undefined ? undefined : await loadPublicKey(keySource);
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
    async run({ args, succeed }) {
      const entry = await parseEntry(args);
      await (await store()).add(entry);
      succeed(`Verification entry added for assembly '${entryName(entry)}'`);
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
