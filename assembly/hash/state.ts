/** The running hash value, and after the last block the digest. */
export const STATE: usize = memory.data(64, 16);

/** One block's message schedule. SHA-2 runs sixteen words past the last round. */
export const SCHEDULE: usize = memory.data((80 + 16) * 8, 16);

export function stateWord<Word>(index: usize): Word {
  return load<Word>(index * sizeof<Word>(), STATE);
}

export function addToState<Word>(index: usize, word: Word): void {
  store<Word>(index * sizeof<Word>(), stateWord<Word>(index) + word, STATE);
}
