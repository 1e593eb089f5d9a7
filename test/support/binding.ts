// Apps in memory, and their configs. App.exe asks for Sample 1.2.3.4, and Middle.dll for Sample 1.2.3.3.
import assert from "node:assert";
import { explainBinding } from "../../src/binding/explain.js";
import { MemoryTree } from "../../src/sets/memory-tree.js";
import { edited, fixture, TOKEN } from "./fixtures.js";

export const built = (name) => fixture(`binding/${name}`);

export const OLD = built("old/Sample.dll");
export const CURRENT = fixture("signed.dll");
export const NEW = built("new/Sample.dll");
export const EMPTY = { "App.exe": built("Empty.exe") };
export const CHAIN = { "App.exe": built("Chain.exe"), "Middle.dll": built("Middle.dll") };

export const CONFIG = "app/App.exe.config";
export const XMLNS = 'xmlns="urn:schemas-microsoft-com:asm.v1"';
export const ECMA = "b77a5c561934e089";
export const MICROSOFT = "b03f5f7f11d50a3a";

export const fullName = (name, version, token = TOKEN, culture = "neutral") =>
  `${name}, Version=${version}, Culture=${culture}, PublicKeyToken=${token}`;
export const sample = (version = "1.2.3.4", ...rest) => fullName("Sample", version, ...rest);

/** An unsigned library, Blank, that uses a type of the assembly with this name. */
export const referringTo = (name) =>
  edited(built("Blank.dll"), (copy) => copy.write(`${name}\0`, copy.indexOf("X".repeat(160))));

export const identity = (name = "Sample", token = TOKEN, more = 'culture="neutral"') =>
  `<assemblyIdentity name="${name}" publicKeyToken="${token}" ${more} />`;
export const redirect = (from, to) => `<bindingRedirect oldVersion="${from}" newVersion="${to}" />`;
export const codeBase = (version, href) => `<codeBase version="${version}" href="${href}" />`;
export const probing = (paths) => `<probing privatePath="${paths}" />`;

/** An element with a child on each line, indented by two spaces. */
export const element = (tag, ...children) =>
  [`<${tag}>`, ...children.map((child) => child.replace(/^/gm, "  ")), `</${tag.split(" ")[0]}>`].join("\n");
export const entry = (...children) => element("dependentAssembly", ...children);
export const moved = (from, to, who = identity()) => entry(who, redirect(from, to));
export const block = (...children) => element(`assemblyBinding ${XMLNS}`, ...children);
export const runtime = (...children) => `${element("configuration", element("runtime", ...children))}\n`;
/** The first entry starts on line 4, so the redirect of a first `moved` is on line 6. */
export const config = (...children) => runtime(block(...children));
export const UP = moved("0.0.0.0-2.0.0.0", "2.0.0.0");

/** Paths are relative to the folder app, or to its parent if they start with a slash. */
function treeOf(files) {
  const entries = Object.entries(files).map(([path, content]) => [
    path.startsWith("/") ? path.slice(1) : `app/${path}`,
    Buffer.from(content),
  ]);
  return new MemoryTree("files", new Map(entries));
}

/** A program, which is App.exe unless the files have another. */
export const explain = (files, options = {}) =>
  explainBinding(treeOf({ "App.exe": built("App.exe"), ...files }), { root: "app/App.exe", ...options });

export const explainWeb = (files, options = {}) =>
  explainBinding(treeOf({ "web.config": "<configuration />", ...files }), { root: "app", ...options });

export const bindsOf = (report, name) =>
  report.binds.filter(({ requested }) => requested.split(",")[0].toLowerCase() === name.toLowerCase());

/** The only bind of a name, with `text` for its steps and its cure together. */
export function only({ report }, name = "Sample") {
  const binds = bindsOf(report, name);
  assert.equal(binds.length, 1);
  return { ...binds[0], text: [...binds[0].steps, binds[0].cure ?? ""].join("\n") };
}

/** How the program's reference to Sample fares. */
export const bind = async (files, options = {}) => only(await explain(files, options));

/** How a name fares when a program with no references of its own loads it. */
export const load = async (name, files = {}, options = {}) =>
  only(await explain({ ...EMPTY, ...files }, { references: [name], ...options }), name.split(",")[0]);

export const failures = ({ binds }) => binds.filter(({ outcome }) => !["bound", "framework"].includes(outcome));

export const redirectTo = (newVersion, highest = newVersion) => ({
  name: "Sample",
  token: TOKEN,
  culture: "neutral",
  oldVersion: `0.0.0.0-${highest}`,
  newVersion,
});
