import { constants, createHash, getDiffieHellman, privateEncrypt, sign } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { core } from "../../src/crypto/core.js";
import { digestInfoOf, pkcs1Sign, pkcs1Verify } from "../../src/crypto/pkcs1.js";
import { rsaNumbersAgree, rsaPrivate, rsaPublic } from "../../src/crypto/rsa.js";
import { readPrivateKeyBlob } from "../../src/keys/key-blob.js";
import { flipped, hex, keyBytes } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import {
  littleEndian,
  nodeKeyFrom,
  numberOf,
  numbersFrom,
  numbersOfSnk,
  seededPrime,
  snkFrom,
} from "../support/rsa.js";

const digestInfo = (hash, message) => digestInfoOf(hash, createHash(hash).update(message).digest());
const coreKey = (numbers) => readPrivateKeyBlob(snkFrom(numbers));

function expectSameAsNode(numbers, hash, message) {
  const key = coreKey(numbers);
  const expected = sign(hash, message, nodeKeyFrom(numbers));
  expect(rsaNumbersAgree(key)).toBe(true);
  expect(hex(pkcs1Sign(key, digestInfo(hash, message)))).toBe(hex(expected));
  expect(pkcs1Verify(key, digestInfo(hash, message), expected)).toBe(true);
  expect(pkcs1Verify(key, digestInfo(hash, `${message}!`), expected)).toBe(false);
}

test("signs as node:crypto does, over key sizes, exponents, hashes and both orders of the primes", LONG, () => {
  const smallestKey = { sha1: 48, sha256: 62, sha384: 78, sha512: 94 };
  const exponents = fc.constantFrom(3n, 17n, 65537n, 4294967291n);
  const hashes = fc.constantFrom(...Object.keys(smallestKey));
  const property = fc.property(fc.nat(), hashes, fc.nat(110), exponents, (seed, hash, extraBytes, e) => {
    const [p, q] = ["p", "q"].map((name) => seededPrime(name + seed, (smallestKey[hash] + extraBytes) * 4, e));
    expectSameAsNode(numbersFrom(p, q, e), hash, Buffer.from(`${seed}`));
    expectSameAsNode(numbersFrom(q, p, e), hash, Buffer.from(`${seed}`));
  });
  fc.assert(property, { seed: 3, numRuns: 120 });
});

function expectSameAtSize(bits) {
  const [p, q] = ["p", "q"].map((seed) => seededPrime(seed, bits / 2, 65537n));
  expectSameAsNode(numbersFrom(p, q, 65537n), "sha1", Buffer.from("message"));
}

test.each([384, 392, 2048, 2056])("signs as node:crypto does at %i bits", expectSameAtSize);
test.each([3072, 4096])("signs as node:crypto does at %i bits", LONG, expectSameAtSize);

test("signs as node:crypto does at 16384 bits", LONG, () => {
  // Searching for primes of this size takes minutes, so one is RFC 3526's and the other lies a known step below it.
  const p = numberOf(getDiffieHellman("modp18").getPrime());
  expectSameAsNode(numbersFrom(p, p - 7218n, 65537n), "sha512", Buffer.from("message"));
});

test("signs with primes of unequal limb counts", () => {
  expectSameAsNode(numbersFrom(seededPrime("p", 264, 3n), seededPrime("q", 256, 3n), 3n), "sha1", Buffer.from("a"));
  expectSameAsNode(numbersFrom(seededPrime("p", 256, 3n), seededPrime("q", 264, 3n), 3n), "sha1", Buffer.from("a"));
});

describe("with one key", () => {
  const numbers = numbersOfSnk(keyBytes());
  const key = coreKey(numbers);
  const info = digestInfo("sha1", "message");
  const rawSign = (block) => privateEncrypt({ key: nodeKeyFrom(numbers), padding: constants.RSA_NO_PADDING }, block);
  const blockOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const padding = (length) => Buffer.alloc(length, 0xff);

  test("the raw operations hold at the edges of the range", () => {
    for (const message of [0n, 1n, 2n, numbers.p, numbers.q, numbers.n - 1n]) {
      const signature = rsaPrivate(key, littleEndian(message, 128));
      expect(hex(signature.toReversed())).toBe(hex(rawSign(littleEndian(message, 128).reverse())));
      expect(hex(rsaPublic(key, signature))).toBe(hex(littleEndian(message, 128)));
    }
    expect(rsaPublic(key, littleEndian(numbers.n, 128))).toBeUndefined();
  });

  test.each([
    ["the right block", true, blockOf([0, 1], padding(90), [0], info)],
    ["bytes after the digest", false, blockOf([0, 1], padding(8), [0], info, Buffer.alloc(82, 7))],
    ["another block type", false, blockOf([0, 2], padding(90), [0], info)],
    ["a hole in the padding", false, blockOf([0, 1], padding(40), [0xfe], padding(49), [0], info)],
    ["a bare digest", false, blockOf([0, 1], padding(105), [0], info.subarray(15))],
  ])("%s verifies: %s", (_, expected, block) => {
    expect(pkcs1Verify(key, info, rawSign(block))).toBe(expected);
  });

  test.each(["p", "q", "dp", "dq", "qInverse"])("a fault in %s releases no signature", (name) => {
    const faulty = { ...key, [name]: flipped(key[name], 9) };
    expect(rsaNumbersAgree(faulty)).toBe(false);
    expect(() => pkcs1Sign(faulty, info)).toThrow(/do not verify/);
  });

  test("nothing of the key stays in the core's memory", () => {
    pkcs1Sign(key, info);
    rsaNumbersAgree(key);
    const memory = Buffer.from(core().memory);
    for (const name of ["p", "q", "dp", "dq", "qInverse", "d"])
      expect(memory.includes(key[name].subarray(8, 16))).toBe(false);
  });
});

test("a hash that does not fit the key is refused", () => {
  const key = coreKey(numbersFrom(seededPrime("p", 192, 3n), seededPrime("q", 192, 3n), 3n));
  expect(() => pkcs1Sign(key, digestInfo("sha256", ""))).toThrow(/at least 496 bits/);
  expect(pkcs1Verify(key, digestInfo("sha256", ""), new Uint8Array(48))).toBe(false);
});
