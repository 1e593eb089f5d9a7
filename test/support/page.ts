// The built page in Chromium, used as a person uses it.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { ROOT } from "./paths.js";

export const PAGE = join(ROOT, "dist/web/index.html");
const PATIENCE = 120_000;

/** Gives a function that opens the page. A test fails if its page makes a request, logs an error or shows a dialog. */
export function pageOpener() {
  const faults = [];
  let opened = "";
  let browser: Browser;
  // A new tab for each test would take much of their time. The page stores nothing, so loading it again is as good.
  let page: Page;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
    page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE);
    const isOwn = (request) => request.url().startsWith("blob:") || request.url() === opened;
    page.context().on("request", (request) => isOwn(request) || faults.push(request.url()));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
  });
  afterAll(() => browser.close());
  return async ({ url = pathToFileURL(PAGE).href } = {}) => {
    onTestFinished(() => expect(faults.splice(0)).toEqual([]));
    opened = url;
    await page.goto(url);
    return { page, faults, ...actionsOn(page) };
  };
}

function actionsOn(page) {
  const done = () => page.waitForSelector("[data-done]:not(:has([aria-busy=true]))");
  const download = async (name) => {
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    return { name: file.suggestedFilename(), bytes: Buffer.concat(await (await file.createReadStream()).toArray()) };
  };
  const drag = async (types, files, onto = "h1") => {
    await page.locator(onto).scrollIntoViewIfNeeded();
    const { x, y } = await page.locator(onto).boundingBox();
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [files].flat(), dragOperationsMask: 1 };
    for (const type of types) await session.send("Input.dispatchDragEvent", { type, x: x + 5, y: y + 5, data });
  };
  /** Waits until the page has had the event, and then until its work has ended. */
  const giving = async (type, give) => {
    const heard = await page.evaluateHandle(
      (name) => ({
        event: new Promise((resolve) => addEventListener(name, () => setTimeout(resolve), { once: true })),
      }),
      type,
    );
    await give();
    await heard.evaluate(({ event }) => event);
    await done();
  };
  return {
    done,
    download,
    hover: (files) => drag(["dragEnter", "dragOver"], files),
    /** As from the desktop: the browser itself opens the paths. */
    drop: (files, onto) => giving("drop", () => drag(["dragEnter", "dragOver", "drop"], files, onto)),
    pick: (files, input = "#files") => giving("change", () => page.setInputFiles(input, files)),
    async press(name, role = "button") {
      await page.getByRole(role, { name }).first().click();
      await done();
    },
    async type(selector, text) {
      await page.fill(selector, text);
      await done();
    },
    text: (selector) => page.locator(selector).innerText(),
    report: async () => JSON.parse((await download("Save as JSON")).bytes),
    rows: () =>
      page.$$eval("[data-path]", (rows) =>
        rows.map(({ dataset: { path, state }, textContent: text }) => ({ path, state, text })),
      ),
  };
}
