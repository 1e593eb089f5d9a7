// The GitHub action, checked by GitHub's own parser, and run step by step as a runner would.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { FACTS, fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { ROOT } from "../support/paths.js";
import { scratchFolder, signingSandbox } from "../support/sandbox.js";
import { snapshot } from "../support/snapshot.js";
import { attempt } from "../support/tools.js";

const TEXT = readFileSync(join(ROOT, "packaging/action/action.yml"), "utf8");
const ACTION = parse(TEXT);
const WORKFLOW = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/github-action.md"), "utf8"))[1];

test("GitHub's parser accepts the action and the documented workflow", () => {
  // It is published for bundlers, and Node cannot load it as it is.
  const outfile = join(scratchFolder(), "parser.cjs");
  const contents = `export * from "@actions/workflow-parser"; export { parseAction } from "@actions/workflow-parser/actions/index";`;
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform: "node", outfile });
  const { parseAction, parseWorkflow, NoOperationTraceWriter } = createRequire(import.meta.url)(outfile);
  const errors = (parser, content) =>
    parser({ name: "file.yml", content }, new NoOperationTraceWriter())
      .context.errors.getErrors()
      .map(({ message }) => message);

  expect([errors(parseAction, TEXT), errors(parseWorkflow, WORKFLOW)]).toEqual([[], []]);
  expect(errors(parseAction, TEXT.replace("shell: bash", "shel: bash"))).not.toEqual([]);
  expect(Object.keys(ACTION.inputs)).toEqual(
    expect.arrayContaining(Object.keys(parse(WORKFLOW).jobs.release.steps.at(-1).with)),
  );
  expect(ACTION.runs.steps.filter(({ run }) => run.includes("${{"))).toEqual([]);
});

function runSteps(checkout, box, inputs) {
  const runner = scratchFolder();
  const files = { GITHUB_STEP_SUMMARY: join(runner, "summary"), GITHUB_OUTPUT: join(runner, "output") };
  const input = (expression) => {
    const [, name] = /^\$\{\{ inputs\.(.*) \}\}$/.exec(expression);
    return inputs[name] ?? ACTION.inputs[name].default ?? "";
  };
  let result = {};
  for (const { run, env = {} } of ACTION.runs.steps) {
    const variables = Object.fromEntries(Object.entries(env).map(([name, expression]) => [name, input(expression)]));
    result = attempt("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", run], {
      cwd: box.folder,
      env: { ...process.env, ...files, GITHUB_ACTION_PATH: join(checkout, "packaging/action"), ...variables },
    });
    if (result.status !== 0) break;
  }
  const [summary, output] = Object.values(files).map((path) => readFileSync(path, { encoding: "utf8", flag: "a+" }));
  return {
    status: result.status,
    log: result.stdout + result.stderr,
    summary,
    signed: output.trim().split("\n").at(-1),
  };
}

test("from a fresh checkout it signs, verifies, annotates and sums up, and runs no input", () => {
  const checkout = snapshot();
  const odd = "--out=$(touch ran) `touch ran`; \"'<b>.dll";
  const box = signingSandbox(undefined, {
    [odd]: fixture("delay-signed.dll"),
    "lib/plain.dll": fixture("unsigned.dll"),
  });
  const act = (inputs) => runSteps(checkout, box, { paths: ` app.dll\r\n\n${odd}\n`, ...inputs });

  const fork = act({});
  expect(fork, fork.log).toMatchObject({ status: 1, signed: "signed=false" });
  expect(fork.log).toMatch(
    /nothing is signed.*\n::error file=--out.*\n::error file=app.dll,title=sn verify%3A delay-signed::/,
  );
  expect(fork.summary).toMatch(/### sn verify\n\nFailed.*&#60;b&#62;.dll<\/td><td>delay-signed/s);
  expect(act({ allow: "delay-signed, public-signed", "public-key": "key.pub" }).status).toBe(0);

  const key = fixture("keys/locked-pkcs8.pem").toString();
  const wrong = act({ key, password: "$(touch ran)" });
  expect(wrong).toMatchObject({ status: 1, log: expect.stringContaining("::error title=sn sign%3A wrong-password::") });
  const signed = act({ key, password: PASSWORD, token: `${FACTS.tokens["other-1024"]}\n${TOKEN}` });
  expect(signed, signed.log).toMatchObject({ status: 0, signed: "signed=true" });
  expect(signed.summary).toMatch(
    /### sn sign\n\nDone. 2 files: 2 signed.\n+### sn verify\n\nPassed. 2 files: 2 valid./,
  );
  for (const secret of [key.split("\n")[2], PASSWORD]) expect(JSON.stringify([wrong, signed])).not.toContain(secret);
  expect(act({ token: FACTS.tokens["other-1024"] }).log).toContain("unexpected-token");
  expect(act({ paths: "lib", like: "app.dll", exclude: "plain.*" }).log).toMatch(
    /missing.*nothing-found|nothing-found.*missing/s,
  );
  expect(act({ paths: "lib", key: keyBytes().toString("base64"), add: "true", references: "true" }).status).toBe(0);

  const before = box.list();
  const hostile = "$(touch ran)\"; touch ran; ' `touch ran`\n--out=ran\n::error::forged";
  for (const name of Object.keys(ACTION.inputs))
    expect(act({ [name]: hostile }).log, name).not.toMatch(/^::error::forged/m);
  expect([act({ paths: " " }).status, act({ own: "yes" }).status, box.list()]).toEqual([2, 2, before]);
  expect(before).not.toContain("ran");
});
