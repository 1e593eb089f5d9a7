// Packages whose entries have names and headers that tools read in different ways.
import fc from "fast-check";
import { fixture } from "./fixtures.js";
import { extraField, raw, unicodePath, zipOf } from "./zip.js";

/** Each gives a name that some tool may take for `stem.dll`, or a near miss. A character is a byte. */
export const SPELLINGS = [
  ...[".dll", ".DLL", ".txt", ".dll.txt", ".exe", "%2Edll", ".d%6Cl", ".dll%20", "%252Edll", ".dll%", "%C0%AEdll"],
  ...[".dll.", ".dll ", ".dll. .", ".dll\0", ".dll\0.txt", ".txt\0.dll", ".dll;1", ".dll;", ".dll;x", ".dll::$DATA"],
  ...[
    ".dll/",
    ".dll\\",
    ".dll%2F",
    ".dll/x.txt",
    ".d\x01ll",
    ".dll\n",
    ".dll\x7f",
    ".d\xffll",
    ".d\x98ll",
    ".w\xd5nmd",
  ],
  ...[
    "\xc0\xaedll",
    "\xe0\x80\xaedll",
    "\x82.dll",
    "\xc3\xa9.dll",
    "\xc3\xa9.txt",
    ".dll\xa0",
    ".dll\xc2\xa0",
    ".dll,fff",
  ],
];
const FOLDERS = [
  "lib/net48/",
  "lib\\net48\\",
  "LIB/net48/",
  "lib%2Fnet48/",
  "docs/",
  "./lib/net48/",
  "docs/../lib/net48/",
];
/** As DOS and Unix mark a folder, a volume's label, a link and a plain file. */
const ATTRIBUTES = [0, 0x10, 0x08, 0o040755 * 2 ** 16, 0o120777 * 2 ** 16, 0o100644 * 2 ** 16];

const mostly = (usual, odd) => fc.oneof({ weight: 4, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: odd });
const name = fc
  .tuple(
    mostly(FOLDERS[0], fc.constantFrom(...FOLDERS)),
    fc.constantFrom("A", "B", "C", "D"),
    fc.constantFrom(...SPELLINGS),
  )
  .map((parts) => parts.join(""));

const oddEntry = fc.record({
  name,
  content: fc.constantFrom("unsigned.dll", "unsigned.dll", "signed.dll"),
  localName: mostly(undefined, name),
  unicode: mostly(undefined, name),
  unicodeIn: fc.constantFrom("both", "both", "directory", "local", "stale"),
  attributes: mostly(0, fc.constantFrom(...ATTRIBUTES)),
  host: fc.constantFrom(0, 3),
  flags: fc.constantFrom(0, 0x800),
  method: fc.constantFrom(0, 8),
  descriptor: mostly(undefined, fc.constantFrom("signed", "bare")),
  zip64: mostly(false, fc.constant(true)),
  unlisted: mostly(false, fc.boolean()),
});

/** The same lists of entries on every run. */
export const oddEntryLists = (count) =>
  fc.sample(fc.array(oddEntry, { minLength: 1, maxLength: 2 }), { seed: 10, numRuns: count, unbiased: true });

function entryOf({ name, content, localName = name, unicode, unicodeIn, ...options }) {
  const field = (stored, where) =>
    unicode === undefined || ![where, "both", "stale"].includes(unicodeIn)
      ? extraField(0xcafe, Buffer.alloc(0))
      : unicodePath(raw(unicodeIn === "stale" ? "other" : stored), raw(unicode));
  const extras = { extra: field(name, "directory"), localExtra: field(localName, "local") };
  return [raw(name), fixture(content), { ...options, ...extras, localName: raw(localName) }];
}

/** It also has a sound lib/net48/A.dll, so it never fails for being empty. */
export function oddPackage(id, entries, main = fixture("signed.dll")) {
  const metadata = `<id>${id}</id><version>1.0.0</version><authors>a</authors><description>d</description>`;
  return zipOf([
    [`${id}.nuspec`, `<package><metadata>${metadata}</metadata></package>`],
    ["lib/net48/A.dll", main],
    ...entries.map(entryOf),
  ]);
}
