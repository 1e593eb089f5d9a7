import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { fixture, TOKEN } from "../../support/fixtures.js";
import { SN } from "../../support/paths.js";
import { failure, sandbox, signingSandbox, success } from "../../support/sandbox.js";

test.each([[[]], [["-h"]], [["-?"]], [["/?"]], [["--help"]], [["-q"]]])("%j shows the help", (args) => {
  expect(sandbox().sn(...args)).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^Usage: sn .*-R <assembly>/s),
    stderr: "",
  });
});

test("--version", () => {
  expect(sandbox().sn("--version")).toEqual(success(manifest.version));
});

test.each([
  [["-r", "a", "b"], "Invalid option -r"],
  [["/tmp/a.dll"], "Invalid option /tmp/a.dll"],
  [["-constructor"], "Invalid option -constructor"],
  [["-T"], "Option -T takes 1 argument"],
  [["/e", "a"], "Option -e takes 2 arguments"],
  [["-Vl", "a"], "Option -Vl takes 0 arguments"],
  [["-k"], "Option -k takes between 1 and 2 arguments"],
])("%j is a usage error", (args, line) => {
  expect(sandbox().sn(...args)).toEqual(failure(line, /sn -/));
});

test("/R works like -R, and an absolute path stays a path", () => {
  const box = signingSandbox();
  expect(box.sn("/R", box.path("app.dll"), "key.snk")).toEqual(
    success(`Assembly '${box.path("app.dll")}' successfully re-signed`),
  );
});

test.each(["-q", "-quiet", "/q"])("%s drops success lines, but not results or errors", (quiet) => {
  const box = signingSandbox();
  expect(box.sn(quiet, "-vf", "app.dll")).toEqual(
    failure("app.dll is a delay-signed or test-signed assembly", /delay/),
  );
  expect(box.sn(quiet, "-R", "app.dll", "key.snk")).toEqual(success());
  expect(box.sn(quiet, "-T", "app.dll")).toEqual(success(`Public key token is ${TOKEN}`));
});

test.skipIf(process.platform === "win32")(
  "a name cannot reach the terminal as a control sequence or a new line",
  () => {
    const name = "a\u001b[2J\n\u202eé.dll";
    expect(sandbox({ [name]: fixture("signed.dll") }).sn("-vf", name)).toEqual(
      success("Assembly 'a\\u001b[2J\\u000a\\u202eé.dll' is valid"),
    );
  },
);

test.each([
  ["verfy", "verify"],
  ["Sign", "sign"],
  ["--inspect", "inspect"],
  ["tblimp", "tlbimp"],
])("%s suggests the verb %s", (word, verb) => {
  expect(sandbox().sn(word, "a.dll")).toEqual(failure(`Invalid option ${word}`, `Did you mean ${verb}?`));
});

test.skipIf(process.platform === "win32").each([
  ["-R app.dll missing.snk", "Failed to read missing.snk -- The system cannot find the file specified."],
  [
    "gacutil -i missing.dll -root gac",
    "Failure adding assembly to the cache: The system cannot find the file specified.",
  ],
])("sn %s gives its cause once where both streams meet", (line, first) => {
  const box = signingSandbox();
  const log = openSync(box.path("log"), "w");
  spawnSync(process.execPath, [SN, ...line.split(" ")], { cwd: box.folder, stdio: ["ignore", log, log] });
  closeSync(log);
  const lines = box.read("log").toString().trimEnd().split("\n");
  expect(lines).toEqual([first, expect.stringMatching(/^(missing\.dll: )?Check the path/)]);
  expect(box.sn(...line.split(" ")).stderr).toMatch(/^missing\.\w+: The system cannot find .* Check the path/);
});
