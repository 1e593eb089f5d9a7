import { createPublicKey, X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { as, certificateSandbox, TRUSTING_ROOT } from "../support/certificates.js";
import { fixture } from "../support/fixtures.js";
import { asNative } from "../support/pe-map.js";
import { verdicts } from "../support/sandbox.js";
import { zipOf } from "../support/zip.js";

const plain = fixture("signed.dll");
const SIGN = ["authenticode", "sign"];

test.each([[as("rsa")], [["--key", "pki/p256.pfx"]]])(
  "%j signs managed and native files, also in archives, and remove undoes it",
  (key) => {
    const box = certificateSandbox(plain, {
      "set/a.dll": plain,
      "set/n.exe": asNative(plain),
      "set/p.nupkg": zipOf({ "a.dll": plain }),
    });
    box.ok(...SIGN, "set", ...key);
    expect(box.json("verify", "set", ...TRUSTING_ROOT)).toMatchObject({ ok: true, summary: { valid: 2, native: 1 } });
    expect(box.json("verify", "set/n.exe", ...TRUSTING_ROOT).ok).toBe(true);
    expect(box.json(...SIGN, "set", ...key).summary).toEqual({ unchanged: 3 });
    expect(box.json("authenticode", "remove", "set").summary).toEqual({ changed: 3 });
    expect([box.read("set/a.dll"), box.json("verify", "set").ok]).toEqual([plain, true]);
  },
);

test.each(["delay-signed.dll", "public-signed.dll"])("%s is refused unless forced", (name) => {
  const box = certificateSandbox(name);
  expect(verdicts(box.json(...SIGN, "app.dll", ...as("rsa")))).toEqual({ "app.dll": ["strong-name-unfinished"] });
  expect(box.read("app.dll")).toEqual(fixture(name));
  box.ok(...SIGN, "app.dll", ...as("rsa"), "--force");
  expect(box.sn("-R", "app.dll", "key.snk").stderr).toMatch(/Authenticode signature no longer holds/);
});

test("another publisher's signature is replaced only when forced", () => {
  const box = certificateSandbox(fixture("pki/rsa.dll"));
  expect(verdicts(box.json(...SIGN, "app.dll", ...as("p256")))).toMatchObject({ "app.dll": ["other-publisher"] });
  box.ok(...SIGN, "app.dll", ...as("p256"), "--force");
  expect(box.json("inspect", "app.dll").files[0].authenticode).toMatchObject([
    { signer: "CN=p256, O=Test", intact: true },
  ]);
});

test("the members of a multi-file assembly keep their hashes", () => {
  const members = ["multi-file.dll", "member.netmodule", "notes.txt"].map((name) => [`set/${name}`, fixture(name)]);
  const box = certificateSandbox(plain, Object.fromEntries(members));
  expect(box.json(...SIGN, "set", ...as("rsa"), "--force").summary).toEqual({ changed: 1, skipped: 1 });
  expect(box.json("verify", "set").ok).toBe(true);

  box.ok(...SIGN, "set/member.netmodule", ...as("rsa"), "--force");
  box.ok("sign", "set", "--key", "key.snk", "--rehash", "--strip-signatures");
  box.ok(...SIGN, "set", ...as("rsa"));
  expect(box.json("verify", "set", ...TRUSTING_ROOT).ok).toBe(true);
});

test.each([
  [["--key", "pki/rsa.key", "--cert", "pki/p256.pem"], /"CN=p256, O=Test" is not for this key/],
  [["--key", "pki/p384.key", "--cert", "pki/p256.pem"], /is not for this key/],
  [["--key", "key.snk"], /No certificate comes with it/],
  [["--key", "pki/rsa.pem"], /no private key/],
  [["--key", "pki/rsa.key", "--cert", "key.pub"], /key.pub: It holds no certificate/],
  [[...as("rsa"), "--timestamp", "ftp://localhost"], /not an http or https URL/],
])("%j is a clear error, and changes nothing", (flags, message) => {
  const box = certificateSandbox();
  expect(box.sn(...SIGN, "app.dll", ...flags)).toMatchObject({ stdout: "", stderr: expect.stringMatching(message) });
  expect(box.read("app.dll")).toEqual(plain);
});

test("--signer gives the bytes that the key gives, from a certificate or a public key", () => {
  const script =
    'const fs = require("node:fs"); process.stdout.write(require("node:crypto").privateEncrypt(fs.readFileSync(process.argv[2]), fs.readFileSync(0)));';
  const spki = createPublicKey(fixture("pki/rsa.key")).export({ type: "spki", format: "pem" });
  const box = certificateSandbox(plain, { "signer.cjs": script, "spki.pem": spki, "b.dll": plain, "c.dll": plain });
  const signer = (key) => ["--signer", `"${process.execPath}" signer.cjs pki/${key}.key`];
  expect(verdicts(box.json(...SIGN, "b.dll", "--key", "pki/rsa.pem", ...signer("root")))).toEqual({
    "b.dll": ["signer-failed"],
  });
  box.ok(...SIGN, "app.dll", ...as("rsa"));
  box.ok(...SIGN, "b.dll", "--key", "pki/rsa.pem", ...signer("rsa"));
  box.ok(...SIGN, "c.dll", "--key", "spki.pem", "--cert", "pki/rsa.pem", ...signer("rsa"));
  expect([box.read("b.dll"), box.read("c.dll")]).toEqual([box.read("app.dll"), box.read("app.dll")]);
});

test("a forgotten issuer is added by signing again", () => {
  const box = certificateSandbox(plain, { "leaf.pem": `${new X509Certificate(fixture("pki/rsa.pem"))}` });
  box.ok(...SIGN, "app.dll", "--key", "pki/rsa.key", "--cert", "leaf.pem");
  expect(box.json("verify", "app.dll", ...TRUSTING_ROOT).ok).toBe(false);
  box.ok(...SIGN, "app.dll", ...as("rsa"));
  expect(box.json("verify", "app.dll", ...TRUSTING_ROOT).ok).toBe(true);
});

test.each([
  ["appended data", Buffer.concat([fixture("pki/rsa.dll"), Buffer.from("evil")])],
  ["a signature that cannot be checked", fixture("pki/md5.dll")],
])("a file with %s is not vouched for unless forced", (_, file) => {
  const box = certificateSandbox(file);
  expect(verdicts(box.json(...SIGN, "app.dll", ...as("rsa")))).toEqual({ "app.dll": ["would-break-signature"] });
  expect(box.json(...SIGN, "app.dll", ...as("rsa"), "--force").ok).toBe(true);
});
