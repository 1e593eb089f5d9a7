import { chmodSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseGacutil } from "../../../src/cli/tools/gacutil-syntax.js";
import { built, CURRENT, sample } from "../../support/binding.js";
import { fixture, TOKEN } from "../../support/fixtures.js";
import { entryOf, GAC, gacSandbox, snapshot } from "../../support/gac.js";
import { failure, success } from "../../support/sandbox.js";

const ADDED = "Assembly successfully added to the cache";
const FAILED = "Failure adding assembly to the cache: ";
const UNVERIFIED = `${FAILED}Strong name signature could not be verified.  Was the assembly built delay-signed?`;
const HEADING = "The Global Assembly Cache contains the following assemblies:";
const INSTALLED = { [`${GAC}/${entryOf()}/Sample.dll`]: CURRENT };

const totals = (count, failures = 0) => [
  `Number of assemblies uninstalled = ${count}`,
  `Number of failures = ${failures}`,
];
const removed = (name) => [`Assembly: ${name}`, `Uninstalled: ${name}`];

function withGacutil(files) {
  const box = gacSandbox(files);
  return { ...box, gacutil: (...args) => box.sn("gacutil", ...args, "-root", "lib") };
}

describe("the command line", () => {
  const parse = (line) => parseGacutil(line.split(" "));

  test.each([
    "/i A.dll /r FILEPATH /opt/app.exe text",
    "/i /r A.dll FILEPATH /opt/app.exe text",
    "-IR A.dll filepath /opt/app.exe text /NoLogo",
    "/r FILEPATH /opt/app.exe text --install A.dll",
  ])("%s has a reference", (line) => {
    const reference = { scheme: "FILEPATH", id: "/opt/app.exe", description: "text" };
    expect(parse(line)).toMatchObject({ command: "i", operands: ["A.dll"], reference, force: false });
  });

  test.each([
    ["/if A.dll -check_refs -package p", { command: "i", force: true, checkReferences: true, package: "p" }],
    ["/uf A, Version=1.0.0.0", { command: "u", force: true, operands: ["A,", "Version=1.0.0.0"] }],
    ["/ur Opaque OPAQUE a b", { command: "u", operands: ["Opaque"], reference: { id: "a" } }],
    ["/l /r", { command: "l", listsReferences: true }],
  ])("%s is read", (line, call) => expect(parse(line)).toMatchObject(call));

  test.each([
    ["/cdl", /download cache/],
    ["/ldl", /download cache/],
    ["/ungen A", /native image cache/],
    ["A.dll", /no command/],
    ["/i A.dll /u A", /two commands/],
    ["/u", /needs a name/],
    ["/ur OPAQUE a b", /needs a name/],
    ["/ir A.dll OTHER a b", /UNINSTALL_KEY, FILEPATH, OPAQUE/],
    ["/ir A.dll OPAQUE a two words", /quotes/],
    ["/l -root", /needs a name/],
    ["/l -x", /not an option/],
  ])("%s is refused", (line, message) => expect(() => parse(line)).toThrow(message));

  test("/? gives the help", () => {
    expect(withGacutil().gacutil("/?")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage: sn gacutil/),
    });
  });
});

test("installs, lists and removes with Microsoft's lines", () => {
  const { gacutil } = withGacutil();
  const pending = `${" ".repeat(14)}SCHEME: <OPAQUE> ID: <app> DESCRIPTION : <An\\u000aapp>`;
  expect(gacutil("/ir", "Sample.dll", "OPAQUE", "app", "An\napp")).toEqual(success(ADDED));
  expect(gacutil("/l")).toEqual(success(HEADING, `  ${sample()}`, "", "Number of items = 1"));
  expect(gacutil("/lr", "sample")).toEqual(success(HEADING, `  ${sample()}`, pending, "", "Number of items = 1"));
  const refused = "Unable to uninstall: assembly is required by one or more applications";
  expect(gacutil("/u", "Sample")).toEqual({
    ...success(`Assembly: ${sample()}`, refused, "Pending references:", pending, ...totals(0)),
    stderr: expect.stringContaining("add /f"),
  });
  const words = ["Sample,", "Version=1.2.3.4", "OPAQUE", "app", "An\napp"];
  expect(gacutil("/ur", ...words)).toEqual(success(...removed(sample()), ...totals(1)));
  expect(gacutil("/u", "Sample.dll")).toEqual({ ...success(...totals(0)), stderr: expect.stringContaining("-us") });
});

