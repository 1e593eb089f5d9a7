import { existsSync } from "node:fs";
import type { Publisher, RawSigner } from "../authenticode/publisher.js";
import { decodeBase64 } from "../base/encodings.js";
import { about } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import { certificatesOf } from "../keys/key-file.js";
import type { ReadKeyOptions } from "../keys/read-key.js";
import { runSigner } from "./command-signer.js";
import { loadKeyFile } from "./key-sources.js";
import { readSmallFile } from "./small-file.js";

/** Debian, Fedora (for code, and for servers), SUSE, and Alpine with macOS and the BSDs. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/ca-trust/extracted/pem/objsign-ca-bundle.pem",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

export interface LoadPublisherOptions extends ReadKeyOptions {
  /** In DER. They are needed unless the key comes with its certificate, as in a PFX. */
  readonly certificates?: readonly Uint8Array[];
  /** A command as for `commandSigner`. The key source is then the public key or its certificate. */
  readonly command?: string;
}

/** The certificates of a PEM, DER or PFX file, in DER. */
export function loadCertificates(source: string, options: ReadKeyOptions = {}): Promise<readonly Uint8Array[]> {
  return loadKeyFile(source, options, certificatesOf);
}

/** The revocation lists of a PEM or DER file, in DER. */
export async function loadRevocationLists(path: string): Promise<Uint8Array[]> {
  const bytes = readSmallFile(path);
  const text = decodeText(bytes);
  const blocks = [...(text ?? "").matchAll(/-----BEGIN X509 CRL-----([^-]*)/g)].map(([, body = ""]) => body);
  const bodies = blocks.length > 0 ? blocks : [text ?? ""];
  const lists = text === undefined ? [bytes] : bodies.map((body) => decodeBase64(body.replace(/\s/g, "")) ?? bytes);
  const { readRevocationList } = await import("../authenticode/trust.js");
  await about(path, () => lists.forEach(readRevocationList));
  return lists;
}

export async function loadPublisher(source: string, options: LoadPublisherOptions = {}): Promise<Publisher> {
  const { certificates = [], command } = options;
  const external: RawSigner | undefined = command === undefined ? undefined : (input) => runSigner(command, input, {});
  const { publisherOf } = await import("../authenticode/publisher.js");
  return loadKeyFile(source, options, (file) => publisherOf(file, certificates, external));
}

/** @internal Node can read the stores of Windows and macOS only from 22.15. Before that its own list stands in. */
export async function platformRoots(): Promise<Uint8Array[]> {
  const { SSL_CERT_FILE } = process.env;
  const files = SSL_CERT_FILE ? [SSL_CERT_FILE] : SYSTEM_BUNDLES.filter((path) => existsSync(path));
  const texts = files.map((path) => Buffer.from(readSmallFile(path)).toString("latin1"));
  if (texts.length === 0) {
    const tls: typeof import("node:tls") & { getCACertificates?(store: string): string[] } = await import("node:tls");
    const system = tls.getCACertificates?.("system") ?? [];
    texts.push(...(system.length > 0 ? system : tls.rootCertificates));
  }
  // They are not parsed here, because each thread does that for itself.
  return [...texts.join().matchAll(/-----BEGIN CERTIFICATE-----([\w+/=\s]+)-----END/g)].flatMap(
    ([, body = ""]) => decodeBase64(body) ?? [],
  );
}
