import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { readKeyPair, verifyAssembly } from "../../src/index.js";
import { randomFrom } from "../fuzz/mutate.js";
import { fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { filesUnder, ROOT, SN } from "../support/paths.js";
import { withoutSignature } from "../support/pe-map.js";
import { programSandbox, scratchFolder, signingSandbox } from "../support/sandbox.js";
import { zipOf } from "../support/zip.js";

const unfinished = withoutSignature(fixture("signed.dll"));
const isTemporary = (name) => /\.sn-.*\.tmp$/.test(name);
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
const contents = (folder) =>
  new Map(filesUnder(folder, /./).map((path) => [relative(folder, path), digest(readFileSync(path))]));

/** A folder with something for every command to replace, its stores included. */
function startingPoint(more) {
  const box = programSandbox({
    "app.dll": unfinished,
    "a.nupkg": zipOf({ "a.dll": unfinished }),
    "old.snk": keyBytes("other-1024"),
    ...more,
  });
  for (const args of [
    ["-Vr", `Old,${TOKEN}`],
    ["-m", "n"],
  ])
    box.snWith({ env: { SN_HOME: "home" } }, ...args);
  return box.folder;
}

function tooLargeForMemory() {
  return zipOf(
    ["a", "b"].map((name) => [`${name}.dll`, Buffer.concat([unfinished, Buffer.alloc(22e5)]), { method: 0 }]),
  );
}

function runInCopy(start, line, fault = {}) {
  const cwd = join(scratchFolder(), "copy");
  cpSync(start, cwd, { recursive: true });
  const options = {
    cwd,
    env: { SN_HOME: "home", ...fault },
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    encoding: "utf8",
  };
  const { status, output } = spawnSync(
    process.execPath,
    ["--require", join(ROOT, "test/reliability/fault.cjs"), SN, ...line.split(" ")],
    options,
  );
  return { status, text: output[1] + output[2], wasStruck: output[3] === "struck", files: contents(cwd) };
}

describe.skipIf(process.platform === "win32")("at every step of a write", LONG, () => {
  const COMMANDS = [
    "-R app.dll key.snk",
    "sign a.nupkg app.dll --key key.snk",
    "sign spooled.zip app.dll --key key.snk --jobs 2",
    "sign Library.dll --add --key key.snk --out out",
    "key convert key.snk old.snk --force",
    "-i key.snk name",
    "-Vr app.dll",
    "-m y",
  ];

  test.each(COMMANDS.flatMap((line) => ["SIGKILL", "ENOSPC", "EACCES"].map((fault) => [fault, line])))(
    "%s leaves each file of `sn %s` wholly old or wholly new",
    (FAULT, line) => {
      const start = startingPoint(line.includes("spooled") ? { "spooled.zip": tooLargeForMemory() } : {});
      const [before, after] = [contents(start), runInCopy(start, line).files];
      expect(after).not.toEqual(before);
      let step = 1;
      for (; ; step++) {
        const { status, text, wasStruck, files } = runInCopy(start, line, { FAULT, FAULT_AT: `${step}` });
        if (!wasStruck) break;
        const names = new Set(
          [...before.keys(), ...files.keys()].filter((name) => FAULT !== "SIGKILL" || !isTemporary(name)),
        );
        expect(
          [...names].filter((name) => ![before.get(name), after.get(name)].includes(files.get(name))),
          `step ${step}`,
        ).toEqual([]);
        expect([...files.values()], "the key that was replaced").toContain(before.get("old.snk"));
        if (status === 0) expect(files, `step ${step}`).toEqual(after);
        if (status === 1) expect(text).toMatch(/not enough space|Access is denied/);
      }
      expect(step).toBeGreaterThan(4);
    },
  );

  test("a real limit on file size leaves the old file", () => {
    const box = signingSandbox(Buffer.concat([unfinished, Buffer.alloc(1e6)]));
    const before = contents(box.folder);
    const { status } = spawnSync(
      "sh",
      ["-c", 'ulimit -f 64; exec "$@"', "sh", process.execPath, SN, "-R", "app.dll", "key.snk"],
      { cwd: box.folder },
    );
    expect([status, contents(box.folder)]).toEqual([1, before]);
  });
});

test("a kill at a random moment leaves a large assembly and a key whole", LONG, async () => {
  const old = Buffer.concat([unfinished, Buffer.alloc(3e7, 1)]);
  const box = signingSandbox(old);
  const random = randomFrom(7);
  for (let round = 0; round < 25; round++) {
    box.write("app.dll", old);
    const runs = [box.start(["-R", "app.dll", "key.snk"]), box.start(["-k", "other.snk"])];
    await sleep(random(300));
    for (const { child } of runs) child.kill("SIGKILL");
    await Promise.all(runs.map(({ ended }) => ended));
    const file = box.read("app.dll");
    expect([file.length, file.equals(old) || verifyAssembly(file).ok]).toEqual([old.length, true]);
    expect((await readKeyPair(box.read("other.snk"))).publicKey.bits).toBe(1024);
    for (const name of box.list().filter(isTemporary)) rmSync(box.path(name));
  }
  expect([...contents(box.folder).values()]).toContain(digest(keyBytes("other-1024")));
});

test("many signers on one file leave a valid file", LONG, async () => {
  const box = signingSandbox(unfinished);
  const runs = Array.from(
    { length: 8 },
    (_, index) => box.start(index % 2 ? ["-R", "app.dll", "key.snk"] : ["sign", "app.dll", "--key", "key.snk"]).ended,
  );
  expect(await Promise.all(runs)).toEqual(Array(8).fill(0));
  expect([box.read("app.dll"), box.list().filter(isTemporary)]).toEqual([fixture("signed.dll"), []]);
});

test("-k, -R and -vf work where the platform refuses to hash or to sign", () => {
  const refuse = `const crypto = require("node:crypto");
    const refuse = () => { throw new Error("disabled by policy"); };
    for (const name of ["sign", "verify", "createSign", "createVerify", "createHash", "hash", "privateEncrypt", "publicDecrypt"]) crypto[name] = refuse;
    for (const name of ["sign", "verify", "digest"]) Object.getPrototypeOf(crypto.subtle)[name] = refuse;`;
  const box = signingSandbox(unfinished, { "refuse.cjs": refuse });
  for (const args of [
    ["-k", "new.snk"],
    ["-R", "app.dll", "key.snk"],
    ["-vf", "app.dll"],
  ]) {
    expect(box.snWith({ node: ["--require", "./refuse.cjs"] }, ...args).status).toBe(0);
  }
  expect(box.read("app.dll")).toEqual(fixture("signed.dll"));
});
