// What turns the requested name into the effective one, and how configs are read.
import { describe, expect, test } from "vitest";
import { StrongNameError } from "../../src/index.js";
import {
  bind,
  block,
  built,
  CHAIN,
  CONFIG,
  CURRENT,
  codeBase,
  config,
  ECMA,
  element,
  entry,
  explain,
  fullName,
  identity,
  load,
  MICROSOFT,
  moved,
  NEW,
  OLD,
  only,
  redirect,
  runtime,
  sample,
  UP,
  XMLNS,
} from "../support/binding.js";
import { FACTS, TOKEN } from "../support/fixtures.js";

const PORTABLE = "7cec85d7bea7798e";
const PACKAGES = "cc7b13ffcd2ddd51";
const to = (version, who = identity()) => moved("0.0.0.0-9.0.0.0", version, who);
const effective = async (text, files = {}) => (await bind({ "App.exe.config": text, ...files })).effective;

describe("retargeting", () => {
  test("a retargetable reference becomes the desktop's", async () => {
    const result = await explain({ "Portable.dll": built("Portable.dll") }, { root: "app/Portable.dll" });
    const desktop = fullName("System.Core", "4.0.0.0", ECMA);
    expect(only(result, "System.Core")).toMatchObject({ effective: desktop, outcome: "framework" });
  });

  test.each([
    [`${fullName("System", "2.0.5.0", PORTABLE)}, Retargetable=Yes`, "framework"],
    [fullName("System", "2.0.5.0", PORTABLE), "not-found"],
    [fullName("mscorlib", "2.0.5.0", PORTABLE), "framework"],
    [fullName("mscorlib", "9.0.0.0", ECMA), "framework"],
  ])("%s is %s", async (name, outcome) => {
    const { report } = await explain({}, { references: [name] });
    expect(
      report.binds.filter(({ requested }) => requested.startsWith(name.replace(/, Retarget.*/, ""))),
    ).toMatchObject([{ outcome }]);
  });
});

