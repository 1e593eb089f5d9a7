import { expect, test } from "vitest";
import { LONG } from "../support/long.js";
import { outcomeOf, TARGETS } from "./targets.js";

async function expectTypedOutcomes(name, count) {
  const outcomes = new Set();
  for (let number = 0; number < count; number++) outcomes.add(await outcomeOf(name, number));
  // If all had one fate, the mutants would not be reaching the parser.
  expect(outcomes.size).toBeGreaterThan(1);
}

test.each(Object.keys(TARGETS))("the first mutants of %s get a state or a typed error", (name) =>
  expectTypedOutcomes(name, 30),
);

test.each(Object.entries(TARGETS))("every mutant of %s gets a state or a typed error", LONG, (name, { share }) =>
  expectTypedOutcomes(name, share * 30),
);
