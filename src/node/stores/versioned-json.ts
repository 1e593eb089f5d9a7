// Every file that sn stores is a JSON object that says what it is and which version of that it is.
import { statSync } from "node:fs";
import { encodeUtf8 } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { decodeText } from "../../base/text.js";
import { readSmallFile } from "../small-file.js";
import { reading } from "../system-errors.js";

export type JsonObject = Readonly<Record<string, unknown>>;

export interface StoredFormat<T> {
  /** Such as "skip list". */
  readonly name: string;
  readonly version: number;
  /** Throws on content of the wrong shape. */
  decode(fields: JsonObject): T;
  encode(value: T): JsonObject;
}

/** Undefined if there is no such file. A damaged one is an error, so that it is never taken for empty and overwritten. */
export function readStored<T>(path: string, format: StoredFormat<T>): T | undefined {
  if (!reading(path, () => statSync(path, { throwIfNoEntry: false }))) return undefined;
  return decodeStored(readSmallFile(path), format, path);
}

export function decodeStored<T>(bytes: Uint8Array, format: StoredFormat<T>, path: string): T {
  let version: unknown;
  try {
    const fields = asObject(JSON.parse(decodeText(bytes) ?? ""));
    if (fields.format === formatTag(format)) version = fields.version;
    if (version === format.version) return format.decode(fields);
  } catch {
    // The parser's own message is dropped, because it may quote a key.
  }
  const [reason, fix] =
    typeof version === "number" && version > format.version
      ? [`This ${format.name} has version ${version}, from a newer release.`, "Upgrade strongname."]
      : [
          `It is damaged, or is not a ${format.name}.`,
          "It was left as it is. Check that it is the right file, or restore it; a store that is moved away starts afresh.",
        ];
  throw new StrongNameError("damaged-store", reason, fix, { path });
}

export function encodeStored<T>(value: T, format: StoredFormat<T>): Uint8Array {
  const fields = { format: formatTag(format), version: format.version, ...format.encode(value) };
  return encodeUtf8(`${JSON.stringify(fields, null, 2)}\n`);
}

export function asObject(value: unknown): JsonObject {
  if (typeof value === "object" && value !== null) return value as JsonObject;
  throw new TypeError("not an object");
}

export function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new TypeError("not a list");
}

export function asText(value: unknown, isValid: (text: string) => boolean = () => true): string {
  if (typeof value === "string" && isValid(value)) return value;
  throw new TypeError("not the expected text");
}

export function asOneOf<const T extends string>(value: unknown, choices: readonly T[]): T {
  return asText(value, (text) => choices.some((choice) => choice === text)) as T;
}

function formatTag({ name }: StoredFormat<unknown>): string {
  return `strongname ${name}`;
}
