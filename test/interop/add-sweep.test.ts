import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { TOKEN } from "../support/fixtures.js";
import { expectOnlyIntendedChanges } from "../support/rewritten.js";
import { signingSandbox } from "../support/sandbox.js";
import { dotnetRoot, MONO_FOLDER, packageFolder } from "../support/tools.js";

test.each([
  ["the .NET SDK", dotnetRoot, 2000],
  ["Mono", () => MONO_FOLDER, 2000],
  [
    "the .NET Framework, with its BAML and C++/CLI",
    () => packageFolder("Microsoft.NETFramework.ReferenceAssemblies.net48"),
    200,
  ],
])("all of %s moves to our key, and only as intended", (name, findFolder, atLeast) => {
  const box = signingSandbox();
  const folder = findFolder();
  const set = [folder, "--exclude", "*.{nupkg,zip}"];
  const tokens = new Set(box.json("verify", ...set).files.flatMap(({ token }) => token ?? []));
  const sign = (...flags) =>
    box.json(
      "sign",
      ...set,
      "--add",
      "--key",
      "key.snk",
      "--strip-signatures",
      "--replace-key",
      [...tokens].join(),
      ...flags,
    );

  const refused = sign("--dry-run").files.filter(({ action }) => action === "refused");
  const others = refused.filter(
    ({ problems }) => !/is a ReadyToRun image|member file .* is missing/.test(problems[0].message),
  );
  expect(others.map(({ path, problems }) => `${path}: ${problems[0].message}`)).toEqual([]);

  const { ok, files } = sign("--out", "out", ...refused.flatMap(({ path }) => ["--exclude", path]));
  const changed = files
    .filter(({ action }) => action === "changed")
    .map(({ path }) => [path, join(box.path("out"), relative(folder, path))]);
  console.info(`${name}: ${changed.length} rewritten, ${refused.length} refused`);
  expect([ok, changed.length > atLeast]).toEqual([true, true]);
  expectOnlyIntendedChanges(changed, TOKEN, box.folder);
});
