import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { inspectSet, signSet, verifySet } from "../../src/index.js";
import { fixture, flipped, keyBytes, keyPair, TOKEN } from "../support/fixtures.js";
import { keyPath } from "../support/paths.js";
import { tampered, withoutSignature } from "../support/pe-map.js";
import { PROGRAM, sandbox, verdicts } from "../support/sandbox.js";
import { entriesOf, zipOf } from "../support/zip.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const KEY = keyPath("test-1024.snk");

const MIXED = {
  "a.nupkg": zipOf({ "lib/a.dll": unfinished, "in.zip": zipOf({ "b.dll": tampered(signed) }), "readme.txt": "text" }),
  "damaged.zip": flipped(zipOf({ "a.dll": signed }), 200),
  "junk.dll": Buffer.from("junk"),
  "m/a.dll": fixture("multi-file.dll"),
  "m/MEMBER.netmodule": fixture("member.netmodule"),
  "m/notes.txt": fixture("notes.txt"),
  "lone/a.dll": fixture("multi-file.dll"),
  "skip/unsigned.dll": fixture("unsigned.dll"),
};

test("verifySet and inspectSet give the command's reports on the same folder", async () => {
  const box = sandbox(MIXED);
  expect(await verifySet(MIXED, { tokens: [TOKEN], exclude: ["skip"] })).toEqual(
    box.json("verify", ".", "--token", TOKEN, "--exclude", "skip"),
  );
  expect(await inspectSet(new Map(Object.entries(MIXED)))).toEqual(box.json("inspect", "."));
  expect(verdicts(await verifySet(MIXED))).toMatchObject({
    "a.nupkg!in.zip!b.dll": ["invalid"],
    "a.nupkg!lib/a.dll": ["delay-signed"],
    "lone/a.dll": ["member-missing", "member-missing"],
    "m/a.dll": [],
  });
});

test("verifySet compares with an earlier release, and checks Authenticode", async () => {
  const like = { "a.dll": fixture("signed-2048.dll") };
  expect(verdicts(await verifySet({ "a.dll": signed }, { like }))).toEqual({ "a.dll": ["token-changed"] });
  const authenticode = { roots: [new X509Certificate(fixture("pki/root.pem")).raw] };
  const { files } = await verifySet({ "a.dll": fixture("pki/rsa.dll"), "b.dll": signed }, { authenticode });
  expect(files.map(({ ok }) => ok)).toEqual([true, false]);
});

test("signSet gives the command's report and bytes, and leaves its input alone", async () => {
  const files = {
    ...Object.fromEntries(PROGRAM.map((name) => [name, fixture(`program/${name}`)])),
    "done.dll": signed,
    "a.nupkg": zipOf({ "in.zip": zipOf({ "b.dll": unfinished }) }),
  };
  const box = sandbox(files);
  const before = structuredClone(files);
  const { report, changed } = await signSet(files, { keys: [await keyPair()], add: true });
  expect(report).toEqual(box.json("sign", ".", "--add", "--key", KEY));
  expect([...changed.keys()].sort()).toEqual([...PROGRAM, "a.nupkg"].sort());
  for (const name of PROGRAM) expect(Buffer.from(changed.get(name))).toEqual(box.read(name));
  expect(entriesOf(entriesOf(Buffer.from(changed.get("a.nupkg")))[0].content)[0].content).toEqual(signed);
  expect(structuredClone(files)).toEqual(before);
});

test("a refused job or a dry run gives no bytes", async () => {
  const keys = [await keyPair()];
  const refused = await signSet({ "a.dll": unfinished, "z.zip": keyBytes() }, { keys });
  expect([refused.report.summary, refused.changed.size]).toEqual([{ "would-change": 1, refused: 1 }, 0]);
  const dry = await signSet({ "a.dll": unfinished }, { keys, dryRun: true });
  expect([dry.report.ok, dry.changed.size]).toEqual([true, 0]);
});

test("progress is reported, and an abort stops the work", async () => {
  const steps = [];
  await verifySet({ "a.dll": signed, "b.dll": signed }, { onProgress: (step) => steps.push(step) });
  expect(steps.at(-1)).toEqual({ done: 2, total: 2 });
  await expect(verifySet(MIXED, { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
});

test.each([[["a.dll"]], [signed], [null], [{ "a.dll": "text" }], [{ "../a.dll": signed }], [{ "lib\\a.dll": signed }]])(
  "files of the wrong shape are named as such (%#)",
  (files) => expect(verifySet(files)).rejects.toMatchObject({ code: "invalid-argument" }),
);
