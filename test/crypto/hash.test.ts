import { createHash } from "node:crypto";
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { hashBytes, hashParts } from "../../src/crypto/hash.js";
import { wordSum } from "../../src/crypto/word-sum.js";
import { hex } from "../support/fixtures.js";

const noise = (seed, length) => createHash("shake128", { outputLength: length }).update(String(seed)).digest();
const BUFFER = 65536;

describe.each(Object.entries({ sha1, sha256, sha384, sha512 }))("%s", (name, noble) => {
  const expected = (bytes) => createHash(name).update(bytes).digest("hex");

  test("equals node:crypto at every length around a block and around the input buffer", () => {
    const data = noise(name, BUFFER + 300);
    for (let extra = 0; extra < 300; extra++) {
      for (const length of [extra, BUFFER - 150 + extra]) {
        expect(hex(hashBytes(name, data.subarray(0, length))), `${length}`).toBe(expected(data.subarray(0, length)));
      }
    }
  });

  test("equals node:crypto and noble however the input is cut up", () => {
    const sizes = fc.array(fc.oneof(fc.nat(200), fc.nat(3 * BUFFER), fc.constant(BUFFER)), { maxLength: 8 });
    const property = fc.property(fc.nat(), sizes, (seed, lengths) => {
      const parts = lengths.map((length, index) => noise(seed + index, length));
      const digest = hex(hashParts(name, parts.map(sourceOf)));
      expect(digest).toBe(expected(Buffer.concat(parts)));
      expect(digest).toBe(hex(noble(Buffer.concat(parts))));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test("counts lengths past 2^32 bits", () => {
  const reference = createHash("sha1");
  const megabyte = noise(0, 2 ** 20);
  const parts = Array.from({ length: 513 }, () => reference.update(megabyte) && sourceOf(megabyte));
  expect(hex(hashParts("sha1", parts))).toBe(reference.digest("hex"));
});

test("the word sum equals the PE checksum's definition, for odd lengths and full carries too", () => {
  const property = fc.property(fc.nat(), fc.nat(3 * BUFFER), fc.boolean(), (seed, length, allOnes) => {
    const data = allOnes ? Buffer.alloc(length, 0xff) : noise(seed, length);
    let sum = 0;
    for (let at = 0; at < length; at += 2) {
      sum += data[at] + 256 * (data[at + 1] ?? 0);
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    expect(wordSum(sourceOf(data))).toBe(sum);
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});