test.each([
  ["unsigned.dll", `${FAILED}Attempt to install an assembly without a strong name`, /sn sign --add/],
  ["public-signed.dll", UNVERIFIED, /^Sample\.dll: .*It is public-signed/],
  ["signed-x86.dll", /^Failure adding assembly to the cache: The cache already has Sample/, /Add \/f/],
])("refuses %s, with the true cause on stderr", (name, line, explanation) => {
  const { gacutil } = withGacutil({ ...INSTALLED, "Sample.dll": fixture(name) });
  expect(gacutil("/i", "Sample.dll")).toEqual(failure(line, explanation));
});

test.skipIf(process.platform === "win32")("the skip list excuses a delay-signed assembly, with a warning", () => {
  const box = withGacutil({ "Sample.dll": fixture("delay-signed.dll") });
  expect(box.gacutil("/i", "Sample.dll")).toEqual(failure(UNVERIFIED, /It is delay-signed/));
  box.ok("-Vr", `*,${TOKEN}`);
  expect(box.gacutil("/i", "Sample.dll")).toEqual({ ...success(ADDED), stderr: expect.stringMatching(/only because/) });
});

test("lists are read as Windows saves them, and a bad line changes nothing", () => {
  const saved = (...lines) => Buffer.from(`\ufeff${lines.join("\r\n")}`, "utf16le");
  const box = withGacutil({
    "old/in.txt": saved("Sample.dll ", "", '"..\\new\\Sample.dll"'),
    "bad.txt": "Sample\nSample, Version=2\n",
    "out.txt": saved("Absent", ' "Sample, Version=2.0.0.0"', "sample, Version=2.0.0.0"),
  });
  expect(box.gacutil("/il", "old/in.txt")).toEqual(success(ADDED, ADDED));
  expect(box.gacutil("/ul", "bad.txt")).toEqual(failure(totals(0, 1).join("\n"), /^bad\.txt: .*Version=2/));
  expect(box.gacutil("/ul", "out.txt")).toEqual(success(...removed(sample("2.0.0.0")), ...totals(1)));
  expect(box.gacutil("-us", "old/Sample.dll")).toEqual(success(...removed(sample("1.2.3.3")), ...totals(1)));
});

test("-gacdir may end in lib, -root wins over it, and /silent leaves only the exit code", () => {
  const box = withGacutil();
  expect(box.sn("gacutil", "/silent", "/i", "Sample.dll", "-gacdir", ".")).toEqual(success());
  expect(box.sn("gacutil", "/silent", "/i", "x86/Sample.dll", "-gacdir", "lib/")).toEqual({ ...success(), status: 1 });
  expect(box.gacutil("/i", "old/Sample.dll", "-gacdir", "other")).toEqual(success(ADDED));
  expect([box.list(`${GAC}/Sample`).length, snapshot(box.path("other"))]).toEqual([2, {}]);
});

test.skipIf(process.platform === "win32")("a cache that cannot be read is not called empty", () => {
  const box = withGacutil(INSTALLED);
  chmodSync(box.folder, 0o755);
  chmodSync(box.path(GAC), 0);
  const result = box.snUnprivileged("gacutil", "/l", "-root", "lib");
  chmodSync(box.path(GAC), 0o755);
  expect(result).toEqual(failure(/^$/, /gac: Access is denied/));
});

test("sn bind finds what is installed, and follows its publisher policy", () => {
  const policy = ["policy.1.2.Sample.dll", "rules.config"].map((name) => [name, built(`policy-10/${name}`)]);
  const box = withGacutil({ ...Object.fromEntries(policy), "app/App.exe": built("App.exe") });
  box.ok("gacutil", "/i", "new/Sample.dll", "policy.1.2.Sample.dll", "-root", "lib");
  const { binds } = box.json("bind", "app/App.exe", "--gac", "lib");
  expect(binds.find(({ requested }) => requested === sample())).toMatchObject({
    outcome: "bound",
    effective: sample("2.0.0.0"),
  });
});
