// Which file a name finds, and whether that file will do.
import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  bind,
  built,
  CHAIN,
  CURRENT,
  codeBase,
  config,
  entry,
  explain,
  explainWeb,
  failures,
  identity,
  load,
  moved,
  NEW,
  OLD,
  only,
  probing,
  redirect,
  runtime,
  sample,
  UP,
} from "../support/binding.js";
import { FACTS, fixture, flipped, hex, TOKEN } from "../support/fixtures.js";
import { asNative, mapOf, tampered } from "../support/pe-map.js";

const GAC = { gacs: ["gac"] };
const GERMAN = built("de/Sample.dll");
const UNSIGNED = fixture("unsigned.dll");
const PUBLIC_SIGNED = fixture("public-signed.dll");
const cached = (version, base = "GAC_MSIL") => `gac/${base}/Sample/v4.0_${version}__${TOKEN}/Sample.dll`;
const boundAt = (path) => ({ outcome: "bound", path });
const NOT_FOUND = { outcome: "not-found", path: null };
const at = (href, version = "1.2.3.4") => ({ "App.exe.config": config(entry(identity(), codeBase(version, href))) });

describe("the GAC", () => {
  test.each(
    [
      [`GAC_MSIL/Sample/v4.0_1.2.3.4__${TOKEN}/Sample.dll`, "App.exe", CURRENT],
      [`GAC_MSIL/Sample/1.2.3.4__${TOKEN}/Sample.dll`, "App.exe", CURRENT],
      [`GAC_64/Sample/v4.0_1.2.3.4__${TOKEN}/Sample.dll`, "App.exe", fixture("signed-x64.dll")],
      [`GAC_32/Sample/v4.0_1.2.3.4__${TOKEN}/Sample.dll`, "x86/App.exe", fixture("signed-x86.dll")],
      [`GAC/Sample/1.2.3.4__${TOKEN}/Sample.dll`, "App.exe", CURRENT],
      [`Sample/1.2.3.4__${TOKEN}/Sample.dll`, "App.exe", CURRENT],
      [`Sample/1.2.3.4__${TOKEN}/Sample.exe`, "App.exe", CURRENT],
      [`gac_msil/SAMPLE/V4.0_1.2.3.4__${TOKEN.toUpperCase()}/sample.DLL`, "App.exe", CURRENT],
    ].map(([path, program, file]) => ({ path, program, file })),
  )("$path comes before a local file", async ({ path, program, file }) => {
    const files = { "App.exe": built(program), "Sample.dll": CURRENT, [`/gac/${path}`]: file };
    expect(await bind(files, GAC)).toMatchObject(boundAt(`gac/${path}`));
  });

  test.each([
    ["App.exe", "GAC_64"],
    ["x86/App.exe", "GAC_32"],
  ])("%s takes its own platform's entry, in %s", async (program, base) => {
    const files = {
      "App.exe": built(program),
      [`/${cached("1.2.3.4", "GAC_32")}`]: fixture("signed-x86.dll"),
      [`/${cached("1.2.3.4", "GAC_64")}`]: fixture("signed-x64.dll"),
    };
    expect(await bind(files, GAC)).toMatchObject(boundAt(cached("1.2.3.4", base)));
  });

  test("a culture is part of the folder's name", async () => {
    const path = `gac/Sample/1.2.3.4_de_${TOKEN}/Sample.dll`;
    expect(await load(sample("1.2.3.4", TOKEN, "DE"), { [`/${path}`]: GERMAN }, GAC)).toMatchObject(boundAt(path));
    expect(await bind({ [`/${path}`]: GERMAN }, GAC)).toMatchObject(NOT_FOUND);
  });

  test("only the exact identity counts, after policy", async () => {
    const otherKey = `/gac/Sample/1.2.3.4__${FACTS.tokens["test-2048"]}/Sample.dll`;
    const files = { [`/${cached("2.0.0.0")}`]: NEW, [otherKey]: fixture("signed-2048.dll") };
    expect(await bind(files, GAC)).toMatchObject(NOT_FOUND);
    expect(await bind({ ...files, "App.exe.config": config(UP) }, GAC)).toMatchObject(boundAt(cached("2.0.0.0")));
  });

  test("every cache is searched, and before a codeBase", async () => {
    const files = { "/first/notes.txt": "", [`/${cached("1.2.3.4")}`]: CURRENT, "a.dll": CURRENT, ...at("a.dll") };
    expect(await bind(files, { gacs: ["first", "gac"] })).toMatchObject(boundAt(cached("1.2.3.4")));
  });
});

