// The command as both packages hold it: the bundles, the libraries that those load, and everybody's licences.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import lock from "../../package-lock.json" with { type: "json" };
import { ROOT } from "../../test/support/paths.js";

const LIBRARIES = Object.entries(lock.packages)
  .filter(([path, entry]) => path !== "" && !("dev" in entry))
  .map(([path]) => path);
/** Parts of these are compiled into dist/. */
const BUILT_IN = ["node_modules/assemblyscript", "node_modules/preact"];
const NEVER_LOADED = /\.(map|[cm]?ts|md|min\.js)$|(^|\/)\./;

export function copyCommand(folder: string): void {
  for (const path of ["package.json", "bin", "dist/cli", "dist/web"])
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  for (const path of LIBRARIES) {
    const filter = (file: string): boolean => !NEVER_LOADED.test(relative(ROOT, file));
    cpSync(join(ROOT, path), join(folder, path), { recursive: true, filter });
  }
}

export function notice(title: string, text: string): string {
  return `${"=".repeat(80)}\n${title}\n\n${text.trim()}\n\n`;
}

export function libraryNotices(): string {
  return [...LIBRARIES, ...BUILT_IN].map((path) => noticeOf(join(ROOT, path))).join("");
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), "utf8");
  const { name, version, license, author } = JSON.parse(read("package.json"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map(read);
  const bare = `Its package has no licence file. Its author is ${author?.name ?? author}.`;
  return notice(`${name} ${version} (${license})`, texts.join("\n") || bare);
}
