import { type ErrorCode, StrongNameError } from "../base/errors.js";

export const STATES = [
  "valid",
  "delay-signed",
  "public-signed",
  "test-signed",
  "invalid",
  "no-signature-slot",
  "unsigned",
  "webcil",
  "module",
  "native",
  "malformed",
] as const;

export type State = (typeof STATES)[number];

/** Something that a check found. Match on `code`: the message is for people, and may be reworded. */
export interface Finding {
  readonly code: string;
  readonly message: string;
}

const FINISH = "Sign it with the key pair: sn sign <path> --key <pair>, or sn -R.";

/** The cause and the fix for each state that needs no further detail. */
const EXPLANATIONS = {
  "delay-signed": ["It is delay-signed (MSBuild's DelaySign): it has a public key, but no signature yet.", FINISH],
  "public-signed": [
    "It is marked as signed, but its signature is empty. It is public-signed (MSBuild's PublicSign), or trimming (PublishTrimmed) rewrote it after it was signed.",
    FINISH,
  ],
  "test-signed": [
    "It is test-signed: it is not marked as signed, and its signature does not verify with its own key.",
    FINISH,
  ],
  invalid: [
    "Its signature does not verify: it was changed after signing, or signed with another key.",
    "Get a clean copy; if the change is yours, sign it again: sn -R <assembly> <pair>.",
  ],
  "no-signature-slot": [
    "It has a public key but no room for a signature, as after ReadyToRun compilation or some IL weavers.",
    "Make room with sn sign --add, or use the assembly from before that step.",
  ],
  unsigned: ["It has no strong name.", "Build it with SignAssembly and a key, or give it one with sn sign --add."],
  webcil: [
    "It is Webcil, as Blazor publishes it, which drops the PE headers that a signature covers. So it cannot be checked.",
    "Verify the .dll that it was made from, and accept this one with sn verify --allow webcil.",
  ],
  module: ["It is a module with no assembly manifest.", "Use the file that holds the manifest."],
  native: [
    "It is a native file, not a .NET assembly.",
    "If it launches a .NET program, use the .dll beside it. sn verify looks inside a single-file app.",
  ],
} as const satisfies Partial<Record<State, readonly [reason: string, fix: string]>>;

/** @internal */
export type ExplainedState = keyof typeof EXPLANATIONS;

/** @internal */
export function stateFinding(state: ExplainedState): Finding {
  return { code: state, message: EXPLANATIONS[state].join(" ") };
}

/** @internal */
export function stateError(code: ErrorCode, state: ExplainedState): StrongNameError {
  const [reason, fix] = EXPLANATIONS[state];
  return new StrongNameError(code, reason, fix);
}

/** @internal If it is for the file at `subject`, a fault of another file names that. */
export function errorFinding({ code, reason, fix, path, message }: StrongNameError, subject = path): Finding {
  return { code, message: subject === path || path === undefined ? `${reason} ${fix}` : message };
}

/** @internal Older ReadyToRun compilers drop the slot. That of .NET 10 copies it, old signature and all. */
export const STALE_READY_TO_RUN: Finding = {
  code: "ready-to-run",
  message: `Its signature does not verify. It is a ReadyToRun image, and that compilation rewrites a file after it was signed. ${FINISH} Or accept it: --allow ready-to-run.`,
};

/** @internal */
export function distinctFindings(findings: readonly Finding[]): Finding[] {
  return [...new Map(findings.map((finding) => [finding.message, finding])).values()];
}
