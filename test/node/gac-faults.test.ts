import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { installInGac } from "../../src/node/gac/install.js";
import { listGac } from "../../src/node/gac/list.js";
import { entryOf, GAC, gacSandbox, reference, snapshot } from "../support/gac.js";
import { LONG } from "../support/long.js";
import { ROOT } from "../support/paths.js";

const FAULTY = { node: ["--require", join(ROOT, "test/reliability/fault.cjs")] };

describe.skipIf(process.platform === "win32")("the cache", LONG, () => {
  test.each([
    ["Sample.dll", "/if x86/Sample.dll"],
    ["multi/Sample.dll", "/if Sample.dll new/Sample.dll /r OPAQUE b B -package pkg"],
    ["multi/Sample.dll", "/uf Sample -package pkg"],
  ])("with %s is wholly old or new after a full disk, or a kill at any step of `%s`", async (first, line) => {
    const box = gacSandbox();
    await installInGac(box.path("start"), [box.path(first)], { reference: reference(), package: "pkg" });
    const run = (env) => {
      rmSync(box.root, { recursive: true, force: true });
      cpSync(box.path("start"), box.root, { recursive: true, verbatimSymlinks: true });
      const options = { ...FAULTY, env, stdio: ["ignore", "pipe", "pipe", "pipe"] };
      return box.snWith(options, "gacutil", ...line.split(" "), "-root", "lib");
    };
    const entry = (root = "lib") => snapshot(box.path(`${root}/mono/gac/${entryOf()}`));
    // A kill may leave empty folders, and what it had staged.
    const files = (all) => Object.entries(all).filter(([path]) => !/\.sn-staging|\/$/.test(path));

    expect(run({}).status).toBe(0);
    const [before, after] = [snapshot(box.path("start")), snapshot(box.root)];
    const entries = [entry("start"), entry()];
    let step = 1;
    for (; run({ FAULT: "SIGKILL", FAULT_AT: `${step}` }).status === null; step++) {
      // What a program would load at this moment. An entry of one file is never even absent.
      if (first === "Sample.dll" || "Sample.dll" in entry()) expect(entries, `step ${step}`).toContainEqual(entry());
      const wasRenaming = existsSync(box.path(`${GAC}.journal.json`));
      rmSync(box.path(`${GAC}.lock`), { recursive: true, force: true });
      await listGac(box.root);
      expect([before, after].map(files), `step ${step}`).toContainEqual(files(snapshot(box.root)));

      // The steps of staging are much alike.
      if (!wasRenaming && step % 5 !== 0) continue;
      const { status, stderr } = run({ FAULT: "ENOSPC", FAULT_AT: `${step}` });
      expect(snapshot(box.root), `step ${step}`).toEqual(status === 0 ? after : before);
      if (status !== 0) expect(stderr).toMatch(/not enough space/);
    }
    expect(step).toBeGreaterThan(15);
  });

  test("has one whole build after processes race to overwrite it, and all their references", async () => {
    const box = gacSandbox();
    const builds = ["multi", "x86", "multi", "x86", "multi", "x86"];
    const runs = builds.map((build, id) =>
      box.start(["gacutil", "/if", `${build}/Sample.dll`, "/r", "OPAQUE", `${id}`, "", "-root", "lib"]),
    );
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual(builds.map(() => 0));
    expect(builds.map((build) => snapshot(box.path(build)))).toContainEqual(snapshot(box.path(`${GAC}/${entryOf()}`)));
    expect((await listGac(box.root, { references: true }))[0].references).toHaveLength(builds.length);
  });

  test("has nothing left in it after Ctrl-C", async () => {
    const box = gacSandbox({ "Sample.pdb": Buffer.alloc(2 ** 27) });
    const { child, ended } = box.start(["gacutil", "/i", "Sample.dll", "-root", "lib"]);
    while (!existsSync(box.path(`${GAC}/.sn-staging`)) && child.exitCode === null) await new Promise(setImmediate);
    child.kill("SIGINT");
    expect(await ended).toBe("SIGINT");
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });
});
