// Cuts a PE file wherever its structure or the reach of a signature changes. The reach is what the verifiers hash.
import { digestedRanges } from "../../authenticode/image-digest.js";
import { type ByteRange, type ByteSource, endOf, overlap } from "../../base/byte-source.js";
import { toLatin1 } from "../../base/encodings.js";
import { unlessMalformed } from "../../base/errors.js";
import { certificateTable } from "../../pe/certificate-table.js";
import { PeImage, SECTION_HEADER_SIZE } from "../../pe/image.js";
import { readAssembly, type SignableAssembly, signatureSlot } from "../../strong-name/assembly.js";
import { coveredRanges } from "../../strong-name/signed-ranges.js";

/** The PE format's own limit for what Windows loads. */
const MAX_SECTIONS = 96;
const SECTION_NAME_SIZE = 8;

/** What a signature, if the file has room for it, makes of some bytes. */
export type Reach = "covered" | "signature" | "outside";

export interface Part extends ByteRange {
  /** Such as "Headers" or "Section .text". */
  readonly region: string;
  /** That, or the field within it. */
  readonly name: string;
  readonly strongName: Reach;
  readonly authenticode: Reach;
}

type Named = readonly [name: string, range: ByteRange | undefined];

/** In order, with no gap. Null for what is not a PE file. */
export function partsOf(source: ByteSource): Part[] | null {
  const image = unlessMalformed(() => new PeImage(source));
  if (!image || image.sections.length > MAX_SECTIONS) return null;
  const assembly = unlessMalformed(() => signable(source));
  const table = certificateTable(image);
  const byStrongName = assembly ? coveredRanges(assembly) : [];
  const byAuthenticode = table ? digestedRanges(image) : [];
  const regions = regionsOf(image, table);
  const fields: Named[] = [
    ["Strong-name signature", assembly?.slot],
    ["Checksum", image.checksumField],
    ["Place of the certificates", image.directoryEntry("certificates")],
  ];

  const ranges = [...[...regions, ...fields].flatMap(([, range]) => range ?? []), ...byStrongName, ...byAuthenticode];
  const cuts = [...new Set(ranges.flatMap((range) => [range.offset, endOf(range)]))].sort((a, b) => a - b);
  return cuts.slice(1).map((end, index) => {
    const offset = cuts[index] ?? 0;
    const part = { offset, size: end - offset };
    const meets = (range: ByteRange | undefined): boolean => range !== undefined && overlap(range, part);
    const reach = (covered: ByteRange[], signature: ByteRange | undefined): Reach =>
      covered.some(meets) ? "covered" : meets(signature) ? "signature" : "outside";
    const nameIn = (named: Named[]): string | undefined => named.find(([, range]) => meets(range))?.[0];
    const region = nameIn(regions) ?? "Padding";
    return {
      ...part,
      region,
      name: nameIn(fields) ?? region,
      strongName: reach(byStrongName, assembly?.slot),
      authenticode: reach(byAuthenticode, table),
    };
  });
}

function signable(source: ByteSource): SignableAssembly | undefined {
  const assembly = readAssembly(source);
  if (typeof assembly === "string" || assembly.definition.publicKey.length === 0) return undefined;
  const slot = signatureSlot(assembly);
  return slot && { ...assembly, slot };
}

/** What lies within another comes before it. */
function regionsOf(image: PeImage, table?: ByteRange): Named[] {
  const sectionName = (index: number): string =>
    toLatin1(image.sectionTable.bytes(index * SECTION_HEADER_SIZE, SECTION_NAME_SIZE)).replace(/\0+$/, "");
  return [
    ["Certificates", table],
    ["Headers", { offset: 0, size: Math.max(endOf(image.ntHeaders), endOf(image.sectionTable)) }],
    ...image.sections.map(({ raw }, index): Named => [`Section ${sectionName(index)}`, raw]),
    ["Overlay", { offset: image.sectionsEnd, size: image.source.size - image.sectionsEnd }],
  ];
}
