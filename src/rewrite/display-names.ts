// Assembly names within text: "Type, Assembly, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null".
// A name with no token at all binds to any key, so it needs no change.
import { type ByteSource, readBytes } from "../base/byte-source.js";
import { includesBytes } from "../base/bytes.js";
import { decodeUtf8, decodeUtf16, encodeUtf8, encodeUtf16, fromHex, isHex, toHex } from "../base/encodings.js";
import { type PublicKey, tokenOf } from "../keys/public-key.js";
import type { Renames } from "./renames.js";

const TOKEN = /^(\s*PublicKeyToken\s*=\s*)(null|[0-9a-f]{16})(?![0-9a-z])/i;
const PROPERTY = /^\s*(Version|Culture|ProcessorArchitecture|Retargetable|ContentType)\s*=/i;
const UNESCAPED_COMMA = /(?<!\\),/;
/** Enough for a name of the greatest length that the runtime takes, with its version and culture. */
const REACH = 1200;
const KEY_TOKEN = /PublicKeyToken\s*=\s*(null|[0-9a-f]{16})/gi;
const WINDOW = 2 ** 20;
/** The ways in which compilers and people spell the end of PublicKeyToken. */
const MARKS = ["KeyToken", "keytoken", "keyToken"];
const NARROW_MARKS = MARKS.map(encodeUtf8);
const WIDE_MARKS = MARKS.map(encodeUtf16);

export function mendNames(text: string, renames: Renames): string {
  let name = "";
  const parts = text.split(UNESCAPED_COMMA).map((part) => {
    const [, label, token] = TOKEN.exec(part) ?? [];
    if (label === undefined || token === undefined) {
      if (!PROPERTY.test(part)) name = simpleName(part);
      return part;
    }
    const key = renames.keyFor(name, parseToken(token));
    return key ? label + key.token + part.slice(label.length + token.length) : part;
  });
  return parts.join(",");
}

/**
 * The old names in bytes of any format, in UTF-8 or UTF-16. It spares parsing what needs no change, and finds
 * what cannot be changed. The start of a name is not marked here, so it may find too many, but never too few.
 */
export function renamedNamesIn(content: ByteSource, renames: Renames): string[] {
  const found = new Set<string>();
  for (let offset = 0; offset < content.size; offset += WINDOW) {
    const bytes = readBytes(content, { offset, size: Math.min(WINDOW + 4 * REACH, content.size - offset) });
    for (const text of readings(bytes)) {
      for (const { index, 0: mention, 1: token = "" } of text.matchAll(KEY_TOKEN)) {
        const before = text
          .slice(Math.max(0, index - REACH), index)
          .split(",")
          .slice(0, -1);
        const name = renames.nameEnding(before.findLast((part) => !PROPERTY.test(part)) ?? "", parseToken(token));
        if (name) found.add(`${name}, ${mention}`);
      }
    }
  }
  return [...found];
}

export function namesRenamed(content: ByteSource, renames: Renames): boolean {
  return content.size >= "PublicKeyToken=null".length && renamedNamesIn(content, renames).length > 0;
}

/** Decoding is slow, so only those readings are made in which the word may occur. */
function readings(bytes: Uint8Array): string[] {
  const has = (marks: readonly Uint8Array[]): boolean => marks.some((mark) => includesBytes(bytes, mark));
  const wide = has(WIDE_MARKS) ? [decodeUtf16(bytes), decodeUtf16(bytes.subarray(1))] : [];
  return has(NARROW_MARKS) ? [decodeUtf8(bytes), ...wide] : wide;
}

function parseToken(text: string): string | null {
  return /^null$/i.test(text) ? null : text.toLowerCase();
}

/** The argument of InternalsVisibleTo. A strong-named assembly may only have friends with keys, so one with none gets `fallback`. */
export function mendFriend(text: string, renames: Renames, fallback: PublicKey | undefined): string {
  const [first = "", ...properties] = text.split(UNESCAPED_COMMA);
  const [, hex] = /\bPublicKey\s*=\s*([0-9a-f\s]+)/i.exec(properties.join(",")) ?? [];
  const digits = hex?.replace(/\s/g, "");
  const token = digits && isHex(digits) ? tokenOf(fromHex(digits)) : null;
  const key = renames.keyFor(simpleName(first), token) ?? (token === null ? fallback : undefined);
  return key ? `${first.trim()}, PublicKey=${toHex(key.toBytes())}` : text;
}

/** XAML puts the name after "assembly=". */
function simpleName(part: string): string {
  return part
    .slice(part.lastIndexOf("=") + 1)
    .trim()
    .replace(/^(["'])(.*)\1$/, "$2")
    .replace(/\\(.)/g, "$1");
}
