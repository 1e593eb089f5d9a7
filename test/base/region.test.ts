import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { buffered } from "../../src/base/buffered-source.js";
import { sourceOf } from "../../src/base/byte-source.js";
import { Region } from "../../src/base/region.js";

const DATA = createHash("shake128", { outputLength: 300_000 }).update("region").digest();

test("through its windows and buffers, a region gives the file's bytes in any order of reading", () => {
  const step = fc.oneof(fc.integer({ min: -40, max: 1200 }), fc.integer({ min: -300_000, max: 300_000 }));
  const property = fc.property(
    fc.nat(5000),
    fc.array(fc.tuple(step, fc.nat(5000)), { maxLength: 60, size: "max" }),
    (start, reads) => {
      const expected = DATA.subarray(start);
      const region = new Region(buffered(sourceOf(DATA)), "the file").part("a part", start);
      const copies = [];
      let at = 0;
      for (const [move, length] of reads) {
        at = Math.max(0, Math.min(expected.length - 5004, at + move));
        expect(region.u32(at)).toBe(expected.readUInt32LE(at));
        copies.push([region.bytes(at, length), expected.subarray(at, at + length)]);
        copies.push([region.zeroTerminated(at, 5000), expected.subarray(at, expected.indexOf(0, at))]);
      }
      // What was handed out earlier must not have changed since.
      expect(copies.every(([copy, original]) => original.equals(copy))).toBe(true);
      expect(() => region.u32(expected.length - 3)).toThrow(/cut short/);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 200 });
});
