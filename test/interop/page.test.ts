import { join } from "node:path";
import axe from "axe-core";
import { expect, test } from "vitest";
import { pageOpener } from "../support/page.js";
import { STATES } from "../support/page-states.js";

const open = pageOpener();
/** A folder for a screenshot of every state. */
const { PAGE_SHOTS } = process.env;

const LOOKS = [
  ["light", { width: 1280, height: 800 }],
  ["dark", { width: 360, height: 740 }],
];

test.each(Object.keys(STATES))("the state %s has no fault that axe finds, and fits a phone", async (name) => {
  const user = await open();
  const { page } = user;
  await page.evaluate(axe.source);
  await STATES[name](user, async (step) => {
    const extra = PAGE_SHOTS ? [["dark", LOOKS[0][1]]] : [];
    for (const [colorScheme, viewport] of [...extra, ...LOOKS.toReversed()]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize(viewport);
      const label = [name, step, colorScheme, viewport.width].filter(Boolean).join("-");
      if (PAGE_SHOTS) await page.screenshot({ path: join(PAGE_SHOTS, `${label}.png`), fullPage: true });
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ resultTypes: ["violations"], preload: false }),
      );
      expect
        .soft(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
          label,
        )
        .toEqual([]);
      expect
        .soft(await page.evaluate(() => document.documentElement.scrollWidth), label)
        .toBeLessThanOrEqual(viewport.width);
    }
  });
});
