import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { loadPublisher, signAuthenticode, verifyPaths } from "../../src/node/index.js";
import { certificate, purposes } from "../support/pki.js";
import { sandbox, verdicts } from "../support/sandbox.js";
import { AS_NUGET, AUTHOR, CODE_ROOT, CONTENT, TRUST } from "../support/signed-packages.js";
import { entriesOf, zipOf } from "../support/zip.js";

async function start(bytes, by = AUTHOR) {
  const box = sandbox({ "a.nupkg": bytes, "key.pem": by.key.export({ type: "pkcs8", format: "pem" }) });
  const publisher = await loadPublisher(box.path("key.pem"), { certificates: by.chain });
  const paths = [box.path("a.nupkg")];
  return {
    read: () => box.read("a.nupkg"),
    sign: (options) => signAuthenticode(paths, { publisher, packageSignature: true, ...options }),
    verify: (options) => verifyPaths(paths, { packageSignature: { ...TRUST, publishers: ["author"] }, ...options }),
  };
}

test("the files are signed first and then the package, and a second run changes nothing", async () => {
  const { sign, verify, read } = await start(zipOf([...CONTENT, ["in.nupkg", zipOf(CONTENT)]]));
  expect((await sign({ dryRun: true })).summary).toEqual({ "would-change": 4 });
  expect((await sign()).summary).toEqual({ changed: 4 });
  expect(await verify({ authenticode: TRUST })).toMatchObject({ ok: true, packages: [{ ok: true }, { ok: true }] });
  const once = read();
  expect([(await sign()).summary, read()]).toEqual([{ unchanged: 4 }, once]);
});

test("a package with no assembly keeps every byte before its directory, and gets one last entry", async () => {
  const before = zipOf([CONTENT[0]], { comment: Buffer.from("comment") });
  const { sign, verify, read } = await start(before);
  expect([(await sign()).ok, (await verify()).ok]).toEqual([true, true]);
  const [first, last] = entriesOf(read());
  expect([first, last.name, last.extraLength]).toEqual([entriesOf(before)[0], ".signature.p7s", 0]);
});

test("without the option the package gets no signature", async () => {
  const { sign, read } = await start(zipOf(CONTENT));
  await sign({ packageSignature: false });
  expect(entriesOf(read())).toHaveLength(2);
});

test("another's signature is replaced only when that is asked for", async () => {
  const [theirs] = AS_NUGET["a repository's alone"];
  const { sign, verify, read } = await start(theirs);
  for (const exclude of [[], ["*.dll"]])
    expect(Object.values(verdicts(await sign({ exclude }))).flat()).toContain("would-break-signature");
  expect(read()).toEqual(theirs);
  for (const options of [{ exclude: ["*.dll"] }, {}]) {
    expect((await sign({ ...options, stripSignatures: true })).ok).toBe(true);
    expect((await verify()).packages).toMatchObject([{ ok: true, repository: null }]);
  }
});

test("what NuGet would refuse is refused first", async () => {
  const before = zipOf(CONTENT);
  await expect((await start(before, certificate("ec", CODE_ROOT, [purposes("code")]))).sign()).rejects.toThrow(
    /not RSA of 2048 bits/,
  );
  const key = generateKeyPairSync("rsa", { modulusLength: 2047 }).privateKey;
  await expect((await start(before, certificate("short", CODE_ROOT, [], { key }))).sign()).rejects.toThrow(/2048 bits/);
  await expect((await start(before)).sign({ hash: "sha1" })).rejects.toThrow(/no package signature with sha1/);
  const { files } = await (await start(zipOf([[...CONTENT[0], { zip64: true }]]))).sign();
  expect(files[0].problems[0].message).toMatch(/Zip64/);
});
