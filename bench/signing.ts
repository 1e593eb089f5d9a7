// Signing sets and packages, against the earlier release.
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MONO_FOLDER, run } from "../test/support/tools.js";
import { delaySigned, KEY } from "./assemblies.js";
import { BEFORE, buildBefore } from "./before.js";
import { compare, execute, peakMegabytes, race, report, SN } from "./measure.js";

const SIZE = 200e3;
const MAX_MEGABYTES = 250;

export async function signSet(folder: string): Promise<void> {
  const [original, set] = [join(folder, "original"), join(folder, "set")];
  writeAssemblies(original, 600);
  const restore = (): void => cpSync(original, set, { recursive: true });
  raceBefore("sn sign, 600 files, --jobs 1", ["sign", set, "--key", KEY, "--jobs", "1"], restore, 0.65);
  raceBefore("sn sign, 600 files", ["sign", set, "--key", KEY], restore, 0.4);
}

export async function signPackage(folder: string): Promise<void> {
  const path = join(folder, "Signed.1.0.0.nupkg");
  const signing = ["sign", path, "--key", KEY];
  const small = makePackage(folder, 200);
  const before = raceBefore("sn sign, a package of 200", signing, () => copyFileSync(small, path), 0.55);
  const [ours = 0, theirs = 0] = [SN, before].map((command) => {
    copyFileSync(small, path);
    execute([...command, ...signing]);
    return statSync(path).size;
  });
  report(
    "sn sign, a package of 200, its size",
    `${(ours / theirs).toFixed(4)} x ${BEFORE}`,
    "at most 1.01",
    ours <= 1.01 * theirs,
  );

  const measureMemory = (count: number, size = SIZE): void => {
    copyFileSync(makePackage(folder, count, size), path);
    const work = `sn sign, ${count} x ${size / 1e3} KB in a package (${(statSync(path).size / 1e6).toFixed(0)} MB)`;
    const peak = peakMegabytes(signing);
    report(work, `${peak.toFixed(0)} MB of memory`, `at most ${MAX_MEGABYTES}`, peak <= MAX_MEGABYTES);
  };
  measureMemory(2000);
  race("sn verify, that package", 5, ["verify", path], { name: "unzip -t", command: ["unzip", "-tq", path] }, 1);
  measureMemory(20_000);
  measureMemory(2000, 10 * SIZE);
}

/** Returns the earlier release's command. */
function raceBefore(work: string, args: readonly string[], restore: () => void, atMost: number): string[] {
  const before = [process.execPath, join(buildBefore(), "bin/sn.cjs")];
  const settle = (): void => {
    restore();
    // Otherwise the first flush would also wait for the copies.
    run("sync", []);
  };
  const { ours, theirs, ratio } = compare(
    7,
    () => execute([...SN, ...args]),
    () => execute([...before, ...args]),
    settle,
  );
  report(
    work,
    `${ratio.toFixed(2)} x ${BEFORE} (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`,
    `at most ${atMost}`,
    ratio <= atMost,
  );
  return before;
}

/** They are filled with Mono's class libraries, so that they pack as real code does. */
function writeAssemblies(folder: string, count: number, size = SIZE): void {
  const profile = join(MONO_FOLDER, "4.5");
  const libraries = readdirSync(profile).filter((name) => /^System.*\.dll$/.test(name));
  const code = Buffer.concat(libraries.sort().map((name) => readFileSync(join(profile, name))));
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < count; index++) {
    const start = (index * size) % (code.length - size);
    writeFileSync(join(folder, `Library${index}.dll`), delaySigned(code.subarray(start, start + size)));
  }
}

function makePackage(folder: string, count: number, size = SIZE): string {
  const [content, path] = [join(folder, "content"), join(folder, "original.nupkg")];
  rmSync(path, { force: true });
  writeAssemblies(join(content, "lib/net48"), count, size);
  run("zip", ["-qr", path, "lib"], { cwd: content });
  rmSync(content, { recursive: true });
  return path;
}