describe("codeBase", () => {
  test.each([
    ["v1/Sample.dll", "app/v1/Sample.dll"],
    ["V1\\sample.DLL", "app/v1/Sample.dll"],
    ["./v1/Sample.dll", "app/v1/Sample.dll"],
    ["../shared/Sample.dll", "shared/Sample.dll"],
  ])("%s is %s", async (href, path) => {
    expect(await bind({ "Sample.dll": NEW, [`/${path}`]: CURRENT, ...at(href) })).toMatchObject(boundAt(path));
  });

  test.each([
    ["a miss is final", at("absent/Sample.dll"), NOT_FOUND],
    ["so is a wrong file", { ...at("v1/Sample.dll"), "v1/Sample.dll": NEW }, { outcome: "version-mismatch" }],
    ["another version's is ignored", at("absent/Sample.dll", "2.0.0.0"), boundAt("app/Sample.dll")],
  ])("%s", async (_, files, expected) => {
    expect(await bind({ "Sample.dll": CURRENT, ...files })).toMatchObject(expected);
  });

  test("a URL is never fetched", async () => {
    const requests = [];
    const server = createServer((request, response) => {
      requests.push(request.url);
      response.end(CURRENT);
    });
    onTestFinished(() => void server.close());
    await once(server.listen(0, "127.0.0.1"), "listening");
    const url = `http://127.0.0.1:${server.address().port}/Sample.dll`;
    expect(await bind({ "Sample.dll": CURRENT, ...at(url) })).toMatchObject({
      path: null,
      text: expect.stringContaining(url),
    });
    expect(requests).toEqual([]);
  });

  test("it is that of the final version", async () => {
    const rules = [redirect("1.2.3.4", "2.0.0.0"), codeBase("1.2.3.4", "1.dll"), codeBase("2.0.0.0", "2.dll")];
    const files = { "1.dll": CURRENT, "2.dll": NEW, "App.exe.config": config(entry(identity(), ...rules)) };
    expect(await bind(files)).toMatchObject(boundAt("app/2.dll"));
  });

  test("two versions load side by side", async () => {
    const files = { ...CHAIN, "Sample.dll": CURRENT, "old/Sample.dll": OLD, ...at("old/Sample.dll", "1.2.3.3") };
    expect(await explain(files, { references: [sample()] })).toMatchObject({ report: { ok: true, redirects: [] } });
  });
});

describe("probing", () => {
  const order = [".dll", ".exe"].flatMap((extension) =>
    ["", "lib/", "more/deep/"].flatMap((folder) =>
      ["Sample", "Sample/Sample"].map((name) => folder + name + extension),
    ),
  );
  const paths = { "App.exe.config": config(probing("lib;more\\deep")) };

  test.each(order)("%s is tried in its turn, and ends the search even if wrong", async (path) => {
    const later = Object.fromEntries(order.slice(order.indexOf(path)).map((name) => [name, CURRENT]));
    expect(await bind({ ...paths, ...later })).toMatchObject(boundAt(`app/${path}`));
    expect(await bind({ ...paths, ...later, [path]: NEW })).toMatchObject({
      outcome: "version-mismatch",
      path: `app/${path}`,
    });
  });

  test("letter case is ignored", async () => {
    const files = { "LIB/sample.DLL": CURRENT, "app.EXE.Config": config(probing("Lib")) };
    expect(await bind(files)).toMatchObject(boundAt("app/LIB/sample.DLL"));
  });

  test.each(["../app2", "..\\app2", "lib/../../app2", "/app2", ".."])("%s is outside the base", async (path) => {
    const files = { "/app2/Sample.dll": CURRENT, "/Sample.dll": CURRENT, "App.exe.config": config(probing(path)) };
    expect(await bind(files)).toMatchObject(NOT_FOUND);
  });

  test.each(["de/Sample.dll", "de/Sample/Sample.dll", "lib/de/Sample.dll"])("a culture is in %s", async (path) => {
    const files = { ...paths, "Sample.dll": CURRENT, [path]: GERMAN };
    expect(await load(sample("1.2.3.4", TOKEN, "de"), files)).toMatchObject(boundAt(`app/${path}`));
  });

  test("a miss says what cannot be seen", async () => {
    const result = await explain({ "lib/Sample.dll": CURRENT });
    expect(only(result)).toMatchObject({ ...NOT_FOUND, by: ["app/App.exe"] });
    expect(JSON.stringify(result.report)).toContain("AssemblyResolve");
  });
});

