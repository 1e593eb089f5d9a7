import { X509Certificate } from "node:crypto";
import * as asn1 from "asn1js";
import { expect, test } from "vitest";
import { Certificate } from "../../src/certificates/certificate.js";
import { verifySet } from "../../src/index.js";
import { as, certificateSandbox, TRUSTING_ROOT } from "../support/certificates.js";
import { edited, fixture, flipped } from "../support/fixtures.js";
import { asNative, mapOf, withCertificateTable } from "../support/pe-map.js";
import { authority, certificate, revocationList, rsaKey } from "../support/pki.js";
import { verdicts } from "../support/sandbox.js";

const plain = fixture("signed.dll");
const theirs = fixture("pki/rsa.dll");
const table = theirs.subarray(plain.length);
const leaf = new X509Certificate(fixture("pki/rsa.pem"));
const digits = (fingerprint) => fingerprint.replaceAll(":", "").toLowerCase();

async function check(file, { root = "root", publishers = [] } = {}) {
  const roots = [new X509Certificate(fixture(`pki/${root}.pem`)).raw];
  return (await verifySet({ "app.dll": file }, { authenticode: { roots, publishers } })).files[0];
}
const codes = async (...args) => (await check(...args)).problems.map(({ code }) => code);

test("inspect shows each signature, nested ones too", () => {
  const box = certificateSandbox(fixture("pki/nested.dll"));
  expect(box.json("inspect", "app.dll").files[0].authenticode).toMatchObject([
    {
      signer: "CN=rsa, O=Test",
      issuer: "CN=issuer, O=Test",
      thumbprint: digits(leaf.fingerprint),
      hash: "sha1",
      nested: false,
      intact: true,
      trusted: null,
      timestamp: null,
    },
    {
      signer: "CN=p384, O=Test",
      hash: "sha256",
      nested: true,
      intact: true,
      timestamp: { time: "2020-06-01T08:26:40.000Z", signer: "CN=timestamps, O=Test", intact: true },
    },
  ]);
  expect(box.ok("inspect", "app.dll")).toMatch(/Authenticode +CN=rsa.*CN=p384.*nested signature.*2020-06-01/s);
});

test("a trusted signature passes, and the report says that revocation is not checked", async () => {
  expect(certificateSandbox(theirs).ok("verify", "app.dll", ...TRUSTING_ROOT)).toMatch(
    /Published by "CN=rsa, O=Test".*Revocation was not checked/s,
  );
  expect((await check(fixture("pki/nested.dll"))).authenticode).toMatchObject([{ trusted: true }, { trusted: true }]);
});

test("a revoked signature beside a trusted one gets a note", async () => {
  const [subject, serial] = Certificate.read(leaf.raw).issuerAndSerial.map((part) => Buffer.from(part));
  // The fixture's own issuer may not sign lists.
  const issuer = certificate("issuer", undefined, [authority()], { subject, key: rsaKey("issuer") });
  const authenticode = { roots: [issuer.der], revocationLists: [revocationList(issuer, [[{ serial }]])] };
  const [{ problems, notes }] = (await verifySet({ "app.dll": fixture("pki/nested.dll") }, { authenticode })).files;
  expect(problems).toEqual([]);
  expect(notes).toContainEqual({ code: "revoked-signature", message: expect.stringContaining("CN=rsa") });
});

test("the platform's roots are the default", () => {
  const box = certificateSandbox(theirs);
  expect(verdicts(box.json("verify", "app.dll", "--authenticode"))).toEqual({ "app.dll": ["authenticode-untrusted"] });
  expect(box.snWith({ env: { SSL_CERT_FILE: "pki/root.pem" } }, "verify", "app.dll", "--authenticode").status).toBe(0);
});

const withLength = (bytes) => edited(bytes, (copy) => copy.writeUInt32LE(copy.length));
const stamped = fixture("pki/expired-stamped.dll");

test.each([
  ["no signature", plain, "authenticode-missing"],
  ["a byte altered where no strong name looks", flipped(theirs, mapOf(theirs).headersEnd + 1), "authenticode-altered"],
  ["an altered signature", flipped(theirs, theirs.length - 20), "authenticode-altered"],
  ["another file's signature", withCertificateTable(fixture("signed-x64.dll"), table), "authenticode-altered"],
  [
    "an altered timestamp",
    edited(stamped, (copy) => copy.write("2019", copy.indexOf("20200601"))),
    "authenticode-bad-timestamp",
  ],
  [
    "data within its entry",
    withCertificateTable(plain, withLength(Buffer.concat([table, Buffer.from("smuggled")]))),
    "authenticode-smuggled",
  ],
  [
    "zeros within its entry",
    withCertificateTable(plain, withLength(Buffer.concat([table, Buffer.alloc(8)]))),
    "authenticode-smuggled",
  ],
  [
    "data after its entry",
    withCertificateTable(plain, Buffer.concat([table, Buffer.from("smuggled")])),
    "authenticode-smuggled",
  ],
  ["data after the table", Buffer.concat([theirs, Buffer.from("x")]), "authenticode-smuggled"],
  ["data in an unsigned attribute", fixture("pki/blob.dll"), "authenticode-smuggled"],
  ["half a table", theirs.subarray(0, -99), "authenticode-malformed"],
  ["junk for a signature", withCertificateTable(plain), "authenticode-malformed"],
  ["MD5", fixture("pki/md5.dll"), "authenticode-unsupported"],
])("a file with %s fails", async (_, file, code) => {
  expect(await codes(file)).toEqual([code]);
});

