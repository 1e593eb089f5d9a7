// A scanner or a build tool is played by making Node's calls fail. The interop suite holds real handles under Wine.
import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { withoutSignature } from "../support/pe-map.js";
import { signingSandbox } from "../support/sandbox.js";

const signed = fixture("signed.dll");
const unfinished = withoutSignature(signed);
const NAMES = ["A.dll", "B.dll", "C.dll"];

/** Each fault is [call, a pattern for its paths, code, how often]. The clock is made to run fast. */
function signSet(faults, ...flags) {
  const script = `const fs = require("node:fs"), { now } = Date, start = now();
    Date.now = () => start + 10 * (now() - start);
    for (let [name, pattern, code, times = Infinity] of ${JSON.stringify(faults)}) {
      const real = fs[name];
      fs[name] = (...args) => {
        if (RegExp(pattern).test(args.slice(0, 2).join(" ")) && times-- > 0) throw Object.assign(new Error(), { code, syscall: name });
        return real(...args);
      };
    }`;
  const box = signingSandbox(undefined, {
    "faults.cjs": script,
    ...Object.fromEntries(NAMES.map((name) => [`set/${name}`, unfinished])),
  });
  const stamp = () => statSync(box.path("set/A.dll")).mtimeMs;
  const before = stamp();
  const result = box.snWith({ node: ["--require", "./faults.cjs"] }, "sign", "set", "--key", "key.snk", ...flags);
  const signedOnes = NAMES.filter((name) => !box.read(`set/${name}`).equals(unfinished));
  return { ...result, box, signedOnes, left: box.list("set"), keptItsTime: stamp() === before };
}

test("a file that is held for a moment is waited for", () => {
  const faults = [
    ["openSync", "A.dll", "EBUSY", 1],
    ["renameSync", "B.dll", "EPERM", 1],
    ["rmSync", "tmp", "EBUSY", 1],
  ];
  expect(signSet(faults)).toMatchObject({ status: 0, signedOnes: NAMES, left: NAMES });
});

test("one that stays held is named, and the files before it are put back", () => {
  expect(signSet([["renameSync", "C.dll", "EBUSY"]])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/C.dll: The file is in use.*as they were/),
    signedOnes: [],
    left: NAMES,
    keptItsTime: true,
  });
});

test("so they are where there are no hard links", LONG, () => {
  expect(
    signSet([
      ["linkSync", "", "EPERM"],
      ["renameSync", "C.dll", "EIO"],
    ]),
  ).toMatchObject({ status: 1, signedOnes: [], left: NAMES });
});

test("new files and folders of --out are taken back", () => {
  const { status, box } = signSet([["renameSync", "C.dll", "EIO"]], "--out", "new/out");
  expect([status, box.list().includes("new")]).toEqual([1, false]);
});

test("a file that cannot be put back is named, with its old content", () => {
  const { stderr, box, signedOnes } = signSet([["renameSync", "C.dll|old.tmp .*A.dll", "EIO"]]);
  const [, spare] = /A.dll \(the old one is .*(\.sn-.*\.tmp)\)/.exec(stderr);
  expect([signedOnes, box.read(`set/${spare}`)]).toEqual([["A.dll"], unfinished]);
});

test("a clean-up that fails neither fails the command nor hides why it failed", () => {
  const noRemoving = ["rmSync", "", "EIO"];
  expect(signSet([noRemoving])).toMatchObject({ status: 0, stderr: "", signedOnes: NAMES });
  expect(signSet([noRemoving, ["renameSync", "A.dll", "ENOSPC"]]).stderr).toMatch(/not enough space/);
});