describe("the app's config", () => {
  test.each([
    ["1.2.3.4", "2.0.0.0"],
    ["1.2.3.4-1.5.0.0", "2.0.0.0"],
    ["1.0.0.0-1.2.3.4", "2.0.0.0"],
    ["1.2.3.0-1.2.3.10", "2.0.0.0"],
    ["0.9.9.9-1.10.0.0", "2.0.0.0"],
    ["0.0.0.0-65535.65535.65535.65535", "2.0.0.0"],
    ["1.2.3.3", "1.2.3.4"],
    ["0.0.0.0-1.2.3.3", "1.2.3.4"],
    ["1.2.3.5-2.0.0.0", "1.2.3.4"],
  ])("with oldVersion %s, 1.2.3.4 becomes %s", async (range, version) => {
    expect(await effective(config(moved(range, "2.0.0.0")))).toBe(sample(version));
  });

  test.each([
    ["up", "2.0.0.0", NEW],
    ["down", "1.2.3.3", OLD],
  ])("a redirect may go %s, and its line is named", async (_, version, file) => {
    expect(await bind({ "Sample.dll": file, "App.exe.config": config(to(version)) })).toMatchObject({
      requested: sample(),
      outcome: "bound",
      text: expect.stringContaining(`${CONFIG}:6`),
    });
  });

  const [first, second] = ["2.0.0.0", "3.0.0.0"].map((version) => redirect("1.2.3.4", version));
  const prefixed = config(UP).replace(/<(\/?)(?=assembly|dependent|binding)/g, "<$1a:");
  test.each([
    ["redirects do not chain", config(moved("1.2.3.4", "2.0.0.0"), moved("2.0.0.0", "3.0.0.0"))],
    ["the first of two redirects wins", config(entry(identity(), first, second))],
    ["the first of two entries wins", config(UP, to("3.0.0.0"))],
    ["the first of two blocks wins", runtime(block(UP), block(to("3.0.0.0")))],
    ["a later entry counts if the first misses", config(moved("1.0.0.0", "3.0.0.0"), UP)],
    ["a later block counts", runtime(block(to("3.0.0.0", identity("Other"))), block(UP))],
    ["name and token ignore case", config(to("2.0.0.0", identity("sAMPLE", TOKEN.toUpperCase())))],
    ["no culture means neutral", config(to("2.0.0.0", identity("Sample", TOKEN, "")))],
    ["appliesTo may name version 4", runtime(element(`assemblyBinding ${XMLNS} appliesTo="v4.0.30319"`, UP))],
    ["the namespace may have a prefix", prefixed.replace("xmlns=", "xmlns:a=")],
    ["quotes may be single", config(UP).replaceAll('"', "'")],
    ["a character may be a reference", config(UP).replace("Sample", "&#83;ample")],
  ])("%s", async (_, text) => {
    expect(await effective(text)).toBe(sample("2.0.0.0"));
  });

  test.each([
    ["another name", config(to("2.0.0.0", identity("Sample.Core")))],
    ["another token", config(to("2.0.0.0", identity("Sample", FACTS.tokens["other-1024"])))],
    ["a pasted en-us", config(to("2.0.0.0", identity("Sample", TOKEN, 'culture="en-us"')))],
    ["comment marks around it", config(`<!-- ${UP} -->`)],
  ])("an entry with %s misses", async (_, text) => {
    expect(await effective(text)).toBe(sample());
  });

  test.each([
    ["no xmlns", config(UP).replace(` ${XMLNS}`, "")],
    ["another xmlns", config(UP).replace("asm.v1", "asm.v2")],
    ["an empty xmlns on its entry", config(UP).replace("<dependentAssembly", '$& xmlns=""')],
    ["an empty xmlns on itself", config(UP).replace("<bindingRedirect", '$& xmlns=""')],
    ["appliesTo version 2", config(UP).replace(XMLNS, '$& appliesTo="v2.0.50727"')],
    ["another parent than runtime", config(UP).replaceAll("runtime>", "startup>")],
  ])("a redirect with %s is dead, and its line is named", async (_, text) => {
    expect(await bind({ "Sample.dll": NEW, "App.exe.config": text })).toMatchObject({
      effective: sample(),
      outcome: "version-mismatch",
      steps: expect.arrayContaining([expect.stringContaining(`${CONFIG}:6`)]),
    });
  });

  test.each([
    ["x86", "x86/App.exe", "2.0.0.0"],
    ["x86", "App.exe", "1.2.3.4"],
    ["amd64", "App.exe", "2.0.0.0"],
    ["amd64", "x86/App.exe", "1.2.3.4"],
  ])("an entry for %s under %s gives %s", async (platform, program, version) => {
    const text = config(to("2.0.0.0", identity("Sample", TOKEN, `processorArchitecture="${platform}"`)));
    expect(await effective(text, { "App.exe": built(program) })).toBe(sample(version));
  });

  test("a named config takes the place of the program's", async () => {
    const files = { "App.exe.config": config(to("3.0.0.0")), "/host.config": config(UP) };
    expect((await bind(files, { config: "host.config" })).effective).toBe(sample("2.0.0.0"));
  });
});

describe("linked configs", () => {
  const link = (name) => block(`<linkedConfiguration href="file://${name}" />`);
  const linking = (name, ...rest) => element("configuration", link(name), ...rest);

  test("one is included, and a loop ends", async () => {
    const shared = linking("App.exe.config", element("runtime", block(UP)));
    expect(await bind({ "App.exe.config": linking("shared.config"), "shared.config": shared })).toMatchObject({
      effective: sample("2.0.0.0"),
      text: expect.stringContaining("app/shared.config:9"),
    });
  });

  test("the machine's config cannot link", async () => {
    const files = { "machine.config": linking("shared.config"), "shared.config": config(UP) };
    expect((await bind(files, { machineConfig: "app/machine.config" })).effective).toBe(sample());
  });
});

