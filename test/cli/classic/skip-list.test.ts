import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixture, TOKEN } from "../../support/fixtures.js";
import { LONG } from "../../support/long.js";
import { tampered } from "../../support/pe-map.js";
import { failure, signingSandbox, success } from "../../support/sandbox.js";

const ENTRY = `Sample,${TOKEN.toUpperCase()}`;
const HEADING = ["Assembly/Strong Name                  Users", "==========================================="];

// On Windows these options change the machine's registry.
describe.skipIf(process.platform === "win32")("the skip list", () => {
  test("-Vr lets -v pass a delay-signed file, until -Vu", () => {
    const box = signingSandbox();
    expect(box.sn("-Vl")).toEqual(success("No verification entries registered"));
    expect(box.sn("-Vr", "app.dll")).toEqual(success(`Verification entry added for assembly '${ENTRY}'`));
    expect(box.sn("-q", "-Vl")).toEqual(success(...HEADING, `${ENTRY}               All users`));
    expect(box.sn("-v", "app.dll")).toEqual({
      ...success("Assembly 'app.dll' is valid"),
      stderr: expect.stringContaining(ENTRY),
    });
    expect(box.sn("-vf", "app.dll").status).toBe(1);
    expect(box.sn("-Vu", "app.dll")).toEqual(success(`Verification entry for assembly '${ENTRY}' unregistered`));
    expect(box.sn("-v", "app.dll").status).toBe(1);
  });

  test.each([
    [["*"], 0],
    [["*,*"], 0],
    [[`*,${TOKEN}`], 0],
    [[`sAMPLE,${TOKEN}`], 0],
    [[`Other,${TOKEN}`], 1],
    [["*,0123456789abcdef"], 1],
    [["app.dll", "*"], 0],
    [["app.dll", `someone,${userInfo().username.toUpperCase()}`], 0],
    [["app.dll", "someone"], 1],
    [["app.dll", "key.pub"], 1],
  ])("after -Vr %j, -v exits with %i", (args, status) => {
    const box = signingSandbox();
    box.ok("-Vr", ...args);
    expect(box.sn("-v", "app.dll").status).toBe(status);
  });

  test("only the best match counts, and a second -Vr replaces the first", () => {
    const box = signingSandbox();
    box.ok("-Vr", "*");
    box.ok("-Vr", "app.dll", "someone");
    expect(box.sn("-v", "app.dll").status).toBe(1);
    box.ok("-Vr", ENTRY.toLowerCase());
    expect(box.sn("-v", "app.dll").status).toBe(0);
    expect(box.sn("-Vx")).toEqual(success("Verification entries for all assemblies unregistered"));
    expect(box.sn("-Vl")).toEqual(success("No verification entries registered"));
  });

  test.each([
    ["public-signed", fixture("public-signed.dll")],
    ["altered", tampered(fixture("signed.dll"))],
    ["unsigned", fixture("unsigned.dll")],
  ])("no entry excuses a file that is %s", (_, file) => {
    const box = signingSandbox(file);
    box.ok("-Vr", "*");
    expect(box.sn("-v", "app.dll").status).toBe(1);
  });

  test.each(["*,123", "Name,*", ",0123456789abcdef"])("-Vr refuses %s", (text) => {
    expect(signingSandbox().sn("-Vr", text)).toEqual(
      failure("Invalid *,<strong name> assembly name format", /16 hex digits/),
    );
  });

  test("twenty writers at once lose no entry, and the file is private", LONG, async () => {
    const box = signingSandbox();
    const names = Array.from({ length: 20 }, (_, index) => `Library${index},0123456789ABCDEF`);
    expect(await Promise.all(names.map((name) => box.start(["-Vr", name]).ended))).toEqual(names.map(() => 0));
    expect(
      box
        .ok("-Vl")
        .match(/^Library\S+/gm)
        .sort(),
    ).toEqual(names.sort());
    expect(statSync(join(box.home, "skip-list.json")).mode & 0o777).toBe(0o600);
  });

  function withStoredList(text) {
    const box = signingSandbox();
    const path = join(box.home, "skip-list.json");
    mkdirSync(box.home);
    writeFileSync(path, text);
    return { box, path };
  }

  test("a version 1 file opens", () => {
    const entries = '[{"name":"*","token":"0123456789ABCDEF","users":["ann","bob"],"testKey":null}]';
    const { box } = withStoredList(`{"format":"strongname skip list","version":1,"entries":${entries}}`);
    expect(box.sn("-Vl")).toEqual(success(...HEADING, "*,0123456789ABCDEF                    ann bob"));
  });

  test.each([
    ["", /damaged/],
    ['{"format":"strongname skip list","version":1,"entries":[{"name":1}]}', /damaged/],
    ['{"format":"strongname skip list","version":2}', /newer release/],
  ])("the file '%s' is reported and never reset", (text, explanation) => {
    const { box, path } = withStoredList(text);
    for (const args of [["-Vl"], ["-Vr", "*"], ["-Vx"], ["-v", "app.dll"]]) {
      expect(box.sn(...args)).toEqual(failure(/^Failed to read .*skip-list.json -- /, explanation));
    }
    expect(readFileSync(path, "utf8")).toBe(text);
  });
});
