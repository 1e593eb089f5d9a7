import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { as, certificateSandbox, TRUSTING_ROOT } from "../support/certificates.js";
import { fixture } from "../support/fixtures.js";
import { filesUnder, ROOT } from "../support/paths.js";
import { sandbox } from "../support/sandbox.js";
import { attempt, oracleOnEach, packageFolder, run, sdkRoots } from "../support/tools.js";

async function withServer(box) {
  const server = spawn(process.execPath, [join(ROOT, "test/interop/timestamp-server.cjs")], { cwd: box.folder });
  onTestFinished(() => server.kill());
  const [port] = await once(server.stdout, "data");
  const stop = () => server.kill() && once(server, "close");
  return { url: `http://127.0.0.1:${Number(port)}`, stop };
}

const FILES = {
  PE32: fixture("signed.dll"),
  "PE32+ of odd length": Buffer.concat([fixture("signed-x64.dll"), Buffer.from("odd")]),
};
const ossl = (box, line) => run("osslsigncode", line.split(" "), { cwd: box.folder, env: { PATH: process.env.PATH } });

describe.each(["sha1", "sha256"].flatMap((hash) => ["rsa", "p256", "p384"].map((key) => [hash, key])))(
  "%s with %s",
  (hash, key) => {
    const cases = Object.keys(FILES).flatMap((file) => [false, true].map((isStamped) => [file, isStamped]));

    test.each(cases)("on %s, timestamp %s: osslsigncode accepts ours, and we accept its", async (file, isStamped) => {
      const box = certificateSandbox(FILES[file]);
      const { url } = await withServer(box);
      ossl(
        box,
        `sign -certs pki/${key}.pem -key pki/${key}.key -h ${hash}${isStamped ? ` -ts ${url}` : ""} -in app.dll -out theirs.dll`,
      );
      box.ok("authenticode", "sign", "app.dll", ...as(key), "--hash", hash, ...(isStamped ? ["--timestamp", url] : []));

      const verdict = ossl(box, "verify -CAfile pki/root.pem -TSA-CAfile pki/root.pem -in app.dll");
      expect(verdict).toMatch(isStamped ? /Timestamp Server Signature verification: ok.*Succeeded/s : /Succeeded/);
      expect(verdict).not.toMatch(/invalid PE checksum/i);
      const signature = { hash, trusted: true, timestamp: isStamped ? { intact: true } : null };
      expect(box.json("verify", "app.dll", "theirs.dll", ...TRUSTING_ROOT).files).toMatchObject(
        Array(2).fill({ ok: true, authenticode: [signature] }),
      );

      box.ok("authenticode", "remove", "theirs.dll");
      expect(oracleOnEach("check", ["app.dll", "theirs.dll"].map(box.path), box.folder)).toMatchObject(
        Array(2).fill({ state: "valid" }),
      );
    });
  },
);

test("a real native program is signed, by a command that holds an EC key", () => {
  const box = certificateSandbox();
  cpSync(filesUnder(join(packageFolder("SharpSvn"), "runtimes/win-x86"), /^Ijwhost.dll$/)[0], box.path("native.dll"));
  box.ok(
    "authenticode",
    "sign",
    "native.dll",
    "--force",
    "--key",
    "pki/p256.pem",
    "--signer",
    "openssl pkeyutl -sign -inkey pki/p256.key",
  );
  expect(ossl(box, "verify -CAfile pki/root.pem -in native.dll")).toContain("Succeeded");
});

test.each([
  ["/busy", [], /failed 3 times: HTTP 503/, 3],
  ["/silent", ["--timestamp-timeout", "1"], /failed 3 times: no answer in time/, 3],
  ["/gone", [], /failed: HTTP 404/, 1],
  ["/page", [], /not an RFC 3161 timestamp/, 1],
  ["/other-nonce", [], /another request's nonce/, 1],
  ["/other-digest", [], /another digest/, 1],
  ["/bad-signature", [], /does not verify/, 1],
  ["/", ["--hash", "sha512"], /refuses the request/, 1],
])(
  "a timestamp server that answers %s %j gives a clear error and an unchanged file",
  async (path, flags, message, requests) => {
    const box = certificateSandbox();
    const { url } = await withServer(box);
    expect(box.sn("authenticode", "sign", "app.dll", ...as("rsa"), "--timestamp", url + path, ...flags)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(message),
    });
    expect([box.read("app.dll"), box.read("requests").length]).toEqual([FILES.PE32, requests]);
  },
);

test("a busy server is tried again, and one that is down is named", async () => {
  const box = certificateSandbox(FILES.PE32, { "b.dll": FILES.PE32 });
  const { url, stop } = await withServer(box);
  box.ok("authenticode", "sign", "b.dll", ...as("rsa"), "--timestamp", `${url}/busy-twice`);
  await stop();
  expect(box.sn("authenticode", "sign", "app.dll", ...as("rsa"), "--timestamp", url).stdout).toContain(
    `${url} failed 3 times: ECONNREFUSED`,
  );
  expect(box.read("app.dll")).toEqual(FILES.PE32);
});

test.each([
  ["Microsoft.AspNet.Razor", ["counter-signature", "rfc3161"]],
  ["System.Security.Cryptography.Pkcs", ["rfc3161"]],
])("%s shows Microsoft and its timestamps as osslsigncode does, and verifies with the SDK's roots", (name, kinds) => {
  const [path] = filesUnder(join(packageFolder(name), "lib"), /\.dll$/);
  const [{ ok, authenticode }] = sandbox().json("verify", path, ...sdkRoots()).files;
  expect([ok, authenticode]).toMatchObject([
    true,
    kinds.map((kind) => ({
      signer: expect.stringContaining("O=Microsoft Corporation"),
      intact: true,
      trusted: true,
      timestamp: { kind, intact: true },
    })),
  ]);

  const theirs = attempt("osslsigncode", ["verify", "-ignore-cdp", "-in", path]).stdout;
  const seconds = (time) => Math.floor(Date.parse(time) / 1000);
  expect(authenticode.map(({ timestamp }) => seconds(timestamp.time))).toEqual(
    [...theirs.matchAll(/Timestamp time: (.*)/g)].map((match) => seconds(match[1])),
  );
});
