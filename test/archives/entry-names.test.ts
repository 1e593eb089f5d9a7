import { expect, test } from "vitest";
import { verifySet } from "../../src/index.js";
import { edited, fixture } from "../support/fixtures.js";
import { verdicts } from "../support/sandbox.js";
import { extraField, fields, raw, unicodePath, zipOf } from "../support/zip.js";

const [signed, unsigned] = [fixture("signed.dll"), fixture("unsigned.dll")];
const LEGACY = { flags: 0 };
const report = (entries, options) => verifySet({ "p.nupkg": zipOf([["A.dll", signed], ...entries]) }, options);
const problems = async (...args) => (await report(...args)).files.flatMap((file) => file.problems);
const codes = async (...args) => (await problems(...args)).map(({ code }) => code);
const renamed = (name, unicode) => ({ ...LEGACY, extra: unicodePath(raw(name), unicode) });

test.each([
  ["an escaped dot", "B%2Edll"],
  ["escaped letters", "B.%64%4c%6C"],
  ["an escaped space at its end", "B.dll%20"],
  ["dots and spaces at its end", "B.dll. ."],
  ["a NUL", "B.dll\0.txt"],
  ["an escaped NUL", "B.dll%00.txt"],
  ["the name of its own stream", "B.dll::$DATA"],
  ["a last part that leads back", "B.dll\\x\\.."],
  ["a control character, which unzip drops", "B.d\x1bll"],
  ["a byte that unzip drops", raw("B.dl\xffl")],
  ["a letter that unzip turns into i", raw("B.w\xd5nmd")],
  ["an overlong dot", raw("B\xc0\xaedll")],
  ["a VMS version", "B.dll;7"],
  ["a tail past unzip's longest path", `${"./".repeat(2045)}B.dll.txt`],
  ["the folder attribute of DOS", "B.dll", { attributes: 0x10 }],
  ["the folder mode of Unix", "B.dll", { host: 3, attributes: 0o040755 * 2 ** 16 }],
])("an unsigned assembly with %s is looked at", async (_, name, options = LEGACY) => {
  expect(await codes([[name, unsigned, options]])).toEqual(["unsigned"]);
  expect(await codes([[name, signed, options]])).toEqual([]);
});

test.each(["in%2Ezip", "in.nupkg.", "in.vsix\0.txt"])("the archive %j is opened", async (name) => {
  expect(verdicts(await report([[name, zipOf({ "B.dll": unsigned })]]))).toMatchObject({
    [`p.nupkg!${name}!B.dll`]: ["unsigned"],
  });
});

test.each([
  ["a Unicode Path that hides it", "B.dll", renamed("B.dll", "b.txt"), /"B.dll", and its Unicode Path field "b.txt"/],
  ["a Unicode Path that makes it one", "b.txt", renamed("b.txt", "B.dll"), /Unicode Path field "B.dll"/],
  ["a Unicode Path that moves it", "x/é.dll", renamed("x/\xc3\xa9.dll", "y/é.dll"), /Unicode Path/],
  ["a Unicode Path that makes it a folder", "B.dll", renamed("B.dll", "B.dll/"), /Unicode Path/],
  ["a Unicode Path in its local header", "b.txt", { localExtra: unicodePath("b.txt", "B.dll") }, /Unicode Path/],
  [
    "a second Unicode Path",
    "b.txt",
    { extra: Buffer.concat([unicodePath("b.txt", "B.dll"), unicodePath("b.txt", "b.txt")]) },
    /Unicode Path/,
  ],
  ["another local name", "b.txt", { localName: "B.dll" }, /"b.txt", and its local header "B.dll"/],
  ["a folder's name in the directory", "b/", { localName: "B.dll" }, /local header/],
  ["no place in the directory", "B.dll", { unlisted: true }, /does not list it/],
  ["the mode of a link", "B.dll", { host: 3, attributes: 0o120777 * 2 ** 16 }, /symbolic link/],
  [
    "that mode in a field",
    "B.dll",
    { extra: extraField(0x756e, fields([4, 0], [2, 0o120777], [8, 0])) },
    /symbolic link/,
  ],
  ["an archive's name too", "B.dll\0.zip", {}, /an assembly to one tool and an archive to another/],
  ["the place of another, by a dot", "A.dll.", {}, /duplicate entries for one place/],
  ["the place of another, by a way round", "x/../a.dll", {}, /duplicate entries for one place/],
  ["the place of another, by the way that unzip drops", "../A.dll", {}, /duplicate entries for one place/],
])("even a valid assembly fails with %s", async (_, name, options, message) => {
  expect(await problems([[name, signed, options]])).toEqual([
    { code: "bad-archive", message: expect.stringMatching(message) },
  ]);
});

