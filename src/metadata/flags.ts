// The flags of types and members (ECMA-335 II.23.1), as far as we read or write them.

export const TYPE = {
  visibility: 0x7,
  public: 0x1,
  nestedPublic: 0x2,
  nestedAssembly: 0x5,
  nestedFamilyOrAssembly: 0x7,
  sequentialLayout: 0x8,
  explicitLayout: 0x10,
  interface: 0x20,
  abstract: 0x80,
  sealed: 0x100,
  import: 0x1000,
  serializable: 0x2000,
  hasSecurity: 0x40000,
  beforeFieldInit: 0x100000,
  forwarder: 0x200000,
} as const;

export const FIELD = {
  private: 0x1,
  public: 0x6,
  static: 0x10,
  initOnly: 0x20,
  literal: 0x40,
  specialName: 0x200,
  runtimeSpecialName: 0x400,
  hasMarshal: 0x1000,
  hasDefault: 0x8000,
} as const;

export const METHOD = {
  access: 0x7,
  private: 0x1,
  assembly: 0x3,
  familyOrAssembly: 0x5,
  public: 0x6,
  static: 0x10,
  virtual: 0x40,
  hideBySig: 0x80,
  newSlot: 0x100,
  abstract: 0x400,
  specialName: 0x800,
  runtimeSpecialName: 0x1000,
} as const;

export const IMPLEMENTATION = { runtime: 0x3, preserveSig: 0x80, internalCall: 0x1000 } as const;
export const PARAMETER = { in: 0x1, out: 0x2, optional: 0x10, hasDefault: 0x1000, hasMarshal: 0x2000 } as const;
export const SEMANTICS = { setter: 0x1, getter: 0x2, other: 0x4, addOn: 0x8, removeOn: 0x10 } as const;
