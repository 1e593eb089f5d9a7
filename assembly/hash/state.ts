/** The running hash value, and after the last block the digest. */
export const STATE: usize = memory.data(64, 16);

/** One block's message schedule. SHA-512 runs sixteen words past the last round. */
export const SCHEDULE: usize = memory.data((80 + 16) * 8, 16);

export function stateWord<Word>(index: usize): Word {
  return load<Word>(index * sizeof<Word>(), STATE);
}

export function addToState<Word>(index: usize, word: Word): void {
  store<Word>(index * sizeof<Word>(), stateWord<Word>(index) + word, STATE);
}

const SINK: usize = memory.data(16, 16);

/**
 * V8 does loads in their order but puts arithmetic off until it is needed, so in unrolled rounds the loaded words
 * pile up and spill. A store that needs the round's result makes it do each round in its place.
 */
export function pin<Value>(value: Value): void {
  store<Value>(SINK, value);
}
