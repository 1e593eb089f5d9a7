import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FACTS, fixture, hex, TOKEN } from "../support/fixtures.js";
import { ROOT } from "../support/paths.js";
import { signingSandbox } from "../support/sandbox.js";
import { namesOf, reportsOf } from "./surface.js";

const PINNED = join(ROOT, "test/release/pinned");

describe.each(readdirSync(PINNED))("the release %s", (commit) => {
  const pinned = (name) => join(PINNED, commit, name);
  const { names, reports } = JSON.parse(readFileSync(pinned("surface.json"), "utf8"));
  const withStores = () => {
    const box = signingSandbox();
    cpSync(pinned("home"), box.home, { recursive: true });
    return box;
  };

  test("has no export, option or flag that is gone now", async () => {
    const now = await namesOf(ROOT);
    for (const [kind, list] of Object.entries(names)) {
      expect(list.length).toBeGreaterThan(10);
      expect(now[kind]).toEqual(expect.arrayContaining(list));
    }
  });

  test("has no report field or exit code that differs now", () => {
    expect(reportsOf(ROOT)).toMatchObject(reports);
  });

  test("wrote containers and settings that open", () => {
    const box = withStores();
    expect(box.json("key", "list").containers).toEqual([
      { name: "Größer", scope: "machine", token: FACTS.tokens["test-2048"], bits: 2048 },
      { name: "Release Key", scope: "user", token: TOKEN, bits: 1024 },
    ]);
    box.ok("-pc", "GRÖßER", "machine.pub");
    expect(box.read("machine.pub")).toEqual(fixture("test-2048.pub"));
    box.ok("-m", "n");
    box.ok("-Rc", "app.dll", "release key");
    box.ok("-vf", "app.dll");
  });

  test.skipIf(process.platform === "win32")("wrote a skip list that opens, and is kept whole when it grows", () => {
    const box = withStores();
    box.ok("-v", "app.dll");
    box.ok("-Vr", `New,${TOKEN}`);
    const list = box.ok("-Vl");
    expect(list).toMatch(/\*,0123456789ABCDEF +ann,? ?bob/);
    expect(list.replace(/\s/g, "").toLowerCase()).toContain(hex(fixture("other-1024.pub")));
    box.ok("-v", "app.dll");
  });

  test.each(["waiting.digest", "signed.digest"])("wrote %s, which finishes its assembly", (name) => {
    const box = signingSandbox(undefined, { [name]: readFileSync(pinned(name)) });
    if (name === "waiting.digest") box.ok("-ds", name, "key.snk");
    box.ok("-di", name, "app.dll");
    box.ok("-vf", "app.dll");
  });
});
