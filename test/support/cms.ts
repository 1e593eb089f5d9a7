// CMS signatures and RFC 3161 timestamps, written apart from the product.
import {
  childrenOf,
  contentOf,
  der,
  generalizedTime,
  integer,
  NULL,
  octets,
  oid,
  sequence,
  set,
  tagged,
} from "./der.js";
import { digest, HASHES, schemeOf, signatureOf } from "./pki.js";

const TST_INFO = "1.2.840.113549.1.9.16.1.4";

export const attribute = (type, value) => sequence(oid(type), set(value));
const hashId = (hash) => sequence(oid(HASHES[hash]), NULL);
export const signingCertificate = (by, hasIssuerSerial = true) =>
  attribute(
    "1.2.840.113549.1.9.16.2.47",
    sequence(
      sequence(
        sequence(
          octets(digest("sha256", by.der)),
          hasIssuerSerial && sequence(sequence(tagged(4, by.issuerName)), by.serial),
        ),
      ),
    ),
  );

/** `unsigned` gets the signature, and gives the attributes that depend on it. */
export function signerInfo(
  by,
  contentType,
  content,
  { attributes = [], unsigned = () => [], hash = "sha256", scheme = hash, namedScheme = scheme },
) {
  const all = set(
    attribute("1.2.840.113549.1.9.3", oid(contentType)),
    attribute("1.2.840.113549.1.9.4", octets(digest(hash, content))),
    attributes,
  );
  const signature = signatureOf(all, by.key, scheme);
  const more = unsigned(signature).filter(Boolean);
  return sequence(
    integer(1),
    sequence(by.issuerName, by.serial),
    hashId(hash),
    tagged(0, contentOf(all)),
    schemeOf(by.key, namedScheme),
    octets(signature),
    more.length > 0 && tagged(1, more),
  );
}

/** `isStreamed` gives the outer elements indefinite lengths. */
export function signedData(by, contentType, content, options = {}) {
  const { certificates = by.chain, lists = [], isStreamed, hash = "sha256" } = options;
  const outer = (tag, ...parts) =>
    isStreamed ? Buffer.concat([Buffer.of(tag, 0x80), ...parts.filter(Boolean), Buffer.alloc(2)]) : der(tag, ...parts);
  const fields = [
    integer(contentType === TST_INFO ? 3 : 1),
    set(hashId(hash)),
    sequence(oid(contentType), tagged(0, octets(content))),
    tagged(0, contentOf(set([...new Set(certificates)]))),
    lists.length > 0 && tagged(1, lists),
    set(signerInfo(by, contentType, content, options)),
  ];
  return outer(0x30, oid("1.2.840.113549.1.7.2"), outer(0xa0, outer(0x30, ...fields)));
}

export function token(by, imprint, { at = Date.now(), nonce, accuracy, ...options } = {}) {
  const info = sequence(
    integer(1),
    oid("1.2.3"),
    imprint,
    integer(1),
    generalizedTime(at),
    accuracy && sequence(integer(accuracy)),
    nonce,
  );
  return signedData(by, TST_INFO, info, { attributes: [signingCertificate(by)], ...options });
}

export const imprintOf = (signature) => sequence(hashId("sha256"), octets(digest("sha256", signature)));

/** A server's answer to a query, as [status, headers, body]. */
export function granted(by, query, options) {
  const [, imprint, ...rest] = childrenOf(query);
  return [
    200,
    {},
    sequence(sequence(integer(0)), token(by, imprint, { nonce: rest.find(([tag]) => tag === 2), ...options })),
  ];
}
