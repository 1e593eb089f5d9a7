// NuGet packages with signatures of every kind, and the verdict that each must get. NuGet confirms those in the interop suite.
import { attribute, imprintOf, signedData, signerInfo, signingCertificate, token } from "./cms.js";
import { der, oid, sequence, time } from "./der.js";
import { edited, fixture, flipped } from "./fixtures.js";
import { authority, certificate, digest, extension, HASHES, PURPOSES, purposes, rsaKey } from "./pki.js";
import { extraField, zipOf } from "./zip.js";

const DATA = "1.2.840.113549.1.7.1";
const SMIME = "1.2.840.113549.1.9.16";
const NUSPEC =
  "<package><metadata><id>A</id><version>1.0.0</version><authors>a</authors><description>d</description></metadata></package>";

const root = (name, key) => certificate(name, undefined, [authority()], { key: rsaKey(key) });
export const [CODE_ROOT, TIME_ROOT, OTHER_ROOT] = [
  root("code root", "root"),
  root("time root", "issuer"),
  root("other root", "root"),
];
const signer = (name, issuer = CODE_ROOT, options = {}, extensions = [purposes("code")]) =>
  certificate(name, issuer, extensions, { key: rsaKey("rsa"), ...options });
const clock = (issuer, options) =>
  certificate("clock", issuer, [extension("2.5.29.37", sequence(oid(PURPOSES.time)), true)], {
    key: rsaKey("timestamps"),
    ...options,
  });
export const [AUTHOR, REPOSITORY, CLOCK] = [signer("author"), signer("repository"), clock(TIME_ROOT)];
export const TRUST = { roots: [CODE_ROOT.der], timestampRoots: [TIME_ROOT.der] };

export const CONTENT = [
  ["A.nuspec", NUSPEC],
  ["lib/net48/A.dll", fixture("signed.dll")],
];

/** A part is { by, kind, stamp: { by, at }, counter: a part }. */
function optionsOf({
  by,
  kind = "author",
  stamp,
  counter,
  hash,
  namedScheme,
  hasIssuerSerial,
  hasTime = true,
  index = "https://example.invalid/v3",
  more,
}) {
  return {
    hash,
    namedScheme,
    attributes: [
      hasTime && attribute("1.2.840.113549.1.9.5", time("2020-06-01")),
      attribute(`${SMIME}.2.16`, sequence(oid(`${SMIME}.6.${kind === "author" ? 1 : 2}`))),
      signingCertificate(by, hasIssuerSerial),
      kind === "repository" && attribute("1.3.6.1.4.1.311.84.2.1.1.1", der(22, index)),
      kind === "repository" && attribute("1.3.6.1.4.1.311.84.2.1.1.2", sequence(der(12, "ann"), der(12, "bob"))),
    ].filter(Boolean),
    unsigned: (signature) => [
      counter &&
        attribute(
          "1.2.840.113549.1.9.6",
          signerInfo(counter.by, DATA, counter.over ?? signature, optionsOf({ kind: "repository", ...counter })),
        ),
      stamp && attribute(`${SMIME}.2.14`, token(stamp.by ?? CLOCK, imprintOf(stamp.over ?? signature), stamp)),
      more,
    ],
  };
}

export function signedPackage(
  part,
  { entry, at = 2, content = CONTENT, text = (line) => line, after = "", whole } = {},
) {
  const times = content.map(([name, data, options], index) => [name, data, { index, ...options }]);
  const line = text(
    `Version:1\n\n${HASHES.sha256}-Hash:${digest("sha256", zipOf(times, whole)).toString("base64")}\n\n`,
  );
  const certificates = [...part.by.chain, ...(part.counter?.by.chain ?? [])];
  const signature = signedData(part.by, DATA, Buffer.from(line), { ...optionsOf(part), certificates });
  return zipOf(
    times.toSpliced(at, 0, [
      ".signature.p7s",
      Buffer.concat([signature, Buffer.from(after)]),
      { flags: 0, method: 0, ...entry },
    ]),
    whole,
  );
}

const EXPIRED = signer("expired", CODE_ROOT, { until: "2021-01-01" });
const STRANGER = signer("stranger", OTHER_ROOT);
const [THEN, LATER] = [{ at: "2020-06-01" }, { at: "2022-06-01" }];
const counter = { by: REPOSITORY, stamp: THEN };
const good = signedPackage({ by: AUTHOR, stamp: THEN }, { whole: { comment: Buffer.from("comment") } });
const EC = certificate("ec", CODE_ROOT, [purposes("code")]);
const one = (part, options) => signedPackage({ by: AUTHOR, ...part }, options);

