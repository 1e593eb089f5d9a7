// Where things are in a well-formed managed file, worked out apart from the product's reader.
import { edited } from "./fixtures.js";

export function mapOf(file) {
  const nt = file.readUInt32LE(60);
  const directories = nt + 24 + (file.readUInt16LE(nt + 24) === 0x20b ? 112 : 96);
  const sectionTable = nt + 24 + file.readUInt16LE(nt + 20);
  const sections = Array.from({ length: file.readUInt16LE(nt + 6) }, (_, index) => {
    const header = sectionTable + 40 * index;
    const [rva, size, offset] = [12, 16, 20].map((at) => file.readUInt32LE(header + at));
    return { header, rva, size, offset };
  });
  const follow = (pointer) => {
    const rva = file.readUInt32LE(pointer);
    const section = sections.find((candidate) => rva >= candidate.rva && rva < candidate.rva + candidate.size);
    return section && rva - section.rva + section.offset;
  };
  const cli = follow(directories + 14 * 8);
  return {
    nt,
    directories,
    checksum: nt + 88,
    certificateEntry: directories + 4 * 8,
    headersEnd: sectionTable + 40 * sections.length,
    sections,
    cli,
    flags: cli + 16,
    metadata: follow(cli + 8),
    slot: follow(cli + 32),
    slotSize: file.readUInt32LE(cli + 36),
  };
}

export function withoutSignature(file) {
  const { slot, slotSize, checksum, flags } = mapOf(file);
  return edited(file, (copy) => {
    copy.fill(0, slot, slot + slotSize).fill(0, checksum, checksum + 4);
    copy[flags] &= ~8;
  });
}

export function withoutSlot(file) {
  const { cli } = mapOf(file);
  return edited(file, (copy) => copy.fill(0, cli + 32, cli + 40));
}

export function asNative(file) {
  const { directories } = mapOf(file);
  return edited(file, (copy) => copy.fill(0, directories + 14 * 8, directories + 15 * 8));
}

/** Changes a string literal of the sample, which leaves the file readable. */
export function tampered(file) {
  return edited(file, (copy) => copy.write("J", copy.indexOf("Hello", 0, "utf16le")));
}

/** Appends a certificate table, of one entry unless its bytes are given. */
export function withCertificateTable(file, table = Buffer.from("100000000002020030060201000201ff", "hex")) {
  const { certificateEntry } = mapOf(file);
  return edited(Buffer.concat([file, table]), (copy) => {
    copy.writeUInt32LE(file.length, certificateEntry);
    copy.writeUInt32LE(table.length, certificateEntry + 4);
  });
}