describe("roots", () => {
  test("a plug-in has its own config, with a note that the host's counts", async () => {
    const files = { ...CHAIN, "Sample.dll": NEW, "Middle.dll.config": config(UP) };
    const { report } = await explain(files, { root: "app/Middle.dll" });
    expect(report.ok).toBe(true);
    expect(report.notes).toContainEqual({ code: expect.any(String), message: expect.stringContaining("--config") });
  });

  test("a web app probes bin, and not its base", async () => {
    const files = { "bin/Middle.dll": built("Middle.dll"), "Sample.dll": OLD };
    expect(only(await explainWeb(files))).toMatchObject({ ...NOT_FOUND, by: ["app/bin/Middle.dll"] });
    expect((await explainWeb({ ...files, "bin/Sample.dll": OLD })).report.ok).toBe(true);
  });

  test("it loads each managed dll by its simple name, so under policy", async () => {
    const files = {
      "bin/Sample.dll": CURRENT,
      "bin/native.dll": asNative(CURRENT),
      "bin/Tool.exe": built("Chain.exe"),
    };
    expect((await explainWeb(files)).report.ok).toBe(true);
    expect(failures((await explainWeb({ ...files, "web.config": config(UP) })).report)).toMatchObject([
      { outcome: "version-mismatch", path: "app/bin/Sample.dll" },
    ]);
  });
});

describe("names", () => {
  const delayed = fixture("delay-signed.dll");
  const OTHER = FACTS.tokens["other-1024"];

  test.each([
    [
      "bound",
      "letter case",
      `sAMPLE, version=1.2.3.4, culture=NEUTRAL, publickeytoken=${TOKEN.toUpperCase()}`,
      CURRENT,
    ],
    [
      "bound",
      "a full key",
      `Sample, Version=1.2.3.4, Culture=neutral, PublicKey=${hex(fixture("test-1024.pub"))}`,
      CURRENT,
    ],
    ["bound", "no token and another version", sample("9.0.0.0", "null"), UNSIGNED],
    ["version-mismatch", "the last part", sample(), OLD],
    ["version-mismatch", "a bad signature too", sample("1.0.0.0"), delayed],
    ["culture-mismatch", "another version too", sample("1.0.0.0"), GERMAN],
    ["token-mismatch", "another culture and version too", sample("1.0.0.0", OTHER), GERMAN],
    ["token-mismatch", "an unsigned file", sample(), UNSIGNED],
    ["bad-image", "a reference assembly with another token", sample("1.0.0.0", OTHER), built("ref/Sample.dll")],
    ["bad-image", "a native file", sample(), asNative(CURRENT)],
    ["bad-image", "a file cut short", sample(), CURRENT.subarray(0, 700)],
    ["bad-image", "an empty file", sample(), ""],
    ["bad-image", "a module", sample(), fixture("module.netmodule")],
  ])("%s: %s", async (outcome, _, name, file) => {
    expect(await load(name, { "Sample.dll": file })).toMatchObject({ outcome, path: "app/Sample.dll" });
  });

  test("a reference with no token skips policy, and takes the first codeBase", async () => {
    const rules = [redirect("1.2.3.4", "2.0.0.0"), codeBase("7.0.0.0", "a/Sample.dll"), codeBase("1.2.3.4", "b.dll")];
    const text = config(entry('<assemblyIdentity name="Sample" />', ...rules));
    const name = sample("1.2.3.4", "null");
    expect(await load(name, { "a/Sample.dll": UNSIGNED, "b.dll": UNSIGNED, "App.exe.config": text })).toMatchObject({
      ...boundAt("app/a/Sample.dll"),
      effective: name,
    });
  });

  const inGac = { [`/${cached("2.0.0.0")}`]: NEW };
  const qualified = config(`<qualifyAssembly partialName="Sample" fullName="${sample("2.0.0.0")}" />`);
  const redirected = { "Sample.dll": CURRENT, "App.exe.config": config(moved("1.2.3.4", "2.0.0.0")) };
  test.each([
    ["is only probed", {}, NOT_FOUND],
    ["takes any version", { "Sample.dll": OLD }, boundAt("app/Sample.dll")],
    ["goes through policy once found", redirected, boundAt(cached("2.0.0.0"))],
    ["reaches the GAC once qualified", { "App.exe.config": qualified }, boundAt(cached("2.0.0.0"))],
  ])("a partial name %s", async (_, files, expected) => {
    expect(await load("Sample", { ...inGac, ...files }, GAC)).toMatchObject(expected);
  });
});

