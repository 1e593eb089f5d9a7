import type { NamedFile } from "../base/bytes.js";
import type { NumberedWarning } from "../base/numbered.js";
import type { Platform } from "../pe/platform.js";
import type { VersionTexts } from "../pe/version-resource.js";
import type { NamingOptions } from "../strong-name/new-assembly.js";
import type { LibraryImport } from "../type-libraries/model.js";

/** What changes the types. Each is named after its option of tlbimp.exe. */
export interface ConversionOptions {
  /** A SAFEARRAY is a `System.Array`. */
  readonly sysArray?: boolean | undefined;
  /** A dispinterface's `retval` parameter becomes the result. */
  readonly dispRet?: boolean | undefined;
  readonly serializableValueClasses?: boolean | undefined;
  readonly noClassMembers?: boolean | undefined;
  readonly variantBoolFieldToBool?: boolean | undefined;
  readonly unsafe?: boolean | undefined;
}

export interface ImportOptions
  extends ConversionOptions,
    NamingOptions,
    Pick<VersionTexts, "product" | "productVersion" | "company" | "copyright" | "trademark"> {
  /** Which of a PE file's TYPELIB resources. By default number 1. */
  readonly resource?: number | undefined;
  /** The new file's name. By default it is the library's, with ".dll". */
  readonly out?: string | undefined;
  /** Comes before each file name that is taken from a library, such as "Interop.". */
  readonly outPrefix?: string | undefined;
  readonly namespace?: string | undefined;
  /** The assembly's. By default it is the library's. */
  readonly version?: string | undefined;
  /** Marks it as the library's primary interop assembly. */
  readonly primary?: boolean | undefined;
  readonly platform?: Platform | undefined;
  /** Interop assemblies of the libraries that it imports. */
  readonly references?: readonly NamedFile[] | undefined;
  /** Files that hold the libraries that it imports. */
  readonly libraries?: readonly NamedFile[] | undefined;
  /** Called for an import that `libraries` lacks, with the path of the file that has the import. */
  readonly findLibrary?: ((wanted: LibraryImport, importedBy: string) => Promise<NamedFile | undefined>) | undefined;
  /** Fails rather than import another library. With "nopia" it does not refer to stdole unasked, either. */
  readonly strictRef?: boolean | "nopia" | undefined;
}

export interface ImportResult {
  readonly assembly: NamedFile;
  /** The assemblies of other libraries that had to be imported too. They belong in the same folder. */
  readonly dependencies: readonly NamedFile[];
  readonly warnings: readonly NumberedWarning[];
}
