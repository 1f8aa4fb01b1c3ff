// Firefox, without a window.

import puppeteer, { type KeyInput } from "puppeteer-core";
import { onPath } from "../programs";
import type { Driver } from "./driver";

/** It must reach nothing but the test's own server. */
const STAY_AT_HOME = {
  "app.update.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "toolkit.telemetry.enabled": false,
};

/** Downloads land in `home`. */
export async function startFirefox(home: string): Promise<Driver> {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: onPath("firefox-esr", "firefox"),
    env: { ...process.env, HOME: home },
    defaultViewport: { width: 1280, height: 800 },
    extraPrefsFirefox: { ...STAY_AT_HOME, "browser.download.folderList": 2, "browser.download.dir": home },
  });
  const page = await browser.newPage();
  return {
    visit: async (address) => void (await page.goto(address)),
    // Puppeteer's own reload fails on a page that a service worker has served.
    async reload() {
      await Promise.all([page.waitForNavigation(), page.evaluate(() => location.reload())]);
    },
    evaluate: (script, given) => page.evaluate(`(${script})(${JSON.stringify(given)})`) as never,
    clickAt: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    async pressWithControl(key) {
      await page.keyboard.down("Control");
      await page.keyboard.press(key as KeyInput);
      await page.keyboard.up("Control");
    },
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
