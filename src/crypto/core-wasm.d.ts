/** The compiled core in base64. `build.ts` writes the module. */
declare const base64: string;
export default base64;
