// What must raise no alarm, and what is no .NET Framework program at all.
import { expect, test } from "vitest";
import { StrongNameError } from "../../src/index.js";
import {
  bindsOf,
  built,
  CHAIN,
  CURRENT,
  config,
  explain,
  failures,
  identity,
  moved,
  NEW,
  only,
  redirectTo,
  referringTo,
  sample,
} from "../support/binding.js";
import { fixture } from "../support/fixtures.js";
import { asNative } from "../support/pe-map.js";

const HEALTHY = { report: { ok: true, redirects: [] }, fix: undefined };
const plugIn = (name, files = {}) => explain({ [name]: built(name), ...files }, { root: `app/${name}` });
const FACADE = { "Facade.dll": built("Facade.dll") };

test("files that nothing reaches are not judged", async () => {
  const strays = { "Middle.dll": built("Middle.dll"), "Junk.dll": "junk", "Ref.dll": built("ref/Sample.dll") };
  const result = await explain({ "Sample.dll": CURRENT, ...strays });
  expect(result).toMatchObject(HEALTHY);
  expect(only(result)).toMatchObject({ requested: sample(), by: ["app/App.exe"], outcome: "bound", cure: null });
  expect(only(result, "mscorlib")).toMatchObject({ outcome: "framework", path: null });
});

test("nor is a redirect that nothing uses", async () => {
  const text = config(moved("0.0.0.0-3.0.0.0", "3.0.0.0", identity("Absent")));
  expect(await explain({ "Sample.dll": CURRENT, "App.exe.config": text })).toMatchObject(HEALTHY);
});

test("an AssemblyRef that no TypeRef uses is not followed", async () => {
  expect(built("Unused.dll").includes("Absent")).toBe(true);
  expect(await plugIn("Unused.dll")).toMatchObject(HEALTHY);
});

test("a forwarder's target may be absent if nobody names its type", async () => {
  expect(await plugIn("UsesKept.dll", FACADE)).toMatchObject(HEALTHY);
});

test("a forwarder is followed for a type that is named", async () => {
  expect(failures((await plugIn("UsesMoved.dll", FACADE)).report)).toMatchObject([
    { requested: sample(), outcome: "not-found", by: ["app/Facade.dll"] },
  ]);
  expect(await plugIn("UsesMoved.dll", { ...FACADE, "Sample.dll": CURRENT })).toMatchObject(HEALTHY);
});

test("it is followed even if the facade was reached before", async () => {
  const files = { ...FACADE, "UsesKept.dll": built("UsesKept.dll"), "UsesMoved.dll": built("UsesMoved.dll") };
  const options = { root: "app/UsesKept.dll", references: ["Facade", "Blank"] };
  const late = { "Blank.dll": referringTo("UsesMoved") };
  expect(only(await explain({ ...files, ...late }, options)).outcome).toBe("not-found");
});

test("no satellite is asked for", async () => {
  const files = { "App.exe": fixture("program/App.exe"), "Library.dll": fixture("program/Library.dll") };
  expect(await explain(files)).toMatchObject(HEALTHY);
});

test("a cycle ends", async () => {
  expect(await explain({ "Blank.dll": referringTo("Blank") }, { root: "app/Blank.dll" })).toMatchObject(HEALTHY);
});

test("those who ask for one name share a bind, and two versions share a redirect", async () => {
  const files = { ...CHAIN, ...FACADE, "App.exe": built("App.exe"), "UsesMoved.dll": built("UsesMoved.dll") };
  const { report } = await explain({ ...files, "Sample.dll": NEW }, { references: ["Middle", "UsesMoved"] });
  expect(Object.fromEntries(bindsOf(report, "Sample").map(({ requested, by }) => [requested, by.toSorted()]))).toEqual({
    [sample()]: ["app/App.exe", "app/Facade.dll"],
    [sample("1.2.3.3")]: ["app/Middle.dll"],
  });
  expect(report.redirects).toEqual([redirectTo("2.0.0.0")]);
});

const RUNTIME_CONFIG = { "App.runtimeconfig.json": "{}" };
test.each([
  ["a runtimeconfig.json", "App.dll", { "App.dll": built("App.exe"), ...RUNTIME_CONFIG }],
  ["its target", "CoreUser.dll", { "CoreUser.dll": fixture("versions/CoreUser.dll") }],
  ["a native stub", "App.exe", { "App.exe": asNative(CURRENT), "App.dll": built("App.exe"), ...RUNTIME_CONFIG }],
])(".NET Core is known by %s, and refused", async (_, root, files) => {
  const error = await explain({ "Sample.dll": NEW, ...files }, { root: `app/${root}` }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StrongNameError);
  expect(error.message).toMatch(/\.NET.*redirects/s);
});
