import { chmodSync, chownSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { signingSandbox } from "../support/sandbox.js";

const [COLLEAGUE, TEAM] = [2002, 2003];

// Only root can give a file to another user.
describe.skipIf(process.getuid?.() !== 0)("a colleague's file", () => {
  function teamFile() {
    const box = signingSandbox();
    chmodSync(box.folder, 0o777);
    chownSync(box.path("app.dll"), COLLEAGUE, TEAM);
    chmodSync(box.path("app.dll"), 0o4775);
    return box;
  }

  test("keeps its owner, group and mode when root signs it", () => {
    const box = teamFile();
    box.ok("-R", "app.dll", "key.snk");
    expect(statSync(box.path("app.dll"))).toMatchObject({ uid: COLLEAGUE, gid: TEAM, mode: 0o104775 });
  });

  test("keeps its group when a member signs it, but does not come to run as that member", () => {
    const box = teamFile();
    expect(box.snUnprivilegedIn([TEAM], "-R", "app.dll", "key.snk")).toMatchObject({ status: 0 });
    expect(statSync(box.path("app.dll"))).toMatchObject({ gid: TEAM, mode: 0o100775 });
  });
});

test.skipIf(process.platform === "win32")("what --out makes of a read-only file does not block the next run", () => {
  const box = signingSandbox();
  chmodSync(box.folder, 0o777);
  chmodSync(box.path("app.dll"), 0o555);
  const sign = () => box.snUnprivileged("sign", "app.dll", "--key", "key.snk", "--out", "out").status;
  expect([sign(), sign(), box.mode("out/app.dll"), box.mode("app.dll")]).toEqual([0, 0, 0o755, 0o555]);
});
