import * as x509 from "@peculiar/asn1-x509";
import type { AsnType } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { childrenOf, contentOf, DerError, decodeDer, parseDer } from "../crypto/der.js";
import { hashBytes } from "../crypto/hash.js";
import { hashOf, isSupportedKey, verifiesDigest } from "./algorithms.js";

const ATTRIBUTE_NAMES: Readonly<Record<string, string>> = {
  "2.5.4.3": "CN",
  "2.5.4.5": "SERIALNUMBER",
  "2.5.4.6": "C",
  "2.5.4.7": "L",
  "2.5.4.8": "ST",
  "2.5.4.9": "STREET",
  "2.5.4.10": "O",
  "2.5.4.11": "OU",
  "0.9.2342.19200300.100.1.25": "DC",
  "1.2.840.113549.1.9.1": "E",
};

/** Those that are checked, and two that limit nothing that sn asks of a certificate. */
const UNDERSTOOD: readonly string[] = [
  x509.id_ce_basicConstraints,
  x509.id_ce_keyUsage,
  x509.id_ce_extKeyUsage,
  x509.id_ce_subjectAltName,
  x509.id_ce_certificatePolicies,
];

const MAX_RECENT = 256;
const recent = new Map<string, Certificate>();

/** An X.509 certificate. Each extension is undefined if it is absent. */
export class Certificate {
  readonly der: Uint8Array;
  readonly subject: string;
  readonly issuer: string;
  /** The parts of the subject, such as "CN=Contoso", most specific first. */
  readonly subjectParts: readonly string[];
  readonly serialNumber: string;
  readonly notBefore: Date;
  readonly notAfter: Date;
  readonly key: x509.SubjectPublicKeyInfo;
  readonly isVersion1: boolean;
  readonly basicConstraints: x509.BasicConstraints | undefined;
  readonly keyUsage: readonly x509.KeyUsageType[] | undefined;
  readonly purposes: readonly string[] | undefined;
  readonly keyId: string | undefined;
  readonly unknownCriticalExtension: string | undefined;
  /** The issuer's name and the serial number as they are encoded, by which a signature names its certificate. */
  readonly issuerAndSerial: readonly AsnType[];
  readonly #signed: Uint8Array;
  readonly #parsed: x509.Certificate;

  /** The files of a set carry the same few certificates, and parsing them is most of the work of a check. */
  static read(der: Uint8Array): Certificate {
    const key = toHex(hashBytes("sha256", der));
    const certificate = recent.get(key) ?? new Certificate(der.slice());
    if (recent.size >= MAX_RECENT) recent.clear();
    recent.set(key, certificate);
    return certificate;
  }

  private constructor(der: Uint8Array) {
    const element = decodeDer(der);
    this.der = der;
    this.#parsed = parseDer(element, x509.Certificate);
    const { subject, issuer, serialNumber, validity, subjectPublicKeyInfo, version, extensions } =
      this.#parsed.tbsCertificate;
    const [body, outerAlgorithm, , more] = childrenOf(element);
    const fields = childrenOf(body).filter(({ idBlock }) => idBlock.tagClass === 1);
    // RFC 5280, 4.1.1.2. The outer copy is not signed.
    if (more || !outerAlgorithm || !fields[1] || !equalBytes(contentOf(outerAlgorithm), contentOf(fields[1])))
      throw new DerError();
    this.#signed = body?.valueBeforeDecodeView ?? der;
    this.issuerAndSerial = [fields[2], fields[0]].filter((field) => field !== undefined);
    this.subjectParts = partsOf(subject);
    this.subject = nameOf(subject);
    this.issuer = nameOf(issuer);
    this.serialNumber = toHex(new Uint8Array(serialNumber));
    this.notBefore = checkedDate(validity.notBefore.getTime());
    this.notAfter = checkedDate(validity.notAfter.getTime());
    this.key = subjectPublicKeyInfo;
    this.isVersion1 = version === x509.Version.v1;

    const all = [...(extensions ?? [])];
    if (new Set(all.map(({ extnID }) => extnID)).size < all.length) throw new DerError();
    const extension = <T>(id: string, type: new () => T): T | undefined => {
      const found = all.find(({ extnID }) => extnID === id);
      return found && parseDer(found.extnValue.buffer, type);
    };
    const keyId = extension(x509.id_ce_subjectKeyIdentifier, x509.SubjectKeyIdentifier);
    this.basicConstraints = extension(x509.id_ce_basicConstraints, x509.BasicConstraints);
    this.keyUsage = extension(x509.id_ce_keyUsage, x509.KeyUsage)?.toJSON();
    this.purposes = extension(x509.id_ce_extKeyUsage, x509.ExtendedKeyUsage);
    this.keyId = keyId && toHex(new Uint8Array(keyId.buffer));
    this.unknownCriticalExtension = all.find(
      ({ critical, extnID }) => critical && !UNDERSTOOD.includes(extnID),
    )?.extnID;
  }

  thumbprint(hash: "sha1" | "sha256"): string {
    return toHex(hashBytes(hash, this.der));
  }

  namesAsIssuer(other: Certificate): boolean {
    return this.issuer.toLowerCase() === other.subject.toLowerCase();
  }

  /** False if `isSignedBy` could not tell. */
  canBeCheckedWith({ key }: Certificate): boolean {
    return hashOf(this.#parsed.tbsCertificate.signature) !== undefined && isSupportedKey(key);
  }

  isSignedBy({ key }: Certificate): boolean {
    const hash = hashOf(this.#parsed.tbsCertificate.signature);
    const signature = new Uint8Array(this.#parsed.signatureValue);
    return hash !== undefined && verifiesDigest(key, hash, hashBytes(hash, this.#signed), signature);
  }
}

/** As Windows shows it: "CN=Contoso, O=Contoso Ltd, C=GB". */
export function nameOf(name: x509.Name): string {
  return partsOf(name).join(", ");
}

export function checkedDate(date: Date): Date {
  if (Number.isNaN(date.getTime())) throw new DerError();
  return date;
}

/** A value with a comma in it is quoted, so that it cannot pass for two parts. */
function partsOf(name: x509.Name): string[] {
  const quoted = (text: string): string => (/[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return [...name]
    .flatMap((part) => [...part])
    .map(({ type, value }) => `${ATTRIBUTE_NAMES[type] ?? type}=${quoted(value.toString())}`)
    .reverse();
}
