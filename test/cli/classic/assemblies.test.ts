import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { verifyFile } from "../../../src/node/index.js";
import { edited, fixture, hex, keyBytes, TOKEN } from "../../support/fixtures.js";
import { mapOf, tampered, withoutSignature } from "../../support/pe-map.js";
import { failure, multiFileSandbox, signingSandbox, success } from "../../support/sandbox.js";

const VALID = success("Assembly 'app.dll' is valid");
const UNFINISHED = "app.dll is a delay-signed or test-signed assembly";

describe("a multi-file assembly", () => {
  const codes = async (box) => (await verifyFile(box.path("app.dll"))).problems.map(({ code }) => code);

  test.each([
    [[["-Ra", "app.dll", "key.snk"]]],
    [
      [
        ["-Rh", "app.dll"],
        ["-R", "app.dll", "key.snk"],
      ],
    ],
    [
      [
        ["-dg", "app.dll", "d", "-rehash"],
        ["-ds", "d", "key.snk"],
        ["-di", "d", "app.dll"],
      ],
    ],
  ])("holds a changed member's hash after %j", async (steps) => {
    const box = multiFileSandbox({ "notes.txt": "changed" });
    expect([box.sn("-vf", "app.dll"), await codes(box)]).toEqual([VALID, ["member-hash"]]);
    for (const step of steps) box.ok(...step);
    expect(box.read("app.dll").includes(createHash("sha1").update("changed").digest())).toBe(true);
    expect(await codes(box)).toEqual([]);
  });

  test("-Rh changes nothing if the hashes hold, and names a missing member", () => {
    const box = multiFileSandbox();
    expect(box.sn("-Rh", "app.dll")).toEqual(success("Linked modules to assembly 'app.dll' successfully re-hashed"));
    rmSync(box.path("notes.txt"));
    expect(box.sn("-Rh", "app.dll")).toEqual(
      failure(/^Failed to re-hash the linked modules to assembly -- /, /^notes.txt: /),
    );
    expect(box.read("app.dll")).toEqual(fixture("multi-file.dll"));
  });

  test("a -dg -rehash that fails leaves the assembly as it was", () => {
    const box = multiFileSandbox({ "notes.txt": "changed" });
    expect([box.sn("-dg", "app.dll", "gone/d", "-rehash").status, box.read("app.dll")]).toEqual([
      1,
      fixture("multi-file.dll"),
    ]);
  });

  test("a member named by a path is never opened", async () => {
    const box = multiFileSandbox();
    box.write(
      "app.dll",
      Buffer.from(box.read("app.dll").toString("latin1").replace("notes.txt", "../es.txt"), "latin1"),
    );
    expect(box.sn("-Ra", "app.dll", "key.snk").stderr).toMatch(/names a member file by a path/);
    expect((await verifyFile(box.path("app.dll"))).state).toBe("malformed");
  });
});

describe("-D", () => {
  const signed = fixture("signed.dll");
  const compare = (other) => signingSandbox(signed, { "b.dll": other }).sn("-D", "app.dll", "b.dll");
  const different = (why) => failure("Assemblies differ by more than their signatures", why);

  test("tells the three cases apart", () => {
    expect(compare(signed)).toEqual(success("Assemblies are identical (including signatures)"));
    expect(compare(withoutSignature(signed))).toEqual(success("Assemblies differ only by their signatures"));
    expect(compare(tampered(signed))).toEqual(different(/a strong name covers/));
    expect(compare(Buffer.concat([signed, Buffer.from("x")]))).toEqual(different(/no strong name covers/));
  });

  test("points out other flags, and needs strong names", () => {
    const flagged = edited(signed, (copy) => copy.writeUInt8(copy[mapOf(copy).flags] | 2, mapOf(copy).flags));
    expect(compare(flagged)).toMatchObject({ status: 0, stderr: expect.stringContaining("CLI flags") });
    expect(compare(fixture("unsigned.dll"))).toEqual(
      failure("Failed to compare assemblies -- It has no strong name.", /^b.dll/),
    );
  });
});

