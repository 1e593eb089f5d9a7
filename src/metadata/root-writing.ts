// The metadata root (ECMA-335 II.24.2.1 and II.24.2.2).
import { type ByteSource, joined } from "../base/byte-source.js";
import { concatBytes, uint16, uint32s } from "../base/bytes.js";
import { encodeUtf8 } from "../base/encodings.js";
import { alignUp, padding } from "../base/region.js";

/** `preamble` is all that comes before the number of streams. */
export function writeRoot(preamble: ByteSource, streams: ReadonlyMap<string, ByteSource>): ByteSource {
  const names = [...streams.keys()].map((name) => encodeUtf8(`${name}\0`));
  const headersSize = names.reduce((size, name) => size + 8 + alignUp(name.length, 4), preamble.size + 2);
  let offset = alignUp(headersSize, 4);
  const headers = [...streams.values()].flatMap(({ size }, index) => {
    const name = names[index] as Uint8Array;
    offset += alignUp(size, 4);
    return [uint32s(offset - alignUp(size, 4), alignUp(size, 4)), name, padding(name.length, 4)];
  });
  const bodies = [...streams.values()].flatMap((content) => [content, padding(content.size, 4)]);
  return joined([preamble, concatBytes([uint16(streams.size), ...headers, padding(headersSize, 4)]), ...bodies]);
}
