import { createPrivateKey, privateEncrypt, randomBytes } from "node:crypto";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { signPaths } from "../../src/node/index.js";
import { fixture, keyPair } from "../support/fixtures.js";
import { withCertificateTable, withoutSignature } from "../support/pe-map.js";
import { sandbox, signingSandbox } from "../support/sandbox.js";
import { entriesOf, zipOf } from "../support/zip.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const many = (count, content) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`set/${index}.dll`, content(index)]));

/** Counts the signatures that workers make. With END_AFTER, it ends a worker that has made so many. */
const WATCH = `let replies = 0;
  process.on("worker", (worker) => worker.on("message", () => ++replies === Number(process.env.END_AFTER) && worker.terminate()));
  process.on("exit", () => require("node:fs").writeFileSync("replies", String(replies)));`;

function sign(files, flags, env = {}) {
  const box = signingSandbox(unfinished, { ...files, "watch.cjs": WATCH });
  const args = ["sign", "set", "--key", "key.snk", "--format", "json", ...flags];
  const { status, stdout } = box.snWith({ node: ["--require", "./watch.cjs"], env }, ...args);
  const results = box.list("set").map((name) => box.read(`set/${name}`));
  return { status, stdout, results, replies: Number(box.read("replies")) };
}

test.skipIf(availableParallelism() < 2)("workers sign as Roslyn did, and one that dies loses nothing", () => {
  const files = many(600, () => unfinished);
  const runs = [sign(files, ["--jobs", "1"]), sign(files, []), sign(files, [], { END_AFTER: "3" })];
  expect(runs.map(({ replies }) => replies > 1)).toEqual([false, true, true]);
  for (const { status, stdout, results } of runs)
    expect([status, stdout, results.filter((file) => file.equals(signed)).length]).toEqual([0, runs[0].stdout, 600]);
});

test("a refused job has one report, whatever --jobs is", () => {
  const files = many(60, (index) => (index % 20 === 7 ? withCertificateTable(unfinished) : unfinished));
  const [alone, together] = ["1", "8"].map((jobs) => sign(files, ["--jobs", jobs]));
  expect([alone.status, JSON.parse(alone.stdout).summary.refused]).toEqual([1, 3]);
  expect([together.stdout, together.results]).toEqual([alone.stdout, alone.results]);
});

test("a package that outgrows memory has the same bytes, whatever --jobs is", () => {
  const tails = Array.from({ length: 12 }, (_, index) => randomBytes(index % 2 ? 1e6 : 10));
  const inner = zipOf({ "inner.dll": unfinished });
  const zip = zipOf({ ...many(12, (index) => Buffer.concat([unfinished, tails[index]])), "a.zip": inner });
  const [alone, together] = ["1", "8"].map((jobs) => sign({ "set/a.nupkg": zip }, ["--jobs", jobs]));
  expect([alone.status, together.stdout, together.results.length]).toEqual([0, alone.stdout, 1]);
  expect(together.results[0].equals(alone.results[0])).toBe(true);

  // The checksum covers the tail, and the signature does not.
  const afterHeaders = (file) => file.subarray(0x200);
  const entries = entriesOf(together.results[0]).slice(0, 12);
  const isRight = ({ content }, index) =>
    afterHeaders(content).equals(afterHeaders(Buffer.concat([signed, tails[index]])));
  expect(entries.map(isRight)).toEqual(Array(12).fill(true));
});

test.each([
  [undefined, 1],
  [3, 3],
])("with jobs %s, a signer has at most %i requests at a time, in a package too", async (jobs, most) => {
  const box = sandbox({ ...many(5, () => unfinished), "set/a.nupkg": zipOf(many(5, () => unfinished)) });
  const privateKey = createPrivateKey(fixture("keys/pair-pkcs8.pem"));
  const running = { now: 0, most: 0 };
  const signer = {
    publicKey: (await keyPair()).publicKey,
    async sign(digestInfo) {
      running.most = Math.max(running.most, ++running.now);
      await sleep(20);
      running.now--;
      return privateEncrypt(privateKey, digestInfo);
    },
  };
  const { summary } = await signPaths([box.path("set")], { keys: [signer], jobs });
  expect(summary).toEqual({ changed: 10 });
  expect(running.most).toBeLessThanOrEqual(most);
  expect(running.most > 1).toBe(most > 1);
});
