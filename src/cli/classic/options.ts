import { CONTAINER_OPTIONS } from "./container-options.js";
import { DIGEST_OPTIONS } from "./digest-options.js";
import { IDENTITY_OPTIONS } from "./identity-options.js";
import { KEY_OPTIONS } from "./key-options.js";
import type { ClassicOption } from "./option.js";
import { SIGN_OPTIONS } from "./sign-options.js";
import { SKIP_LIST_OPTIONS } from "./skip-list-options.js";
import { VERIFY_OPTIONS } from "./verify-options.js";
import { WINDOWS_OPTIONS } from "./windows-options.js";

/** Under the headings of the help text. */
export const OPTION_GROUPS: Readonly<Record<string, readonly ClassicOption[]>> = {
  Keys: KEY_OPTIONS,
  Assemblies: [...SIGN_OPTIONS, ...VERIFY_OPTIONS, ...IDENTITY_OPTIONS],
  Containers: CONTAINER_OPTIONS,
  "Signing elsewhere": DIGEST_OPTIONS,
  "Skip list": SKIP_LIST_OPTIONS,
  "Windows settings": WINDOWS_OPTIONS,
};
