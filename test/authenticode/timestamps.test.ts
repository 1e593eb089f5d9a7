// Signing through mocks on the loopback address, and what verifying then makes of the time.
import { once } from "node:events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { proxyFor } from "../../src/node/http-post.js";
import { loadPublisher, signAuthenticode, verifyPaths } from "../../src/node/index.js";
import { retryAfterSeconds } from "../../src/node/timestamp-server.js";
import { attribute, granted, imprintOf, token } from "../support/cms.js";
import { childrenOf, contentOf, der, NULL, oid, sequence, set, tagged } from "../support/der.js";
import { fixture } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { mockServer } from "../support/mock-server.js";
import { withCertificateTable } from "../support/pe-map.js";
import { authority, certificate, pem, purposes, REASONS, revocationList, rsaKey } from "../support/pki.js";
import { sandbox, verdicts } from "../support/sandbox.js";
import { fields } from "../support/zip.js";

const plain = fixture("signed.dll");
const root = certificate("root", undefined, [authority()], { scheme: "sha1" });
const timeRoot = certificate("time root", undefined, [authority()]);
const coder = certificate("coder", root, [purposes("code")]);
const expired = certificate("expired", root, [purposes("code")], { until: "2021-01-01" });
const clock = certificate("clock", timeRoot, [purposes("time")], { key: rsaKey("timestamps") });
const TRUST = { roots: [root.der], timestampRoots: [timeRoot.der] };
const THEN = { at: "2020-06-01" };

