// Where a key can come from: a path, `-`, `env:NAME` or `container:NAME`.
import { existsSync, statSync } from "node:fs";
import { type ByteSource, sourceOf } from "../base/byte-source.js";
import { encodeUtf8 } from "../base/encodings.js";
import { about, StrongNameError } from "../base/errors.js";
import type { KeyFile } from "../keys/key-file.js";
import type { KeyPair } from "../keys/key-pair.js";
import type { PublicKey } from "../keys/public-key.js";
import { keyOf, keyPairOf, openKeyFile, publicHalf, type ReadKeyOptions } from "../keys/read-key.js";
import { withFile } from "./file-source.js";
import { readSmallFile, readStandardInput } from "./small-file.js";
import { reading } from "./system-errors.js";

const STANDARD_INPUT = "-";
/** @internal */
export const CONTAINER = "container:";
const ENVIRONMENT = "env:";

/** `source` is a path, `-` for standard input, `env:NAME` or `container:NAME`. */
export function loadKeyPair(source: string, options: ReadKeyOptions = {}): Promise<KeyPair> {
  return loadKeyFile(source, options, keyPairOf);
}

/** Given a pair, its public half. */
export function loadPublicKey(source: string, options: ReadKeyOptions = {}): Promise<PublicKey> {
  return loadKeyFile(source, options, (file) => publicHalf(keyOf(file)));
}

/** @internal Errors from `pick` name the source too. */
export function loadKeyFile<T>(source: string, options: ReadKeyOptions, pick: (file: KeyFile) => T): Promise<T> {
  return withKeySource(source, async (bytes) => pick(await openKeyFile(bytes, options)));
}

/** @internal */
export async function withKeySource<T>(source: string, use: (bytes: ByteSource) => T | Promise<T>): Promise<T> {
  refuseKeyAsArgument(source);
  // An assembly may be of any size, so a regular file is streamed.
  if (!isNamedSource(source) && reading(source, () => statSync(source)).isFile()) return withFile(source, use);
  return about(keySourceName(source), async () => use(sourceOf(await readWhole(source))));
}

/** @internal Whether it is a key source that is not a path. */
export function isNamedSource(source: string): boolean {
  return source === STANDARD_INPUT || source.startsWith(ENVIRONMENT) || source.startsWith(CONTAINER);
}

/** @internal */
export function keySourceName(source: string): string {
  return source === STANDARD_INPUT ? "standard input" : source;
}

/** @internal Errors quote their arguments, so `"$KEY"` in place of `env:KEY` would put the key in a build's log. */
export function refuseKeyAsArgument(argument: string): void {
  const [encoded = ""] = /[a-z0-9+/=]{300,}/i.exec(argument.replace(/\\[nr]|[\s:,]/g, "")) ?? [];
  const isKey = /PRIVATE KEY-----|RSAKeyValue>/.test(argument) || (/\d/.test(encoded) && !existsSync(argument));
  if (!isKey) return;
  const fix = "Put it in a file, or in a variable and pass env:NAME.";
  throw new StrongNameError("invalid-argument", "An argument holds a key itself, which is not repeated here.", fix);
}

async function readWhole(source: string): Promise<Uint8Array> {
  if (source === STANDARD_INPUT) return readStandardInput();
  if (source.startsWith(ENVIRONMENT)) return readVariable(source.slice(ENVIRONMENT.length));
  if (!source.startsWith(CONTAINER)) return readSmallFile(source);
  return (await import("./stores/containers.js")).readContainer(source.slice(CONTAINER.length)).toBytes();
}

function readVariable(name: string): Uint8Array {
  const value = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  if (value === undefined) {
    throw new StrongNameError("not-a-key", "The variable is not set.", "Check its name, and that it is exported.");
  }
  if (value.trim() !== "") return encodeUtf8(value);
  const fix = "Check that the secret reaches this job: builds of a fork's pull request get none.";
  throw new StrongNameError("not-a-key", "The variable is empty.", fix);
}
