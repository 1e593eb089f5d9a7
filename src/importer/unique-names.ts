/** Hands out names. One that is taken gets `_2`, then `_3`. */
export class UniqueNames {
  /** With the last number that each has been given, so that many equal names cost no more than different ones. */
  readonly #taken = new Map<string, number>();

  has(name: string, scope = ""): boolean {
    return this.#taken.has(`${name}\0${scope}`);
  }

  /** Names clash only within one scope, such as one list of parameter types. */
  claim(wanted: string, scope = ""): string {
    let number = this.#taken.get(`${wanted}\0${scope}`);
    let name = wanted;
    if (number !== undefined) {
      while (this.has(name, scope)) name = `${wanted}_${++number}`;
      this.#taken.set(`${wanted}\0${scope}`, number);
    }
    this.#taken.set(`${name}\0${scope}`, 1);
    return name;
  }
}
