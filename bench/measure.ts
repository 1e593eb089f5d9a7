import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { run } from "../test/support/tools.js";

export const SN = [process.execPath, resolve("bin/sn.cjs")];

// With this variable set, Node reads every root certificate before it starts.
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

export function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export interface Rival {
  readonly name: string;
  readonly command: readonly string[];
}

export function emptyScript(folder: string): Rival {
  const script = join(folder, "empty.cjs");
  writeFileSync(script, "");
  return { name: "an empty Node script", command: [process.execPath, script] };
}

export interface Comparison {
  readonly ours: number;
  readonly theirs: number;
  /** The median of our time over theirs, pair by pair. */
  readonly ratio: number;
}

/** Runs the two in turn, so that both meet the same noise. The first pair only warms up, and `prepare` is not timed. */
export function compare(
  pairs: number,
  ours: () => unknown,
  theirs: () => unknown,
  prepare = (): void => {},
): Comparison {
  const timed = (work: () => unknown): number => {
    prepare();
    return milliseconds(work);
  };
  const times = Array.from({ length: pairs + 1 }, () => [timed(ours), timed(theirs)] as const).slice(1);
  return {
    ours: median(times.map(([a]) => a)),
    theirs: median(times.map(([, b]) => b)),
    ratio: median(times.map(([a, b]) => a / b)),
  };
}

export function execute([command = "", ...args]: readonly string[]): void {
  run(command, args, { env: ENVIRONMENT });
}

/** Times two whole processes, and reports ours as a multiple of theirs. */
export function race(work: string, pairs: number, ours: readonly string[], rival: Rival, atMost?: number): void {
  const times = compare(
    pairs,
    () => execute([...SN, ...ours]),
    () => execute(rival.command),
  );
  const figure = `${times.ratio.toFixed(2)} x ${rival.name} (${times.ours.toFixed(0)} and ${times.theirs.toFixed(0)} ms)`;
  report(work, figure, atMost === undefined ? "" : `at most ${atMost}`, times.ratio <= (atMost ?? 0));
}

/** The peak resident memory of a whole `sn` process. */
export function peakMegabytes(args: readonly string[]): number {
  const preload = resolve("bench/report-memory.cjs");
  const stdout = run(process.execPath, ["--require", preload, ...SN.slice(1), ...args], { env: ENVIRONMENT });
  return (Number(stdout.trim().split("\n").at(-1)) * 1024) / 1e6;
}

export function report(work: string, figure: string, target = "", met = true): void {
  if (target && !met) process.exitCode = 1;
  console.log(`${work.padEnd(48)}${figure.padEnd(60)}${target && `${met ? "met" : "MISSED"}: ${target}`}`.trimEnd());
}
