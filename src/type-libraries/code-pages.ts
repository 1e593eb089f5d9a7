// A type library's text is in the ANSI code page of its language.
import { toLatin1 } from "../base/encodings.js";

/** Primary language ids, or whole LCIDs where the script depends on the region. The rest use windows-1252. */
const ENCODINGS: Readonly<Record<string, readonly number[]>> = {
  big5: [0x404, 0xc04, 0x1404],
  gbk: [0x04],
  shift_jis: [0x11],
  "euc-kr": [0x12],
  "windows-874": [0x1e],
  "windows-1251": [0x02, 0x19, 0x22, 0x23, 0x2f, 0x3f, 0xc1a],
  "windows-1250": [0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x1c, 0x24],
  "windows-1253": [0x08],
  "windows-1254": [0x1f],
  "windows-1255": [0x0d],
  "windows-1256": [0x01, 0x20, 0x29],
  "windows-1257": [0x25, 0x26, 0x27],
  "windows-1258": [0x2a],
};

export function ansiDecoder(lcid: number): (bytes: Uint8Array) => string {
  const [encoding = "windows-1252"] =
    Object.entries(ENCODINGS).find(([, ids]) => ids.includes(lcid) || ids.includes(lcid & 0x3ff)) ?? [];
  // Streaming keeps Node from taking windows-1252 for Latin-1.
  return (bytes) =>
    bytes.every((byte) => byte < 0x80) ? toLatin1(bytes) : new TextDecoder(encoding).decode(bytes, { stream: true });
}
