// The text of .reg files, which reg.exe imports and exports. Unlike its console output, it is the same in every language.
import { decodeUtf16, encodeUtf16, fromHex, toHex } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { decodeText, linesOf } from "../../base/text.js";

/** REG_SZ, REG_DWORD or REG_MULTI_SZ. */
type RegistryValue = string | number | readonly string[];

export interface RegistryChange {
  /** Below HKEY_LOCAL_MACHINE\Software. */
  readonly key: readonly string[];
  /** Null deletes a value, or in place of them all the key with all that is below it. */
  readonly values: Readonly<Record<string, RegistryValue | null>> | null;
}

export interface ExportedKey {
  readonly path: string;
  /** By their names in lower case. */
  readonly values: Map<string, RegistryValue>;
}

/** 64-bit processes read the first and 32-bit processes the second. */
export const VIEWS = ["HKEY_LOCAL_MACHINE\\Software", "HKEY_LOCAL_MACHINE\\Software\\Wow6432Node"] as const;

/** Makes the changes in both views. */
export function encodeRegFile(changes: readonly RegistryChange[]): Uint8Array {
  const sections = VIEWS.flatMap((view) => changes.map((change) => sectionLines(view, change)));
  const lines = ["Windows Registry Editor Version 5.00", "", ...sections.flatMap((section) => [...section, ""])];
  return encodeUtf16(`\ufeff${lines.join("\r\n")}\r\n`);
}

export function decodeRegFile(bytes: Uint8Array): ExportedKey[] {
  const keys: ExportedKey[] = [];
  for (const line of linesOf((decodeText(bytes) ?? "").replace(/,\\\r?\n */g, ","))) {
    const [, path] = /^\[(.*)\]$/.exec(line) ?? [];
    const [, name, data] = /^"((?:[^"\\]|\\.)*)"=(.*)$/.exec(line) ?? [];
    if (path !== undefined) keys.push({ path, values: new Map() });
    else if (name !== undefined && data !== undefined) keys.at(-1)?.values.set(name.toLowerCase(), decodeValue(data));
  }
  return keys;
}

function sectionLines(view: string, { key, values }: RegistryChange): string[] {
  const path = [view, ...key.map((name) => checked(name, /[\\\p{Cc}]/u))].join("\\");
  if (!values) return [`[-${path}]`];
  return [`[${path}]`, ...Object.entries(values).map(([name, value]) => `"${name}"=${encodeValue(value)}`)];
}

function encodeValue(value: RegistryValue | null): string {
  if (value === null) return "-";
  if (typeof value === "number") return `dword:${value.toString(16).padStart(8, "0")}`;
  if (typeof value === "string") return `"${checked(value, /\p{Cc}/u).replace(/["\\]/g, "\\$&")}"`;
  return `hex(7):${toHex(encodeUtf16(`${value.join("\0")}\0\0`)).replace(/..(?!$)/g, "$&,")}`;
}

function decodeValue(data: string): RegistryValue {
  if (data.startsWith('"')) return data.slice(1, -1).replace(/\\(.)/g, "$1");
  const [type, digits = ""] = data.replaceAll(",", "").split(":");
  if (type === "dword") return Number.parseInt(digits, 16);
  return type === "hex(7)" ? decodeUtf16(fromHex(digits)).split("\0").filter(Boolean) : digits;
}

/** The format has no escape for these, so they would name another key or start another line. */
function checked(text: string, forbidden: RegExp): string {
  if (!forbidden.test(text)) return text;
  const reason = `The registry cannot hold "${text}", which has a backslash or a control character.`;
  throw new StrongNameError("invalid-argument", reason, "Use another name, or *,<token>.");
}
