import { expect, test } from "vitest";
import { fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { failure, signingSandbox, success } from "../support/sandbox.js";

const SHOWN = success(`Public key token is ${TOKEN}`);
const BASE64 = keyBytes().toString("base64");
const withPfx = (files) => signingSandbox(undefined, { "key.pfx": fixture("keys/locked-rc2.pfx"), ...files });

test("a key comes from standard input, a variable, a container or an assembly", () => {
  const box = signingSandbox();
  box.ok("-i", "key.snk", "mine");
  expect(box.snWith({ input: keyBytes() }, "-t", "-")).toEqual(SHOWN);
  expect(box.snWith({ env: { KEY: BASE64 } }, "-t", "env:KEY")).toEqual(SHOWN);
  expect(box.sn("-t", "container:mine")).toEqual(SHOWN);
  expect(box.sn("-t", "app.dll")).toEqual(SHOWN);
});

test.each([
  [{}, "The variable is not set."],
  [{ KEY: " " }, "The variable is empty."],
])("the environment %j says: %s", (env, reason) => {
  expect(signingSandbox().snWith({ env }, "-R", "app.dll", "env:KEY")).toEqual(
    failure(`Failed to extract public key from key pair -- ${reason}`, /^env:KEY: /),
  );
});

test("a password comes from a file, however it was saved, before the variable", () => {
  const box = withPfx({ "password.txt": Buffer.from(`\ufeff${PASSWORD}\r\n`, "utf16le") });
  expect(box.snWith({ env: { SN_PASSWORD: PASSWORD } }, "-t", "key.pfx")).toEqual(SHOWN);
  expect(box.snWith({ env: { SN_PASSWORD: "no" } }, "-t", "key.pfx", "--password-file", "password.txt")).toEqual(SHOWN);
});

test.each([
  [{}, "It is protected by a password, and none was given.", /--password-file.*SN_PASSWORD/],
  [{ SN_PASSWORD: "" }, "The password given is empty, and the key has one.", /key.pfx/],
  [{ SN_PASSWORD: "hunter2" }, "The password is wrong.", /^(?!.*hunter2)/],
])("with %j and no terminal, a PFX fails at once", (env, reason, explanation) => {
  expect(withPfx().snWith({ env }, "-R", "app.dll", "key.pfx")).toEqual(
    failure(`Failed to parse the PKCS#12 blob in key.pfx -- ${reason}`, explanation),
  );
});

test.each([
  [["-R", "app.dll", BASE64]],
  [["-t", `env:${BASE64}`]],
  [["-t", ` ${fixture("keys/pair-with-certificate.pem").toString("base64")}`]],
  [["-d", keyBytes().toString("hex").replace(/../g, "$& ")]],
  [["key", "show", `${fixture("keys/pair-pkcs8.pem")}`]],
])("a key passed as an argument is not repeated (%#)", (args) => {
  const { status, stdout, stderr } = signingSandbox().sn(...args);
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining("env:NAME")]);
  expect(stdout + stderr).not.toMatch(/[\w+/]{24}/);
});

test.each(["pair-pkcs8.pem", "locked-aes.pfx", "bad-ec.pem", "bad-two-keys.pfx"])(
  "-k saves the %s that it replaces",
  (name) => {
    const box = signingSandbox(undefined, { out: fixture(`keys/${name}`) });
    const [, backup] = /saved as (\S+)/.exec(box.sn("-k", "out").stderr);
    expect(box.read(backup)).toEqual(fixture(`keys/${name}`));
  },
);

test("no output replaces an assembly, or is named like an option", () => {
  const box = signingSandbox();
  expect(box.sn("-p", "key.snk", "app.dll")).toEqual(failure(/^Failed to create app.dll/, /is an assembly/));
  expect(box.sn("-k", "-h")).toEqual(failure("Invalid option -h", /Usage/));
  expect(box.read("app.dll")).toEqual(fixture("delay-signed.dll"));
});

test("-k also saves a file that only may hold a key", () => {
  const box = signingSandbox(undefined, { out: `# ours\nKEY=${BASE64}\n` });
  const [, backup] = /saved as (\S+)/.exec(box.sn("-k", "out").stderr);
  expect(`${box.read(backup)}`).toContain(BASE64);
});

test.each(["-k container:a", "-k -", "key new a.pub", "key convert key.snk a.pfx"])(
  "sn %s writes no private key under a misleading name",
  (line) => {
    const box = signingSandbox();
    const before = box.list();
    expect([box.sn(...line.split(" ")).status > 0, box.list()]).toEqual([true, before]);
  },
);

test("a missing password file is named, and not taken for a fault of the PFX", () => {
  expect(withPfx().sn("--password-file=gone", "-t", "key.pfx")).toEqual(failure(/^Failed to read gone -- /, /^gone: /));
});
