import { type ByteSource, joined } from "../base/byte-source.js";
import { viewOf } from "../base/bytes.js";
import { alignUp } from "../base/region.js";
import { core } from "./core.js";
import { HASHES } from "./hash.js";

export const LANE_COUNT = 4;

interface Stream {
  readonly index: number;
  readonly padded: ByteSource;
  offset: number;
}

/**
 * The SHA-1 of each message, which is given as its parts. Four run at once, each at under half the speed of a lone
 * stream, so this pays only for several messages of like size.
 */
export function sha1OfEach(messages: readonly (readonly ByteSource[])[]): Uint8Array[] {
  const { exports, memory } = core();
  const laneSize = exports.LANE_SIZE.value;
  const digests = new Array<Uint8Array>(messages.length);
  // The longest start first, so that the lanes run dry together.
  const waiting = messages
    .map((parts, index) => ({ index, padded: padded(parts), offset: 0 }))
    .sort((a, b) => a.padded.size - b.padded.size);
  const next = (lane: number): Stream | undefined => {
    exports.laneStart(lane);
    return waiting.pop();
  };
  const lanes = Array.from({ length: LANE_COUNT }, (_, lane) => next(lane));

  while (lanes.some(Boolean)) {
    const length = Math.min(
      laneSize,
      ...lanes.map((stream) => (stream ? stream.padded.size - stream.offset : laneSize)),
    );
    for (const [lane, stream] of lanes.entries()) {
      const start = exports.LANES.value + lane * laneSize;
      stream?.padded.read(stream.offset, memory.subarray(start, start + length));
    }
    exports.lanesUpdate(length);
    for (const [lane, stream] of lanes.entries()) {
      if (stream) stream.offset += length;
      if (!stream || stream.offset < stream.padded.size) continue;
      const digest = exports.laneDigest(lane);
      digests[stream.index] = memory.slice(digest, digest + HASHES.sha1.digestLength);
      lanes[lane] = next(lane);
    }
  }
  return digests;
}

/** FIPS 180-4, 5.1.1. */
function padded(parts: readonly ByteSource[]): ByteSource {
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  const tail = new Uint8Array(alignUp(size + 9, 64) - size).fill(0x80, 0, 1);
  viewOf(tail).setBigUint64(tail.length - 8, BigInt(size) * 8n);
  return joined([...parts, tail]);
}
