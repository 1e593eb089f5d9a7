import { chmodSync, lstatSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { StagedFile, writeFileAtomically } from "../../src/node/atomic-write.js";
import { signFile, verifyFile } from "../../src/node/index.js";
import { fixture, keyPair } from "../support/fixtures.js";
import { tampered } from "../support/pe-map.js";
import { failure, sandbox, signingSandbox } from "../support/sandbox.js";

const NEW = Buffer.from("new");

test("a failed check leaves the old file and no other", async () => {
  const box = sandbox({ a: "old" });
  await expect(writeFileAtomically(box.path("a"), NEW, { check: () => false })).rejects.toThrow(/changed/);
  expect([box.list(), `${box.read("a")}`]).toEqual([["a"], "old"]);
});

test("commitIfNew never replaces a file", async () => {
  const box = sandbox({ a: "old" });
  const staged = await Promise.all(["a", "b"].map((name) => StagedFile.create(box.path(name), sourceOf(NEW))));
  expect(staged.map((file) => file.commitIfNew())).toEqual([false, true]);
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

  test("a link to a file that does not exist yet is followed, and a loop is refused", async () => {
    const box = sandbox();
    symlinkSync("target", box.path("link"));
    symlinkSync("loop", box.path("loop"));
    await writeFileAtomically(box.path("link"), NEW);
    expect(box.read("target")).toEqual(NEW);
    await expect(writeFileAtomically(box.path("loop"), NEW)).rejects.toThrow(/form a loop/);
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
