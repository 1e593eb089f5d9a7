// What `dotnet publish` leaves beside PE files. None of it can be signed, but none of it is junk.
import type { ByteSource } from "../base/byte-source.js";
import { nativePlatform, readNativeImage } from "../executables/native-image.js";
import { readWebcil } from "../executables/webcil.js";
import { Metadata } from "../metadata/metadata.js";
import type { ManagedCode } from "../metadata/module.js";
import { isPeFile } from "../pe/image.js";

export interface OtherFormat {
  readonly platform: string;
  /** Undefined for native code. */
  readonly webcil?: ManagedCode;
}

/** Undefined for a PE file, and for junk. */
export function readOtherFormat(source: ByteSource): OtherFormat | undefined {
  if (isPeFile(source)) return undefined;
  const native = readNativeImage(source);
  if (native) return { platform: nativePlatform(native) };
  const webcil = readWebcil(source);
  if (webcil === "native") return { platform: "WebAssembly" };
  return webcil && { platform: "Webcil", webcil: { ...webcil, metadata: new Metadata(webcil.cliHeader.metadata) } };
}
