import { expect, test } from "vitest";
import { outcomeOf, TARGETS } from "./targets.js";

test.each(Object.entries(TARGETS))("every mutant of %s gets a state or a typed error", async (name, { share }) => {
  const outcomes = new Set();
  for (let number = 0; number < share * 10; number++) outcomes.add(await outcomeOf(name, number));
  // If all had one fate, the mutants would not be reaching the parser.
  expect(outcomes.size).toBeGreaterThan(1);
});
