// Chromium on a real gateway. Every page is watched for outside requests, policy violations and errors.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { createGateway } from '../../index.js';
import { NOW } from '../support/messages.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const NO_BROWSER = 'Chromium was not found. Put it on PATH, or set CHROMIUM_PATH.';

const folders = (process.env.PATH ?? '').split(delimiter);
const candidates = process.env.CHROMIUM_PATH
  ? [process.env.CHROMIUM_PATH]
  : NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
const executablePath = candidates.find((path) => existsSync(path));

let browser: Browser;

/** Without a browser the tests are skipped, and say so; with REQUIRE_BROWSER=1 they fail. */
export function describeInBrowser(title, tests) {
  const isSkipped = !executablePath && process.env.REQUIRE_BROWSER !== '1';
  if (isSkipped) process.stderr.write(`Skipped the browser tests of ${title}. ${NO_BROWSER}\n`);
  describe.skipIf(isSkipped)(title, () => {
    beforeAll(async () => {
      if (!executablePath) throw new Error(NO_BROWSER);
      browser = await chromium.launch({ executablePath, args: FLAGS });
    });
    afterAll(() => browser?.close());
    tests();
  });
}

/** A page of a new demo gateway, both with their clocks at `nowMs`. Other options are those of a browser context. */
export async function openPage({ config, path = '/', nowMs = Date.parse(NOW), ...options } = {}) {
  const gateway = await createGateway(config, { now: () => nowMs });
  const viewport = { width: 1440, height: 900 };
  const context = await browser.newContext({ viewport, timezoneId: 'America/Toronto', ...options });
  const offences = [];
  const posts = [];
  onTestFinished(async () => {
    await context.close();
    await gateway.close();
    expect(offences).toEqual([]);
  });
  await context.route(
    (url) => url.origin !== gateway.url,
    (route) => {
      offences.push(`outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  await context.exposeFunction('reportViolation', (text) => offences.push(`policy violation: ${text}`));
  await context.addInitScript(() => {
    addEventListener('securitypolicyviolation', (event) =>
      globalThis.reportViolation(event.violatedDirective),
    );
  });
  const page = await context.newPage();
  page.on('pageerror', (error) => offences.push(`error: ${error.stack}`));
  page.on('request', (request) => request.method() === 'POST' && posts.push(request));
  await page.clock.setSystemTime(nowMs);
  await page.goto(gateway.url + path);
  return { page, gateway, posts, offences };
}

/** The console, with what its user does. */
export async function openConsole(options) {
  const opened = await openPage(options);
  const { page } = opened;
  const settled = () => page.waitForFunction(() => !document.querySelector('[aria-busy]'));
  const click = async (role, name) => {
    await page.getByRole(role, { name, exact: true }).first().click();
    await settled();
  };
  return {
    ...opened,
    settled,
    pick: (title) => click('radio', title),
    press: (name) => click('button', name),
    show: (name) => click('tab', name),
    type: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
    verdict: () => page.locator('#answer-view .banner strong').first().textContent(),
    /** The text of each match, with single spaces. */
    texts: async (selector) =>
      (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim()),
  };
}
