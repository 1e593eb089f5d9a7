import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MSBUILD_CODES, msbuildLine } from "../../../src/cli/reports/msbuild.js";
import { signPaths, verifyPaths } from "../../../src/node/index.js";
import { fixture, keyPair, TOKEN } from "../../support/fixtures.js";
import { ROOT } from "../../support/paths.js";
import { multiFileSandbox, programSandbox, signingSandbox } from "../../support/sandbox.js";
import { zipOf } from "../../support/zip.js";

test("MSBuild gets a coded line for each problem, located at the file on disk", () => {
  const box = signingSandbox(undefined, { "a.nupkg": zipOf({ "lib/A.dll": fixture("unsigned.dll") }) });
  expect(box.sn("verify", "a.nupkg", "app.dll", "--format", "msbuild")).toEqual({
    status: 1,
    stdout: expect.stringMatching(
      /^a.nupkg : error SN1002: a.nupkg!lib\/A.dll: It has no .*\napp.dll : error SN1001: It is delay-signed .*\nFailed.*\n$/,
    ),
    stderr: "",
  });
});

test.each([
  [["sign", "app.dll", "--key", "other.snk"], 1, "app.dll : error SN2003"],
  [["sign", "app.dll", "--key", "env:UNSET"], 1, "sn : error SN2001: env:UNSET"],
  [["bind", "absent.exe"], 2, "absent.exe : error SN1010"],
  [["bind", "App.exe"], 1, "App.exe : error SN3001"],
  [["sign", "App.exe", "--add", "--key", "key.snk"], 0, "App.exe : warning SN1008"],
])("%j keeps its exit code %i, and says %s", (args, status, start) => {
  const box = signingSandbox(undefined, { "App.exe": fixture("program/App.exe") });
  const { stdout, ...rest } = box.sn(...args, "--format", "msbuild");
  expect([rest, stdout.slice(0, start.length)]).toEqual([{ status, stderr: "" }, start]);
});

test.each([
  ["C:\\a b\\c.dll", true],
  ["/it's/an error.dll", true],
  ["a : warning SN1009: b.dll", false],
  ["a(1,2)", false],
  ["a\nb.dll", false],
  ["a".repeat(302), false],
])("the path %j is the origin of a line: %s", (path, isOrigin) => {
  expect(msbuildLine("error", { path, code: "new-code", message: "Text." })).toBe(
    isOrigin ? `${path} : error SN1000: Text.` : `sn : error SN1000: ${path}: Text.`,
  );
});

test("each code has one number, and the manual has each number", () => {
  const codes = Object.values(MSBUILD_CODES).flat();
  expect(new Set(codes).size).toBe(codes.length);
  const manual = readFileSync(join(ROOT, "docs/msbuild.md"), "utf8");
  expect(Object.keys(MSBUILD_CODES).filter((number) => !manual.includes(`| ${number} |`))).toEqual([]);
});

test("a summary is appended, and a name in it stays text", () => {
  const name = "<img src=x>\n\n# [a](b).dll";
  const box = signingSandbox(undefined, { "a.zip": zipOf({ [name]: "junk" }), "summary.md": "Earlier" });
  const { stdout } = box.sn("sign", "app.dll", "--key", "absent", "--format", "github", "--summary", "summary.md");
  expect(stdout).toMatch(/^::error title=sn sign%3A not-found::absent: /);
  box.sn("verify", "a.zip", "--summary", "summary.md");
  expect(box.read("summary.md").toString()).toMatch(
    /^Earlier\n### sn sign\n\nFailed.\n.*<\/table>\n\n### sn verify\n\nFailed[^\n]*\n\n<table>\n[^\n]*\n<tr><td>a.zip!&#60;img[^\n]*<\/tr>\n<\/table>\n$/s,
  );
  expect(box.sn("verify", "app.dll", "--summary", "no/folder")).toMatchObject({
    stderr: expect.stringMatching(/^error: no\/folder: .*\n$/),
  });
});

const sign = async (box, paths, options = {}) =>
  signPaths(paths.map(box.path), { keys: [await keyPair()], add: true, copies: box.path("copies"), ...options });

/** Each copy's path, by its original's name in the sandbox. */
function listed(box) {
  const [header, ...lines] = box.read("copies/copies.txt").toString().trimEnd().split("\n");
  expect(header).toBe("strongname copies 1");
  const pairs = lines.map((line) => line.split("\t"));
  return Object.fromEntries(
    pairs.map(([copy, original]) => [
      original.slice(box.folder.length + 1).replaceAll("\\", "/"),
      box.path(`copies/${copy}`),
    ]),
  );
}

test("--copies writes only what changes, keeps namesakes apart, and later rewrites and keeps no more than it must", async () => {
  const box = programSandbox({
    "ref/Library.dll": fixture("program/Library.dll"),
    "Library.xml": "<doc />",
    "signed.dll": fixture("signed.dll"),
    "notes.dll": "no assembly",
  });
  const paths = ["App.exe", "Library.dll", "ref/Library.dll", "signed.dll", "notes.dll"];
  expect(await sign(box, paths, { dryRun: true })).toMatchObject({ ok: true });
  expect(existsSync(box.path("copies"))).toBe(false);
  expect(await sign(box, paths)).toMatchObject({ ok: true, summary: { changed: 4 } });
  const copies = listed(box);
  expect(Object.keys(copies).sort()).toEqual([
    "App.exe",
    "Library.dll",
    "Library.xml",
    "de/Library.resources.dll",
    "ref/Library.dll",
  ]);
  expect(await verifyPaths([box.path("copies")], { tokens: [TOKEN], references: true })).toMatchObject({
    ok: true,
    summary: { valid: 4 },
  });
  expect(box.read("Library.dll")).toEqual(fixture("program/Library.dll"));

  const { ino } = statSync(copies["Library.dll"]);
  await sign(box, ["Library.dll"]);
  expect([statSync(copies["Library.dll"]).ino, existsSync(copies["App.exe"])]).toEqual([ino, false]);
  expect(await sign(box, ["notes.dll"])).toMatchObject({ ok: true, problems: [] });
  expect([listed(box), box.list("copies")]).toEqual([{}, ["copies.txt"]]);
});

test("--copies takes member files along, and a refusal writes nothing", async () => {
  const box = multiFileSandbox({ "cut.dll": fixture("unsigned.dll").subarray(0, 700) });
  const moving = { keys: [await keyPair("other-1024")], replaceTokens: [TOKEN] };
  expect(await sign(box, ["app.dll", "cut.dll"], moving)).toMatchObject({ ok: false });
  expect(existsSync(box.path("copies"))).toBe(false);
  await sign(box, ["app.dll"], moving);
  expect(await verifyPaths([listed(box)["app.dll"]])).toMatchObject({ ok: true });
});

test("--copies deletes nothing that it did not write", async () => {
  const box = programSandbox({ "copies/copies.txt": "My own notes" });
  await expect(sign(box, ["App.exe"])).rejects.toMatchObject({ code: "already-exists" });
  expect(box.list("copies")).toEqual(["copies.txt"]);
  box.write("copies/copies.txt", "strongname copies 1\n../key.snk\tx\n");
  await sign(box, ["App.exe"]);
  expect(box.list()).toContain("key.snk");
  for (const options of [{ out: "out" }, { copies: "" }])
    await expect(sign(box, ["App.exe"], options)).rejects.toMatchObject({ code: "invalid-argument" });
});
