import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Lanes } from "../../src/base/lanes.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

test.each([1, 3, 8])("%i lanes are shared by work that nests, and all are used", async (count) => {
  const lanes = new Lanes(count);
  const [done, running] = [[], { now: 0, most: 0 }];
  await lanes.forEach(upTo(2), (outer) =>
    lanes.forEach(upTo(10), async (inner) => {
      running.most = Math.max(running.most, ++running.now);
      await sleep(0);
      running.now--;
      done.push(10 * outer + inner);
    }),
  );
  expect([running.most, done.toSorted((a, b) => a - b)]).toEqual([count, upTo(20)]);
});

test("a failure starts nothing more, and is thrown once the rest has ended", async () => {
  const ended = [];
  const work = async (item) => {
    if (item === 1) throw new Error("one");
    await sleep(0);
    ended.push(item);
  };
  await expect(new Lanes(2).forEach(upTo(9), work)).rejects.toThrow("one");
  expect(ended).toEqual([0]);
});
