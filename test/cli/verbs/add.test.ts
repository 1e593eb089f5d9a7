import { expect, test } from "vitest";
import { edited, FACTS, fixture, hex, keyBytes, TOKEN } from "../../support/fixtures.js";
import { mapOf, withoutSlot } from "../../support/pe-map.js";
import { multiFileSandbox, PROGRAM, programSandbox, signingSandbox, verdicts } from "../../support/sandbox.js";
import { entriesOf, zipOf } from "../../support/zip.js";

const ADD = ["--add", "--key", "key.snk"];
const OTHER_TOKEN = FACTS.tokens["other-1024"];
const states = (box, ...paths) =>
  box.json("verify", "--references", ...paths).files.map(({ state, token }) => `${state} ${token}`);
const friends = (box) => box.json("inspect", "Library.dll").files[0].manifest.friends;
const count = (bytes, text) => bytes.toString("latin1").split(text).length - 1;

test("the same input gives the same bytes, and a second run changes nothing", () => {
  const [box, twin] = [programSandbox(), programSandbox()];
  box.ok("sign", ".", ...ADD);
  twin.ok("sign", "App.exe", "Library.dll", ...ADD);
  expect(states(box, ".")).toEqual(Array(3).fill(`valid ${TOKEN}`));
  expect(box.json("sign", ".", ...ADD)).toMatchObject({ ok: true, summary: { unchanged: 3 } });
  expect(PROGRAM.map(box.read)).toEqual(PROGRAM.map(twin.read));
});

test("--dry-run lists each kind of change, and warns of what cannot be mended", () => {
  const box = programSandbox();
  const [app, library] = box.json("sign", ".", ...ADD, "--dry-run").files;
  const kinds = ({ changes }) => [...new Set(changes.map(({ code }) => code))];
  expect(kinds(app)).toEqual([
    "identity",
    "reference",
    "attribute",
    "security",
    "marshalling",
    "resource-type",
    "signature",
  ]);
  expect(kinds(library)).toEqual(["identity", "friend", "signature"]);
  expect(app.notes.map(({ message }) => message)).toEqual([
    expect.stringMatching(/stays in a string in Library.TagAttribute/),
    expect.stringMatching(/stays in a string literal/),
  ]);
  expect(box.read("App.exe")).toEqual(fixture("program/App.exe"));
});

test("a friend gets our key, present or not, unless it is in the set with its own", () => {
  const [ours, others] = ["test-1024.pub", "other-1024.pub"].map((name) => `PublicKey=${hex(fixture(name))}`);
  const alone = programSandbox();
  alone.ok("sign", "Library.dll", ...ADD);
  expect(friends(alone)).toEqual([`App, ${ours}`, `Absent.Tests, ${ours}`]);

  const box = programSandbox();
  expect(box.ok("sign", "App.exe", "--add", "--key", "other.snk")).toMatch(
    /warning: Its reference to Library stays unsigned/,
  );
  const before = PROGRAM.map(box.read);
  expect(box.sn("sign", ".", ...ADD)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(`App.exe: refused\n.*the key ${OTHER_TOKEN}`),
  });
  expect(PROGRAM.map(box.read)).toEqual(before);
  box.ok("sign", ".", ...ADD, "--key", "other.snk");
  expect(friends(box)).toEqual([`App, ${others}`, `Absent.Tests, ${ours}`]);
  expect(states(box, ".")).toEqual([`valid ${OTHER_TOKEN}`, `valid ${TOKEN}`, `valid ${TOKEN}`]);
});

test("a program signed after its library gets that library's token", () => {
  const box = programSandbox();
  box.ok("sign", "Library.dll", "--add", "--key", "other.snk");
  box.ok("sign", ".", ...ADD);
  expect(box.sn("verify", ".", "--references").status).toBe(0);
});

test.each(["delay", "public"])("--%s needs only the public key, and finishing gives the same bytes", (mode) => {
  const [box, direct] = [programSandbox(), programSandbox()];
  const flags = ["--add", `--${mode}`, "--key", "key.pub"];
  box.ok("sign", ".", ...flags);
  expect(states(box, ".")).toEqual(Array(3).fill(`${mode}-signed ${TOKEN}`));
  expect(box.json("sign", ".", ...flags).summary).toEqual({ unchanged: 3 });
  box.ok("sign", ".", "--key", "key.snk");
  direct.ok("sign", ".", ...ADD);
  expect(PROGRAM.map(box.read)).toEqual(PROGRAM.map(direct.read));
});

