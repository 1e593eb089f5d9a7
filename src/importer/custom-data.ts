// The custom data by which a library's author steers the import.

export const CUSTOM = {
  /** A library's namespace, or a type's full name. */
  managedName: "0F21F359-AB84-41E8-9A78-36D110E6D2F9",
  forceEnumerable: "B64784EB-D8D4-4D9B-9ACD-0E30806426F7",
  dispId: "CD2BC5C9-F452-4326-B714-F9C539D4DA58",
  getter: "2941FF83-88D8-4F73-B6A9-BDF8712D000D",
  setter: "29533527-3683-4364-ABC0-DB1ADD822FA2",
} as const;
