import { expect, test } from "vitest";
import { edited, fixture, flipped } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { withoutSignature } from "../support/pe-map.js";
import { sandbox, signingSandbox, verdicts } from "../support/sandbox.js";
import { entriesOf, zipOf } from "../support/zip.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const problemsOf = (zip) =>
  sandbox({ "a.zip": zip })
    .json("verify", "a.zip")
    .files.flatMap(({ problems }) => problems.map(({ message }) => message));

test("nested archives and member files are read in place, whatever an entry is called", () => {
  const members = {
    "m/a.dll": fixture("multi-file.dll"),
    "m/MEMBER.netmodule": fixture("member.netmodule"),
    "m/notes.txt": fixture("notes.txt"),
  };
  const box = sandbox({
    "in/a.VSIX": zipOf({ "../../evil.dll": signed, "/b.nupkg": zipOf(members), "lone.dll": members["m/a.dll"] }),
  });
  expect(verdicts(box.json("verify", "in"))).toEqual({
    "in/a.VSIX!../../evil.dll": [],
    "in/a.VSIX!/b.nupkg!m/MEMBER.netmodule": [],
    "in/a.VSIX!/b.nupkg!m/a.dll": [],
    "in/a.VSIX!lone.dll": ["member-missing", "member-missing"],
  });
  expect(box.list()).toEqual(["in"]);
});

const nested = (depth) => (depth === 0 ? zipOf({ "a.dll": signed }) : zipOf({ "a.zip": nested(depth - 1) }));
const one = zipOf({ "a.dll": signed });

test.each([
  [
    "one name twice",
    zipOf([
      ["a.txt", "1"],
      ["a.dll", signed],
      ["a.txt", "2"],
    ]),
    /duplicate/,
  ],
  ["two names for one place", zipOf({ "lib/a.dll": signed, "LIB\\%61.dll": signed }), /duplicate/],
  [
    "a local name that differs",
    edited(one, (copy) => copy.write("b", 30)),
    /calls it "a.dll", and its local header "b.dll"/,
  ],
  ["a changed byte", flipped(one, 200), /CRC|cannot be read/],
  ["its end cut off", one.subarray(0, -30), /cannot be read as a zip/],
  ["an entry that is larger than it says", zipOf([["a.dll", Buffer.alloc(1e7), { size: 10 }]]), /cannot be read/],
  ["an entry that is too large", zipOf([["a.dll", signed, { size: 2 ** 31 }]]), /larger than 1 GiB/],
  ["too much in all", zipOf([1, 2, 3, 4, 5].map((name) => [`${name}`, signed, { size: 4e9 }])), /more than 16 GiB/],
  ["too many layers", nested(9), /more than 8 other archives/],
])("an archive with %s fails", (_, zip, message) => {
  expect(problemsOf(zip)).toEqual([expect.stringMatching(message)]);
});

test("zip64 works, up to the limit on entries", LONG, () => {
  const zip = (count) => zipOf([...Array.from({ length: count }, (_, index) => [`${index}`, ""]), ["a.dll", signed]]);
  expect(sandbox({ "a.zip": zip(66_000) }).ok("verify", "a.zip")).toBe("Passed. 1 file: 1 valid.\n");
  expect(problemsOf(zip(500_000))).toEqual([expect.stringMatching(/more than 500000 entries/)]);
});

test("signing keeps the other entries' bytes, and every entry's place, name and time", () => {
  const before = zipOf({
    "z.txt": "z".repeat(99),
    "dir/": "",
    "lib/é.dll": unfinished,
    "a%2Bb.txt": "tiny",
    "in.zip": zipOf({ "b.dll": unfinished }),
    "ok.dll": signed,
  });
  const box = signingSandbox(undefined, { "a.nupkg": before });
  box.ok("sign", "a.nupkg", "--key", "key.snk");
  const after = entriesOf(box.read("a.nupkg"));
  const isSigned = ({ name }) => name === "lib/é.dll" || name === "in.zip";
  expect(after).toMatchObject(
    entriesOf(before).map((entry) =>
      isSigned(entry) ? { name: entry.name, time: entry.time, extraLength: 0 } : entry,
    ),
  );
  expect([after[2].content, entriesOf(after[4].content)[0].content]).toEqual([signed, signed]);
});

test("a package's signature is removed only when asked, and only if something changes", () => {
  const files = {
    "a.nupkg": zipOf({ "a.dll": unfinished, ".signature.p7s": "x" }),
    "done.nupkg": zipOf({ "a.dll": signed, ".signature.p7s": "x" }),
  };
  const box = signingSandbox(undefined, {
    ...files,
    "a.vsix": zipOf({ "a.dll": unfinished, "package/services/digital-signature/origin.psdor": "" }),
  });
  expect(verdicts(box.json("sign", "a.nupkg", "--key", "key.snk"))).toEqual({
    "a.nupkg!a.dll": ["would-break-signature"],
  });
  expect(box.sn("sign", "a.vsix", "--key", "key.snk", "--strip-signatures").stdout).toMatch(/VSIX/);
  expect(box.read("a.nupkg")).toEqual(files["a.nupkg"]);
  expect(box.ok("sign", "*.nupkg", "--key", "key.snk", "--strip-signatures")).toContain("NuGet signature is removed");
  expect([entriesOf(box.read("a.nupkg")).map(({ name }) => name), box.read("done.nupkg")]).toEqual([
    ["a.dll"],
    files["done.nupkg"],
  ]);
});
