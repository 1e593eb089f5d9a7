// Real projects that use StrongName.Build.
import { mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { fixture, keyBytes } from "./fixtures.js";
import { localFeed } from "./local-feed.js";
import { filesUnder, ROOT } from "./paths.js";
import { sandbox } from "./sandbox.js";
import { attempt } from "./tools.js";

export const SIGNING_KEY = keyBytes().toString("base64");
export const resx = (text) => `<root><data name="greeting"><value>${text}</value></data></root>`;
export const greeter = (name) => `public static class ${name} { public static string German() =>
  new System.Resources.ResourceManager("${name}.Texts", typeof(${name}).Assembly).GetString("greeting", new System.Globalization.CultureInfo("de")); }`;
export const items = (...lines) => `<ItemGroup>${lines.join("")}</ItemGroup>`;
export const signing = (mode, key = mode ? "key.pub" : "key.snk") => ({
  SignAssembly: true,
  AssemblyOriginatorKeyFile: `$(MSBuildProjectDirectory)/../${key}`,
  ...(mode && { [mode]: true }),
});

/** As the manual has it. */
const PROPS = /```xml\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/msbuild.md"), "utf8"))[1];
const NO_SERVERS = { UseSharedCompilation: "false", MSBUILDDISABLENODEREUSE: "1", NuGetAudit: "false" };
/** All that a shell would read as code, and that the SDK itself can bear. */
const ODD_FOLDER = "it's a `repo` $(x) & é";

/** Gives a file of tests one feed, and a function that makes a repository whose projects all reference the package. */
export function useBuildPackage() {
  const shared = {};
  beforeAll(() => {
    shared.folder = realpathSync(mkdtempSync(join(tmpdir(), "sn feed ")));
    Object.assign(shared, localFeed(shared.folder));
  });
  afterAll(() => rmSync(shared.folder, { recursive: true, force: true }));

  function repository(files, folder = ODD_FOLDER) {
    const box = sandbox();
    const cwd = box.path(folder);
    const path = (name) => join(cwd, name);
    const write = (name, content) => box.write(join(folder, name), content);
    const keys = { "key.snk": keyBytes(), "key.pub": fixture("test-1024.pub"), "other.snk": keyBytes("other-1024") };
    for (const [name, content] of Object.entries({ ...keys, "Directory.Build.props": PROPS, ...files }))
      write(name, content);

    /** `codes` has each error and warning once, and `started` the verb of each sn that ran. */
    function tryDotnet(line, env = {}) {
      const args = [line].flat().flatMap((part, index) => (index === 0 ? part.split(" ") : part));
      const { status, stdout, stderr } = attempt("dotnet", args, {
        cwd,
        env: { ...process.env, ...NO_SERVERS, ...shared.env, SN_HOME: box.home, ...env },
      });
      const log = stdout + stderr;
      const codes = [...new Set(log.match(/(?<=: )(error|warning) [A-Z]*\d*(?= ?:)/g))].sort();
      return { status, log, codes, started: shared.started() };
    }
    return {
      path,
      write,
      tryDotnet,
      /** It must pass with no warning. */
      dotnet(line, env) {
        const result = tryDotnet(line, env);
        expect([result.status, result.codes], result.log.slice(-9999)).toEqual([0, []]);
        return result;
      },
      states: (...paths) => JSON.parse(box.snWith({ cwd }, "verify", ...paths, "--format", "json").stdout).summary,
      sn: (...args) => box.snWith({ cwd }, ...args),
      /** When each program, library, config and package was written. */
      times: () =>
        Object.fromEntries(
          filesUnder(cwd, /(\.(dll|exe|config|nupkg)|^apphost)$/).map((file) => [
            relative(cwd, file),
            statSync(file).mtimeMs,
          ]),
        ),
    };
  }
  return { shared, repository };
}
