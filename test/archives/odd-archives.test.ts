import { win32 } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { expect, test } from "vitest";
import { signSet, verifySet } from "../../src/index.js";
import { fixture, keyPair } from "../support/fixtures.js";
import { oddEntryLists, oddPackage } from "../support/odd-archives.js";
import { withoutSignature } from "../support/pe-map.js";
import { entriesOf } from "../support/zip.js";

// Simple readers of what the generator meant. The interop suite has the real ones.
const onWindows = (name) => win32.normalize(name.split("\0")[0]).replace(/[. ]+$/, "");
const READERS = {
  "by the directory": ({ name, unlisted }) => (unlisted ? "" : onWindows(percentDecoded(name))),
  "as a stream": ({ name, localName = name }) => onWindows(localName),
  "by Unicode Paths": ({ name, unicode, unicodeIn, unlisted }) =>
    unlisted ? "" : onWindows((["both", "directory"].includes(unicodeIn) && unicode) || name),
};

test("if verify passes, every assembly that a second reader unpacks is valid", async () => {
  const tally = { passed: 0, hiding: 0 };
  for (const entries of oddEntryLists(400)) {
    const { ok } = await verifySet({ "a.nupkg": oddPackage("a", entries) });
    const exposers = Object.keys(READERS).filter((reader) =>
      entries.some((entry) => entry.content !== "signed.dll" && /\.(dll|exe)$/i.test(READERS[reader](entry))),
    );
    if (ok) expect(exposers, JSON.stringify(entries)).toEqual([]);
    tally.passed += Number(ok);
    tally.hiding += Number(exposers.length > 0);
  }
  expect(Math.min(tally.passed, tally.hiding)).toBeGreaterThan(80);
});

test("if signing succeeds, every other entry has the very same records", async () => {
  const [keys, signed] = [[await keyPair()], fixture("signed.dll")];
  let count = 0;
  for (const entries of oddEntryLists(150)) {
    const before = oddPackage("a", entries, withoutSignature(signed));
    const after = (await signSet({ "a.nupkg": before }, { keys })).changed.get("a.nupkg");
    if (!after) continue;
    count++;
    const [old, now] = [before, after].map((zip) => entriesOf(Buffer.from(zip)));
    const records = (list) =>
      list.toSpliced(1, 1).map(({ header, local }) => Buffer.concat([header, local]).toString("hex"));
    expect(records(now), JSON.stringify(entries)).toEqual(records(old));
    expect(now[1].content.equals(signed)).toBe(true);
  }
  expect(count).toBeGreaterThan(50);
});
