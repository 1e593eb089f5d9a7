import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { loadKeyPair, signFile } from "../src/node/index.js";
import { buildFrameworkApp, SERVICE } from "../test/support/framework-apps.js";
import { csc, run } from "../test/support/tools.js";
import { KEY } from "./assemblies.js";
import { compare, emptyScript, execute, type Rival, race, report, SN } from "./measure.js";

const [FEW, MANY] = [60, 600];
/** Each library refers to those that are so many places further round a ring. */
const STRIDES = [1, 7, 31];

/** All names have one length, so one can overwrite another in a compiled file. */
const library = (index: number): string => `Lib${String(index).padStart(4, "0")}`;

export async function binding(folder: string): Promise<void> {
  const empty = emptyScript(folder);
  const app = buildFrameworkApp(folder, SERVICE);
  const assemblies = readdirSync(dirname(app)).filter((name) => /\.(dll|exe)$/.test(name));
  race(`sn bind, a real app of ${assemblies.length} assemblies`, 21, ["bind", app], empty, 4);
  await growth(folder, empty);
}

async function growth(folder: string, empty: Rival): Promise<void> {
  compileTemplates(folder);
  const [few, many] = [await makeRing(folder, FEW), await makeRing(folder, MANY)];
  const bind = (app: string) => () => execute([...SN, "bind", app]);
  for (const [count, app] of [
    [FEW, few],
    [MANY, many],
  ] as const) {
    const { ours, theirs } = compare(11, bind(app), () => execute(empty.command));
    report(
      `sn bind, ${count} generated assemblies`,
      `${((ours - theirs) / count).toFixed(2)} ms each beyond ${empty.name} (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`,
    );
  }
  const { ours, theirs, ratio } = compare(11, bind(many), bind(few));
  const figure = `${ratio.toFixed(2)} x the time for ${FEW} (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`;
  report(`sn bind, ${MANY} generated assemblies`, figure, `at most ${MANY / FEW}`, ratio <= MANY / FEW);
}

/** The ring's first library, and a program that uses it. */
function compileTemplates(folder: string): void {
  const compile = (output: string, source: string, ...flags: string[]): void => {
    writeFileSync(join(folder, "Source.cs"), source);
    csc([`-out:${output}`, `-keyfile:${resolve(KEY)}`, ...flags, "Source.cs"], { cwd: folder });
  };
  const others = STRIDES.map(library);
  for (const name of others) compile(`${name}.dll`, "public class Link {}", "-t:library");
  compile(
    `${library(0)}.dll`,
    `${others.map((name) => `extern alias ${name};`).join("")}
    public class Link { ${others.map((name, index) => `public ${name}::Link Next${index};`).join("")} }`,
    "-t:library",
    ...others.map((name) => `-r:${name}=${name}.dll`),
  );
  compile("App.exe", "class App { static void Main() => new Link(); }", `-r:${library(0)}.dll`);
}

/** Returns the path of a program that reaches `count` signed libraries. */
async function makeRing(folder: string, count: number): Promise<string> {
  const ring = join(folder, `ring-${count}`);
  mkdirSync(ring);
  const key = await loadKeyPair(KEY);
  const template = readFileSync(join(folder, `${library(0)}.dll`), "latin1");
  for (let index = 0; index < count; index++) {
    const path = join(ring, `${library(index)}.dll`);
    const renamed = template.replace(/Lib(\d{4})/g, (_, stride: string) => library((index + Number(stride)) % count));
    writeFileSync(path, renamed, "latin1");
    await signFile(path, key);
  }
  const app = join(ring, "App.exe");
  writeFileSync(app, readFileSync(join(folder, "App.exe")));

  const reached = new Set(run(process.execPath, [...SN.slice(1), "bind", app, "--format", "json"]).match(/Lib\d{4}/g));
  if (reached.size !== count) throw new Error(`sn bind reached ${reached.size} of ${count} libraries.`);
  return app;
}