test("--replace-key moves a set, and an enhanced name, to another key", () => {
  const box = programSandbox({ "big.snk": keyBytes("test-2048"), "e.dll": fixture("enhanced.dll") });
  box.ok("sign", ".", ...ADD);
  box.ok("sign", ".", "--add", "--key", "big.snk", "--replace-key", TOKEN.toUpperCase());
  expect(states(box, ".")).toEqual(Array(4).fill(`valid ${FACTS.tokens["test-2048"]}`));
  expect(friends(box)).toEqual([
    `App, PublicKey=${hex(fixture("test-2048.pub"))}`,
    `Absent.Tests, PublicKey=${hex(fixture("test-1024.pub"))}`,
  ]);
});

test("a key with no slot gets one", () => {
  const box = signingSandbox(withoutSlot(fixture("signed-x64.dll")));
  box.ok("sign", "app.dll", ...ADD);
  expect(states(box, "app.dll")).toEqual([`valid ${TOKEN}`]);
});

test("a member module is mended with its assembly, on disk and in an archive", () => {
  const files = Object.fromEntries(["Multi.dll", "Part.netmodule"].map((name) => [name, fixture(`program/${name}`)]));
  const box = programSandbox({ ...files, "a.zip": zipOf({ ...files, "Library.dll": fixture("program/Library.dll") }) });
  expect(box.ok("sign", "Multi.dll", "Library.dll", ...ADD)).toContain("Part.netmodule: signed (module)");
  box.ok("sign", "a.zip", ...ADD);
  expect(states(box, "Multi.dll")).toEqual([`valid ${TOKEN}`]);
  expect(box.json("inspect", "Part.netmodule").files[0].manifest.references).toContainEqual(
    expect.objectContaining({ name: "Library", token: TOKEN }),
  );
  expect(entriesOf(box.read("a.zip")).map(({ content }) => content)).toEqual(
    ["Multi.dll", "Part.netmodule", "Library.dll"].map(box.read),
  );
  expect(verdicts(multiFileSandbox().json("sign", ".", ...ADD))).toEqual({ "app.dll": [], "member.netmodule": [] });
});

test("BAML comes to name the new token", () => {
  const box = programSandbox({ "Wpf.dll": fixture("program/Wpf.dll") });
  box.ok("sign", ".", ...ADD);
  const name = "Library, Version=0.0.0.0, Culture=neutral, PublicKeyToken=";
  expect([
    count(fixture("program/Wpf.dll"), `${name}null`),
    count(box.read("Wpf.dll"), `${name}null`),
    count(box.read("Wpf.dll"), name + TOKEN),
  ]).toEqual([2, 0, 2]);
});

test("an overlay is kept", () => {
  const box = signingSandbox(Buffer.concat([fixture("unsigned.dll"), Buffer.from("overlay")]));
  box.ok("sign", "app.dll", ...ADD);
  expect([`${box.read("app.dll").subarray(-7)}`, states(box, "app.dll")]).toEqual(["overlay", [`valid ${TOKEN}`]]);
});

const app = fixture("program/App.exe");
const { cli, nt, metadata } = mapOf(app);

test.each([
  ["ReadyToRun", (copy) => copy.copy(copy, cli + 64, cli + 8, cli + 16)],
  ["two streams", (copy) => copy.write("#blob", copy.indexOf("#GUID", metadata))],
  ["BSJB", (copy) => copy.write("X", metadata)],
  ["aligned", (copy) => copy.writeUInt32LE(512, nt + 56)],
  ["is damaged", (copy) => copy.writeUInt8(3, copy.indexOf("Library.Widget+Part") - 1)],
])("a file that is refused (%s) stops the job before any file is replaced", (reason, edit) => {
  const box = programSandbox({ "App.exe": edited(app, edit) });
  expect(box.sn("sign", ".", ...ADD)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(`App.exe: refused\n.*${reason}`),
  });
  expect(box.read("Library.dll")).toEqual(fixture("program/Library.dll"));
});

test("--public and --delay turn one into the other, and a --replace-key that matches nothing is pointed out", () => {
  const box = signingSandbox();
  for (const mode of ["public", "delay"]) {
    expect(box.ok("sign", "app.dll", "--add", `--${mode}`, "--key", "key.pub")).toContain(
      `app.dll: changed (${mode}-signed)`,
    );
    expect(states(box, "app.dll")).toEqual([`${mode}-signed ${TOKEN}`]);
  }
  expect(box.json("sign", "app.dll", ...ADD, "--replace-key", OTHER_TOKEN).notes).toMatchObject([
    { code: "token-not-found" },
  ]);
});