test.each([
  ["stranger", /no trusted root vouches for "CN=other-root/],
  ["expired", /expired on 2021-01-01.*no timestamp/],
  ["tls", /is not for code signing/],
  ["encryption", /does not allow signatures/],
  ["critical", /critical extension 1.2.3.4/],
  ["below-leaf", /"CN=p256, O=Test" is not a certificate authority/],
  ["too-deep", /allows no path this long/],
  ["below-tls", /may not issue certificates for code signing/],
])("the certificate %s is intact but not trusted", async (name, reason) => {
  const box = certificateSandbox();
  box.ok("authenticode", "sign", "app.dll", ...as(name));
  expect(await check(box.read("app.dll"))).toMatchObject({
    problems: [{ code: "authenticode-untrusted", message: expect.stringMatching(reason) }],
    authenticode: [{ intact: true, trusted: false }],
  });
});

test("an issuer with the right name and another key vouches for nothing", async () => {
  const forged = edited(theirs, (copy) => copy.write("evi", copy.indexOf("rsa", plain.length)));
  expect(await check(forged)).toMatchObject({
    ok: false,
    authenticode: [{ signer: "CN=evi, O=Test", intact: true, trusted: false }],
  });
});

test("a trusted timestamp sets the time, unless the certificate forbids that", async () => {
  expect(await codes(stamped)).toEqual([]);
  expect((await check(stamped, { root: "issuer" })).problems[0].message).toMatch(
    /expired.*its timestamp does not count/,
  );
  expect(await codes(fixture("pki/lifetime-stamped.dll"))).toEqual(["authenticode-untrusted"]);
});

test.each([
  ["rsa", true],
  ["cn=RSA,O=Test", true],
  ["O = Test, CN = rsa", true],
  [leaf.fingerprint, true],
  [digits(leaf.fingerprint256), true],
  ["rs", false],
  ["O=Test", false],
  ["issuer", false],
  ["0".repeat(40), false],
])("--publisher %s matches: %s", async (publisher, matches) => {
  expect(await codes(theirs, { publishers: [publisher] })).toEqual(matches ? [] : ["unexpected-publisher"]);
});

test("the command passes --publisher on", () => {
  const report = certificateSandbox(theirs).json("verify", "app.dll", ...TRUSTING_ROOT, "--publisher", "rs");
  expect(verdicts(report)).toEqual({ "app.dll": ["unexpected-publisher"] });
});

test("--publisher is not met by an untrusted signature, and a native file needs one too", async () => {
  expect(await codes(fixture("pki/nested.dll"), { root: "other-root", publishers: ["p384"] })).toEqual([
    "authenticode-untrusted",
  ]);
  expect(await codes(asNative(plain))).toEqual(["authenticode-missing"]);
});

const junk = () => new asn1.OctetString({ valueHex: Buffer.alloc(300, 7) });
const taggedJunk = (tagNumber) => new asn1.Constructed({ idBlock: { tagClass: 3, tagNumber }, value: [junk()] });
const members = (element) => element.valueBlock.value;
const signedDataOf = (contentInfo) => members(members(members(contentInfo)[1])[0]);
const signerOf = (signedData) => members(members(signedData.at(-1))[0]);
const tokenOf = (signedData) => signedDataOf(members(members(members(signerOf(signedData).at(-1))[0])[1])[0]);

function restructured(edit) {
  const signature = asn1.fromBER(stamped.subarray(plain.length + 8)).result;
  edit(signedDataOf(signature));
  const entry = Buffer.concat([table.subarray(0, 8), Buffer.from(signature.toBER())]);
  return withCertificateTable(plain, withLength(Buffer.concat([entry, Buffer.alloc(-entry.length & 7)])));
}

test.each([
  ["nowhere", () => {}, []],
  [
    "the version",
    (data) => data.splice(0, 1, new asn1.Integer({ valueHex: Buffer.alloc(300, 7) })),
    ["authenticode-smuggled"],
  ],
  ["the digest algorithms", (data) => members(members(data[1])[0]).push(junk()), ["authenticode-smuggled"]],
  ["the certificates", (data) => members(data[3]).push(taggedJunk(1)), ["authenticode-smuggled"]],
  ["a revocation list", (data) => data.splice(4, 0, taggedJunk(1)), ["authenticode-smuggled"]],
  ["the signature's algorithm", (data) => members(signerOf(data)[4]).push(junk()), ["authenticode-smuggled"]],
  [
    "a certificate's outer algorithm",
    (data) => members(members(members(data[3])[0])[1]).splice(1, 1, junk()),
    ["authenticode-malformed"],
  ],
  ["the timestamp's revocation list", (data) => tokenOf(data).splice(-1, 0, taggedJunk(1)), ["authenticode-smuggled"]],
  [
    "the timestamp's attributes",
    (data) => signerOf(tokenOf(data)).push(asn1.fromBER(Buffer.from("a109300706012931020500", "hex")).result),
    ["authenticode-smuggled"],
  ],
])("data hidden in %s", async (_, edit, expected) => {
  expect(await codes(restructured(edit))).toEqual(expected);
});

test("a certificate whose EC point has the wrong length is no crash", async () => {
  const shortPoint = (data) => {
    const leafBody = members(data[3])
      .map((certificate) => members(members(certificate)[0]))
      .find((body) => body[6].blockLength < 100);
    members(leafBody[6])[1] = new asn1.BitString({ valueHex: Buffer.alloc(9, 4) });
  };
  expect(await codes(restructured(shortPoint))).toEqual(["authenticode-altered"]);
});