describe("test signing", () => {
  test.each([
    ["-TS", "other.snk"],
    ["-TSc", "other"],
  ])("%s passes only under an entry with that test key", (option, key) => {
    const box = signingSandbox();
    box.ok("-i", "other.snk", "other");
    expect(box.sn(option, "app.dll", key)).toEqual(success("Assembly 'app.dll' successfully test-signed"));
    expect(box.ok("-T", "app.dll")).toContain(TOKEN);
    expect(box.sn("-v", "app.dll")).toEqual(failure(UNFINISHED, /: test-signed: /));
    box.ok("-Vr", "app.dll", "key.pub");
    expect(box.sn("-v", "app.dll")).toEqual(failure(UNFINISHED, /does not verify with the test key/));
    box.ok("-Vr", "app.dll", "somebody,else", "container:other");
    expect(box.sn("-v", "app.dll")).toEqual(failure(UNFINISHED, /not among the users/));
    box.ok("-Vr", "app.dll", "*", "other.snk");
    expect(box.sn("-v", "app.dll")).toEqual({ ...VALID, stderr: expect.stringContaining("test key") });
    expect(box.sn("-vf", "app.dll").status).toBe(1);
  });

  test("refuses a signed file, and a key of another size", () => {
    expect(signingSandbox("signed.dll").sn("-TS", "app.dll", "other.snk")).toEqual(
      failure("A fully-signed strongly named assembly cannot be test-signed.", /DelaySign/),
    );
    expect(signingSandbox(undefined, { big: keyBytes("test-2048") }).sn("-TS", "app.dll", "big")).toEqual(
      failure("Failed to test-sign the assembly -- Signature size mismatch.", /128 bytes/),
    );
  });
});

test("the ECMA key is signed for, and verified with, the key that the caller names", () => {
  const box = signingSandbox("ecma.dll");
  box.ok("-i", "key.snk", "mine");
  expect(box.sn("-R", "app.dll", "key.snk")).toEqual(failure(/did not match/, /Add -ecma/));
  box.ok("-R", "app.dll", "key.snk", "-ecma");
  expect(box.sn("-vf", "app.dll").status).toBe(1);
  expect(box.sn("-vf", "app.dll", "-ecmakey", "key.pub")).toEqual(VALID);
  expect(box.sn("-v", "app.dll", "/ecmacontainer", "mine")).toEqual(VALID);
  expect(box.sn("-v", "app.dll", "-ecmakey")).toEqual(failure("Option -ecmakey takes 1 argument", /Usage/));
});

test.each([
  ["-a", "key.snk"],
  ["-ac", "mine"],
])("%s gives the values that dnlib put into the attribute", (option, pair) => {
  const box = signingSandbox(undefined, { "new.snk": keyBytes("test-2048") });
  box.ok("-i", "key.snk", "mine");
  box.ok("-p", "new.snk", "new.pub", "sha256");
  const [key, counter] = fixture("enhanced.dll")
    .toString("latin1")
    .match(/[0-9a-f]{256,}/g);
  const lines = (text) => text.match(/.{1,78}/g);
  expect(box.sn(option, "key.pub", pair, "new.pub")).toEqual(
    success(
      "Information for key migration attribute.",
      "(System.Reflection.AssemblySignatureKeyAttribute):",
      "publicKey=",
      ...lines(key),
      "",
      "counterSignature=",
      ...lines(counter),
    ),
  );
  expect(box.sn(option, "new.pub", pair, "key.pub")).toEqual(
    failure(/^Failed to generate the counter-signature/, /not its pair/),
  );
});

test("-o writes decimal CSV", () => {
  const box = signingSandbox(undefined, { bytes: Buffer.of(0, 36, 255), empty: "" });
  expect(box.sn("-o", "bytes")).toEqual(success("  0,  36, 255"));
  expect(box.sn("-o", "bytes", "out")).toEqual(success("Public key written to out as CSV"));
  expect(hex(box.read("out"))).toBe(hex(Buffer.from("  0,  36, 255\r\n")));
  expect([box.sn("-o", "key.snk", "out").stderr, box.mode("out")]).toEqual([
    expect.stringContaining("private key"),
    0o600,
  ]);
  expect(box.sn("-o", "empty")).toEqual(failure("empty was empty", /no bytes/));
});

test("-R does not write over code that a stale slot points to", () => {
  const broken = edited(fixture("delay-signed.dll"), (copy) => {
    const { cli, sections } = mapOf(copy);
    copy.writeUInt32LE(sections[1].rva, cli + 32);
  });
  const box = signingSandbox(broken);
  expect(box.sn("-R", "app.dll", "key.snk").stderr).toMatch(/would destroy/);
  expect(box.read("app.dll")).toEqual(broken);
});