/** By name: the package, and our problem's code or null. */
export const AS_NUGET = {
  "an author's": [one({}), null],
  "a timestamp": [good, null],
  "a repository's alone": [one({ by: REPOSITORY, kind: "repository", stamp: THEN }), null],
  "an author's and a countersignature": [one({ stamp: THEN, counter }), null],
  "a signature that is the first entry": [one({}, { at: 0 }), null],
  "CRLF in its text": [one({}, { text: (line) => line.replaceAll("\n", "\r\n") }), null],
  "a certificate that lists no purposes": [one({ by: signer("any", CODE_ROOT, {}, []) }), null],
  "an expired author, stamped in time": [one({ by: EXPIRED, stamp: THEN }), null],
  "an expired author, countersigned in time": [one({ by: EXPIRED, counter }), null],
  "an unknown author, countersigned": [one({ by: STRANGER, counter }), null],
  "an author's unknown clock, countersigned": [
    one({ stamp: { ...THEN, by: clock(OTHER_ROOT) }, counter }),
    "package-untrusted",
  ],
  "no signature": [zipOf(CONTENT), "package-missing"],
  "an unknown author": [one({ by: STRANGER }), "package-untrusted"],
  "an author under the root for time": [one({ by: signer("intruder", TIME_ROOT) }), "package-untrusted"],
  "an unknown countersigner": [one({ counter: { by: STRANGER, stamp: THEN } }), "package-untrusted"],
  "an unknown clock": [one({ stamp: { ...THEN, by: clock(OTHER_ROOT) } }), "package-untrusted"],
  "a clock under the root for code": [one({ stamp: { ...THEN, by: clock(CODE_ROOT) } }), "package-untrusted"],
  "an expired author": [one({ by: EXPIRED }), "package-untrusted"],
  "an expired author, stamped later": [one({ by: EXPIRED, stamp: LATER }), "package-untrusted"],
  "an expired author, countersigned later": [
    one({ by: EXPIRED, counter: { ...counter, stamp: LATER } }),
    "package-untrusted",
  ],
  "a timestamp whose accuracy reaches past the expiry": [
    one({ by: EXPIRED, stamp: { at: "2020-12-31T23:59:00Z", accuracy: 120 } }),
    "package-untrusted",
  ],
  "an EC key": [one({ by: EC }), "package-untrusted"],
  "an EC key, countersigned": [one({ by: EC, counter }), "package-untrusted"],
  "a certificate signed with SHA-1": [one({ by: signer("old", CODE_ROOT, { scheme: "sha1" }) }), "package-untrusted"],
  "lifetime signing": [one({ by: signer("life", CODE_ROOT, {}, [purposes("code", "lifetime")]) }), "package-untrusted"],
  "a certificate for something else": [
    one({ by: signer("tls", CODE_ROOT, {}, [purposes("time")]) }),
    "package-untrusted",
  ],
  "a changed time of an entry": [edited(good, (copy) => copy.writeUInt8(9, 10)), "package-altered"],
  "a signature algorithm with another hash": [one({ namedScheme: "sha1" }), "package-altered"],
  "a changed comment": [flipped(good, good.length - 1), "package-altered"],
  "a countersignature of something else": [
    one({ counter: { ...counter, over: Buffer.from("other") } }),
    "package-altered",
  ],
  "a timestamp of something else": [one({ stamp: { ...THEN, over: Buffer.from("other") } }), "package-bad-timestamp"],
  "a SHA-1 hash": [one({}, { text: (line) => line.replace(HASHES.sha256, HASHES.sha1) }), "package-unsupported"],
  "another version": [one({}, { text: (line) => line.replace(":1", ":2") }), "package-malformed"],
  "no issuer and serial number": [one({ hasIssuerSerial: false }), "package-malformed"],
  "no signing time": [one({ hasTime: false }), "package-malformed"],
  "an index that is not https": [
    one({ by: REPOSITORY, kind: "repository", index: "http://example.invalid" }),
    "package-malformed",
  ],
  "a timestamp in BER": [one({ stamp: { ...THEN, isStreamed: true } }), "package-untrusted"],
  "no root in it": [one({ by: { ...AUTHOR, chain: [AUTHOR.der] } }), null],
  "a clock with an EC key": [
    one({ stamp: { ...THEN, by: certificate("ec", TIME_ROOT, [purposes("time")]) } }),
    "package-untrusted",
  ],
  "a timestamp with no signing certificate": [one({ stamp: { ...THEN, attributes: [] } }), "package-untrusted"],
  "a timestamp from before the certificate": [one({ stamp: { at: "2019-06-01" } }), "package-untrusted"],
  "an unknown author, expired and countersigned later": [
    one({ by: signer("gone", OTHER_ROOT, { until: "2021-01-01" }), counter: { ...counter, stamp: LATER } }),
    "package-untrusted",
  ],
  "an unknown author, and a countersignature with no timestamp": [
    one({ by: STRANGER, counter: { by: REPOSITORY } }),
    null,
  ],
  "an unknown author without its root, countersigned": [
    one({ by: { ...STRANGER, chain: [STRANGER.der] }, counter }),
    "package-untrusted",
  ],
  "a compressed signature": [one({}, { entry: { method: 8 } }), "package-malformed"],
  "the UTF-8 flag on its signature": [one({}, { entry: { flags: 0x800 } }), "package-malformed"],
  "attributes on its signature": [one({}, { entry: { attributes: 0x20 } }), "package-malformed"],
};

/** NuGet lets these pass. */
export const WITH_HIDDEN_DATA = {
  "an extra field": one({}, { entry: { extra: extraField(7, Buffer.from("hidden")) } }),
  "spare bytes after the entry": one({}, { entry: { after: Buffer.from("hidden") } }),
  "spare bytes in the entry": one({}, { after: "hidden" }),
  "a repository's second signature": one({ by: REPOSITORY, kind: "repository", counter }),
  "an unsigned attribute": one({ more: attribute("1.2.3", der(4, "hidden")) }),
};
