import { watch } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { signPaths, verifyPaths } from "../../src/node/index.js";
import { fixture, keyBytes, keyPair } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { tampered, withoutSignature } from "../support/pe-map.js";
import { sandbox } from "../support/sandbox.js";

const signed = fixture("signed.dll");
const many = (count, content) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`set/${index}.dll`, content(index)]));
const COUNT_THREADS = 'process.on("worker", () => console.error("thread"));';

test("threads are used for a big set only, and do not change the report", LONG, () => {
  const box = sandbox({
    ...many(1500, (index) => (index % 97 === 0 ? tampered(signed) : signed)),
    "count.cjs": COUNT_THREADS,
  });
  const verify = (...args) => box.snWith({ node: ["--require", "./count.cjs"] }, "verify", "--format", "json", ...args);
  const alone = verify("set", "--jobs", "1");
  expect([alone.stderr, JSON.parse(alone.stdout).summary]).toEqual(["", { valid: 1484, invalid: 16 }]);
  expect(verify("set", "--jobs", "4")).toEqual({ ...alone, stderr: "thread\n".repeat(3) });
  expect(verify("set/1?.dll", "--jobs", "4").stderr).toBe("");
});

test("the library reports progress, and stops when it is aborted", async () => {
  const unfinished = withoutSignature(signed);
  const box = sandbox(many(600, () => unfinished));
  const paths = [box.path("set")];
  const steps = [];
  await verifyPaths(paths, { onProgress: (step) => steps.push(step) });
  expect(steps.at(-1)).toEqual({ done: 600, total: 600 });
  await expect(verifyPaths(paths, { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");

  const controller = new AbortController();
  const onProgress = ({ done }) => done === 5 && controller.abort("stop");
  await expect(signPaths(paths, { keys: [await keyPair()], onProgress, signal: controller.signal })).rejects.toBe(
    "stop",
  );
  expect(box.list("set").map((name) => box.read(`set/${name}`).equals(unfinished))).toEqual(Array(600).fill(true));
});

test.skipIf(process.platform === "win32").each([
  ["SIGINT", ["sign", "set", "--key", "key.snk"], () => many(2000, () => withoutSignature(signed))],
  ["SIGHUP", ["sign", "set", "--key", "key.snk", "--out", "set/a/b"], () => many(2000, () => withoutSignature(signed))],
  [
    "SIGTERM",
    ["-R", "set/0.dll", "key.snk"],
    () => many(1, () => Buffer.concat([withoutSignature(signed), Buffer.alloc(2e8)])),
  ],
])("%s during %j leaves the old files and no others", LONG, async (signal, args, content) => {
  const files = content();
  const box = sandbox({ ...files, "key.snk": keyBytes() });
  const { child, ended } = box.start(args);
  const watcher = watch(box.path("set"), () => child.killed || child.kill(signal));
  onTestFinished(() => watcher.close());
  expect(await ended).toBe(signal);
  expect(box.list("set").filter((name) => !files[`set/${name}`]?.equals(box.read(`set/${name}`)))).toEqual([]);
});

test("an abort does not wait for a signer, and options of the wrong type are named", async () => {
  const paths = [sandbox(many(1, () => withoutSignature(signed))).folder];
  const controller = new AbortController();
  const silent = { publicKey: (await keyPair()).publicKey, sign: () => new Promise(() => controller.abort("stop")) };
  await expect(signPaths(paths, { keys: [silent], signal: controller.signal })).rejects.toBe("stop");
  for (const options of [{ tokens: "a" }, { exclude: "a" }, { keys: ["a.snk"] }, { like: "a" }]) {
    await expect(verifyPaths(paths, options)).rejects.toMatchObject({ code: "invalid-argument" });
  }
});