test("honest names pass, and are shown as people know them", async () => {
  const { ok, files } = await report([
    ["lib/", ""],
    ["Symbols.dll/", "", { attributes: 0x10 }],
    ["Symbols.dll/1/B.dll", signed],
    ["lib/portable-net45%2Bwin8/B.dll", signed],
    ["lib\\net48\\B.dll", signed, { localName: "lib/net48/B.dll" }],
    ["100%.dll", signed],
    [raw("caf\x82.dll"), signed, LEGACY],
    [raw("\x95\x5c/B.dll"), signed, renamed("\x95\x5c/B.dll", "表/B.dll")],
    ["??.dll", signed, renamed("??.dll", "日本.dll")],
    ["stale.txt", "text", { ...LEGACY, extra: unicodePath("old.dll", "old.dll") }],
    ["a.txt", "text", { localName: "b.txt" }],
    ["link", "A.dll", { host: 3, attributes: 0o120777 * 2 ** 16 }],
    ["A.dll:Zone.Identifier", "a stream, as WSL shows it"],
    ["t/10:00/B.dll", signed],
    ["t/10:30/B.dll", signed],
    [raw("z\x82.dll"), signed, renamed("z\x82.dll", "ze\u0301.dll")],
    ["README", "1"],
    ["readme", "2"],
  ]);
  expect([ok, files.map(({ path }) => path.slice("p.nupkg!".length))]).toEqual([
    true,
    [
      "100%.dll",
      "A.dll",
      "Symbols.dll/1/B.dll",
      "café.dll",
      "lib/portable-net45%2Bwin8/B.dll",
      "lib\\net48\\B.dll",
      "t/10:00/B.dll",
      "t/10:30/B.dll",
      "ze\u0301.dll",
      "日本.dll",
      "表/B.dll",
    ],
  ]);
});

test("two names in a code page are one to NuGet, but not in a plain zip", async () => {
  const zip = zipOf(["\x82.dll", "\x8a.dll"].map((name) => [raw(name), signed, LEGACY]));
  const { files } = await verifySet({ "a.nupkg": zip, "a.zip": zip });
  expect(files.map(({ state }) => state)).toEqual(["malformed", "valid", "valid"]);
});

test.each([
  ["a%2Bb.dll", "a%2Bb.dll", []],
  ["a%2Bb.dll", "a+b.dll", []],
  ["docs\\B.dll", "docs", []],
  [raw("caf\x82.dll"), "café.dll", []],
  ["docs/%2E%2E/lib/B.dll", "docs", ["unsigned"]],
  ["B.dll\0.resources.dll", "*.resources.dll", ["unsigned"]],
])("the entry %j under --exclude %s gives %j", async (name, glob, expected) => {
  expect(await codes([[name, unsigned, LEGACY]], { exclude: [glob] })).toEqual(expected);
});

test("--include goes by every name too", async () => {
  expect(await codes([["%6Cib/B.dll", unsigned]], { include: ["lib/**"] })).toEqual(["unsigned"]);
  expect(await codes([["a\u2028/B.dll", unsigned]], { include: ["*.dll"] })).toEqual(["unsigned"]);
});

test("a member file that another entry may overwrite, or that has two names, does not count", async () => {
  const members = [
    ["m.dll", fixture("multi-file.dll")],
    ["member.netmodule", fixture("member.netmodule")],
  ];
  const notes = ["notes.txt", fixture("notes.txt")];
  expect(await codes([...members, notes])).toEqual([]);
  expect(await codes([...members, notes, ["x.txt", "other", { localName: "NOTES.txt" }]])).toEqual(["member-missing"]);
  expect(await codes([...members, [...notes, { localName: "x.txt" }]])).toEqual(["bad-archive"]);
});

const two = zipOf({ "A.dll": signed, "b.txt": "text of some length" });
const secondLocal = two.lastIndexOf(fields([4, 0x04034b50]));
const secondCentral = two.lastIndexOf(fields([4, 0x02014b50]));
const fullZip64 = (copy) => {
  // Only the offset is left to the field, which has room for all four numbers.
  const central = copy.lastIndexOf(fields([4, 0x02014b50]));
  copy.writeUInt32LE(0xffffffff, central + 42);
};

test.each([
  ["another method in a local header", edited(two, (copy) => copy.writeUInt16LE(0, secondLocal + 8)), /two headers/],
  ["another size in a local header", edited(two, (copy) => copy.writeUInt32LE(1, secondLocal + 18)), /two headers/],
  [
    "data in a folder that only the directory knows of",
    edited(zipOf({ "a/": "hidden" }), (copy) => copy.fill(0, 14, 26)),
    /two headers/,
  ],
  ["an entry that is not there", edited(two, (copy) => copy.writeUInt32LE(9, secondCentral + 42)), /not there/],
  [
    "an entry within another",
    edited(zipOf({ "a/": "", "b/": "" }), (copy) => copy.writeUInt32LE(0, copy.length - 28)),
    /overlap/,
  ],
  [
    "another archive in its comment",
    zipOf({ "A.dll": signed }, { comment: Buffer.concat([zipOf({ "B.dll": unsigned }), Buffer.of(0)]) }),
    /second end record/,
  ],
  [
    "a Zip64 field that .NET reads in another way",
    edited(zipOf([["A.dll", signed, { extra: extraField(1, fields([8, 0], [8, 0], [8, 99], [4, 0])) }]]), fullZip64),
    /two ways/,
  ],
])("an archive with %s fails as a whole", async (_, zip, message) => {
  expect((await verifySet({ "a.zip": zip })).files).toMatchObject([
    { path: "a.zip", problems: [{ code: "bad-archive", message: expect.stringMatching(message) }] },
  ]);
});