const setProxy = (name, value) => [name, name.toLowerCase()].map((spelling) => vi.stubEnv(spelling, value));
beforeEach(() => ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"].map((name) => setProxy(name, "")));
afterEach(() => vi.unstubAllEnvs());

async function sign(by, timestamp) {
  const box = sandbox({ "a.dll": plain, "key.pem": by.key.export({ type: "pkcs8", format: "pem" }) });
  const publisher = await loadPublisher(box.path("key.pem"), { certificates: by.chain });
  const [{ problems }] = (await signAuthenticode([box.path("a.dll")], { publisher, timestamp })).files;
  const check = async (more) =>
    (await verifyPaths([box.path("a.dll")], { authenticode: { ...TRUST, ...more } })).files[0];
  return { box, check, refusal: problems[0]?.message };
}

/** Passes the fields of the file's SignedData through `change`. */
function rewrite({ box }, change) {
  const [type, wrapper] = childrenOf(box.read("a.dll").subarray(plain.length + 8));
  const cms = sequence(type, tagged(0, sequence(change(childrenOf(childrenOf(wrapper)[0])))));
  const padded = Buffer.concat([cms, Buffer.alloc(-cms.length & 7)]);
  box.write(
    "a.dll",
    withCertificateTable(plain, Buffer.concat([fields([4, padded.length + 8], [2, 0x200], [2, 2]), padded])),
  );
}

async function stamped(by, authority, options) {
  const signed = await sign(by);
  rewrite(signed, (data) => {
    const signer = childrenOf(childrenOf(data.at(-1))[0]);
    const stamp = attribute("1.3.6.1.4.1.311.3.3.1", token(authority, imprintOf(contentOf(signer.at(-1))), options));
    return data.with(-1, set(sequence(signer, tagged(1, stamp))));
  });
  return signed;
}

const codes = ({ problems, notes }) =>
  [...problems, ...notes].map(({ code }) => code).filter((code) => !/^(publisher|revocation-not-checked)$/.test(code));

test("roots for time vouch for time alone, and once they are given the others for code alone", async () => {
  const { check } = await stamped(expired, clock, THEN);
  expect(await check()).toMatchObject({ ok: true, authenticode: [{ timestamp: { trusted: true } }] });
  expect(codes(await check({ roots: [root.der, timeRoot.der], timestampRoots: undefined }))).toEqual([]);
  expect(codes(await check({ roots: [root.der, timeRoot.der], timestampRoots: [root.der] }))).toEqual([
    "authenticode-untrusted",
  ]);
  expect(codes(await (await sign(certificate("intruder", timeRoot))).check())).toEqual(["authenticode-untrusted"]);
});

test("a publisher cannot date its own signature, by its own certificate or by another for its key", async () => {
  const both = certificate("both", root, [purposes("code", "time")], { until: "2021-01-01" });
  const twin = certificate("twin", root, [purposes("time")], { key: expired.key });
  for (const [by, authority] of [
    [both, both],
    [expired, both],
    [expired, twin],
  ]) {
    const { problems } = await (await stamped(by, authority, THEN)).check({ timestampRoots: undefined });
    expect(problems[0].message).toMatch(/expired.*timestamp does not count/);
  }
});

test("an untrusted timestamp and SHA-1 below the root get notes", async () => {
  expect(await (await stamped(coder, clock, THEN)).check({ timestampRoots: [] })).toMatchObject({
    ok: true,
    notes: expect.arrayContaining([{ code: "timestamp-untrusted", message: expect.stringContaining("CN=time root") }]),
    authenticode: [{ timestamp: { intact: true, trusted: false } }],
  });
  const weak = certificate("weak", root, [authority()], { scheme: "sha1" });
  expect(codes(await (await sign(certificate("below", weak))).check())).toEqual(["sha1-in-chain"]);
});

test.each([{ scheme: "pss" }, { hash: "sha3-256" }])(
  "a timestamp with %j is unsupported, in a file and from a server",
  async (options) => {
    const result = await (await stamped(coder, clock, options)).check();
    expect([codes(result)[0], result.authenticode[0].timestamp.supported]).toEqual(["authenticode-unsupported", false]);
    expect((await sign(coder, (await mockServer((query) => granted(clock, query, options))).url)).refusal).toMatch(
      /algorithm that sn does not check/,
    );
  },
);

test("so is a signature with RSA-PSS, until the file is changed", async () => {
  const signed = await sign(coder);
  rewrite(signed, (data) =>
    data.with(
      -1,
      set(sequence(childrenOf(childrenOf(data.at(-1))[0]).with(4, sequence(oid("1.2.840.113549.1.1.10"), sequence())))),
    ),
  );
  expect(codes(await signed.check())).toEqual(["authenticode-unsupported"]);
  expect(signed.box.ok("inspect", "a.dll")).toContain("NOT checked (unsupported algorithm)");
  signed.box.write("a.dll", signed.box.read("a.dll").fill(1, 600, 601));
  expect(codes(await signed.check())).toContain("authenticode-altered");
});

test("a signature may carry lists, of which a forged one is noted and other bytes are refused", async () => {
  const lists = [
    revocationList(root),
    revocationList(root, [], { key: coder.key }),
    sequence(der(4, "hidden"), NULL, NULL),
  ];
  const found = [];
  for (const list of lists) {
    const signed = await sign(coder);
    rewrite(signed, (data) => data.toSpliced(-1, 0, tagged(1, list)));
    found.push(codes(await signed.check()));
  }
  expect(found).toEqual([[], ["stray-list"], ["authenticode-smuggled"]]);
});

test("lists apply to the signer and to the authority, and the report says what they do not cover", async () => {
  const { check } = await stamped(expired, clock, THEN);
  const withLists = async (signers, clocks) =>
    codes(
      await check({
        revocationLists: [
          revocationList(root, signers, { from: "2020-12-01" }),
          ...(clocks ? [revocationList(timeRoot, clocks)] : []),
        ],
      }),
    );
  expect(await withLists([], [])).toEqual([]);
  expect(await withLists([])).toEqual(["revocation-not-covered"]);
  expect(await withLists([[expired, { on: "2020-07-01" }]], [])).toEqual(["revoked-later"]);
  expect(await withLists([[expired, { on: "2020-05-01" }]], [])).toEqual(["authenticode-revoked"]);
  expect(await withLists([], [[clock, { reason: REASONS.keyCompromise }]])).toEqual(["authenticode-untrusted"]);
});

test("--crl takes PEM with several lists and DER, and names a file that is neither", async () => {
  const { box } = await sign(coder);
  box.write("root.cer", root.der);
  box.write(
    "two.pem",
    `\ufeffSome text\r\n${pem("X509 CRL", revocationList(timeRoot), revocationList(root, [[coder]])).replaceAll("\n", "\r\n")}`,
  );
  box.write("other.crl", revocationList(timeRoot));
  const verify = ["verify", "a.dll", "--ca", "root.cer", "--crl"];
  expect(verdicts(box.json(...verify, "two.pem"))).toEqual({ "a.dll": ["authenticode-revoked"] });
  expect(box.ok(...verify, "other.crl")).toMatch(
    /No revocation list covers the certificate "CN=coder".*not checked for every certificate/s,
  );
  expect(verdicts(box.json(...verify, "other.crl", "--require-crl"))).toEqual({ "a.dll": ["authenticode-untrusted"] });
  expect(box.sn(...verify, "root.cer")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/root.cer: It is not a revocation list/),
  });
});

const working = (options) => mockServer((query) => granted(clock, query, options));
async function expectStamp(url) {
  const { refusal, check } = await sign(coder, url);
  expect([refusal, await check()]).toMatchObject([
    undefined,
    { ok: true, authenticode: [{ timestamp: { trusted: true } }] },
  ]);
}

