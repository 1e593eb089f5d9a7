// The RSAKeyValue element of .NET's RSA.ToXmlString.
import { DOMParser, type Document, onErrorStopParsing } from "@xmldom/xmldom";
import { decodeBase64 } from "../../base/encodings.js";
import { damagedKey } from "../key-blob.js";
import { holdingPrivateKey, holdingPublicKey, type KeyFile } from "../key-file.js";
import { keyPairFromNumbers, publicKeyFromNumbers } from "../rsa-numbers.js";

const FORM = "RSAKeyValue XML";

export function openXmlKey(text: string): KeyFile {
  const document = parse(text);
  const element = (name: string): string | undefined =>
    document.getElementsByTagNameNS("*", name).item(0)?.textContent ?? undefined;
  const number = (name: string): Uint8Array => {
    const bytes = decodeBase64(element(name)?.replace(/\s/g, "") ?? "");
    if (!bytes?.length) throw damagedKey(`Its RSAKeyValue has no ${name} in base64.`);
    return bytes;
  };

  const [n, e] = [number("Modulus"), number("Exponent")];
  if (element("D") === undefined && element("P") === undefined) {
    return holdingPublicKey(FORM, publicKeyFromNumbers(n, e));
  }
  const [p, q, dp, dq] = [number("P"), number("Q"), number("DP"), number("DQ")];
  return holdingPrivateKey(
    FORM,
    keyPairFromNumbers({ n, e, p, q, dp, dq, qInverse: number("InverseQ"), d: number("D") }),
  );
}

function parse(text: string): Document {
  // Quotes around the XML, and escapes within them, are not part of it.
  const xml = text.slice(text.indexOf("<"), text.lastIndexOf(">") + 1).replace(/\\[nrt]|\\/g, "");
  try {
    return new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, "text/xml");
  } catch {
    // The parser's own message is dropped, because it may quote the key.
    throw damagedKey("Its RSAKeyValue is not well-formed XML.");
  }
}
