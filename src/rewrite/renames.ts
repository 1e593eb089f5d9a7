// Which key each assembly of a set has before and after the job.
import type { PublicKey } from "../keys/public-key.js";

export interface SetMember {
  readonly name: string;
  readonly version: string;
  /** Null if it had no strong name. */
  readonly oldToken: string | null;
  /** Undefined if it still has none, or a key that cannot be read. */
  readonly key: PublicKey | undefined;
}

export class Renames {
  readonly #byName = new Map<string, SetMember[]>();
  #longestName = 0;
  #changedOnly: Renames | undefined;

  constructor(members: readonly SetMember[]) {
    for (const member of members) {
      const name = member.name.toLowerCase();
      this.#longestName = Math.max(this.#longestName, name.length);
      this.#byName.set(name, [...(this.#byName.get(name) ?? []), member]);
    }
  }

  hadToken(token: string): boolean {
    return [...this.#byName.values()].flat().some(({ oldToken }) => oldToken === token);
  }

  versionsOf(name: string): string[] {
    return (this.#byName.get(name.toLowerCase()) ?? []).map(({ version }) => version);
  }

  /** Only the assemblies whose token changes. */
  changedOnly(): Renames {
    this.#changedOnly ??= new Renames(
      [...this.#byName.values()].flat().filter(({ oldToken, key }) => key && key.token !== oldToken),
    );
    return this.#changedOnly;
  }

  /**
   * The key that a mention of this name and token must have from now on, or undefined if it is right as it is.
   * A mention with no token also gets the key of a member that was signed earlier.
   */
  keyFor(name: string, token: string | null): PublicKey | undefined {
    const namesakes = this.#byName.get(name.toLowerCase()) ?? [];
    const meant = namesakes.find(({ oldToken }) => oldToken === token) ?? (token === null ? namesakes[0] : undefined);
    return meant?.key?.token === token ? undefined : meant?.key;
  }

  /** The longest name that needs mending with this token, and with which the text ends. */
  nameEnding(text: string, token: string | null): string | undefined {
    for (let length = Math.min(text.length, this.#longestName); length > 0; length--) {
      if (this.keyFor(text.slice(-length), token)) return text.slice(-length);
    }
    return undefined;
  }
}
