import { defineConfig } from "@playwright/test";
import { onPath } from "./e2e/programs";

export const browserPath = process.env.CHROMIUM || onPath("chromium", "chromium-browser", "google-chrome");

export default defineConfig({
  testDir: "e2e",
  outputDir: "e2e/results",
  globalSetup: "./e2e/serve.ts",
  reporter: "list",
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  use: { locale: "en-GB", serviceWorkers: "block", launchOptions: { executablePath: browserPath } },
  projects: [
    { name: "tests", testMatch: "e2e/*.test.ts" },
    { name: "engines", testMatch: "e2e/engines/*.test.ts", timeout: 120_000 },
    { name: "bench", testMatch: "bench.ts", timeout: 300_000 },
    { name: "screenshots", testMatch: "screenshots.ts" },
  ],
});
