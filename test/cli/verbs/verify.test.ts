import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { edited, FACTS, fixture, keyBytes, TOKEN } from "../../support/fixtures.js";
import { asNative, mapOf, tampered, withoutSlot } from "../../support/pe-map.js";
import { multiFileSandbox, programSandbox, sandbox, signingSandbox, verdicts } from "../../support/sandbox.js";
import { zipOf } from "../../support/zip.js";

const signed = fixture("signed.dll");
const otherKeys = fixture("signed-2048.dll");

test("the report names each failure with its cause and fix, and ends with a tally", () => {
  const passes = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`ok/${index}.dll`, signed]));
  const box = sandbox({
    ...passes,
    "a.nupkg": zipOf({ "lib/A.dll": fixture("public-signed.dll") }),
    "b.dll": tampered(signed),
    "n.dll": asNative(signed),
  });
  expect(box.sn("verify", ".")).toEqual({
    status: 1,
    stderr: "",
    stdout: expect.stringMatching(
      /^ok {4}n.dll: native\n\nFAIL {2}a.nupkg!lib\/A.dll: public-signed\n.*PublicSign.*sn sign.*\n\nFAIL {2}b.dll: invalid\n.*changed after signing.*\n\nFailed, with 2 failures. 303 files: 300 valid, 1 public-signed, 1 invalid, 1 native.\n$/,
    ),
  });
  expect(box.ok("verify", "ok")).toBe("Passed. 300 files: 300 valid.\n");
});

test("it fails if it finds no assembly, and exits 2 for a path that does not exist or bad usage", () => {
  const box = sandbox({ "a/n.dll": asNative(signed), "a/m.netmodule": fixture("module.netmodule"), "ok.dll": signed });
  expect(box.json("verify", "a")).toMatchObject({
    ok: false,
    problems: [{ code: "nothing-found" }],
    files: [{ ok: true }, { ok: true }],
  });
  for (const line of [
    "",
    "ok.dll gone",
    "*.exe",
    "@gone",
    "a --allow fine",
    "a --token 12",
    "a --jobs 0",
    "a --map-key x",
    "a --format xml",
  ]) {
    expect(box.sn("verify", ...line.split(" ").filter(Boolean)), line).toMatchObject({ status: 2, stdout: "" });
  }
});

describe("paths", () => {
  const names = ["b/Z.DLL", "b/a.exe", "b/obj/a.dll", "b/p.plugin", "b/readme.txt", "c d.winmd"];
  const box = () => sandbox(Object.fromEntries(names.map((name) => [name, signed])));
  const found = (place, ...args) => place.json("verify", ...args).files.map(({ path }) => path);

  test.each([
    [["."], ["b/Z.DLL", "b/a.exe", "b/obj/a.dll", "c d.winmd"]],
    [
      ["b/readme.txt", "b/obj", "b/obj/a.dll"],
      ["b/obj/a.dll", "b/readme.txt"],
    ],
    [["**/*.{dll,plugin}"], ["b/obj/a.dll", "b/p.plugin"]],
    [["b/*"], ["b/Z.DLL", "b/a.exe", "b/obj/a.dll"]],
    [
      [".", "--exclude", "obj", "--exclude", "*.exe"],
      ["b/Z.DLL", "c d.winmd"],
    ],
    [
      ["b", "--include", "*.plugin", "--include", "obj/**"],
      ["b/obj/a.dll", "b/p.plugin"],
    ],
    [
      ["b", "--include", "**"],
      ["b/Z.DLL", "b/a.exe", "b/obj/a.dll"],
    ],
  ])("%j", (args, expected) => {
    expect(found(box(), ...args)).toEqual(expected);
  });

  test("a list is read as Windows saves it", () => {
    const place = box();
    place.write("list", Buffer.from('\ufeff# ours\r\n"c d.winmd" \r\n\r\nb\\obj\\*.dll\r\n', "utf16le"));
    expect(found(place, "@list")).toEqual(["b/obj/a.dll", "c d.winmd"]);
  });

  test.skipIf(process.platform === "win32")("a loop of links ends, and a broken link is reported with the rest", () => {
    const place = sandbox({ "a/x.dll": signed, "a/junk.dll": "junk" });
    symlinkSync("..", place.path("a/up"));
    symlinkSync("gone", place.path("a/broken.dll"));
    expect(place.json("verify", "a/**/*.dll")).toEqual(place.json("verify", "a"));
    expect(verdicts(place.json("verify", "a"))).toEqual({
      "a/broken.dll": ["not-found"],
      "a/junk.dll": ["malformed"],
      "a/x.dll": [],
    });
  });
});

