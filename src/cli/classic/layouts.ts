import { toHex } from "../../base/encodings.js";
import type { PublicKey } from "../../keys/public-key.js";
import type { EnhancedName } from "../../strong-name/enhanced-name.js";
import { entryName, type SkipEntry } from "../../strong-name/skip-list.js";

const NAME_COLUMNS = 38;

function hexLines(bytes: Uint8Array): string[] {
  return toHex(bytes).match(/.{1,78}/g) ?? [];
}

export function keyLines(title: string, key: PublicKey): string[] {
  return [`${title} (hash algorithm: ${key.hash}):`, ...hexLines(key.toBytes()), ""];
}

export function tokenLine(key: PublicKey): string {
  return `Public key token is ${key.token}`;
}

export function migrationLines({ signatureKey, counterSignature }: EnhancedName): string[] {
  return [
    "Information for key migration attribute.",
    "(System.Reflection.AssemblySignatureKeyAttribute):",
    "publicKey=",
    ...hexLines(signatureKey.toBytes()),
    "",
    "counterSignature=",
    ...hexLines(counterSignature),
  ];
}

export function skipListLines(entries: readonly SkipEntry[]): string[] {
  if (entries.length === 0) return ["No verification entries registered"];
  const heading = row("Assembly/Strong Name", "Users");
  const rows = entries.flatMap((entry) => [
    row(entryName(entry), entry.users.join(" ") || "All users"),
    ...(entry.testKey ? [`Test public key is ${toHex(entry.testKey.toBytes())}`] : []),
  ]);
  return [heading, "=".repeat(heading.length), ...rows];
}

function row(name: string, users: string): string {
  return `${name} `.padEnd(NAME_COLUMNS) + users;
}
