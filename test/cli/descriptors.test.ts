import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, keyBytes } from "../support/fixtures.js";
import { SN } from "../support/paths.js";
import { signingSandbox } from "../support/sandbox.js";

const publicKey = fixture("test-1024.pub");
const EARLIER = Buffer.from("earlier\n");

describe.skipIf(process.platform === "win32")("an output that is an open descriptor", () => {
  /** `stdout` is a link of the test's own, so that a fault cannot replace the machine's /dev/stdout. */
  function shell(line) {
    const box = signingSandbox("signed.dll", { log: EARLIER });
    symlinkSync("/dev/fd/1", box.path("stdout"));
    const { status, stdout, stderr } = spawnSync("sh", ["-c", `"$0" "$1" ${line}`, process.execPath, SN], {
      cwd: box.folder,
    });
    return { ...box, status, stdout, stderr: `${stderr}` };
  }

  test.each([
    "-p key.snk stdout",
    "-e app.dll stdout | cat",
    "-p key.snk /dev/fd/3 3>&1",
    "key convert key.snk stdout --to public",
  ])("sn %s gives the key alone, and says the rest on stderr", (line) => {
    expect(shell(line)).toMatchObject({
      status: 0,
      stdout: publicKey,
      stderr: expect.stringMatching(/to (stdout|\/dev)/),
    });
  });

  test.each(["-p key.snk stdout >> log", "-p key.snk /dev/fd/3 3>> log"])("sn %s adds to the file", (line) => {
    expect(shell(line).read("log")).toEqual(Buffer.concat([EARLIER, publicKey]));
  });

  test("a pair that is redirected to a file is private", () => {
    const { read, mode } = shell("key convert key.snk stdout > out");
    expect([read("out"), mode("out")]).toEqual([keyBytes(), 0o600]);
  });

  test("the input is not added to", () => {
    const { status, read } = shell("-p key.snk stdout >> key.snk 2>&-");
    expect([status, read("key.snk").includes(publicKey)]).toEqual([1, false]);
  });
});