describe("flags", () => {
  const codes = (box, ...args) => Object.values(verdicts(box.json("verify", ...args))).flat();

  test("--token and --key", () => {
    const box = signingSandbox("signed.dll", {
      "big.snk": keyBytes("test-2048"),
      "big.pub": fixture("test-2048.pub"),
      "sha2.dll": fixture("sha256.dll"),
    });
    expect(codes(box, "app.dll", "--token", "0".repeat(16), "--token", TOKEN.toUpperCase())).toEqual([]);
    expect(codes(box, "app.dll", "--token", "0".repeat(16))).toEqual(["unexpected-token"]);
    expect(codes(box, "app.dll", "--key", "other.snk", "--key", "key.pub")).toEqual([]);
    expect(codes(box, "app.dll", "--key", "other.snk")).toEqual(["unexpected-token"]);
    expect(codes(box, "sha2.dll", "--key", "big.snk")).toEqual([]);
    expect(codes(box, "sha2.dll", "--key", "big.pub")).toEqual(["unexpected-token"]);
  });

  test.each([
    ["the same", { "lib/net48/A.dll": signed, "lib/net8.0/A.dll": signed }, []],
    ["a renamed target", { "lib/net48/A.dll": signed, "lib/net10.0/A.dll": signed }, []],
    ["another layout", { "bin/A.dll": signed }, []],
    ["another key in one target", { "lib/net48/A.dll": signed, "lib/net8.0/A.dll": otherKeys }, ["token-changed"]],
    ["a lost name", { "lib/net48/A.dll": signed, "lib/net8.0/A.dll": fixture("unsigned.dll") }, ["token-changed"]],
    ["two targets become another one", { "lib/net10.0/A.dll": signed }, ["missing", "missing"]],
    ["a dropped target", { "lib/net48/A.dll": signed }, ["missing"]],
    ["another assembly", { "lib/B.dll": fixture("program/Library.dll") }, ["missing", "missing"]],
  ])("--like, with %s", (_, entries, expected) => {
    const box = sandbox({
      "1.nupkg": zipOf({ "lib/net48/A.dll": signed, "lib/net8.0/A.dll": signed }),
      "2.nupkg": zipOf(entries),
    });
    expect(codes(box, "2.nupkg", "--like", "1.nupkg", "--allow", "unsigned")).toEqual(expected);
  });

  test("--like is not excused by an unsigned copy elsewhere", () => {
    const box = sandbox({
      "old/a/A.dll": signed,
      "old/b/A.dll": fixture("unsigned.dll"),
      "new/c/A.dll": otherKeys,
      "new/b/A.dll": signed,
    });
    expect(codes(box, "new", "--like", "old")).toEqual(["token-changed"]);
  });

  test("--like never passes on a release that it cannot read", () => {
    const box = sandbox({
      "a.dll": signed,
      "bad.nupkg": "junk",
      "cut.nupkg": zipOf({ "a.dll": signed, "b.dll": "MZ" }),
      "empty.nupkg": zipOf({ a: "" }),
    });
    expect(
      ["bad.nupkg", "cut.nupkg", "empty.nupkg"].map((old) => box.sn("verify", "a.dll", "--like", old).status),
    ).toEqual([1, 1, 2]);
  });

  test("--allow", () => {
    const { cli } = mapOf(signed);
    const readyToRun = edited(signed, (copy) => copy.copy(copy, cli + 64, cli + 8, cli + 16));
    const box = sandbox({
      "a.dll": fixture("delay-signed.dll"),
      "b.dll": withoutSlot(readyToRun),
      "c.dll": readyToRun,
      "d.dll": tampered(signed),
    });
    expect(codes(box, ".", "--allow", "delay-signed,no-signature-slot")).toEqual(["ready-to-run", "invalid"]);
    expect(codes(box, ".", "--allow", "ready-to-run")).toEqual(["delay-signed", "invalid"]);
    expect(box.sn("verify", "a.dll", "--allow", "delay-signed").status).toBe(0);
  });

  test("--references", () => {
    const box = programSandbox({ "big.snk": keyBytes("test-2048") });
    const [library, app] = ["Library.dll", "App.exe"].map(box.read);
    box.ok("sign", "App.exe", "--add", "--key", "key.snk");
    expect([codes(box, "App.exe"), codes(box, "App.exe", "--references")]).toEqual([[], ["unsigned-reference"]]);
    box.write("App.exe", app);
    box.ok("sign", ".", "--add", "--key", "key.snk");
    expect(codes(box, ".", "--references")).toEqual([]);
    box.write("Library.dll", library);
    box.ok("sign", "Library.dll", "--add", "--key", "big.snk");
    expect(codes(box, "App.exe", "--references")).toEqual(["reference-mismatch"]);
  });

  test("--map-key", () => {
    const box = signingSandbox("ecma.dll");
    box.ok("-R", "app.dll", "key.snk", "-ecma");
    expect(codes(box, "app.dll", "--map-key", "B77A5C561934E089=key.pub")).toEqual([]);
    expect(codes(box, "app.dll", "--map-key", "b77a5c561934e089=other.snk")).toEqual(["invalid"]);
  });

  test("the skip list counts only with --skip-list", () => {
    const box = signingSandbox();
    box.ok("-Vr", "app.dll");
    expect([codes(box, "app.dll"), codes(box, "app.dll", "--skip-list")]).toEqual([["delay-signed"], []]);
  });
});

