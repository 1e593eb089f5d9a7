import type { NamedFile } from "../base/bytes.js";
import type { NumberedWarning } from "../base/numbered.js";
import type { PublicKey } from "../keys/public-key.js";
import type { Signer } from "../keys/signer.js";
import type { Platform } from "../pe/platform.js";
import type { VersionTexts } from "../pe/version-resource.js";
import type { NamingOptions } from "../strong-name/new-assembly.js";

export interface LinkedResource extends NamedFile {
  /** By default the file's name. */
  readonly name?: string | undefined;
  readonly private?: boolean | undefined;
}

/** What a module's attributes can say too. */
export interface LinkSettings extends VersionTexts {
  readonly configuration?: string | undefined;
  /** One to four numbers, `a.b.*` or `a.b.c.*`. */
  readonly version?: string | undefined;
  readonly culture?: string | undefined;
  readonly flags?: number | undefined;
  /** The hash of the other files, as CryptoAPI's ALG_ID. */
  readonly algorithmId?: number | undefined;
  readonly delaySign?: boolean | undefined;
}

/** Where a module's attributes say that the key is. */
export interface KeyPlace {
  readonly keyFile?: string | undefined;
  readonly keyName?: string | undefined;
}

export interface LinkOptions extends LinkSettings, NamingOptions {
  /** The new file's name. Without its extension, it is the assembly's. */
  readonly out: string;
  readonly modules?: readonly NamedFile[] | undefined;
  readonly embed?: readonly LinkedResource[] | undefined;
  /** Resources that stay in files of their own, beside the assembly. */
  readonly link?: readonly LinkedResource[] | undefined;
  readonly target?: "library" | "exe" | "winexe" | undefined;
  /** `Namespace.Type.Method`, in one of the modules. */
  readonly main?: string | undefined;
  readonly platform?: Platform | undefined;
  readonly baseAddress?: number | undefined;
  /** The assembly whose version and texts a satellite takes. */
  readonly template?: NamedFile | undefined;
  readonly evidence?: NamedFile | undefined;
  readonly win32Icon?: NamedFile | undefined;
  /** A .res file, in place of the icon and the version resource. */
  readonly win32Res?: NamedFile | undefined;
  /** Called if there is no `key`, and a module names one. */
  readonly findKey?: ((place: KeyPlace) => Promise<Signer | PublicKey>) | undefined;
}

export interface LinkResult {
  readonly assembly: Uint8Array;
  readonly warnings: readonly NumberedWarning[];
}
