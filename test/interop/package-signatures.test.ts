// NuGet itself is the judge, offline. A private copy of it trusts the test roots.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { verifySet } from "../../src/index.js";
import { granted } from "../support/cms.js";
import { edited, flipped, TOKEN } from "../support/fixtures.js";
import { mockServer } from "../support/mock-server.js";
import { SN } from "../support/paths.js";
import { pem } from "../support/pki.js";
import { projectFile, SAMPLE_SOURCE } from "../support/projects.js";
import { signingSandbox } from "../support/sandbox.js";
import { AS_NUGET, AUTHOR, CLOCK, CODE_ROOT, TIME_ROOT, TRUST, WITH_HIDDEN_DATA } from "../support/signed-packages.js";
import { attempt, dotnet, packageFolder, run, sdkFolder, sdkRoots } from "../support/tools.js";
import { entriesOf } from "../support/zip.js";

const OFFLINE = { PATH: process.env.PATH, HOME: process.env.HOME, NUGET_CERT_REVOCATION_MODE: "offline" };
const OUR_ROOTS = [
  "--ca",
  "judge/trustedroots/codesignctl.pem",
  "--timestamp-ca",
  "judge/trustedroots/timestampctl.pem",
];

function withJudge() {
  const box = signingSandbox(undefined, {
    "author.pem": pem("CERTIFICATE", ...AUTHOR.chain),
    "author.key": AUTHOR.key.export({ type: "pkcs8", format: "pem" }),
  });
  mkdirSync(box.path("judge"));
  for (const name of readdirSync(sdkFolder()).filter((one) => one !== "trustedroots"))
    (name.startsWith("NuGet.") ? cpSync : symlinkSync)(join(sdkFolder(), name), box.path(`judge/${name}`));
  box.write(OUR_ROOTS[1], pem("CERTIFICATE", CODE_ROOT.der));
  box.write(OUR_ROOTS[3], pem("CERTIFICATE", TIME_ROOT.der));
  const nuget = ["judge/NuGet.CommandLine.XPlat.dll"];
  /** It does not block, so that a mock in this process can answer. */
  const call = (command, ...args) =>
    promisify(execFile)(command, args, { cwd: box.folder, env: OFFLINE }).catch(({ stdout, stderr }) =>
      expect.fail(stdout + stderr),
    );
  return {
    ...box,
    call,
    nuget,
    judge: (path) => attempt("dotnet", [...nuget, "verify", path, "-v", "n"], { cwd: box.folder, env: OFFLINE }),
  };
}

test("NuGet gives each built package the verdict that we give it, and passes those with hidden data", () => {
  const box = withJudge();
  const passes = (bytes) => {
    box.write("a.nupkg", bytes);
    return box.judge("a.nupkg").status === 0;
  };
  expect(Object.keys(AS_NUGET).filter((name) => passes(AS_NUGET[name][0]) !== (AS_NUGET[name][1] === null))).toEqual(
    [],
  );
  expect(Object.keys(WITH_HIDDEN_DATA).filter((name) => !passes(WITH_HIDDEN_DATA[name]))).toEqual([]);
});

test.each([
  ["a key", ["--key", "author.key", "--cert", "author.pem"], {}],
  [
    "a signer and a BER token",
    ["--key", "author.pem", "--signer", "openssl pkeyutl -sign -inkey author.key"],
    { isStreamed: true },
  ],
])(
  "one pipeline with %s gives strong names, Authenticode and a package that NuGet accepts and restores",
  async (_, key, stamp) => {
    const box = withJudge();
    box.write("lib/Sample.cs", SAMPLE_SOURCE);
    box.write(
      "lib/Sample.csproj",
      projectFile({
        GenerateAssemblyInfo: false,
        SignAssembly: true,
        DelaySign: true,
        AssemblyOriginatorKeyFile: "../key.pub",
      }),
    );
    dotnet(["pack", "lib", "-o", "feed"], { cwd: box.folder });
    const { url } = await mockServer((query) => granted(CLOCK, query, stamp));
    box.ok("sign", "feed", "--key", "key.snk");
    await box.call(
      process.execPath,
      SN,
      "authenticode",
      "sign",
      "feed",
      "--package-signature",
      ...key,
      "--timestamp",
      url,
    );

    expect(box.judge("feed/Sample.1.0.0.nupkg")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Signature type: Author.*Timestamp: /s),
    });
    box.ok(
      "verify",
      "feed",
      "--token",
      TOKEN,
      "--authenticode",
      "--package-signature",
      ...OUR_ROOTS,
      "--publisher",
      "author",
    );
    box.write(
      "user/User.csproj",
      projectFile({}, '<ItemGroup><PackageReference Include="Sample" Version="1.0.0" /></ItemGroup>'),
    );
    dotnet(["restore", "user", "--source", box.path("feed"), "--packages", "packages"], {
      cwd: box.folder,
      env: OFFLINE,
    });
    box.ok("verify", "packages/sample/1.0.0/lib", ...OUR_ROOTS);
  },
);

