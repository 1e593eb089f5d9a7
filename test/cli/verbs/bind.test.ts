import { pathToFileURL } from "node:url";
import { parse } from "junit2json";
import { expect, test } from "vitest";
import {
  block,
  built,
  CHAIN,
  CURRENT,
  codeBase,
  config,
  EMPTY,
  element,
  entry,
  failures,
  identity,
  moved,
  NEW,
  OLD,
  redirectTo,
  referringTo,
  sample,
} from "../../support/binding.js";
import { fixture, TOKEN } from "../../support/fixtures.js";
import { sandbox } from "../../support/sandbox.js";

const mismatched = (files = {}) => sandbox({ ...CHAIN, "Sample.dll": NEW, ...files });

test("a healthy app gets one line, and no config", () => {
  const box = sandbox({ ...CHAIN, "Sample.dll": OLD });
  expect(box.ok("bind", "App.exe", "--fix")).toMatch(/^.+\n$/);
  expect(box.list()).toEqual(["App.exe", "Middle.dll", "Sample.dll"]);
});

test("a failure says who asks, for what, what was found and the cure, and writes nothing", () => {
  const box = mismatched();
  const { status, stdout, stderr } = box.sn("bind", "App.exe");
  expect([status, stderr, box.list().length]).toEqual([1, "", 3]);
  for (const word of ["App.exe", "Middle.dll", "1.2.3.3", "Sample.dll", "2.0.0.0", "--fix"])
    expect(stdout).toContain(word);
});

test("--fix reports the mended state and what it wrote, once", () => {
  const box = mismatched();
  const fix = () => box.json("bind", "App.exe", "--fix");
  expect(fix()).toMatchObject({ schemaVersion: 1, ok: true, redirects: [redirectTo("2.0.0.0")] });
  const written = box.read("App.exe.config");
  expect(fix()).toMatchObject({ ok: true, redirects: [] });
  expect([box.read("App.exe.config"), box.list().length]).toEqual([written, 4]);
});

test("--fix mends what it can, and fails for the rest", () => {
  const report = mismatched().json("bind", "App.exe", "--fix", "--reference", "Absent");
  expect(report).toMatchObject({ ok: false, redirects: [redirectTo("2.0.0.0")] });
  expect(failures(report)).toMatchObject([{ outcome: "not-found", path: null }]);
});

test("the flags name configs, caches and references", () => {
  const path = `second/Sample/2.0.0.0__${TOKEN}/Sample.dll`;
  const box = sandbox({
    ...EMPTY,
    "host.config": config(moved("1.2.3.4", "1.5.0.0")),
    "machine.config": config(moved("1.5.0.0", "2.0.0.0")),
    [`first/Sample/1.2.3.4__${TOKEN}/Sample.dll`]: CURRENT,
    [path]: NEW,
  });
  const flags = "--config host.config --machine-config machine.config --gac second --gac first".split(" ");
  expect(box.json("bind", "App.exe", ...flags, "--reference", sample()).binds).toContainEqual(
    expect.objectContaining({ requested: sample(), effective: sample("2.0.0.0"), outcome: "bound" }),
  );
});

test("a codeBase and a linked config may be file URLs", () => {
  const box = sandbox({ "app/App.exe": built("App.exe"), "our files/Sample.dll": CURRENT });
  const url = (name) => pathToFileURL(box.path(`our files/${name}`)).href;
  box.write("our files/shared.config", config(entry(identity(), codeBase("1.2.3.4", url("Sample.dll")))));
  box.write(
    "app/App.exe.config",
    element("configuration", block(`<linkedConfiguration href="${url("shared.config")}" />`)),
  );
  expect(failures(box.json("bind", "app/App.exe"))).toEqual([]);
});

test("a folder is a web app", () => {
  const box = sandbox({ "site/Web.config": config(), "site/Bin/Middle.dll": built("Middle.dll") });
  expect(failures(box.json("bind", "site"))).toMatchObject([{ requested: sample("1.2.3.3"), outcome: "not-found" }]);
});

test.each([
  ["broken XML", { "App.exe.config": "<configuration>\n<a b=c />" }, /App\.exe\.config.*\b2\b/],
  [".NET Core", { "App.exe": fixture("versions/CoreUser.dll"), "App.exe.config": config() }, /redirects/],
])("%s exits 2, and the config is left alone", (_, files, message) => {
  const box = mismatched(files);
  expect(box.sn("bind", "App.exe", "--fix")).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(box.read("App.exe.config").toString()).toBe(files["App.exe.config"]);
});

test("Mermaid marks the failing edge alone", () => {
  const { status, stdout } = mismatched().sn("bind", "App.exe", "--format", "mermaid");
  expect([status, stdout.split("\n")[0]]).toEqual([1, "flowchart LR"]);
  expect(stdout).toContain("Middle");
  expect(stdout.split("\n").filter((line) => line.includes("version-mismatch"))).toEqual([
    expect.stringMatching(/[-=.]>/),
  ]);
});

const HOSTILE = 'Odd"]<b>&]]>%0A\u001b[2J\u009b\n::error::x\r##[error]##vso[task.complete]\nclick n0 call x()';

test.each([
  ["text", (out) => expect(out).toContain("Odd")],
  ["json", (out) => expect(failures(JSON.parse(out))).toMatchObject([{ requested: expect.stringContaining("<b>&") }])],
  ["junit", async (out) => expect(await parse(out)).toMatchObject({ failures: 1 })],
  [
    "sarif",
    (out) =>
      expect(JSON.parse(out).runs[0].results).toContainEqual(
        expect.objectContaining({ level: "error", ruleId: "not-found" }),
      ),
  ],
  ["github", (out) => expect(out.match(/^::error.*/gm)).toEqual([expect.stringMatching(/not-found.*%250A/)])],
  ["mermaid", (out) => expect(out).not.toMatch(/Odd\\?"|<b>|^\s*click/m)],
])("a hostile name stays text in %s", async (format, check) => {
  const { status, stdout } = sandbox({ "Blank.dll": referringTo(HOSTILE) }).sn("bind", "Blank.dll", "--format", format);
  expect(status).toBe(1);
  expect(stdout.replaceAll("\n", " ")).not.toMatch(/\p{Cc}|##\w*\[/u);
  expect(stdout).not.toMatch(/^\s*::error::/m);
  await check(stdout);
});
