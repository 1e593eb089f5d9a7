import { expect, test } from "vitest";
import { fixture, hex, keyBytes, TOKEN } from "../../support/fixtures.js";
import { sandbox, signingSandbox } from "../../support/sandbox.js";

const PUBLIC_KEY = hex(fixture("test-1024.pub"));

test("new makes 2048 bits, prints the token, and replaces a key only when forced, with a backup", () => {
  const box = sandbox();
  const token = box.ok("key", "new", "a.snk").trim();
  const first = box.read("a.snk");
  expect([first.length, box.mode("a.snk"), box.ok("-t", "a.snk")]).toEqual([
    1172,
    0o600,
    expect.stringContaining(token),
  ]);
  expect(box.sn("key", "new", "a.snk")).toMatchObject({ status: 1, stderr: expect.stringContaining("--force") });
  box.ok("key", "new", "a.snk", "--force", "--bits", "1024");
  expect([box.read("a.snk").length, box.read(`a.snk.${token}.bak`)]).toEqual([596, first]);
});

test("show gives the token, the public key and a friend line, and nothing private", () => {
  const box = signingSandbox(undefined, { "key.pfx": fixture("keys/pair-aes-empty-password.pfx") });
  const friend = `[assembly: InternalsVisibleTo("My.Tests, PublicKey=${PUBLIC_KEY}")]`;
  expect(JSON.parse(box.ok("key", "show", "key.pfx", "--friend", "My.Tests", "--format", "json"))).toEqual({
    schemaVersion: 1,
    kind: "key-pair",
    form: "PFX",
    bits: 1024,
    hash: "sha1",
    token: TOKEN,
    publicKey: PUBLIC_KEY,
    wellKnown: null,
    internalsVisibleTo: friend,
  });
  expect(box.ok("key", "show", "key.pub", "--friend", "My.Tests")).toContain(`public key (snk)\nBits        1024`);
  expect(box.ok("key", "show", "key.pub", "--friend", "My.Tests")).toContain(friend);
});

test.each([
  ["out.snk", [], keyBytes(), 0o600],
  ["out.pub", [], fixture("test-1024.pub"), 0o644],
  ["out", ["--to", "public"], fixture("test-1024.pub"), 0o644],
  ["out", ["--to", "pem"], fixture("keys/pair-pkcs8.pem"), 0o600],
  ["out", ["--to", "base64"], Buffer.from(`${keyBytes().toString("base64")}\n`), 0o600],
])("convert to %s %j keeps the token", (out, flags, expected, mode) => {
  const box = sandbox({ "key.pfx": fixture("keys/pair-rc2-empty-password.pfx") });
  expect(box.ok("key", "convert", "key.pfx", out, ...flags)).toBe(`${TOKEN}\n`);
  expect([box.read(out), box.mode(out) | 0o644]).toEqual([expected, 0o644]);
  if (mode === 0o600) expect(box.mode(out)).toBe(mode);
});

test("convert writes to stdout, never over its input, and makes no pair from a public key", () => {
  const box = signingSandbox();
  expect(box.ok("key", "convert", "key.snk", "-", "--to", "base64")).toBe(`${keyBytes().toString("base64")}\n`);
  expect(box.sn("key", "convert", "key.snk", "key.snk", "--to", "public", "--force").stderr).toMatch(/also the input/);
  expect(box.sn("key", "convert", "key.pub", "a.snk", "--to", "snk").stderr).toMatch(/only a public key/);
  expect(box.read("key.snk")).toEqual(keyBytes());
});

test("list shows both scopes", () => {
  const box = signingSandbox();
  for (const args of [
    ["-i", "key.snk", "b"],
    ["-m", "y"],
    ["-i", "key.snk", "a"],
  ])
    box.ok(...args);
  expect(box.ok("key", "list")).toBe(`${TOKEN}   1024  machine  a\n${TOKEN}   1024  user     b\n`);
  expect(JSON.parse(box.ok("key", "list", "--format", "json")).containers[0]).toEqual({
    name: "a",
    scope: "machine",
    token: TOKEN,
    bits: 1024,
  });
});

test.each([["key"], ["key new"], ["key new a --bits 100"], ["key show missing"], ["key show key.snk --nope"]])(
  "%s exits 2",
  (line) => {
    expect(signingSandbox().sn(...line.split(" "))).toMatchObject({ status: 2, stdout: "" });
  },
);

test.each(["key", "key new", "key show", "key convert", "key list"])("the help of %s ends with examples", (verb) => {
  expect(sandbox().ok(...verb.split(" "), "--help")).toMatch(/Examples:(\n {2}sn .*)+\n$/);
});
