import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readKeyPair, readPublicKey, signAssembly } from "../../src/index.js";
import { toPem } from "../../src/keys/forms/write-pem.js";
import { fixture, hex, keyBytes, keyPair, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { fixturePath } from "../support/paths.js";
import { withoutSignature } from "../support/pe-map.js";

const named = (kind) => readdirSync(fixturePath("keys")).filter((name) => name.startsWith(kind));
const form = (name) => fixture(`keys/${name}`);
const utf16 = (text) => Buffer.from(text, "utf16le");

async function expectRoslynsSignature(bytes, options) {
  const pair = await readKeyPair(bytes, options);
  expect(pair.publicKey.token).toBe(TOKEN);
  expect(hex(await signAssembly(withoutSignature(fixture("signed.dll")), pair))).toBe(hex(fixture("signed.dll")));
}

const PASTED = {
  "as it is": (bytes) => bytes,
  "in base64": (bytes) => Buffer.from(bytes.toString("base64")),
  "in hex": (bytes) => Buffer.from(hex(bytes)),
};

describe.each(Object.entries(PASTED))("%s", (_, paste) => {
  test.each(named("pair"))("%s gives Roslyn's signature, and nobody is asked for a password", (name) =>
    expectRoslynsSignature(paste(form(name)), { password: () => expect.unreachable() }),
  );

  test.each(named("locked"))("%s gives Roslyn's signature", (name) =>
    expectRoslynsSignature(paste(form(name)), { password: PASSWORD }),
  );

  test.each([...named("public"), "../signed.dll", "../test-1024.pub"])("%s gives Mono's token", async (name) => {
    expect((await readPublicKey(paste(form(name)))).token).toBe(TOKEN);
    await expect(readKeyPair(paste(form(name)))).rejects.toMatchObject({ code: "key-pair-needed" });
  });
});

const wrapped = (text, width) => text.replace(new RegExp(`.{${width}}`, "g"), "$&\n");
const TEXTS = {
  PEM: `${form("pair-pkcs8.pem")}`,
  "encrypted PEM": `${form("locked-pkcs1-aes.pem")}`,
  XML: `${form("pair-dotnet.xml")}`.replace(/></g, ">\n<"),
  base64: wrapped(keyBytes().toString("base64"), 76),
  hex: wrapped(hex(keyBytes()).toUpperCase(), 78),
  "certutil's armour": `-----BEGIN CERTIFICATE-----\n${wrapped(keyBytes().toString("base64"), 64)}\n-----END CERTIFICATE-----\n`,
};
const SAVED = {
  "with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "in UTF-16": (text) => utf16(`\ufeff${text}`),
  "in UTF-16 with no BOM": utf16,
  "in big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "in big-endian UTF-16 with no BOM": (text) => utf16(text).swap16(),
  "with CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "in quotes": (text) => Buffer.from(` '${text}'\n`),
  "as a JSON string": (text) => Buffer.from(JSON.stringify(text)),
  "with spaces for line breaks": (text) => Buffer.from(text.replaceAll("\n", " ")),
  "with no line breaks": (text) => Buffer.from(text.replaceAll("\n", "")),
  indented: (text) => Buffer.from(text.replaceAll("\n", "\n\t  ")),
};

describe.each(Object.entries(TEXTS))("%s", (_, text) => {
  test.each(Object.entries(SAVED))("%s reads like a clean one", (_, save) =>
    expectRoslynsSignature(save(text), { password: PASSWORD }),
  );
});

test("a space after a password is forgiven", () =>
  expectRoslynsSignature(form("locked-aes.pfx"), { password: `${PASSWORD} ` }));

test("words around a PEM block may be in any code page", () =>
  expectRoslynsSignature(Buffer.from(`friendlyName: Zoë\n${TEXTS.PEM}`, "latin1")));

test("a password is taken in either Unicode spelling", () =>
  expectRoslynsSignature(form("locked-aes.pfx"), { password: PASSWORD.normalize("NFD") }));

test.each(named("locked"))("%s tells a missing password from a wrong one", async (name) => {
  await expect(readKeyPair(form(name))).rejects.toMatchObject({ code: "password-needed" });
  for (const password of ["", "a", "b", "c"]) {
    await expect(readKeyPair(form(name), { password })).rejects.toMatchObject({ code: "wrong-password" });
  }
});

const withCrlf = (bytes) => Buffer.from(bytes.toString("latin1").replace(/\r?\n/g, "\r\n"), "latin1");

test.each([
  ["a PFX with no key", form("bad-no-key.pfx"), /holds no private key/],
  ["a PFX with two", form("bad-two-keys.pfx"), /holds 2 private keys/],
  ["a PEM with two", form("bad-two-keys.pem"), /holds 2 private keys/],
  ["an EC key", form("bad-ec.pem"), /not an RSA key: its algorithm is EC/],
  ["an Ed25519 key", form("bad-ed25519.der"), /not an RSA key: its algorithm is Ed25519/],
  ["an LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 596\n", /git lfs pull/],
  ["an .snk with CRLF", withCrlf(keyBytes("test-2048")), /line-end conversion/],
  ["an .snk with a last line end", Buffer.concat([keyBytes(), Buffer.from("\n")]), /line-end conversion/],
  ["a PFX with CRLF", withCrlf(form("locked-aes.pfx")), /line-end conversion/],
  ["half a PFX", form("locked-aes.pfx").subarray(0, 700), /cut short/],
  ["half a PEM", TEXTS.PEM.slice(0, 400), /no END line/],
  ["half an XML key", TEXTS.XML.slice(0, 400), /not well-formed/],
  ["an XML key with no primes", TEXTS.XML.replace(/<P>.*<\/P>/, ""), /has no P /],
  ["an unsigned assembly", fixture("unsigned.dll"), /no strong name/],
  ["prose", "Put the key here.", /not a key in any form/],
  ["white space", " \r\n", /is empty/],
])("%s gets its own message, with nothing of the key in it", async (_, content, expected) => {
  const { message } = await readKeyPair(Buffer.from(content)).catch((error) => error);
  expect(message).toMatch(expected);
  expect(message).not.toMatch(/[\w+/]{24}/);
});

test("PEM is written as OpenSSL writes it", async () => {
  const pair = await keyPair();
  expect(toPem(pair)).toBe(`${form("pair-pkcs8.pem")}`);
  expect(toPem(pair.publicKey)).toBe(`${form("public-spki.pem")}`);
  expect(() => toPem(pair.publicKey.withHash("sha256"))).toThrow(/token would change/);
});