describe("publisher policy and the machine's config", () => {
  // Policy 9 sends 1.2.3.3 to 1.2.3.4. Policy 10 sends both to 2.0.0.0, with a codeBase in the folder publisher.
  const policy = (major, token = TOKEN) =>
    Object.fromEntries(
      ["policy.1.2.Sample.dll", "rules.config"].map((name) => [
        `/gac/GAC_MSIL/policy.1.2.Sample/v4.0_${major}.0.0.0__${token}/${name}`,
        built(`policy-${major}/${name}`),
      ]),
    );
  const app = (...children) => ({ ...policy(10), "App.exe.config": config(...children) });
  const machine = (...children) => ({ "/machine.config": config(...children) });
  const underPolicy = (files) =>
    bind(
      { ...CHAIN, "/gac/notes.txt": "", ...machine(), ...files },
      { gacs: ["gac"], machineConfig: "machine.config" },
    );
  const SKIP = '<publisherPolicy apply="no" />';

  test.each([
    ["a policy redirects", policy(9), "1.2.3.4"],
    ["the newest policy counts", { ...policy(9), ...policy(10) }, "2.0.0.0"],
    ["another publisher's does not", policy(10, FACTS.tokens["other-1024"]), "1.2.3.3"],
    ["it follows the app's redirect", app(to("1.2.0.0")), "2.0.0.0"],
    ["it is sought for the version so far", app(to("1.3.0.0")), "1.3.0.0"],
    ["the app may skip it for one name", app(entry(identity(), SKIP)), "1.2.3.3"],
    ["the app may skip it for all", app(SKIP), "1.2.3.3"],
    ["skipping another name changes nothing", app(entry(identity("Other"), SKIP)), "2.0.0.0"],
    ["apply=yes changes nothing", app(SKIP.replace("no", "yes")), "2.0.0.0"],
    ["the machine redirects", machine(UP), "2.0.0.0"],
    ["it follows the app", { ...app(to("3.0.0.0")), ...machine(moved("3.0.0.0", "4.0.0.0")) }, "4.0.0.0"],
    ["it follows the publisher, and is final", { ...policy(10), ...machine(moved("2.0.0.0", "1.2.0.0")) }, "1.2.0.0"],
  ])("%s", async (_, files, version) => {
    expect((await underPolicy(files)).effective).toBe(sample(version));
  });

  const local = { "local/Sample.dll": NEW, "publisher/Sample.dll": NEW, "machine/Sample.dll": NEW };
  const ownCodeBase = entry(identity(), codeBase("2.0.0.0", "local/Sample.dll"));
  const machines = entry(identity(), redirect("1.2.3.3", "2.0.0.0"), codeBase("2.0.0.0", "machine/Sample.dll"));
  test.each([
    ["publisher", app(ownCodeBase)],
    ["machine", { "App.exe.config": config(ownCodeBase), ...machine(machines) }],
  ])("the codeBase is the %s's, who chose the version", async (who, files) => {
    expect(await underPolicy({ ...local, ...files })).toMatchObject({
      outcome: "bound",
      path: `app/${who}/Sample.dll`,
    });
  });
});

describe("unification", () => {
  test.each([
    ["System", "2.0.0.0", ECMA, "framework"],
    ["system.xml", "4.0.0.0", ECMA, "framework"],
    ["System", "4.0.9.9", ECMA, "framework"],
    ["System", "4.1.0.0", ECMA, "not-found"],
    ["System", "4.0.0.0", TOKEN, "not-found"],
    ["System.Net.Http", "4.2.0.0", MICROSOFT, "framework"],
    ["System.Runtime", "4.1.2.0", MICROSOFT, "framework"],
    ["System.Runtime", "4.2.0.0", MICROSOFT, "not-found"],
    ["netstandard", "2.0.0.0", PACKAGES, "framework"],
    ["netstandard", "2.1.0.0", PACKAGES, "not-found"],
    ["System.Memory", "4.0.1.1", PACKAGES, "not-found"],
    ["System.Web.Mvc", "4.0.0.0", "31bf3856ad364e35", "not-found"],
    ["System.Numerics.Vectors", "4.1.4.0", MICROSOFT, "not-found"],
  ])("%s %s %s is %s", async (name, version, token, outcome) => {
    expect((await load(fullName(name, version, token))).outcome).toBe(outcome);
  });

  test.each([
    ["0.0.0.0-4.2.0.0", "4.0.0.0", "framework"],
    ["0.0.0.0-4.2.0.0", "4.2.0.0", "not-found"],
    ["0.0.0.0-4.1.0.0", "4.2.0.0", "framework"],
  ])("System.Net.Http 4.1.1.0 under a redirect of %s to %s is %s", async (range, version, outcome) => {
    const files = { "App.exe.config": config(moved(range, version, identity("System.Net.Http", MICROSOFT))) };
    expect((await load(fullName("System.Net.Http", "4.1.1.0", MICROSOFT), files)).outcome).toBe(outcome);
  });
});

describe("bad input", () => {
  test.each([
    ["a config that is not there", { config: "absent.config" }, "absent.config"],
    ["a machine config that is not there", { machineConfig: "absent.config" }, "absent.config"],
    ["a root that is not there", { root: "app/Absent.exe" }, "Absent.exe"],
    ["a bad version", { references: ["Sample, Version=one"] }, "one"],
    ["a bad token", { references: ["Sample, PublicKeyToken=xyz"] }, "xyz"],
    ["no simple name", { references: [", Version=1.0.0.0"] }, /name/i],
  ])("%s is refused", async (_, options, word) => {
    const error = await explain({ "Sample.dll": CURRENT }, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StrongNameError);
    expect(error.message).toMatch(word);
  });
});
