/** A limit on how many pieces of work are under way, shared by work that nests: the files of a set, and those of its archives. */
export class Lanes {
  readonly count: number;
  #spare: number;

  constructor(count: number) {
    this.count = count;
    this.#spare = count - 1;
  }

  /**
   * Starts the items in order, in the caller's own lane and in any that are spare. It waits for all that has started
   * before it throws, so that nothing is left running after a clean-up.
   */
  async forEach<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
    let next = 0;
    const failures: unknown[] = [];
    const borrowed: Promise<void>[] = [];
    const lane = async (): Promise<void> => {
      while (next < items.length && failures.length === 0) {
        const started = work(items[next++] as T).catch((error: unknown) => void failures.push(error));
        if (this.#spare > 0 && next < items.length) {
          this.#spare--;
          borrowed.push(lane().finally(() => this.#spare++));
        }
        await started;
      }
    };
    await lane();
    for (const running of borrowed) await running;
    if (failures.length > 0) throw failures[0];
  }
}
