// Keys as text: PEM, XML, base64 and hex, however a shell, a secret store or a mail program wrapped them.
import { decodeBase64, fromHex, isHex } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { damagedKey } from "../key-blob.js";
import { type KeyFile, merged, notAKey } from "../key-file.js";
import type { Password } from "./password.js";

type OpenInner = (bytes: Uint8Array) => Promise<KeyFile>;

const PEM_BLOCK = /-----BEGIN ([A-Z0-9 ]{1,40})-----((?:[^-]|-(?!----))*)-----END /g;
/** OpenSSL's older encryption puts its cipher and IV in headers. */
const PEM_ENCRYPTION = /Proc-Type:\s*4,\s*ENCRYPTED\s*DEK-Info:\s*([\w-]+),\s*((?:[0-9A-F]{16}){1,2})/i;
/** White space, also as the escapes of JSON and of shells, quotes, and the marks that continue a line. */
const WRAPPING = /\\[nrt]|[\s"'`\\\u200b\u2018\u2019\u201c\u201d]/g;

export async function openTextKey(text: string, password: Password | undefined, open: OpenInner): Promise<KeyFile> {
  if (text.trim() === "") throw notAKey("It is empty.");
  if (text.startsWith("version https://git-lfs")) {
    throw new StrongNameError("not-a-key", "It is a Git LFS pointer, not the key itself.", "Run git lfs pull.");
  }
  if (/<(\w+:)?RSAKeyValue/.test(text)) return (await import("./xml.js")).openXmlKey(text);
  if (text.includes("-----BEGIN ")) return openPem(text, password, open);

  const bare = text.replace(WRAPPING, "");
  const hex = bare.replace(/^PublicKey=|0x|[,:-]/gi, "");
  const [encoding, bytes] = isHex(hex) ? ["hex", fromHex(hex)] : ["base64", decodeBase64(bare)];
  if (!bytes?.length) throw notAKey();
  const inner = await open(bytes);
  return { ...inner, form: `${inner.form} in ${encoding}` };
}

/** Labels are not trusted: certutil calls everything a CERTIFICATE. */
async function openPem(text: string, password: Password | undefined, open: OpenInner): Promise<KeyFile> {
  const blocks = [...text.matchAll(PEM_BLOCK)];
  if (blocks.length < text.split("-----BEGIN ").length - 1) throw damagedKey("A PEM block in it has no END line.");
  const parts: KeyFile[] = [];
  for (const [, label = "", body = ""] of blocks) {
    if (/PARAMETERS|CRL|REQUEST|PKCS7|CMS/.test(label)) continue;
    if (/SSH|PGP/.test(label)) {
      const fix = "Convert it to PEM first, as ssh-keygen -p -m PEM does.";
      throw new StrongNameError("bad-key", "It is an OpenSSH or PGP key, which sn does not read.", fix);
    }
    parts.push(await openPemBlock(body.replace(/\\[nr]/g, "\n"), password, open));
  }
  const main = parts.find(({ privateKeys }) => privateKeys.length > 0) ?? parts[0];
  if (!main) throw notAKey();
  return merged(`${main.form} in PEM`, parts);
}

async function openPemBlock(body: string, password: Password | undefined, open: OpenInner): Promise<KeyFile> {
  const [headers = "", cipher, iv] = PEM_ENCRYPTION.exec(body) ?? [];
  const bytes = decodeBase64(body.replace(headers, "").replace(WRAPPING, ""));
  if (!bytes) throw damagedKey("A PEM block in it is not base64.");
  if (cipher && iv) return (await import("./encrypted.js")).openEncryptedPem(bytes, cipher, fromHex(iv), password);
  return open(bytes);
}
