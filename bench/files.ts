// The classic options on one file, as whole processes.
import { copyFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { MONO_SN } from "../test/support/tools.js";
import { KEY, makeAssembly } from "./assemblies.js";
import { compare, emptyScript, execute, peakMegabytes, race, report, SN } from "./measure.js";

export async function smallFiles(folder: string): Promise<void> {
  const empty = emptyScript(folder);
  const tiny = await makeAssembly(join(folder, "tiny.dll"), 0);
  race("sn -vf, 4 KB", 101, ["-vf", tiny], empty, 1.25);
  const withoutBytecode = [process.execPath, join(folder, "bin/sn.cjs"), "-vf", tiny];
  for (const part of ["bin", "dist/cli"])
    cpSync(part, join(folder, part), { recursive: true, filter: (path) => !path.endsWith(".cache") });
  const cold = compare(
    101,
    () => execute(withoutBytecode),
    () => execute(empty.command),
  );
  report(
    "sn -vf, 4 KB, on another Node than the build's",
    `${cold.ratio.toFixed(2)} x an empty Node script (${cold.ours.toFixed(0)} and ${cold.theirs.toFixed(0)} ms)`,
  );

  const ours = await makeAssembly(join(folder, "ours.dll"), 5e6);
  const theirs = join(folder, "theirs.dll");
  copyFileSync(ours, theirs);
  race("sn -vf, 5 MB", 41, ["-vf", ours], { name: "Mono's sn", command: [MONO_SN, "-vf", theirs] }, 0.8);
  race("sn -R, 5 MB", 41, ["-R", ours, KEY], { name: "Mono's sn", command: [MONO_SN, "-R", theirs, KEY] }, 1);
}

export async function largeFiles(folder: string): Promise<void> {
  const path = await makeAssembly(join(folder, "large.dll"), 200e6);
  race("sn -vf, 200 MB", 15, ["-vf", path], { name: "openssl sha1", command: ["openssl", "sha1", path] }, 2.5);
}

export async function memory(folder: string): Promise<void> {
  const large = await makeAssembly(join(folder, "large.dll"), 200e6);
  const huge = await makeAssembly(join(folder, "huge.dll"), 2000e6);
  const runs = {
    "sn -vf, 200 MB": ["-vf", large],
    "sn -R, 200 MB": ["-R", large, KEY],
    "sn -R, 2 GB": ["-R", huge, KEY],
  };
  for (const [work, args] of Object.entries(runs)) {
    const peak = peakMegabytes(args);
    report(work, `${peak.toFixed(0)} MB of memory`, "under 100", peak < 100);
  }
  const resign = (path: string) => (): void => execute([...SN, "-R", path, KEY]);
  const { ours, theirs, ratio } = compare(3, resign(huge), resign(large));
  report(
    "sn -R, 2 GB",
    `${ratio.toFixed(1)} x the time for 200 MB (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`,
    "at most 10",
    ratio <= 10,
  );
}
