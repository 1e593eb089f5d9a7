import { expect, test } from "vitest";
import { dumpOf } from "../support/dump.js";
import { edited, fixture } from "../support/fixtures.js";
import { linked, named, refused, textFile, textsOf } from "../support/linker.js";

const [ICON, RES] = [named("linker/app.ico"), named("linker/app.res")];
const roslyn = (name) => dumpOf(fixture(`linker/roslyn-${name}.dll`)).win32;
const changed = (file, edit) => ({ ...file, bytes: edited(file.bytes, edit) });
const cut = (file, size) => ({ ...file, bytes: file.bytes.subarray(0, size) });
const joined = (...parts) => ({ ...RES, bytes: Buffer.concat(parts) });

/** A .res file with one empty resource of this type, with the name 99. */
const resOf = (type) =>
  Buffer.concat([
    RES.bytes.subarray(0, 32),
    edited(RES.bytes.subarray(0, 32), (header) => header.writeUInt32LE(0x63ffff, 12) + header.writeUInt16LE(type, 10)),
  ]);

test("an icon comes out as Roslyn's, beside the version resource", async () => {
  const { win32 } = await linked({ win32Icon: ICON });
  expect(win32.map(({ type, name }) => `${type}/${name}`)).toEqual(["3/1", "3/2", "14/32512", "16/1"]);
  expect(win32.slice(0, 3)).toEqual(roslyn("icon").slice(0, 3));
});

test("a .res file comes out as Roslyn's, in place of all else", async () => {
  const file = await linked({ win32Res: RES, win32Icon: ICON, title: "kept" });
  expect(file.win32).toEqual(roslyn("res"));
  expect([file.ids, textsOf(file)]).toEqual([["AL2003"], [["Title", "kept"]]]);
});

test("a .res file may be empty, or joined from several, and an editor's note of a header file is dropped", async () => {
  expect((await linked({ win32Res: cut(RES, 32) })).headers.sections).toEqual([".text", ".reloc"]);
  const { win32 } = await linked({ win32Res: joined(RES.bytes, resOf(17), resOf(24)) });
  expect(win32).toEqual([...roslyn("res"), { type: 24, name: 99, language: 0, data: "" }]);
});

test.each([
  ["a picture", textFile("app.ico", "\x89PNG and so on")],
  ["empty", cut(ICON, 0)],
  ["a cursor", changed(ICON, (bytes) => bytes.writeUInt16LE(2, 2))],
  ["without images", changed(ICON, (bytes) => bytes.writeUInt16LE(0, 4))],
  ["cut short", cut(ICON, ICON.bytes.length - 1)],
  ["made of images that overlap", changed(ICON, (bytes) => bytes.writeUInt32LE(118, 14))],
])("an icon that is %s is AL1031", async (_, win32Icon) => {
  expect(await refused({ win32Icon })).toMatchObject({ id: "AL1031", message: expect.stringMatching(/^app\.ico: /) });
});

test.each([
  ["a script", textFile("app.res", '1 ICON "app.ico"\n'.repeat(3))],
  ["empty", cut(RES, 0)],
  ["cut short", cut(RES, RES.bytes.length - 8)],
  ["stuck on a header of no size", changed(RES, (bytes) => bytes.fill(0, 32, 40))],
  ["holding a resource twice", joined(resOf(24), resOf(24))],
])("a .res file that is %s is AL1022", async (_, win32Res) => {
  expect(await refused({ win32Res })).toMatchObject({ id: "AL1022", message: expect.stringMatching(/^app\.res: /) });
});
