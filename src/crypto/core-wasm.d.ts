/** The compiled core. `build.ts` writes the module. */
export default function coreWasm(): Uint8Array<ArrayBuffer>;
