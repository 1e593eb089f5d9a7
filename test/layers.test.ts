import { readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "./support/paths.js";

const LAYERS = [
  "cli",
  "node",
  "web",
  "index.ts",
  "linker",
  "importer",
  "binding",
  "sets",
  "rewrite",
  "package-signature",
  "authenticode",
  "certificates",
  "archives",
  "strong-name",
  "keys",
  "metadata",
  "type-libraries",
  "executables",
  "pe",
  "crypto",
  "base",
];
const SOURCE = join(ROOT, "src");
const layerOf = (path) => LAYERS.indexOf(relative(SOURCE, path).split(sep)[0].replace(/\.js$/, ".ts"));

const modules = filesUnder(SOURCE, /\.tsx?$/).map((path) => {
  const text = readFileSync(path, "utf8");
  return { path, text, imports: [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map((match) => match[1]) };
});

// Biome's noImportCycles rules out circles within a layer.
test("imports only run down the layers", () => {
  const upward = modules.flatMap(({ path, imports }) =>
    imports
      .filter((name) => name.startsWith(".") && name.endsWith(".js"))
      .filter((name) => layerOf(path) < 0 || layerOf(join(dirname(path), name)) < layerOf(path))
      .map((name) => `${path} imports ${name}`),
  );
  expect(modules.length).toBeGreaterThan(30);
  expect(upward).toEqual([]);
});

test("nothing below node/ uses Node", () => {
  const portable = modules.filter(({ path }) => layerOf(path) > LAYERS.indexOf("node"));
  expect(portable.filter(({ text }) => /"node:|\bBuffer\b|\bprocess\./.test(text)).map(({ path }) => path)).toEqual([]);
});
