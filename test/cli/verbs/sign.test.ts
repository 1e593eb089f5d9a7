import { statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, keyBytes } from "../../support/fixtures.js";
import { asNative, tampered, withCertificateTable, withoutSignature, withoutSlot } from "../../support/pe-map.js";
import { multiFileSandbox, signingSandbox, verdicts } from "../../support/sandbox.js";
import { zipOf } from "../../support/zip.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const actions = ({ files }) => Object.fromEntries(files.map(({ path, action }) => [path, action]));

function mixedSet() {
  return signingSandbox(signed, {
    "big.snk": keyBytes("test-2048"),
    "set/a.dll": unfinished,
    "set/done.dll": signed,
    "set/ecma.dll": fixture("ecma.dll"),
    "set/native.dll": asNative(signed),
    "set/no-slot.dll": withoutSlot(signed),
    "set/sub/b.dll": withoutSignature(fixture("sha256.dll")),
    "set/unsigned.dll": fixture("unsigned.dll"),
  });
}

test("each assembly gets its own key, and the rest is listed and left alone", () => {
  const box = mixedSet();
  const { ino } = statSync(box.path("set/done.dll"));
  const text = box.ok("sign", "set", "--key", "key.snk", "--key", "big.snk");
  expect([box.read("set/a.dll"), box.read("set/sub/b.dll")]).toEqual([signed, fixture("sha256.dll")]);
  expect(statSync(box.path("set/done.dll")).ino).toBe(ino);
  expect(text).toMatch(
    /ecma.dll: left alone\n.*b77a5c561934e089.*unsigned.dll: left alone\n.*--add.*\nDone. 7 files: 2 signed, 1 signed already, 4 left alone.\n$/s,
  );
});

test("--dry-run changes nothing", () => {
  const box = mixedSet();
  expect(actions(box.json("sign", "set", "--key", "key.snk", "--dry-run", "--out", "out"))).toMatchObject({
    "set/a.dll": "would-change",
  });
  expect([box.read("set/a.dll"), box.list().includes("out")]).toEqual([unfinished, false]);
});

test("--out gets the whole set, also when it lies within it", () => {
  const box = mixedSet();
  const names = box.list("set");
  for (const _ of [1, 2]) box.ok("sign", "set", "--key", "key.snk", "--out", "set/out");
  expect([box.list("set/out"), box.read("set/out/a.dll"), box.read("set/a.dll")]).toEqual([names, signed, unfinished]);
});

test("two files never go to one place", () => {
  const box = signingSandbox(unfinished, { "sub/app.dll": unfinished });
  expect(box.sn("sign", "app.dll", "sub/app.dll", "--key", "key.snk", "--out", "out/deep")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Both"),
  });
  expect(box.list()).not.toContain("out");
});

test.each(["ecma", "native", "no-slot", "unsigned"])("naming %s.dll stops the whole job", (name) => {
  const box = mixedSet();
  const names = box.list("set");
  const report = box.json("sign", "set/a.dll", `set/${name}.dll`, "--key", "key.snk");
  expect([report.ok, ...Object.values(actions(report))]).toEqual([false, "would-change", "refused"]);
  expect([box.read("set/a.dll"), box.list("set")]).toEqual([unfinished, names]);
});

test("it fails if nothing matches, and says so of a public key or an empty secret", () => {
  const box = mixedSet();
  expect(box.json("sign", "set", "--key", "other.snk")).toMatchObject({
    ok: false,
    problems: [{ code: "nothing-matched" }],
  });
  expect(box.sn("sign", "set", "--key", "key.pub")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Only the public key"),
  });
  expect(box.snWith({ env: { KEY: "" } }, "sign", "set", "--key", "env:KEY").stderr).toMatch(/variable is empty.*fork/);
  for (const flags of [[], ["--key", "key.snk", "--delay"], ["--key", "key.snk", "--signer", "x"]])
    expect(box.sn("sign", "set", ...flags).status).toBe(2);
});

