// Many options come in two forms: one takes a key source, and its twin with a `c` takes a container's name.
import type { KeyPair } from "../../keys/key-pair.js";
import type { PublicKey } from "../../keys/public-key.js";
import { CONTAINER } from "../../node/key-sources.js";
import { failedTo, failingAs } from "./failure-lines.js";
import type { Call } from "./option.js";

export const BAD_PAIR = failedTo("extract public key from key pair");

export interface PairArgument {
  /** What the option's name gets. */
  readonly suffix: string;
  readonly usage: string;
  summary(ofTheFileForm: string): string;
  load(call: Call, argument: string): Promise<KeyPair>;
}

const PAIR: PairArgument = {
  suffix: "",
  usage: "<pair>",
  summary: (text) => text,
  load: ({ keys }, source) => failingAs(BAD_PAIR, keys.pair(source)),
};

const CONTAINED_PAIR: PairArgument = {
  suffix: "c",
  usage: "<container>",
  summary: () => "The same, with the pair in a container",
  load: ({ keys }, name) => keys.pair(CONTAINER + name),
};

export const PAIR_ARGUMENTS = [PAIR, CONTAINED_PAIR];

export const ECMA_KEY_USAGE = "[-ecmakey <key> | -ecmacontainer <container>]";
export const ECMA_KEY_SWITCHES = { ecmakey: "value", ecmacontainer: "value" } as const;

/** The key that the caller says the ECMA placeholder stands for. */
export async function ecmaKey({ switches, keys }: Call): Promise<PublicKey | undefined> {
  const container = switches.get("ecmacontainer");
  const source = container === undefined ? switches.get("ecmakey") : CONTAINER + container;
  return source === undefined ? undefined : keys.publicKey(source);
}
