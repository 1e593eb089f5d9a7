// Win32 resources from an .ico file, or from the .res file of a resource compiler.
import { sourceOf } from "../base/byte-source.js";
import { ByteWriter } from "../base/byte-writer.js";
import { decodeUtf16 } from "../base/encodings.js";
import { malformed, StrongNameError } from "../base/errors.js";
import { alignUp, Region } from "../base/region.js";
import { type ResourceId, type Win32Resource, writeWin32Resources } from "../pe/win32-resources.js";

const [RT_ICON, RT_GROUP_ICON, RT_DLGINCLUDE, IDI_APPLICATION] = [3, 14, 17, 32512];
const ICON = { header: 6, entry: 16, bitmapHeader: 40 } as const;
const NUMBER_FOLLOWS = 0xffff;
/** A .res file starts with an empty resource, whose header has this size. */
const EMPTY_HEADER_SIZE = 32;

export function readIcon(bytes: Uint8Array): Win32Resource[] {
  const file = new Region(sourceOf(bytes), "the file");
  if (file.size < ICON.header || file.u32(0) !== 0x10000 || file.u16(4) === 0)
    throw new StrongNameError("malformed", "It is not an icon file.", "Convert the picture to .ico.");
  const group = new ByteWriter().bytes(file.bytes(0, ICON.header));
  let bytesLeft = file.size;
  const images = Array.from({ length: file.u16(4) }, (_, index) => {
    const entry = file.part("its list of images", ICON.header + index * ICON.entry, ICON.entry);
    const image = file.part(`image ${index + 1}`, entry.u32(12), entry.u32(8));
    bytesLeft -= image.size;
    if (bytesLeft < 0) throw malformed("Its images overlap.");
    // Editors often leave the planes and the depth as zeros, and Windows chooses an image by them.
    const depth = image.u32(0) === ICON.bitmapHeader ? image.u32(12) : entry.u32(4);
    group.u32(entry.u32(0), depth, image.size).u16(index + 1);
    return { type: RT_ICON, name: index + 1, language: 0, data: image.bytes() };
  });
  return [...images, { type: RT_GROUP_ICON, name: IDI_APPLICATION, language: 0, data: group.written() }];
}

export function readResFile(bytes: Uint8Array): Win32Resource[] {
  const file = new Region(sourceOf(bytes), "the file");
  if (file.size < EMPTY_HEADER_SIZE || file.u32(0) !== 0 || file.u32(4) !== EMPTY_HEADER_SIZE)
    throw new StrongNameError(
      "malformed",
      "It is not a 32-bit .res file.",
      "Compile it with rc, or with windres -O res.",
    );
  const resources: Win32Resource[] = [];
  for (let at = EMPTY_HEADER_SIZE; at < file.size; ) {
    const header = file.part("a resource's header", at, file.u32(at + 4));
    const data = file.part("a resource", at + header.size, header.u32(0)).bytes();
    const [type, typeEnd] = idAt(header, 8);
    const [name, nameEnd] = idAt(header, typeEnd);
    // Files that were joined have more than one empty resource, and RT_DLGINCLUDE is only for a dialog editor.
    if (type !== 0 && type !== RT_DLGINCLUDE)
      resources.push({ type, name, language: header.u16(alignUp(nameEnd, 4) + 6), data });
    at = alignUp(at + header.size + data.length, 4);
  }
  // Laid out once here, so that a resource which is there twice is blamed on this file.
  writeWin32Resources(resources, 0);
  return resources;
}

function idAt(header: Region, at: number): [id: ResourceId, end: number] {
  if (header.u16(at) === NUMBER_FOLLOWS) return [header.u16(at + 2), at + 4];
  let end = at;
  while (header.u16(end) !== 0) end += 2;
  return [decodeUtf16(header.bytes(at, end - at)), end + 2];
}