test.each([{ isStreamed: true }, { lists: [revocationList(timeRoot)] }])(
  "a server's token %# is taken as it is",
  async (options) => expectStamp((await working(options)).url),
);

test("307 and 308 are followed, up to a limit, and other redirects are not", async () => {
  const { url } = await mockServer((query, { url: path }) => {
    if (path === "/moved") return granted(clock, query);
    return [
      Number(path.slice(1, 4)),
      { location: { "/307": "/308", "/307-loop": path, "/307-ftp": "ftp://127.0.0.1/" }[path] ?? "moved" },
    ];
  });
  await expectStamp(`${url}/307`);
  for (const [path, why] of Object.entries({
    302: /HTTP 302/,
    "307-loop": /more than 5 redirects/,
    "307-ftp": /less safe/,
  }))
    expect((await sign(coder, `${url}/${path}`)).refusal).toMatch(why);
});

test("Retry-After is a number or a date, and has a cap", () => {
  const now = Date.parse("Fri, 31 Dec 1999 23:59:50 GMT");
  const headers = ["4", "Fri, 31 Dec 1999 23:59:59 GMT", "86400", "Fri, 31 Dec 1999 00:00:00 GMT", "soon", undefined];
  expect(headers.map((header) => retryAfterSeconds(header, now))).toEqual([4, 9, 30, 0, 0, 0]);
});

test("a server that stays busy for as long as it says is waited for", LONG, async () => {
  let readyAt = 0;
  const { url, requests } = await mockServer((query) => {
    readyAt ||= Date.now() + 2000;
    return Date.now() < readyAt ? [429, { "retry-after": "3" }] : granted(clock, query);
  });
  await expectStamp(url);
  expect(requests).toHaveLength(2);
});

test("HTTP_PROXY carries the request with its password, unless NO_PROXY names the host", async () => {
  const [proxy, direct] = [await working(), await working()];
  setProxy("HTTP_PROXY", `http://user:secret@${proxy.host}`);
  await expectStamp(`${direct.url}/path`);
  expect(proxy.requests).toMatchObject([
    { url: `${direct.url}/path`, headers: { "proxy-authorization": `Basic ${btoa("user:secret")}` } },
  ]);
  setProxy("NO_PROXY", "example.invalid, 127.0.0.1");
  await expectStamp(direct.url);
  expect([proxy.requests.length, direct.requests.length]).toEqual([1, 1]);
});

test("HTTPS_PROXY is asked for a tunnel, and its refusal is reported", async () => {
  const { server, host } = await working();
  const asked = once(server, "connect").then(
    ([request, socket]) => socket.end("HTTP/1.1 403 No\r\n\r\n") && request.url,
  );
  setProxy("HTTPS_PROXY", host);
  expect((await sign(coder, `https://${host}`)).refusal).toMatch(/through the proxy, failed: HTTP 403/);
  expect(await asked).toBe(host);
});

test("NO_PROXY covers the hosts below a name, and a proxy that sn cannot use is not quoted", () => {
  setProxy("HTTP_PROXY", "127.0.0.1:9");
  setProxy("NO_PROXY", "example.invalid");
  expect(
    ["a.b.example.invalid", "notexample.invalid"].map((host) => proxyFor(new URL(`http://${host}`))?.href),
  ).toEqual([undefined, "http://127.0.0.1:9/"]);
  setProxy("HTTP_PROXY", "socks5://user:secret@127.0.0.1");
  expect(() => proxyFor(new URL("http://127.0.0.1"))).toThrow(/^(?!.*secret).*not an http or https URL/);
});

test("NO_PROXY takes ranges, and a SOCKS proxy in ALL_PROXY is not ours to use", () => {
  const proxies = () => ["127.0.0.1", "[::1]"].map((host) => proxyFor(new URL(`http://${host}`))?.port);
  setProxy("ALL_PROXY", "socks5://127.0.0.1:9");
  expect(proxies()).toEqual([undefined, undefined]);
  setProxy("HTTP_PROXY", "127.0.0.1:9");
  setProxy("NO_PROXY", "10.0.0.0/99, 127.0.0.0/8");
  expect(proxies()).toEqual([undefined, "9"]);
  setProxy("NO_PROXY", "127.1.0.0/16,::/64");
  expect(proxies()).toEqual(["9", undefined]);
});

test("a server that switches protocols fails the signing", async () => {
  const { url } = await mockServer(() => [101, { connection: "upgrade", upgrade: "other" }]);
  expect((await sign(coder, url)).refusal).toMatch(/HTTP 101/);
});