test("a changed member file needs --rehash, and goes to --out with its assembly", () => {
  const box = multiFileSandbox({ "notes.txt": "changed" });
  expect(verdicts(box.json("sign", "app.dll", "--key", "key.snk"))).toEqual({ "app.dll": ["member-hash"] });
  box.ok("sign", "app.dll", "--key", "key.snk", "--rehash", "--out", "out");
  expect(box.ok("verify", "out/app.dll")).toContain("1 valid");
});

test("an Authenticode signature is removed only when asked", () => {
  const box = signingSandbox(withCertificateTable(unfinished));
  expect(verdicts(box.json("sign", "app.dll", "--key", "key.snk"))).toEqual({ "app.dll": ["would-break-signature"] });
  box.ok("sign", "app.dll", "--key", "key.snk", "--strip-signatures");
  expect(box.read("app.dll")).toEqual(signed);
});

describe("--signer", () => {
  const SCRIPT = `const fs = require("node:fs");
    fs.appendFileSync("calls", process.env.SN_KEY_TOKEN.length + " ");
    const signature = require("node:crypto").privateEncrypt(fs.readFileSync("key.pem"), fs.readFileSync(0));
    if (process.argv[2] === "fail") process.exit(3);
    process.stdout.write({ reverse: () => signature.reverse(), text: () => signature.toString("hex") }[process.argv[2]]?.() ?? signature);`;

  function sign(behaviour, ...flags) {
    const box = signingSandbox(unfinished, {
      "b.dll": unfinished,
      "signer.cjs": SCRIPT,
      "key.pem": fixture("keys/pair-pkcs8.pem"),
      calls: "",
    });
    const result = box.sn(
      "sign",
      ".",
      "--key",
      "key.pub",
      "--signer",
      `"${process.execPath}" signer.cjs ${behaviour}`,
      ...flags,
    );
    return { ...result, files: [box.read("app.dll"), box.read("b.dll")], calls: `${box.read("calls")}` };
  }

  test("gives the bytes that the pair gives, and is not run in a dry run", () => {
    expect(sign("well", "--jobs", "2")).toMatchObject({ status: 0, files: [signed, signed], calls: "16 16 " });
    expect(sign("well", "--dry-run")).toMatchObject({ status: 0, files: [unfinished, unfinished], calls: "" });
  });

  test.each([
    ["fail", /exit code 3/],
    ["reverse", /does not verify/],
    ["text", /returned 256 bytes/],
  ])("that does %s changes nothing, and is not run again", (behaviour, message) => {
    expect(sign(behaviour)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(message),
      files: [unfinished, unfinished],
      calls: "16 ",
    });
  });
});

test("a package that is named must have something to sign, unless it has no assemblies", () => {
  const box = signingSandbox(unfinished, {
    "other.zip": zipOf({ "a.dll": fixture("ecma.dll") }),
    "meta.zip": zipOf({ "n.dll": asNative(signed) }),
  });
  expect(actions(box.json("sign", "app.dll", "other.zip", "meta.zip", "--key", "key.snk"))).toEqual({
    "app.dll": "would-change",
    "meta.zip!n.dll": "skipped",
    "other.zip!a.dll": "refused",
  });
});

test("an altered assembly is signed with a warning, and an enhanced name asks for its signature key", () => {
  const box = signingSandbox(tampered(signed), { "e.dll": fixture("enhanced.dll") });
  expect(box.ok("sign", ".", "--key", "key.snk")).toMatch(
    /enhanced name has the signature key.*warning: Its old signature did not verify/s,
  );
});

test("an empty --out is not the current folder, and a dry run sees two files go to one place", () => {
  const box = signingSandbox(unfinished, { "sub/app.dll": unfinished });
  expect(box.sn("sign", "app.dll", "--key", "key.snk", "--out", "").status).toBe(2);
  expect(box.sn("sign", "app.dll", "sub/app.dll", "--key", "key.snk", "--out", "out", "--dry-run").status).toBe(1);
});

test("a file with a sound signature but no signed flag is finished", () => {
  const box = signingSandbox(unfinished);
  box.ok("-TS", "app.dll", "key.snk");
  expect(box.json("sign", "app.dll", "--key", "key.snk").summary).toEqual({ changed: 1 });
  expect(box.read("app.dll")).toEqual(signed);
});
