// What programs and scripts can rely on, read from the outside of any built checkout.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fixturePath, keyPath } from "../support/paths.js";

export function snOf(root, options = {}) {
  return (...args) =>
    spawnSync(process.execPath, [join(root, "bin/sn.cjs"), ...args], { encoding: "utf8", ...options });
}

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const BUILT_IN = ["length", "name", "prototype", "constructor"];

async function exportsOf(root, entry) {
  const values = Object.entries(await import(pathToFileURL(join(root, `dist/lib/${entry}.js`)).href));
  const members = values.flatMap(([name, value]) =>
    [value, value.prototype ?? {}]
      .flatMap(Object.getOwnPropertyNames)
      .filter((member) => !BUILT_IN.includes(member) && /^[A-Z]/.test(name))
      .map((member) => `${name}.${member}`),
  );
  const declarations = readFileSync(join(root, `dist/types/${entry}.d.ts`), "utf8");
  const types = matches(declarations, /^export (?:type )?\{(.*?)\}/gm).flatMap((list) =>
    matches(list, /(\w+)(?=,|\s*$)/g),
  );
  return [...new Set([...values.map(([name]) => name), ...members, ...types])].sort();
}

function flagsOf(sn, verb) {
  const help = sn(...verb, "--help").stdout;
  const flags = matches(help, /^ {2}(--[\w-]+(?: <)?)/gm).map((flag) => flag.replace(" <", " VALUE"));
  const choices = matches(help, /\(choices:([^)]*)\)/g).flatMap((list) => matches(list, /"(\w+)"/g));
  const below = matches(help.split("Commands:")[1]?.split("\n\n")[0] ?? "", /^ {2}(?!help)([a-z]+)/gm);
  return [
    ...[...new Set([...flags, ...choices])].map((word) => [...verb, word].join(" ")),
    ...below.flatMap((name) => flagsOf(sn, [...verb, name])),
  ];
}

/** Names, each of which must stay. */
export async function namesOf(root) {
  const sn = snOf(root);
  const help = sn("-h").stdout;
  return {
    strongname: await exportsOf(root, "index"),
    "strongname/node": await exportsOf(root, "node/index"),
    options: matches(help, /^ {2}(-[\w-]+)/gm),
    flags: matches(help, /^ {2}([a-z]+) {2}/gm).flatMap((verb) => flagsOf(sn, [verb])),
  };
}

/** Messages may be reworded, and the certificates are new each time that the fixtures are remade. */
const steady = (key, value) => (/^(message|thumbprint)/.test(key) ? typeof value : value);

/** Exit codes and JSON. */
export function reportsOf(root) {
  const sn = snOf(root, { cwd: fixturePath("") });
  const lines = [
    "verify signed.dll delay-signed.dll unsigned.dll member.netmodule notes.txt",
    "verify pki/rsa.dll --ca pki/root.pem",
    "inspect multi-file.dll",
    "sign delay-signed.dll signed.dll --dry-run --key KEY",
    "sign unsigned.dll --add --dry-run --key KEY",
    "key show KEY",
  ];
  return Object.fromEntries(
    lines.map((line) => {
      const args = line.split(" ").map((word) => (word === "KEY" ? keyPath("test-1024.snk") : word));
      const { status, stdout } = sn(...args, "--format", "json");
      return [line, { status, json: JSON.parse(stdout, steady) }];
    }),
  );
}