describe("what users have reported", () => {
  test("public-signed, delay-signed, altered and wrong key are told apart", () => {
    const box = sandbox({
      "1.dll": fixture("public-signed.dll"),
      "2.dll": fixture("delay-signed.dll"),
      "3.dll": tampered(signed),
      "4.dll": otherKeys,
    });
    expect(Object.values(verdicts(box.json("verify", ".", "--token", TOKEN)))).toEqual([
      ["public-signed"],
      ["delay-signed"],
      ["invalid"],
      ["unexpected-token"],
    ]);
  });

  test("a private key in a manifest fails whatever is allowed, and is never shown", () => {
    const leaked = edited(signed, (copy) =>
      keyBytes().copy(copy, signed.indexOf(fixture("test-1024.pub")) + 12, 0, 148),
    );
    const box = sandbox({ "a.dll": leaked });
    expect(box.sn("verify", "a.dll", "--allow", "invalid")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("has leaked"),
    });
    expect(box.json("inspect", "a.dll").files[0].manifest.key).toBeNull();
  });

  test.each([
    ["first line\r\nsecond line\r\n", /notes.txt does not have the hash.*Only its line ends differ/],
    ["other", /notes.txt does not have the hash.*Get a clean copy/],
  ])("a member file changed to %j is named", (text, message) => {
    expect(multiFileSandbox({ "notes.txt": text }).json("verify", "app.dll").files).toMatchObject([
      { state: "invalid", problems: [{ code: "member-hash", message: expect.stringMatching(message) }] },
    ]);
  });

  test("data that no signature covers is noted", () => {
    const box = sandbox({ "a.dll": Buffer.concat([signed, Buffer.from("more")]) });
    expect(box.json("verify", "a.dll").files).toMatchObject([
      { ok: true, ...FACTS.files["signed.dll"], notes: [{ code: "uncovered-bytes" }] },
    ]);
  });
});
