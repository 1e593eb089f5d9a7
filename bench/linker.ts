import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MONO_SN, run } from "../test/support/tools.js";
import { race } from "./measure.js";

/** Mono's al spoils a larger key. */
const KEY = "keys/test/test-1024.snk";
const TEXTS = 500;

export async function satellite(folder: string): Promise<void> {
  const path = (name: string): string => join(folder, name);
  const lines = Array.from({ length: TEXTS }, (_, index) => `text${index}=Dies ist der Satz mit der Nummer ${index}.`);
  writeFileSync(path("Texts.de.txt"), lines.join("\n"));
  run("resgen", [path("Texts.de.txt")]);
  copyFileSync("test/fixtures/built/signed.dll", path("Sample.dll"));

  const parts = [
    "/culture:de",
    `/keyfile:${KEY}`,
    `/template:${path("Sample.dll")}`,
    `/embed:${path("Texts.de.resources")}`,
  ];
  const [ours = "", theirs = ""] = ["ours", "theirs"].map((name) => {
    mkdirSync(path(name));
    return path(`${name}/Sample.resources.dll`);
  });
  const rival = { name: "Mono's al", command: ["al", "/nologo", `/out:${theirs}`, ...parts] };
  race(`sn al, a signed satellite of ${TEXTS} texts`, 21, ["al", `/out:${ours}`, ...parts], rival, 0.7);
  for (const output of [ours, theirs]) run(MONO_SN, ["-vf", output]);
}
