import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { fixture } from "../support/fixtures.js";
import { ROOT } from "../support/paths.js";
import { withoutSignature } from "../support/pe-map.js";
import { signingSandbox } from "../support/sandbox.js";
import { snapshot } from "../support/snapshot.js";
import { run } from "../support/tools.js";

const PROGRAM = `
import { readFileSync } from "node:fs";
import { type Verification, StrongNameError, verifyAssembly } from "strongname";
import { loadKeyPair, signFile } from "strongname/node";

await signFile("lib.dll", await loadKeyPair("key.snk"));
const result: Verification = verifyAssembly(readFileSync("lib.dll"));
const refusal = await loadKeyPair("key.pub").catch((error: unknown) => error instanceof StrongNameError && error.code);
console.log(result.state, refusal);
`;

function tarball() {
  const cwd = snapshot();
  run("npm", ["ci"], { cwd });
  expect(run("npm", ["run", "demo"], { cwd })).toMatch(/delay-signed.*re-signed.*is valid.*validation failed/s);
  const name = run("npm", ["pack", "--silent"], { cwd }).trim();
  expect(run("tar", ["-tzf", name], { cwd })).not.toMatch(/\.snk|\/test\//);
  const check = (tool, ...flags) => run(join(ROOT, "node_modules/.bin", tool), [...flags, name], { cwd });
  expect(check("publint", "--strict")).toContain("All good!");
  // That rule is for a Node that cannot require an ES module, and each of ours can.
  expect(JSON.parse(check("attw", "--ignore-rules=cjs-resolves-to-esm", "--format=json")).analysis.types.kind).toBe(
    "included",
  );
  return join(cwd, name);
}

test.each([
  ["npm pack", tarball],
  ["a git URL", () => `git+${pathToFileURL(snapshot())}`],
])("installed from %s, the command and the typed library sign and verify", (_, source) => {
  const unsigned = withoutSignature(fixture("signed.dll"));
  const box = signingSandbox(unsigned, { "package.json": '{"type":"module"}', "lib.dll": unsigned, "use.ts": PROGRAM });
  const cwd = box.folder;
  run("npm", ["install", source()], { cwd });

  const sn = (...args) => run(box.path("node_modules/.bin/sn"), args, { cwd });
  sn("-k", "new.snk");
  sn("-R", "app.dll", "key.snk");
  expect([sn("-vf", "app.dll"), box.read("app.dll")]).toEqual(["Assembly 'app.dll' is valid\n", fixture("signed.dll")]);

  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  run(join(ROOT, "node_modules/.bin/tsc"), ["--strict", "--module", "nodenext", ...types, "use.ts"], { cwd });
  expect(run(process.execPath, ["use.js"], { cwd })).toBe("valid key-pair-needed\n");
  expect(run(process.execPath, ["--print", 'typeof require("strongname/node").signFile'], { cwd })).toBe("function\n");
});
