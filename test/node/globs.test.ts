import { chmodSync, linkSync, symlinkSync } from "node:fs";
import { relative, sep } from "node:path";
import { describe, expect, test } from "vitest";
import { signPaths, verifyPaths } from "../../src/node/index.js";
import { fixture, keyPair } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { expectAnswersFor } from "../support/odd-paths.js";
import { withoutSignature } from "../support/pe-map.js";
import { sandbox, signingSandbox } from "../support/sandbox.js";
import { zipOf } from "../support/zip.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const filesIn = (folders) => Object.fromEntries(folders.map((folder) => [`${folder}/A.dll`, signed]));

/** The folders in which something is found. */
async function found(box, glob, options) {
  const { files } = await verifyPaths([`${box.folder}/${glob}`], options);
  return files.map(({ path }) =>
    relative(box.folder, path)
      .replaceAll(sep, "/")
      .replace(/\/A\.dll$/, ""),
  );
}

// Each name, and what it would match as a pattern.
const TWINS = [
  ["App (x86)", "App x86"],
  ["lib[1]", "lib1"],
  ["[a-c]", "b"],
  ["{a,b}", "a"],
  ["v{1..3}", "v2"],
  ["C++(new)", "C+new"],
  ["@(a)", "a"],
  ["{open", "open"],
];

describe.each(TWINS)("the folder %s is not taken for %s", (name, twin) => {
  const both = () => sandbox(filesIn([`x/${name}`, `x/${twin}`, `y/${twin}`]));

  test("in a glob, before a wildcard or after one", async () => {
    const box = both();
    for (const glob of [`x/${name}/*.dll`, `*/${name}/*.dll`, `**/${name}/A.dll`, `?/${name}`])
      expect(await found(box, glob), glob).toEqual([`x/${name}`]);
  });

  test("by --include or --exclude, nor by an exclusion in an archive", async () => {
    const box = both();
    expect(await found(box, ".", { include: [name] })).toEqual([`x/${name}`]);
    expect(await found(box, "x", { include: [`${name}/*.dll`] })).toEqual([`x/${name}`]);
    expect(await found(box, ".", { exclude: [name] })).toEqual([`x/${twin}`, `y/${twin}`]);
    box.write("a.zip", zipOf(filesIn([name, twin])));
    expect(await found(box, "a.zip", { exclude: [name] })).toEqual([`a.zip!${twin}`]);
  });
});

test.each([
  ["{a,b}/*.dll", ["a", "b"]],
  ["[ab]/*.dll", ["a", "b"]],
  ["{a,c/d}/*.dll", ["a", "c/d"]],
  ["{{a,b},c/{d,e}}/A.dll", ["a", "b", "c/d"]],
  ["@(a|b)/*.dll", ["a", "b"]],
  ["!(a|c|P*)/*.dll", ["b"]],
  ["Prog*(x86)/*.dll", ["Program (x86)"]],
  ["* (x86)", ["Program (x86)"]],
  ["**/d/*.dll", ["c/d"]],
  ["c/**", ["c/d"]],
  ["c/**.dll", ["c/d"]],
  ["{**,x}/d/A.dll", ["c/d"]],
  ["a/{.,../b}/*.dll", ["a", "b"]],
  ["@(a|c/d)/*.dll", ["a", "c/d"]],
  ["@(a|b)", ["a", "b"]],
  ["Program?(x)86", ["Programx86"]],
  ["c/../a/./*.dll", ["a"]],
])("%s is still a pattern", async (glob, folders) => {
  const box = sandbox(filesIn(["a", "b", "c/d", "Program (x86)", "Program", "Programx86"]));
  expect(await found(box, glob)).toEqual(folders);
});

test("a choice in braces is a name first, too", async () => {
  const box = sandbox(filesIn(["app", "lib[1]", "lib1"]));
  expect(await found(box, "{app,lib[1]}/*.dll")).toEqual(["app", "lib[1]"]);
  expect(await found(box, ".", { exclude: ["{app,lib[1]}"] })).toEqual(["lib1"]);
});

test("a filter may spell a place in another way than the path does, and may have groups", async () => {
  const box = sandbox(filesIn(["v1/a", "v1/b", "Third", "Third.Core"]));
  const exclude = [relative(".", box.path("v1/a")), "Third?(.Core)"];
  expect(await found(box, ".", { exclude })).toEqual(["v1/b"]);
  expect(await found(box, ".", { exclude: ["@(v1/a|Third*)"] })).toEqual(["v1/b"]);
});

test("a folder in parentheses that is not there is not replaced by another", async () => {
  await expect(found(sandbox(filesIn(["App x86"])), "App (x86)/*.dll")).rejects.toMatchObject({ code: "not-found" });
});

test("an archive's own names cannot narrow what is included", async () => {
  const box = sandbox({ "a.zip": zipOf(filesIn(["{lib,ref}", "lib"])) });
  expect(await found(box, "a.zip", { include: ["{lib,ref}/**"] })).toEqual(["a.zip!lib", "a.zip!{lib,ref}"]);
});

test("a path with a NUL, and braces without end, are typed errors", async () => {
  const { folder } = sandbox();
  await expect(verifyPaths([`${folder}/a\0.dll`])).rejects.toMatchObject({ name: "StrongNameError" });
  await expect(verifyPaths([`${folder}/${"{a/,b/}".repeat(30)}*`])).rejects.toMatchObject({ code: "invalid-argument" });
});

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  test("link/.. is the parent of the link's target, and the file of that name here is not touched", async () => {
    const box = sandbox({ "A.dll": "another file", "far/A.dll": unfinished, "far/sub/.keep": "" });
    symlinkSync("far/sub", box.path("link"));
    for (const path of ["link/../A.dll", "link/..", "link/../*.dll"]) {
      box.write("far/A.dll", unfinished);
      expect((await signPaths([`${box.folder}/${path}`], { keys: [await keyPair()] })).ok).toBe(true);
      expect([`${box.read("A.dll")}`, box.read("far/A.dll")]).toEqual(["another file", signed]);
    }
  });

  test("names that differ in case are two files, even as hard links, and --out keeps both", async () => {
    const box = sandbox({ "set/a.dll": unfinished });
    linkSync(box.path("set/a.dll"), box.path("set/A.dll"));
    await signPaths([box.path("set")], { keys: [await keyPair()], out: box.path("out") });
    expect(box.list("out").map((name) => box.read(`out/${name}`))).toEqual([signed, signed]);
  });

  test("a folder that a glob cannot list fails", () => {
    const box = sandbox(filesIn(["a", "locked"]));
    chmodSync(box.folder, 0o755);
    chmodSync(box.path("locked"), 0);
    const { status, stdout } = box.snUnprivileged("verify", "*/*.dll");
    chmodSync(box.path("locked"), 0o700);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/locked: malformed\n.*Access is denied/)]);
  });

  test.each([
    "",
    "app.dll/a",
    "loop",
    "loop/*",
    "dangling/a",
    "[z-a]",
    "{a,",
    "@(",
    "\\",
    "a".repeat(300),
    "[a]".repeat(30_000),
  ])("the odd path %# gets an answer from every command", LONG, (path) => {
    const box = signingSandbox();
    symlinkSync("loop", box.path("loop"));
    symlinkSync("nowhere", box.path("dangling"));
    expectAnswersFor(box, path);
  });
});
