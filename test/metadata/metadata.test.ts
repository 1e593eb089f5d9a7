import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { readModule } from "../../src/metadata/module.js";
import { verifyFile } from "../../src/node/index.js";
import { edited, fixture } from "../support/fixtures.js";
import { multiFileSandbox } from "../support/sandbox.js";

test("one value cannot be read out far beyond the file's size, as when countless rows name it", () => {
  const { metadata } = readModule(sourceOf(fixture("signed.dll")));
  const index = metadata.tables.Assembly.cell(1, "PublicKey");
  const readTimes = (count) => Array.from({ length: count }, () => metadata.blob(index).size).at(-1);
  expect(readTimes(50_000)).toBe(160);
  expect(() => readTimes(100_000)).toThrow(/far beyond its own size/);
});

test("a member file that is named twice is malformed, so that one file is not hashed without end", async () => {
  const twice = edited(fixture("multi-file.dll"), (copy) =>
    copy.write("NOTES.txt\0", copy.indexOf("member.netmodule")),
  );
  const box = multiFileSandbox({ "app.dll": twice });
  expect(await verifyFile(box.path("app.dll"))).toMatchObject({ state: "malformed" });
});
