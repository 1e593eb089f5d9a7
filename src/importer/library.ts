// A type library, with the assembly that its types are in or will be in.
import { malformed } from "../base/errors.js";
import type { ReferenceName } from "../metadata/references.js";
import type { LibraryImport, TypeInfo, TypeLibrary, TypeReference } from "../type-libraries/model.js";
import { CUSTOM } from "./custom-data.js";
import type { TypeName } from "./definitions.js";
import type { InteropAssembly } from "./interop-assembly.js";
import { refusal } from "./messages.js";
import { withRootGuid } from "./stdole.js";
import { UniqueNames } from "./unique-names.js";

export interface LibraryType {
  readonly info: TypeInfo;
  readonly library: Library;
}

export interface LibrarySource {
  /** For messages. */
  readonly path: string;
  readonly model: TypeLibrary;
  readonly home: ReferenceName;
  readonly namespace: string;
  /** Where the types exist already. */
  readonly assembly?: InteropAssembly | undefined;
  /** The model is not a real library's, so its types have no members. */
  readonly isOutline?: boolean;
}

export class Library {
  readonly source: LibrarySource;
  readonly types: readonly LibraryType[];
  readonly #libraryFor: (wanted: LibraryImport, importer: Library) => Library;
  readonly #byGuid = new Map<string, LibraryType>();
  readonly #names = new Map<LibraryType, TypeName>();
  readonly #taken = new UniqueNames();

  constructor(source: LibrarySource, libraryFor: (wanted: LibraryImport, importer: Library) => Library) {
    this.source = source;
    this.#libraryFor = libraryFor;
    this.types = source.model.types.map((info) => ({ info: withRootGuid(info), library: this }));
    for (const type of this.types) {
      const { name, guid, customData } = type.info;
      if (guid !== undefined && !this.#byGuid.has(guid)) this.#byGuid.set(guid, type);
      const own = customData.get(CUSTOM.managedName)?.text || [source.namespace, name].filter(Boolean).join(".");
      this.#names.set(
        type,
        this.newName(source.assembly?.find(type.info)?.fullName ?? own, source.assembly === undefined),
      );
    }
  }

  nameOf(type: LibraryType): TypeName {
    return this.#names.get(type) as TypeName;
  }

  /** For a type that the library does not declare, such as a coclass's class. */
  newName(wanted: string, mustBeUnique = true): TypeName {
    return { name: mustBeUnique ? this.#taken.claim(wanted) : wanted, home: this.source.home };
  }

  resolve({ library: wanted, id }: TypeReference): LibraryType {
    const library = wanted ? this.#libraryFor(wanted, this) : this;
    const { path, model, assembly } = library.source;
    // An assembly records neither the order of the library's types, nor the aliases that dissolved.
    const isAssemblyAlone = wanted !== undefined && model === assembly?.outline;
    const type = typeof id === "string" ? library.#byGuid.get(id) : isAssemblyAlone ? undefined : library.types[id];
    if (type) return type;
    if (!wanted) throw malformed("It refers to a type that it does not have.");
    const reason = `It needs the type ${typeof id === "string" ? `{${id}}` : `number ${id}`} of ${wanted.fileName}, which ${path} does not give.`;
    const fix = isAssemblyAlone
      ? "Add the library itself with /tlbreference."
      : "Use the version that it was built with.";
    throw refusal("failed", reason, fix, this.source.path);
  }
}

export function nameOf(type: LibraryType): TypeName {
  return type.library.nameOf(type);
}
