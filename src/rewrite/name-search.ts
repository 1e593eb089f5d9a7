// Finds old assembly names in bytes of any format, in UTF-8 or UTF-16.
import { type ByteSource, readBytes } from "../base/byte-source.js";
import { includesBytes } from "../base/bytes.js";
import { decodeUtf8, decodeUtf16, encodeUtf8, encodeUtf16 } from "../base/encodings.js";
import { isProperty, parseToken } from "./display-names.js";
import type { Renames } from "./renames.js";

const WINDOW = 2 ** 20;
/** Enough for a name of the greatest length that the runtime takes, with its version and culture. */
const REACH = 1200;
const KEY_TOKEN = /PublicKeyToken\s*=\s*(null|[0-9a-f]{16})/gi;
/** WPF's way to name a resource of an assembly. */
const PACK_URI = /\/([^/;\0]{1,256});(?:v[\d.]+;)?([0-9a-f]{16});component/gi;

const MARKS = ["yToken", "ytoken", ";component"];
const NARROW_MARKS = MARKS.map(encodeUtf8);
const WIDE_MARKS = MARKS.map(encodeUtf16);

interface Mention {
  readonly text: string;
  /** Nothing marks where a name starts, so it may be only the end of another name. */
  readonly isDoubtful: boolean;
}

/** False only if there is none. It spares parsing what needs no change. */
export function mayNameRenamed(content: ByteSource, renames: Renames): boolean {
  return content.size >= "PublicKeyToken=null".length && !mentions(content, renames).next().done;
}

/** For warnings about what cannot be changed. */
export function renamedNamesIn(content: ByteSource, renames: Renames): string[] {
  return [...new Set([...mentions(content, renames)].filter(({ isDoubtful }) => !isDoubtful).map(({ text }) => text))];
}

function* mentions(content: ByteSource, renames: Renames): Generator<Mention> {
  for (let offset = 0; offset < content.size; offset += WINDOW) {
    const bytes = readBytes(content, { offset, size: Math.min(WINDOW + 4 * REACH, content.size - offset) });
    for (const text of readings(bytes)) {
      for (const { index, 0: mention, 1: token = "" } of text.matchAll(KEY_TOKEN)) {
        const parts = text.slice(Math.max(0, index - REACH), index).split(",");
        const before = (parts.slice(0, -1).findLast((part) => !isProperty(part)) ?? "")
          .replace(/["'\\]/g, "")
          .trimEnd();
        const name = renames.nameEnding(before, parseToken(token));
        // One stray character may be the length that precedes a string, but two are likely part of a longer name.
        if (name)
          yield { text: `${name}, ${mention}`, isDoubtful: /[\w.]{2}$/.test(before.slice(0, -name.length).slice(-2)) };
      }
      for (const [uri, name = "", token = ""] of text.matchAll(PACK_URI)) {
        if (renames.keyFor(name, parseToken(token))) yield { text: uri, isDoubtful: false };
      }
    }
  }
}

/** Decoding is slow, so only those readings are made in which a name may occur. */
function readings(bytes: Uint8Array): string[] {
  const has = (marks: readonly Uint8Array[]): boolean => marks.some((mark) => includesBytes(bytes, mark));
  const wide = has(WIDE_MARKS) ? [decodeUtf16(bytes), decodeUtf16(bytes.subarray(1))] : [];
  return has(NARROW_MARKS) ? [decodeUtf8(bytes), ...wide] : wide;
}
