import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import wellKnown from "../../keys/well-known.json" with { type: "json" };
import { filesUnder, SN } from "../support/paths.js";
import { sandbox } from "../support/sandbox.js";
import { attempt, dotnetRoot, MONO_FOLDER, oracleOnEach, packageFolder } from "../support/tools.js";

const ASSEMBLIES = /\.(dll|exe|netmodule|winmd)$/i;

function expectSameAsChecker(files, folder, prefix) {
  const checked = oracleOnEach("check", filesUnder(folder, ASSEMBLIES), sandbox().folder);
  const byPath = (list, root) =>
    Object.fromEntries(
      list.map(({ path, state, token }) => [decodeURIComponent(path.slice(root.length + 1)), `${state} ${token}`]),
    );
  expect(checked.length).toBeGreaterThan(0);
  expect(byPath(files, prefix)).toEqual(byPath(checked, folder));
}

test.each([
  "Flurl",
  "Humanizer.Core.de",
  "Markdig.Wpf",
  "Microsoft.AspNet.Razor",
  "Microsoft.NETFramework.ReferenceAssemblies.net48",
  "Newtonsoft.Json",
  "NUnit",
  "SharpSvn",
  "System.Memory",
  "System.Security.Cryptography.Pkcs",
])("sn verify on the package %s agrees with the .NET checker on its unpacked files", (name) => {
  const folder = packageFolder(name);
  const archive = join(
    folder,
    readdirSync(folder).find((file) => file.endsWith(".nupkg")),
  );
  expectSameAsChecker(sandbox().json("verify", archive).files, folder, archive);
});

test("sn verify on the SDK's folder agrees with the .NET checker", () => {
  const { files } = sandbox().json("verify", dotnetRoot(), "--exclude", "*.{nupkg,zip}");
  expectSameAsChecker(files, dotnetRoot(), dotnetRoot());
});

test("Mono's class libraries pass with their tokens mapped to its key", () => {
  const box = sandbox({ "mono.hex": wellKnown["0738eb9f132ed756"].publicKey });
  const gac = join(MONO_FOLDER, "gac");
  const paths = [join(MONO_FOLDER, "4.5/mscorlib.dll"), `${gac}/{System,Microsoft,Mono}*/**/*.dll`];
  const before = box.json("verify", ...paths);
  const tokens = new Set(before.files.filter(({ ok }) => !ok).map(({ token }) => token));
  const after = box.json("verify", ...paths, ...[...tokens].flatMap((token) => ["--map-key", `${token}=mono.hex`]));
  expect([before.ok, after.summary]).toEqual([false, { valid: before.files.length }]);
  expect(after.files.length).toBeGreaterThan(100);
});

test("a terminal gets colour and a progress bar, unless NO_COLOR is set", () => {
  const onTerminal = (more) => {
    const env = { PATH: process.env.PATH, TERM: "xterm", NODE: process.execPath, SN, FOLDER: dotnetRoot(), ...more };
    return attempt("script", ["-qec", '"$NODE" "$SN" verify "$FOLDER" --jobs 1', "/dev/null"], { env }).stdout;
  };
  const screen = onTerminal({});
  expect([/\r\[[# ]{24}\] \d+\/\d+/.test(screen), screen.includes("\u001b[31mFailed")]).toEqual([true, true]);
  expect(onTerminal({ NO_COLOR: "1" })).not.toContain("\u001b[31m");
});