describe("the bypass", () => {
  const marked = { "public-signed": PUBLIC_SIGNED, invalid: tampered(CURRENT) };
  const unmarked = {
    "delay-signed": fixture("delay-signed.dll"),
    "test-signed": flipped(CURRENT, mapOf(CURRENT).flags, 8),
  };
  const setting = (enabled) => ({ "App.exe.config": runtime(`<bypassTrustedAppStrongNames enabled="${enabled}" />`) });

  test.each(Object.keys(marked))("%s binds from the base, with a warning", async (state) => {
    expect(await bind({ "Sample.dll": marked[state], ...setting(true) })).toMatchObject({
      outcome: "bound",
      steps: expect.arrayContaining([expect.stringMatching(/warning.*bypass/i)]),
    });
  });

  test.each(Object.keys(unmarked))("%s never binds", async (state) => {
    expect((await bind({ "Sample.dll": unmarked[state] })).outcome).toBe("bad-signature");
  });

  test.each([
    ["when turned off", (file) => explain({ "Sample.dll": file, ...setting(false) })],
    ["outside the base", (file) => explain({ "/app2/Sample.dll": file, ...at("../app2/Sample.dll") })],
    ["in a web app", (file) => explainWeb({ "bin/Sample.dll": file })],
  ])("there is none %s", async (_, run) => {
    const results = await Promise.all([CURRENT, ...Object.values(marked)].map(run));
    expect(results.map((result) => only(result).outcome)).toEqual(["bound", "bad-signature", "bad-signature"]);
  });
});

describe("bitness", () => {
  test.each([
    ["App.exe", "signed-x64.dll", "bound"],
    ["App.exe", "signed-x86.dll", "bad-image"],
    ["x86/App.exe", "signed.dll", "bound"],
    ["x86/App.exe", "signed-x86.dll", "bound"],
    ["x86/App.exe", "signed-x64.dll", "bad-image"],
    ["prefers-32/App.exe", "signed-x86.dll", "bound"],
    ["prefers-32/App.exe", "signed-x64.dll", "bad-image"],
  ])("%s with %s is %s", async (program, library, outcome) => {
    expect((await bind({ "App.exe": built(program), "Sample.dll": fixture(library) })).outcome).toBe(outcome);
  });

  test.each(["signed-x86.dll", "signed-x64.dll"])("a plug-in or a web app may have %s", async (library) => {
    const files = {
      ...CHAIN,
      "Sample.dll": fixture(library),
      "Middle.dll.config": config(moved("1.2.3.3", "1.2.3.4")),
    };
    expect((await explain(files, { root: "app/Middle.dll" })).report.ok).toBe(true);
    expect((await explainWeb({ "bin/Sample.dll": fixture(library) })).report.ok).toBe(true);
  });
});
