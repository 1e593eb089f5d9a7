import { chmodSync, lstatSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { StagedFile, writeFileAtomically } from "../../src/node/atomic-write.js";
import { signFile, verifyFile } from "../../src/node/index.js";
import { fixture, keyPair } from "../support/fixtures.js";
import { tampered } from "../support/pe-map.js";
import { failure, sandbox, signingSandbox } from "../support/sandbox.js";

const NEW = Buffer.from("new");

test("a failed check leaves the old file and no other", () => {
  const box = sandbox({ a: "old" });
  expect(() => writeFileAtomically(box.path("a"), NEW, { check: () => false })).toThrow(/changed/);
  expect([box.list(), `${box.read("a")}`]).toEqual([["a"], "old"]);
});

test("commitIfNew never replaces a file", () => {
  const box = sandbox({ a: "old" });
  expect(["a", "b"].map((name) => new StagedFile(box.path(name), sourceOf(NEW)).commitIfNew())).toEqual([false, true]);
  expect([box.list(), `${box.read("a")}`, `${box.read("b")}`]).toEqual([["a", "b"], "old", "new"]);
});

test("a file that changes while the signer works is not replaced", async () => {
  const box = signingSandbox();
  const pair = await keyPair();
  const changed = tampered(fixture("delay-signed.dll"));
  const sign = (digestInfo) => {
    box.write("app.dll", changed);
    return pair.sign(digestInfo);
  };
  await expect(signFile(box.path("app.dll"), { publicKey: pair.publicKey, sign })).rejects.toThrow(/changed while/);
  expect(box.read("app.dll")).toEqual(changed);
});

describe.skipIf(process.platform === "win32")("with POSIX modes and links", () => {
  test("signing keeps the mode and follows a link", async () => {
    const box = signingSandbox();
    chmodSync(box.path("app.dll"), 0o751);
    symlinkSync("app.dll", box.path("link.dll"));
    await signFile(box.path("link.dll"), await keyPair());
    expect(lstatSync(box.path("link.dll")).isSymbolicLink()).toBe(true);
    expect(box.mode("app.dll")).toBe(0o751);
    expect((await verifyFile(box.path("app.dll"))).state).toBe("valid");
  });

  test("a link to a file that does not exist yet is followed, and a loop is refused", () => {
    const box = sandbox();
    symlinkSync("target", box.path("link"));
    symlinkSync("loop", box.path("loop"));
    writeFileAtomically(box.path("link"), NEW);
    expect(box.read("target")).toEqual(NEW);
    expect(() => writeFileAtomically(box.path("loop"), NEW)).toThrow(/form a loop/);
  });

  test.each([
    ["file", 0o444, 0o777],
    ["folder", 0o666, 0o555],
  ])("a read-only %s is refused", (_, fileMode, folderMode) => {
    const box = signingSandbox();
    chmodSync(box.path("app.dll"), fileMode);
    chmodSync(box.folder, folderMode);
    const result = box.snUnprivileged("-R", "app.dll", "key.snk");
    chmodSync(box.folder, 0o700);
    expect(result).toEqual(failure("Failed to create app.dll -- Access is denied.", /permissions/));
    expect(box.read("app.dll")).toEqual(fixture("delay-signed.dll"));
  });
});
