// NIST's PKITS, from Debian's python3-cryptography-vectors. Each message carries the certificates and lists of one path.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Certificate } from "../../src/certificates/certificate.js";
import { findChain } from "../../src/certificates/chain.js";
import { RevocationList } from "../../src/certificates/revocation-list.js";
import { childrenOf, contentOf } from "../support/der.js";

const DATA = "/usr/lib/python3/dist-packages/cryptography_vectors/x509/PKITS_data";
const roots = [Certificate.read(readFileSync(join(DATA, "certs/TrustAnchorRootCertificate.crt")))];

function pathOf(name) {
  const base64 = readFileSync(join(DATA, "smime", `Signed${name}.eml`), "latin1").match(/^MI[\w+/=\s]{999,}/m)[0];
  const fields = childrenOf(childrenOf(childrenOf(Buffer.from(base64, "base64"))[1])[0]);
  const members = (tag) => childrenOf(fields.find(([first]) => first === tag) ?? Buffer.of(tag, 0));
  const certificates = members(0xa0).map(Certificate.read);
  const signer = contentOf(childrenOf(childrenOf(fields.at(-1))[0])[1]);
  const leaf = certificates.find(({ issuerAndSerial }) => Buffer.concat(issuerAndSerial).equals(signer));
  return { leaf, intermediates: certificates, revocationLists: members(0xa1).map((list) => new RevocationList(list)) };
}

function chainOf(name, requireRevocationLists) {
  const { leaf, ...question } = pathOf(name);
  return findChain(leaf, {
    ...question,
    roots,
    purpose: "code signing",
    now: new Date("2020-01-01"),
    requireRevocationLists,
  });
}

const ALL = readdirSync(join(DATA, "smime")).map((file) => file.slice("Signed".length, -".eml".length));
/** The rest say it in their names. These are invalid with the default settings of the PKITS document. */
const isInvalid = (name) => /^(Invalid|MissingCRL|DifferentPoliciesTest(4|5|7|8|9|12)$)/.test(name);

test("no invalid path passes", () => {
  const invalid = ALL.filter(isInvalid);
  expect([invalid.length, invalid.filter((name) => !chainOf(name, true).fault)]).toEqual([121, []]);
});

test("where lists are not required, an invalid path passes only with a certificate that no list is said to cover", () => {
  const passing = ALL.filter(isInvalid).flatMap((name) => [chainOf(name, false).links].filter(Boolean));
  expect([passing.length, passing.filter((links) => links.every(({ gap }) => !gap))]).toEqual([30, []]);
});

/** By the section of the PKITS document. */
const UNSUPPORTED = {
  "4.1, DSA": ["DSAParameterInheritanceTest5", "DSASignaturesTest4"],
  "4.4, a key for lists alone": ["SeparateCertificateandCRLKeysTest19"],
  "4.5, a list by a key outside the path": ["BasicSelfIssuedCRLSigningKeyTest6", "BasicSelfIssuedNewWithOldTest4"],
  "4.14, indirect lists": [24, 25]
    .map((test) => `IDPwithindirectCRLTest${test}`)
    .concat([28, 29, 30, 33].map((test) => `cRLIssuerTest${test}`)),
};

test("a valid path is refused only for what the docs list as unsupported", () => {
  const valid = ALL.filter((name) => !isInvalid(name));
  const refused = (isRequired) =>
    valid
      .filter((name) => chainOf(name, isRequired).fault)
      .map((name) => name.slice("Valid".length))
      .sort();
  expect([valid.length, refused(true)]).toEqual([103, Object.values(UNSUPPORTED).flat().sort()]);
  expect(refused(false)).toEqual(UNSUPPORTED["4.1, DSA"]);
});
