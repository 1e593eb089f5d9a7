// Builds dist/web/index.html: one file with its style, its script, its worker and the notices of all that is in them.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type BuildOptions, build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { GENERATOR_TAG } from "../src/web/generator-tag.js";

interface Bundle {
  readonly text: string;
  /** The files that have code in it. */
  readonly inputs: readonly string[];
}

export async function buildPage(): Promise<void> {
  const [worker, style] = await Promise.all([
    bundle("src/web/worker/main.ts", {
      // The library's main entry carries a Deflate of its own, and the browser's is used.
      alias: { "@zip.js/zip.js": "@zip.js/zip.js/lib/zip-core-custom.js" },
      define: { "import.meta.url": "undefined" },
    }),
    bundle("src/web/styles/index.css"),
  ]);
  // The worker is a megabyte by itself, so it is packed. As a string in the script, it is under the script's hash.
  const packed = JSON.stringify(gzipSync(worker.text).toString("base64"));
  const main = await bundle("src/web/main.tsx", { define: { PACKED_WORKER: packed } });
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(main.text)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style.text)}`,
    "worker-src blob:",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const parts: Readonly<Record<string, string>> = {
    policy: policy.join("; "),
    generator: GENERATOR_TAG,
    // Without one, a browser asks the host for favicon.ico.
    icon: `data:image/svg+xml,${encodeURIComponent(readText("src/web/icon.svg"))}`,
    style: `<style>${style.text}</style>`,
    script: `<script>${main.text}</script>`,
    version: manifest.version,
    notices: noticesOf([...main.inputs, ...worker.inputs])
      .replaceAll("&", "&amp;")
      .replaceAll("<", "&lt;"),
  };
  const page = readText("src/web/page.template").replace(
    /\{\{(\w+)\}\}/g,
    (whole, name: string) => parts[name] ?? whole,
  );
  mkdirSync("dist/web", { recursive: true });
  writeFileSync("dist/web/index.html", page);
}

async function bundle(entry: string, options: BuildOptions = {}): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: "es2023",
    legalComments: "none",
    logLevel: "warning",
    metafile: true,
    write: false,
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return {
    text: outputFiles[0]?.text ?? "",
    inputs: inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path),
  };
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function noticesOf(inputs: readonly string[]): string {
  // The compiler puts parts of its standard library into the core.
  const folders = new Set([".", "node_modules/assemblyscript"]);
  for (const path of inputs.toSorted()) folders.add(/^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? ".");
  const namesByText = new Map<string, string[]>();
  for (const folder of folders) {
    const { name, version } = JSON.parse(readText(`${folder}/package.json`)) as typeof manifest;
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyrightnotice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is in the page, but has no licence file.`);
    const own = inputs.filter((path) => path.startsWith(`${folder}/`)).flatMap(termsInComments);
    const text = [...files.map((file) => readText(`${folder}/${file}`)), ...new Set(own)].join("\n\n");
    namesByText.set(text, [...(namesByText.get(text) ?? []), `${name} ${version}`]);
  }
  return [...namesByText].map(([text, names]) => `== ${names.join(", ")} ==\n\n${text}`).join("\n\n\n");
}

/** A file may hold another author's work, with terms that the package's licence file does not give. */
function termsInComments(path: string): string[] {
  const comments = readText(path).match(/^\/\*[\s\S]*?\*\//gm) ?? [];
  return comments.filter((text) => /copyright/i.test(text) && /permission is|redistribution and use/i.test(text));
}

function readText(path: string): string {
  return readFileSync(path, "utf8").replaceAll("\r\n", "\n").trim();
}
