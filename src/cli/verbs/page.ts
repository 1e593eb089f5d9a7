import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import type { Command } from "commander";
import { occurrences } from "../../base/byte-source.js";
import { encodeUtf8 } from "../../base/encodings.js";
import { writeFileAtomically } from "../../node/atomic-write.js";
import { diskTree, withFile } from "../../node/file-source.js";
import { makeFolders } from "../../node/new-folders.js";
import { SYSTEM } from "../../node/path-syntax.js";
import { join } from "../../node/real-paths.js";
import { readSmallFile } from "../../node/small-file.js";
import { isFolder, unlessUnreadable } from "../../sets/file-tree.js";
import { GENERATOR_TAG } from "../../web/generator-tag.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { writeOutput } from "../keys.js";
import { explain, printBytes } from "../output.js";
import { VERBS } from "../verb-names.js";
import { withExamples } from "./shared.js";

export function addPageVerb(program: Command): void {
  const command = program
    .command("page")
    .description(VERBS.page)
    .argument("<out>", "the file to write, a folder for index.html, or - for stdout")
    .option("--force", "replace <out> even if it is not an earlier copy of the page")
    .action(writePage);
  withExamples(command, "sn page sn.html", "sn page public/");
}

async function writePage(out: string, { force }: { force?: boolean }): Promise<void> {
  // The path is from the bundle, in dist/cli.
  const page = readSmallFile(createRequire(import.meta.url).resolve("../web/index.html"));
  if (out === "-") return printBytes(page);
  const namesFolder = out.endsWith("/") || out.endsWith(SYSTEM.separator) || (out !== "" && isFolder(diskTree, out));
  const path = namesFolder ? join(out, "index.html") : out;
  makeFolders(SYSTEM.dirname(path), {});
  if (await isEarlierPage(path)) {
    cleanUpOnInterrupt();
    await writeFileAtomically(path, page);
  } else await writeOutput(path, page, { mustBeNew: !force });
  explain(`Page written to ${path}. Open it in a browser, or put it on any static host.`);
}

async function isEarlierPage(path: string): Promise<boolean> {
  if (!/\.html?$/i.test(path) || !existsSync(path)) return false;
  return withFile(path, (old) => !occurrences(old, encodeUtf8(GENERATOR_TAG)).next().done).catch(unlessUnreadable);
}
