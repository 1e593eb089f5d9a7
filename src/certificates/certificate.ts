import * as x509 from "@peculiar/asn1-x509";
import { equalBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { childrenOf, DerError, decodeDer, parseDer, taggedIn, UNIVERSAL, unlessUnreadable } from "../crypto/der.js";
import { hashBytes } from "../crypto/hash.js";
import { type Constraints, constraintsOf, type DistributionPoint, Extensions, pointOf } from "./extensions.js";
import { Name } from "./names.js";
import { SignedObject } from "./signed-object.js";

const UNDERSTOOD: readonly string[] = [
  x509.id_ce_basicConstraints,
  x509.id_ce_keyUsage,
  x509.id_ce_extKeyUsage,
  x509.id_ce_subjectAltName,
  x509.id_ce_nameConstraints,
  x509.id_ce_certificatePolicies,
  x509.id_ce_policyMappings,
  x509.id_ce_policyConstraints,
  x509.id_ce_inhibitAnyPolicy,
  x509.id_ce_cRLDistributionPoints,
];
const OTHER_LIST_ISSUER = 2;

const MAX_RECENT = 256;
const recent = new Map<string, Certificate>();

/** An X.509 certificate. Each extension is undefined if it is absent. */
export class Certificate {
  readonly der: Uint8Array;
  readonly signed: SignedObject;
  readonly subjectName: Name;
  readonly issuerName: Name;
  readonly serialNumber: string;
  readonly notBefore: Date;
  readonly notAfter: Date;
  readonly key: x509.SubjectPublicKeyInfo;
  readonly basicConstraints: x509.BasicConstraints | undefined;
  readonly keyUsage: readonly x509.KeyUsageType[] | undefined;
  readonly purposes: readonly string[] | undefined;
  readonly keyId: string | undefined;
  /** Undefined if one of them cannot be read. That spoils a chain, but not the showing of a signature. */
  readonly constraints: Constraints | undefined;
  /** Those at which its own issuer publishes lists. */
  readonly distributionPoints: readonly DistributionPoint[];
  readonly unknownCriticalExtension: string | undefined;
  /** As they are encoded, since a signature names its certificate by them. */
  readonly issuerAndSerial: readonly [issuer: Uint8Array, serial: Uint8Array];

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
    const { serialNumber, validity, subjectPublicKeyInfo, extensions } = parseDer(
      element,
      x509.Certificate,
    ).tbsCertificate;
    const [serial, , issuer, , subject] = childrenOf(childrenOf(element)[0]).filter(
      ({ idBlock }) => idBlock.tagClass === UNIVERSAL,
    );
    if (!serial || !issuer) throw new DerError();
    this.der = der;
    this.signed = new SignedObject(der);
    this.issuerAndSerial = [issuer.valueBeforeDecodeView, serial.valueBeforeDecodeView];
    this.subjectName = Name.read(subject);
    this.issuerName = Name.read(issuer);
    this.serialNumber = toHex(new Uint8Array(serialNumber));
    this.notBefore = checkedDate(validity.notBefore.getTime());
    this.notAfter = checkedDate(validity.notAfter.getTime());
    this.key = subjectPublicKeyInfo;

    const all = new Extensions(extensions);
    const extension = <T>(id: string, type: new () => T): T | undefined =>
      all.get(id, (value) => parseDer(value, type));
    const keyId = extension(x509.id_ce_subjectKeyIdentifier, x509.SubjectKeyIdentifier);
    this.basicConstraints = extension(x509.id_ce_basicConstraints, x509.BasicConstraints);
    this.keyUsage = extension(x509.id_ce_keyUsage, x509.KeyUsage)?.toJSON();
    this.purposes = extension(x509.id_ce_extKeyUsage, x509.ExtendedKeyUsage);
    this.keyId = keyId && toHex(new Uint8Array(keyId.buffer));
    this.constraints = unlessUnreadable(() => constraintsOf(all));
    this.distributionPoints = unlessUnreadable(() => distributionPointsOf(all, this.issuerName)) ?? [];
    this.unknownCriticalExtension = all.criticalOtherThan(UNDERSTOOD);
  }

  get subject(): string {
    return this.subjectName.toString();
  }

  get issuer(): string {
    return this.issuerName.toString();
  }

  get isSelfIssued(): boolean {
    return this.namesAsIssuer(this);
  }

  is(other: Certificate): boolean {
    return equalBytes(this.der, other.der);
  }

  thumbprint(hash: "sha1" | "sha256"): string {
    return toHex(hashBytes(hash, this.der));
  }

  namesAsIssuer(other: Certificate): boolean {
    return this.issuerName.equals(other.subjectName);
  }
}

/** As a clause names it. */
export function named({ subject }: Certificate): string {
  return `the certificate "${subject}"`;
}

export function checkedDate(date: Date): Date {
  if (Number.isNaN(date.getTime())) throw new DerError();
  return date;
}

function distributionPointsOf(extensions: Extensions, issuer: Name): DistributionPoint[] {
  return (extensions.get(x509.id_ce_cRLDistributionPoints, childrenOf) ?? [])
    .map(childrenOf)
    .filter((fields) => !taggedIn(fields, OTHER_LIST_ISSUER))
    .map((fields) => pointOf(fields, 1, issuer));
}
