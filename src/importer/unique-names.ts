/** Hands out names. One that is taken gets `_2`, then `_3`. */
export class UniqueNames {
  /** By scope, each name with the last number that it was given, so that many equal names cost no more than others. */
  readonly #taken = new Map<string, Map<string, number>>();

  has(name: string, scope = ""): boolean {
    return this.#taken.get(scope)?.has(name) ?? false;
  }

  /** Names clash only within one scope, such as one list of parameter types. */
  claim(wanted: string, scope = ""): string {
    const taken = this.#taken.get(scope) ?? new Map<string, number>();
    if (taken.size === 0) this.#taken.set(scope, taken);
    let number = taken.get(wanted);
    let name = wanted;
    if (number !== undefined) {
      while (taken.has(name)) name = `${wanted}_${++number}`;
      taken.set(wanted, number);
    }
    taken.set(name, 1);
    return name;
  }
}
