import { expect, test } from "vitest";
import { verifySet } from "../../src/index.js";
import { suggestOwn } from "../../src/sets/own.js";
import { fixture } from "../support/fixtures.js";
import { bundle, depsJson, elf } from "../support/published.js";
import { sandbox, verdicts } from "../support/sandbox.js";
import { zipOf } from "../support/zip.js";

const [signed, unsigned] = [fixture("signed.dll"), fixture("unsigned.dll")];
const LIB = {
  runtime: { "lib/net10.0/My+Lib.dll": {} },
  resources: { "lib/de/My+Lib.resources.dll": { locale: "de" } },
};
const APP = {
  "App.deps.json": depsJson(
    ["App", "project"],
    ["My+Lib", "project", LIB],
    ["Flurl", "package"],
    ["System", "runtimepack"],
  ),
  "App.dll": signed,
  "My+Lib.dll": signed,
  "de/My+Lib.resources.dll": unsigned,
  "Flurl.dll": unsigned,
  "System.dll": Buffer.from("junk"),
  "plugins/App.dll": unsigned,
};
const judged = (prefix) => ({
  [`${prefix}App.dll`]: [],
  [`${prefix}My+Lib.dll`]: [],
  [`${prefix}de/My+Lib.resources.dll`]: ["unsigned"],
});
const renamed = (files, rename) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [rename(name), bytes]));
const under = (folder, files) => renamed(files, (name) => `${folder}/${name}`);
const own = async (files, more) => verdicts(await verifySet(files, { own: true, ...more }));

test("only the projects and their satellites are judged, in a folder, a package or a single file", async () => {
  expect(await own(APP)).toEqual(judged(""));
  expect(await own({ ...under("a", APP), ...under("b/c", APP) })).toEqual({ ...judged("a/"), ...judged("b/c/") });
  const escaped = (files) => renamed(files, (name) => name.replace("+", "%2B"));
  expect(await own({ "a.nupkg": zipOf(escaped(under("tools", APP))) })).toEqual(escaped(judged("a.nupkg!tools/")));
  expect(await own({ App: bundle(elf(), APP), "native.dll": elf() })).toEqual({ App: [], ...judged("App!") });
});

test("a project that is left out of the single file is judged beside it", async () => {
  const { "My+Lib.dll": _, ...rest } = APP;
  expect(await own({ App: bundle(elf(), rest), "My+Lib.dll": unsigned, "Other.dll": unsigned })).toEqual({
    App: [],
    "App!App.dll": [],
    "App!de/My+Lib.resources.dll": ["unsigned"],
    "My+Lib.dll": ["unsigned"],
  });
});

test("the command finds the deps.json for a folder, a named file and a glob", () => {
  const box = sandbox(under("publish", APP));
  expect(verdicts(box.json("verify", ".", "--own"))).toEqual(judged("publish/"));
  expect(verdicts(box.json("verify", "publish/de/My+Lib.resources.dll", "--own"))).toEqual({
    "publish/de/My+Lib.resources.dll": ["unsigned"],
  });
  expect(box.json("verify", "publish/*.dll", "--own")).toMatchObject({
    ok: true,
    summary: { valid: 2 },
    notes: [{ code: "not-judged", message: expect.stringContaining("de/My+Lib.resources.dll") }],
  });
});

test("what no deps.json speaks for fails, and is named", async () => {
  expect(await own({ "a.dll": signed })).toEqual({ "": ["no-deps-json"] });
  expect(await own({})).toEqual({ "": ["no-deps-json"] });
  const { problems } = await verifySet({ ...under("net10.0", APP), "net48/App.exe": unsigned }, { own: true });
  expect(problems).toEqual([{ code: "no-deps-json", message: expect.stringMatching(/deps.json.*net48\/App.exe/) }]);
});

test("a project that is missing fails, unless it is excluded", async () => {
  const { "de/My+Lib.resources.dll": _, ...rest } = APP;
  expect((await own(rest))[""]).toEqual(["missing"]);
  expect((await own({ "a.zip": zipOf(rest) }))[""]).toEqual(["missing"]);
  expect((await own({ ...APP, "App.dll": elf() }))[""]).toEqual(["missing"]);
  expect((await own({ ...rest, "de/My+Lib.resources.dll/x": signed }))[""]).toEqual(["missing"]);
  expect((await own(rest, { exclude: ["de"] }))[""]).toBeUndefined();
});

test("a list with no projects, a damaged list and a damaged archive do not pass", async () => {
  expect(await own({ "a.deps.json": depsJson(["a", "package"]), "a.dll": signed })).toEqual({ "": ["nothing-found"] });
  for (const text of ["{", "[]", '{"targets":{}}'])
    expect(await own({ ...APP, "b.deps.json": Buffer.from(text) })).toMatchObject({ "b.deps.json": ["malformed"] });
  expect(await own({ ...APP, "b.zip": signed })).toMatchObject({ "b.zip": ["bad-archive"] });
});

test.each(["utf8", "utf16le"])("a list in %s with a byte-order mark is read", async (encoding) => {
  expect(await own({ ...APP, "App.deps.json": Buffer.from(`\ufeff${APP["App.deps.json"]}`, encoding) })).toEqual(
    judged(""),
  );
});

test("--own is suggested where a set with the runtime in it fails", () => {
  const codes = (...reports) => suggestOwn(reports.map((report) => ({ report }))).map(({ code }) => code);
  const runtime = { name: "System.Private.CoreLib", ok: true };
  expect([codes(runtime, { ok: false }), codes(runtime), codes({ ok: false })]).toEqual([["self-contained"], [], []]);
});
