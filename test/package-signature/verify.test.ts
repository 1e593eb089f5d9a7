import { expect, test } from "vitest";
import { inspectSet, verifySet } from "../../src/index.js";
import { der } from "../support/der.js";
import { fixture } from "../support/fixtures.js";
import { authority, certificate, extension, revocationList, rsaKey } from "../support/pki.js";
import { sandbox } from "../support/sandbox.js";
import {
  AS_NUGET,
  AUTHOR,
  CODE_ROOT,
  REPOSITORY,
  signedPackage,
  TIME_ROOT,
  TRUST,
  WITH_HIDDEN_DATA,
} from "../support/signed-packages.js";
import { zipOf } from "../support/zip.js";

const named = (name) => AS_NUGET[name][0];
const check = async (bytes, more) =>
  (await verifySet({ "a.nupkg": bytes }, { packageSignature: { ...TRUST, ...more } })).packages[0];
const codes = (findings) => findings.map(({ code }) => code);

test.each(Object.keys(AS_NUGET))("a package with %s gets NuGet's verdict", async (name) => {
  const [bytes, code] = AS_NUGET[name];
  expect(codes((await check(bytes)).problems)).toEqual(code ? [code] : []);
});

test.each(Object.keys(WITH_HIDDEN_DATA))("data hidden in %s fails", async (name) => {
  expect(codes((await check(WITH_HIDDEN_DATA[name])).problems)).toEqual(["package-smuggled"]);
});

test("author and repository are reported apart, and only a trusted author is a publisher", async () => {
  const both = named("an author's and a countersignature");
  expect(await check(both, { publishers: ["author"] })).toMatchObject({
    ok: true,
    author: { signer: "CN=author", trusted: true, timestamp: { time: "2020-06-01T00:00:00.000Z" } },
    repository: {
      signer: "CN=repository",
      trusted: true,
      serviceIndex: "https://example.invalid/v3",
      owners: ["ann", "bob"],
    },
  });
  const unknown = await check(named("an unknown author, countersigned"));
  expect([unknown.author.trusted, codes(unknown.notes)]).toEqual([
    false,
    ["repository", "author-unknown", "revocation-not-checked"],
  ]);
  for (const [bytes, publisher] of [
    [both, "repository"],
    [named("a repository's alone"), "repository"],
    [named("an unknown author, countersigned"), "stranger"],
  ])
    expect(codes((await check(bytes, { publishers: [publisher] })).problems)).toEqual(["unexpected-publisher"]);
});

test("an added copy of the issuer that may not sign lists does not hide a revocation", async () => {
  const key = rsaKey("issuer");
  const issuer = certificate("issuer", CODE_ROOT, [authority()], { key });
  const author = certificate("author", issuer, [], { key: rsaKey("rsa") });
  const onlyCertificates = extension("2.5.29.15", der(3, Buffer.of(2, 4)), true);
  const copy = certificate("issuer", undefined, [authority(), onlyCertificates], { key });
  const revocationLists = [revocationList(issuer, [[author, { on: "2020-01-02" }]])];
  for (const [above, code] of [
    [[issuer.der, copy.der], "package-revoked"],
    [[copy.der], "package-untrusted"],
  ]) {
    const by = { ...author, chain: [author.der, ...above] };
    const bytes = signedPackage({ by, counter: { by: REPOSITORY, stamp: { at: "2020-06-01" } } });
    expect(codes((await check(bytes, { revocationLists })).problems)).toEqual([code]);
  }
});

test("no countersignature rescues a revoked author", async () => {
  const revocationLists = [revocationList(CODE_ROOT, [[AUTHOR, { on: "2020-01-02" }]])];
  expect(codes((await check(named("an author's and a countersignature"), { revocationLists })).problems)).toEqual([
    "package-revoked",
  ]);
});

test("every package is checked, in archives and under any name, and a set with none fails", async () => {
  const files = { "a.zip": zipOf({ "b%2Enupkg": named("no signature"), "c.nupkg": named("an author's") }) };
  const { ok, packages } = await verifySet(files, { packageSignature: TRUST });
  expect([ok, packages.map((one) => `${one.path} ${one.ok}`)]).toEqual([
    false,
    ["a.zip!b%2Enupkg false", "a.zip!c.nupkg true"],
  ]);
  expect(codes((await verifySet({ "a.dll": fixture("signed.dll") }, { packageSignature: TRUST })).problems)).toEqual([
    "nothing-found",
  ]);
});

test("without the flag nothing is said of it, but inspect shows it, and what is wrong with it", async () => {
  const files = { "a.nupkg": named("a changed comment"), "b.nupkg": named("no signature") };
  const report = await verifySet(files);
  expect([report.ok, "packages" in report]).toEqual([true, false]);
  expect((await inspectSet(files)).packages).toMatchObject([
    { path: "a.nupkg", ok: false, author: { intact: false, trusted: null } },
  ]);
});

test("beside the flag, --ca does not ask for Authenticode, and the reports name the package", () => {
  const box = sandbox({
    "a.nupkg": named("an author's and a countersignature"),
    "b.nupkg": named("no signature"),
    "code.cer": CODE_ROOT.der,
    "time.cer": TIME_ROOT.der,
  });
  const flags = ["--package-signature", "--ca", "code.cer", "--timestamp-ca", "time.cer", "--publisher", "author"];
  expect(box.ok("verify", "a.nupkg", ...flags)).toMatch(
    /a.nupkg: package signature\n +Published by "CN=author".*Served by.*Passed. 1 file: 1 valid. 1 package: 1 trusted/s,
  );
  expect(box.sn("verify", "a.nupkg", ...flags, "--authenticode").stdout).toContain("It has no Authenticode signature");
  expect(box.sn("verify", "b.nupkg", ...flags, "--format", "github").stdout).toMatch(
    /^::error file=b.nupkg,title=sn verify%3A package-missing/,
  );
  expect(box.ok("inspect", "a.nupkg")).toMatch(
    /^a.nupkg\n +Author +CN=author.*Repository +CN=repository.*Owners +ann/s,
  );
});
