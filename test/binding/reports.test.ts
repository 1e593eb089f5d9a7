// Failures that people reported, each rebuilt from our own assemblies.
import { expect, test } from "vitest";
import {
  built,
  CHAIN,
  CONFIG,
  CURRENT,
  config,
  EMPTY,
  explain,
  explainWeb,
  fullName,
  identity,
  MICROSOFT,
  moved,
  NEW,
  OLD,
  only,
  redirectTo,
  runtime,
  sample,
  UP,
} from "../support/binding.js";
import { FACTS, fixture } from "../support/fixtures.js";

function expectNoRedirectHelps({ report, fix }) {
  expect([report.ok, report.redirects, fix]).toEqual([false, [], undefined]);
}

test("dotnet/sdk#25974: a dependency wants one revision less than the package holds", async () => {
  const result = await explain({ ...CHAIN, "Sample.dll": CURRENT });
  expect(only(result)).toMatchObject({
    requested: sample("1.2.3.3"),
    effective: sample("1.2.3.3"),
    by: ["app/Middle.dll"],
    chain: [expect.stringContaining("App"), expect.stringContaining("Middle")],
    outcome: "version-mismatch",
    path: "app/Sample.dll",
    cure: expect.stringContaining("--fix"),
    text: expect.stringContaining("1.2.3.4"),
  });
  expect(result.report).toMatchObject({ schemaVersion: 1, ok: false, redirects: [redirectTo("1.2.3.4")] });
});

test("dotnet/corefx#29622: a redirect sends System.Net.Http to a version that has no file", async () => {
  const name = "System.Net.Http";
  const files = { ...EMPTY, "App.exe.config": config(moved("0.0.0.0-4.2.0.0", "4.2.0.0", identity(name, MICROSOFT))) };
  const options = { references: [fullName(name, "4.1.1.0", MICROSOFT)] };
  const result = await explain(files, options);
  expect(only(result, name)).toMatchObject({
    effective: fullName(name, "4.2.0.0", MICROSOFT),
    outcome: "not-found",
    path: null,
  });
  for (const word of [`${CONFIG}:6`, /unif/i, "4.0.0.0"]) expect(only(result, name).text).toMatch(word);
  expect(result.report.redirects).toMatchObject([{ name, token: MICROSOFT, newVersion: "4.0.0.0" }]);
  const mended = await explain({ ...files, "App.exe.config": result.fix.bytes }, options);
  expect([only(mended, name).outcome, mended.fix]).toEqual(["framework", undefined]);
});

test("Geta/SEO.Sitemaps#1: the library changed its key", async () => {
  const result = await explain({ ...CHAIN, "Sample.dll": fixture("signed-2048.dll") });
  expect(only(result)).toMatchObject({ outcome: "token-mismatch", path: "app/Sample.dll" });
  for (const word of [FACTS.tokens["test-2048"], /redirect/i]) expect(only(result).text).toMatch(word);
  expectNoRedirectHelps(result);
});

test("googleapis/google-api-dotnet-client#915: no assemblyBinding is around the entry", async () => {
  expect(only(await explain({ "Sample.dll": NEW, "App.exe.config": runtime(UP) }))).toMatchObject({
    effective: sample(),
    outcome: "version-mismatch",
    steps: expect.arrayContaining([expect.stringContaining(`${CONFIG}:5`)]),
  });
});

test("2sic/2sxc#2682: an upgrade put older files under newer redirects", async () => {
  const files = { "bin/Middle.dll": built("Middle.dll"), "bin/Sample.dll": OLD, "web.config": config(UP) };
  const result = await explainWeb(files);
  expect(result.report.binds.find(({ requested }) => requested === sample("1.2.3.3"))).toMatchObject({
    effective: sample("2.0.0.0"),
    outcome: "version-mismatch",
    path: "app/bin/Sample.dll",
    steps: expect.arrayContaining([expect.stringContaining("app/web.config:6")]),
  });
  expect((await explainWeb({ ...files, "web.config": result.fix.bytes })).report.ok).toBe(true);
});

test("BingAds/BingAds-dotNet-SDK#165: the library was shipped delay-signed", async () => {
  const result = await explain({ "Sample.dll": fixture("delay-signed.dll") });
  expect(only(result)).toMatchObject({ outcome: "bad-signature", path: "app/Sample.dll" });
  for (const word of ["delay-signed", /publisher/i]) expect(only(result).text).toMatch(word);
  expectNoRedirectHelps(result);
});

test("hardkoded/puppeteer-sharp#1691: a public-signed library is in a web app", async () => {
  const result = await explainWeb({ "bin/Sample.dll": fixture("public-signed.dll") });
  expect(only(result)).toMatchObject({ outcome: "bad-signature", path: "app/bin/Sample.dll" });
  for (const word of ["public-signed", /web|shadow/i]) expect(only(result).text).toMatch(word);
  expectNoRedirectHelps(result);
});

test("dotnet/corefx#23229: a reference assembly is in bin", async () => {
  const result = await explainWeb({ "bin/Sample.dll": built("ref/Sample.dll") });
  expect(only(result)).toMatchObject({ outcome: "bad-image", path: "app/bin/Sample.dll" });
  for (const word of [/reference assembly/i, /remove|delete/i]) expect(only(result).text).toMatch(word);
  expectNoRedirectHelps(result);
});

test("microsoft/Recognizers-Text#405: a signed library needs an unsigned one", async () => {
  const files = { "NeedsUnsigned.dll": built("NeedsUnsigned.dll"), "Sample.dll": fixture("unsigned.dll") };
  const result = await explain({ ...EMPTY, ...files }, { references: ["NeedsUnsigned"] });
  expect(only(result)).toMatchObject({
    by: ["app/NeedsUnsigned.dll"],
    outcome: "token-mismatch",
    cure: expect.stringContaining("sn sign --add"),
  });
  expectNoRedirectHelps(result);
});