test("we accept what NuGet has signed and timestamped", async () => {
  const box = withJudge();
  box.write("a.nupkg", AS_NUGET["no signature"][0]);
  run("openssl", "pkcs12 -export -in author.pem -inkey author.key -passout pass: -out author.pfx".split(" "), {
    cwd: box.folder,
  });
  const { url } = await mockServer((query) =>
    granted(CLOCK, query).with(1, { "content-type": "application/timestamp-reply" }),
  );
  await box.call("dotnet", ...box.nuget, "sign", "a.nupkg", "--certificate-path", "author.pfx", "--timestamper", url);
  expect((await verifySet({ "a.nupkg": box.read("a.nupkg") }, { packageSignature: TRUST })).packages).toMatchObject([
    { ok: true, author: { signer: "CN=author", timestamp: { trusted: true } }, repository: null },
  ]);
});

/** Sets the CRC of both headers, so that only the signature itself is wrong. */
function withSignatureFlipped(bytes, fromEnd) {
  const { content, local } = entriesOf(bytes).find(({ name }) => name === ".signature.p7s");
  const changed = flipped(content, content.length - fromEnd);
  return edited(bytes, (copy) => {
    changed.copy(copy, content.byteOffset - bytes.byteOffset);
    for (const at of [local.byteOffset - bytes.byteOffset + 14, copy.lastIndexOf(".signature.p7s") - 30])
      copy.writeUInt32LE(crc32(changed), at);
  });
}

test.each([
  ["Newtonsoft.Json", /Json.NET/],
  ["System.Memory", /Microsoft Corporation/],
  ["Sprache", undefined],
])("on the real package %s and on altered copies, we agree with NuGet under the SDK's roots", (name, author) => {
  const folder = packageFolder(name);
  const real = readFileSync(
    join(
      folder,
      readdirSync(folder).find((file) => file.endsWith(".nupkg")),
    ),
  );
  const signature = entriesOf(real).find((entry) => entry.name === ".signature.p7s").content;
  const box = signingSandbox(undefined, {
    "real.nupkg": real,
    "time.nupkg": flipped(real, 10),
    "data.nupkg": flipped(real, 200),
    "hash.nupkg": withSignatureFlipped(real, signature.length - signature.indexOf("-Hash:") - 8),
    "stamp.nupkg": withSignatureFlipped(real, 9),
    "added.nupkg": real,
  });
  run("zip", ["-q", "added.nupkg", "key.pub"], { cwd: box.folder });
  const paths = box.list().filter((path) => path.endsWith(".nupkg"));
  const { packages } = box.json("verify", ...paths, "--package-signature", ...sdkRoots());
  const theirs = paths.filter(
    (path) => attempt("dotnet", ["nuget", "verify", path], { cwd: box.folder, env: OFFLINE }).status === 0,
  );
  const ours = packages.filter(({ ok }) => ok);
  expect([ours.map(({ path }) => path), theirs]).toEqual([["real.nupkg"], ["real.nupkg"]]);
  expect(ours[0]).toMatchObject({
    author: author ? { signer: expect.stringMatching(author), trusted: true } : null,
    repository: { trusted: true, signer: expect.stringContaining("NuGet.org Repository") },
  });
});
