// An issuer may limit the names of all below it (RFC 5280, 4.2.1.10).
import type { Certificate } from "./certificate.js";
import type { Constraints, GeneralName } from "./extensions.js";
import { EMAIL_ADDRESS } from "./names.js";

/** Far beyond any real pair of certificates. */
const MAX_COMPARISONS = 2 ** 16;
/** The OID of an address beyond ASCII (RFC 8398), which is refused under any limit on addresses. */
const UTF8_MAILBOX = "\x06\x08\x2b\x06\x01\x05\x05\x07\x08\x09";

/** The first of the certificate's names that the limits do not allow, as it is shown. */
export function forbiddenName(certificate: Certificate, { permitted, excluded }: Constraints): string | undefined {
  const names = namesOf(certificate);
  if (names.length * (permitted.length + excluded.length) > MAX_COMPARISONS) return "so many names";
  const forbidden = names.find((name) => {
    const [allowing = [], barring = []] = [permitted, excluded].map((bases) =>
      bases.filter(({ kind }) => kind === name.kind),
    );
    const isPermitted = allowing.length === 0 || allowing.some((base) => isWithin(name, base) === true);
    return !isPermitted || barring.some((base) => isWithin(name, base) !== false || mayStandFor(name, base));
  });
  if (!forbidden) return undefined;
  const isText = ["directory", "email", "dns", "uri"].includes(forbidden.kind);
  return isText ? `the name "${forbidden.value}"` : `an alternative name of the kind "${forbidden.kind}"`;
}

function namesOf({ subjectName, constraints }: Certificate): GeneralName[] {
  const addresses = subjectName.attributes.filter(({ type }) => type === EMAIL_ADDRESS);
  return [
    ...(subjectName.keys.length > 0 ? [{ kind: "directory", value: subjectName } as const] : []),
    ...addresses.map(({ value }) => ({ kind: "email", value }) as const),
    ...(constraints?.alternativeNames ?? []).flatMap((name): GeneralName[] => {
      if (name.kind !== "other" || !name.value.startsWith(UTF8_MAILBOX)) return [name];
      return [name, { kind: "email", value: `\ufffd@${name.value.split("@").at(-1)}` }];
    }),
  ];
}

/** Both are of one kind. Undefined where there is no telling, which counts against the name. */
function isWithin(name: GeneralName, base: GeneralName): boolean | undefined {
  if (name.kind === "directory") return base.kind === "directory" && name.value.isWithin(base.value);
  const [value, limit] = [name.value, String(base.value)];
  if (name.kind === "ip") return isInNetwork(value, limit);
  if (/[^!-~]/.test(value)) return undefined;
  if (name.kind === "dns") return limit === "" || isAtHost(value, limit) || isAtHost(value, `.${limit}`);
  if (name.kind === "email") return isAtMailbox(value, limit);
  const host =
    name.kind === "uri" &&
    /^[^:/]+:\/\/(?:[^/?#@]*@)?([a-z0-9._-]*[a-z][a-z0-9._-]*)(?::\d*)?(?:[/?#]|$)/i.exec(value)?.[1];
  return host ? isAtHost(host, limit) : undefined;
}

/** `*.example.com` is not within `secret.example.com`, but can be used for it. */
function mayStandFor({ kind, value }: GeneralName, base: GeneralName): boolean {
  return (
    kind === "dns" && value.startsWith("*.") && isAtHost(String(base.value).replace(/^[^.]+\./, ""), value.slice(2))
  );
}

/** A limit that starts with a dot means every host below it, and any other means that one host. */
function isAtHost(host: string, limit: string): boolean {
  const [a = "", b = ""] = [host, limit].map((text) => text.toLowerCase().replace(/\.$/, ""));
  return b.startsWith(".") ? a.endsWith(b) : a === b;
}

function isAtMailbox(address: string, limit: string): boolean | undefined {
  const [at, limitAt] = [address.lastIndexOf("@"), limit.lastIndexOf("@")];
  if (at <= 0) return undefined;
  const isSameUser = limitAt <= 0 || address.slice(0, at) === limit.slice(0, limitAt);
  return isSameUser && isAtHost(address.slice(at + 1), limit.slice(limitAt + 1));
}

/** The limit is an address and then its mask. */
function isInNetwork(address: string, limit: string): boolean | undefined {
  if (![4, 16].includes(address.length) || ![8, 32].includes(limit.length)) return undefined;
  const agrees = (_: string, at: number): boolean =>
    ((address.charCodeAt(at) ^ limit.charCodeAt(at)) & limit.charCodeAt(address.length + at)) === 0;
  return limit.length === 2 * address.length && [...address].every(agrees);
}
