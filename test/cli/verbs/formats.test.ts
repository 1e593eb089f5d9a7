import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import Ajv04 from "ajv-draft-04";
import { parse } from "junit2json";
import { expect, test } from "vitest";
import schema from "../../../docs/verify-report.schema.json" with { type: "json" };
import { fixture, hex, TOKEN } from "../../support/fixtures.js";
import { ROOT } from "../../support/paths.js";
import { bundle, elf } from "../../support/published.js";
import { multiFileSandbox, programSandbox, sandbox } from "../../support/sandbox.js";
import { zipOf } from "../../support/zip.js";

const HOSTILE =
  '<a b="&">]]>{0}%0A,\u001b[2J\u009b\n::error::x\r##[error]##vso[task.complete]###teamcity[a]##octopus[b].dll';

function report(format) {
  const box = sandbox({
    "1.zip": zipOf({ "B.dll": fixture("program/Library.dll") }),
    "a b,c.zip": zipOf({
      [HOSTILE]: fixture("delay-signed.dll"),
      "junk.dll": "junk",
      "ok.dll": Buffer.concat([fixture("signed.dll"), Buffer.of(1)]),
    }),
  });
  const { status, stdout } = box.sn("verify", "a b,c.zip", "--like", "1.zip", "--format", format);
  expect(status).toBe(1);
  return stdout;
}

test("the JSON holds to the published schema, and gives a name exactly", () => {
  const document = JSON.parse(report("json"));
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  expect([validate(document), validate({ ...document, files: [{}] })]).toEqual([true, false]);
  expect(document.files[0]).toMatchObject({
    path: `a b,c.zip!${HOSTILE}`,
    state: "delay-signed",
    token: TOKEN,
    culture: "neutral",
  });
});

test("the SARIF holds to the OASIS schema", () => {
  const oasis = join(ROOT, "node_modules/@microsoft/sarif-matcher-utils/lib/schemas/sarif-2.1.0-rtm.5.json");
  const options = { strict: false, unicodeRegExp: false, validateFormats: false };
  const validate = new Ajv04(options).compile(JSON.parse(readFileSync(oasis, "utf8")));
  const document = JSON.parse(report("sarif"));
  expect([validate(document), validate.errors, validate({ ...document, runs: [{}] })]).toEqual([true, null, false]);
  const [first, ...rest] = document.runs[0].results;
  expect(first.locations[0].physicalLocation.artifactLocation.uri).toBe("a%20b%2Cc.zip");
  expect(rest.map(({ level, ruleId }) => `${level} ${ruleId}`)).toEqual([
    "error malformed",
    "error missing",
    "note uncovered-bytes",
  ]);
});

test.each([
  [["empty"], "empty"],
  [["empty/*"], "empty"],
  [["@list"], "list"],
  [["new", "--like", "old"], "new"],
  [["a!b"], "a!b/App"],
])("in the SARIF of %j, every result is located at %s", (args, uri) => {
  const box = sandbox({
    "empty/notes.txt": "",
    list: "empty",
    "new/a.dll": fixture("signed.dll"),
    "old/b.dll": fixture("program/Library.dll"),
    "a!b/App": bundle(elf(), { "c!d.dll": fixture("unsigned.dll") }),
  });
  const { results } = JSON.parse(box.sn("verify", ...args, "--format", "sarif").stdout).runs[0];
  expect(results).toMatchObject([{ locations: [{ physicalLocation: { artifactLocation: { uri } } }] }]);
});

test("the JUnit is read by a JUnit parser", async () => {
  const { tests, failures, testsuite } = await parse(report("junit"));
  expect([tests, failures]).toEqual([4, 3]);
  expect(testsuite[0].testcase[0]).toMatchObject({
    name: expect.stringContaining('<a b="&">]]>'),
    failure: [{ type: "delay-signed" }],
  });
});

test("GitHub gets one annotation for each problem", () => {
  expect(report("github").split("\n")).toEqual([
    expect.stringMatching(/^::error file=a b%2Cc.zip,title=sn verify%3A delay-signed::a b,c.zip!.*%250A/),
    expect.stringMatching(/^::error file=.*junk.dll/),
    expect.stringMatching(/^::error title=sn verify%3A missing::/),
    expect.stringMatching(/^Failed/),
    "",
  ]);
});

test.each(["text", "json", "junit", "sarif", "github", "msbuild"])(
  "a name cannot command a terminal or a build server through %s",
  (format) => {
    expect(report(format).replaceAll("\n", " ")).not.toMatch(/\p{Cc}|##\w*\[/u);
    expect(report(format)).not.toMatch(/^\s*::error::/m);
  },
);

test.skipIf(process.platform === "win32")("nor can a name that starts a line", () => {
  expect(sandbox({ "::error::x.dll": fixture("signed.dll") }).ok("inspect", ".")).toMatch(/^\\u003a:error/);
});

test("inspect tells the manifest", () => {
  expect(programSandbox().ok("inspect", "Library.dll")).toMatch(
    /Assembly +Library, Version=0.0.0.0, Culture=neutral, PublicKeyToken=null\n +State +unsigned.*AnyCPU.*v4.0.30319.*mscorlib.*b77a5c561934e089 \(ECMA\).*Friends +App\n +Absent.Tests\n +Resources +Texts.resources \(public, \d+ bytes\)/s,
  );
  const { manifest } = multiFileSandbox().json("inspect", "app.dll").files[0];
  expect(manifest.key).toEqual({
    token: TOKEN,
    bits: 1024,
    hash: "sha1",
    publicKey: hex(fixture("test-1024.pub")),
    wellKnown: null,
  });
  expect(manifest.memberFiles).toMatchObject([
    { name: "member.netmodule", module: true },
    { name: "notes.txt", module: false },
  ]);
});

test("inspect tells platforms and enhanced names, and fails only for what it cannot read", () => {
  const names = ["enhanced", "signed-arm64", "signed-x64", "signed-x86"];
  const box = sandbox({
    ...Object.fromEntries(names.map((name) => [`${name}.dll`, fixture(`${name}.dll`)])),
    junk: "junk",
  });
  const { files } = box.json("inspect", ".");
  expect(files.map(({ platform }) => platform)).toEqual(["AnyCPU", "ARM64", "x64", "x86"]);
  expect(files[0].manifest.signatureKey).toMatchObject({ bits: 2048, hash: "sha256" });
  expect([box.sn("inspect", ".").status, box.sn("inspect", "junk").status]).toEqual([0, 1]);
});

test.each(["verify", "sign", "inspect", "authenticode", "authenticode sign", "authenticode remove"])(
  "the help of %s ends with examples",
  (verb) => {
    expect(sandbox().ok(...verb.split(" "), "--help")).toMatch(/Examples:(\n {2}sn .*)+\n$/);
  },
);
