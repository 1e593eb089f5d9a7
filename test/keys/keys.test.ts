import { inspect } from "node:util";
import { expect, test } from "vitest";
import wellKnown from "../../keys/well-known.json" with { type: "json" };
import { readKeyPair, readPublicKey } from "../../src/index.js";
import { edited, FACTS, fixture, flipped, hex, keyBytes, keyPair, TOKEN } from "../support/fixtures.js";

test.each(Object.entries(FACTS.tokens))("%s has the public key and the token that Mono gives", async (name, token) => {
  const pair = await keyPair(name);
  expect(hex(pair.publicKey.toBytes())).toBe(hex(fixture(`${name}.pub`)));
  expect(pair.publicKey.token).toBe(token);
  expect(hex(pair.toBytes())).toBe(hex(keyBytes(name)));
});

test.each(["sha256", "sha384", "sha512"])("the %s form of a key has the token that dnlib gives", async (hash) => {
  expect((await keyPair("test-2048")).publicKey.withHash(hash).token).toBe(FACTS.files[`${hash}.dll`].token);
});

test.each(Object.entries(wellKnown))("the well-known key %s has that token", async (token, { publicKey }) => {
  expect((await readPublicKey(Buffer.from(publicKey, "hex"))).token).toBe(token);
});

test("a key-exchange pair has the token of the signature pair", async () => {
  const pair = await readKeyPair(edited(keyBytes(), (key) => key.writeUInt32LE(0xa400, 4)));
  expect(pair.publicKey.token).toBe(TOKEN);
});

test("a pair with any one byte changed is refused", async () => {
  for (let offset = 0; offset < keyBytes().length; offset++) {
    await expect(readKeyPair(flipped(keyBytes(), offset, 4)), `${offset}`).rejects.toMatchObject({ code: "bad-key" });
  }
});

test("a key of any wrong length is refused", async () => {
  for (const whole of [keyBytes(), fixture("test-1024.pub")]) {
    for (let length = 0; length < whole.length; length++) {
      await expect(readPublicKey(whole.subarray(0, length)), `${length}`).rejects.toMatchObject({
        code: length < 4 ? "not-a-key" : "bad-key",
      });
    }
  }
});

test.each([
  ["exponent 1", (key) => key.writeUInt32LE(1, 28)],
  ["an even exponent", (key) => key.writeUInt32LE(65536, 28)],
  ["an even modulus", (key) => key.writeUInt8(2, 32)],
  ["a short modulus", (key) => key.writeUInt8(0, 159)],
  ["MD5", (key) => key.writeUInt32LE(0x8003, 4)],
])("a public key with %s is refused", async (_, edit) => {
  await expect(readPublicKey(edited(fixture("test-1024.pub"), edit))).rejects.toMatchObject({ code: "bad-key" });
});

test("a pair of zeros is refused", async () => {
  await expect(readKeyPair(edited(keyBytes(), (key) => key.fill(0, 148)))).rejects.toMatchObject({ code: "bad-key" });
});

test("logging a pair shows nothing private", async () => {
  const pair = await keyPair();
  expect(Object.keys(JSON.parse(JSON.stringify(pair)))).toEqual(["publicKey"]);
  expect(inspect(pair, { depth: 9, showHidden: true })).not.toMatch(/qInverse|dp/);
});
