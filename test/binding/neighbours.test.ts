// A redirect must not harm what already binds, and an entry speaks only for its own assembly.
import { expect, test } from "vitest";
import {
  bind,
  bindsOf,
  block,
  built,
  CURRENT,
  config,
  element,
  entry,
  explain,
  identity,
  moved,
  NEW,
  OLD,
  probing,
  redirect,
  redirectTo,
  UP,
} from "../support/binding.js";
import { TOKEN } from "../support/fixtures.js";

const cached = (version, bytes) => ({ [`/gac/Sample/${version}__${TOKEN}/Sample.dll`]: bytes });

test.each([
  ["1.2.3.4", CURRENT, "0.0.0.0-1.2.3.3"],
  ["1.2.3.3", OLD, "1.2.3.4-2.0.0.0"],
])("--fix leaves alone the %s that binds in the GAC", async (version, bytes, oldVersion) => {
  const { fix } = await explain(
    { "Middle.dll": built("Middle.dll"), "Sample.dll": NEW, ...cached(version, bytes) },
    { gacs: ["gac"], references: ["Middle"] },
  );
  expect(fix.report).toMatchObject({ ok: true, redirects: [{ ...redirectTo("2.0.0.0"), oldVersion }] });
  expect(
    bindsOf(fix.report, "Sample")
      .map(({ path }) => path)
      .sort(),
  ).toEqual(["app/Sample.dll", `gac/Sample/${version}__${TOKEN}/Sample.dll`]);
});

test("a plug-in is bound in its host's folder first, and then in its own", async () => {
  const files = { "App.exe.config": config(probing("lib")), "plugins/Middle.dll": built("Middle.dll") };
  const options = { root: "app/plugins/Middle.dll", config: "app/App.exe.config" };
  const beside = { ...files, "plugins/Sample.dll": OLD };
  expect(await bind({ ...beside, "lib/Sample.dll": OLD }, options)).toMatchObject({ path: "app/lib/Sample.dll" });
  expect(await bind(beside, options)).toMatchObject({ outcome: "bound", path: "app/plugins/Sample.dll" });
});

test("of two identities in one entry, only the right one's redirect is changed", async () => {
  const other = [identity("Other"), redirect("0.0.0.0-9.0.0.0", "9.0.0.0")];
  const merged = (version) => config(entry(...other, identity(), redirect(`0.0.0.0-${version}`, version)));
  const { fix } = await explain({ "Sample.dll": NEW, "App.exe.config": merged("1.5.0.0") });
  expect(Buffer.from(fix.bytes).toString()).toBe(merged("2.0.0.0"));
});

const TO_NEW = ["0.0.0.0-2.0.0.0", "2.0.0.0"];

test.each([
  [config(moved(...TO_NEW, identity("Sample.dll"))), /config:6 is ignored.*"Sample.dll"/],
  [config(identity(), entry(redirect(...TO_NEW))), /config:6 is ignored.*<assemblyIdentity> must stand/],
  [element("configuration", element("Runtime", block(UP))), /config:6 is ignored.*spelled <runtime>/],
])("a redirect that a slip has killed is named: %#", async (text, step) => {
  expect((await bind({ "Sample.dll": NEW, "App.exe.config": text })).text).toMatch(step);
});

test("a redirect to a version that is nowhere is named in the cure", async () => {
  const { outcome, cure } = await bind(
    { ...cached("1.2.3.4", CURRENT), "App.exe.config": config(UP) },
    { gacs: ["gac"] },
  );
  expect([outcome, cure]).toEqual(["not-found", expect.stringContaining("App.exe.config:6")]);
});

test.each([
  [{}, { config: "app" }, /is a folder/],
  [{}, { gacs: ["app/App.exe"] }, /A GAC is a folder/],
  [
    { "App.exe.config": Buffer.from("\xef\xbb\xbf<configuration>\xe9</configuration>", "latin1") },
    {},
    /another encoding/,
  ],
  [{ "App.exe.config": Buffer.of(0xff, 0xfe, 0, 0, 0x3c, 0, 0, 0) }, {}, /UTF-32/],
])("what cannot be used is bad usage, with its cause: %#", async (files, options, message) => {
  await expect(explain(files, options)).rejects.toMatchObject({
    code: "invalid-argument",
    message: expect.stringMatching(message),
  });
});
