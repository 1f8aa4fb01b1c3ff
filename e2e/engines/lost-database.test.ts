// An iPad that is short of memory ends the process that holds IndexedDB. That also ends a WebDriver session, so here a
// script in a page around Morsetto does the user's part.

import { execFileSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { test } from "../commands";
import { host, SITE_FOLDER } from "../serve";
import { miniBrowser, onVirtualScreen } from "./webkit";

const STAGES = ["stored", "stored-again"];

/** It runs in the outer page, and reports each stage by fetching a file of that name. */
async function actAsUser(): Promise<void> {
  const until = async (isSo: () => Promise<unknown>) => {
    while (!(await isSo().catch(() => false))) await new Promise((later) => setTimeout(later, 100));
  };
  const answer = <T>(request: IDBRequest<T>) =>
    new Promise<T>((onsuccess, onerror) => Object.assign(request, { onsuccess: () => onsuccess(request.result), onerror }));
  // This page loses the server too, so it looks through a new frame each time.
  const connect = () => {
    const frame = document.head.appendChild(document.createElement("iframe")).contentWindow as Window;
    return answer(frame.indexedDB.open("morsetto"));
  };
  const read = async (database: IDBDatabase) =>
    JSON.stringify(await answer(database.transaction("projects").objectStore("projects").getAll()));
  const editor = () => frames[0]?.document.querySelector<HTMLElement>(".cm-content");
  const writeAndSeeStored = async (text: string) => {
    editor()?.focus();
    frames[0]?.document.execCommand("insertText", false, text);
    await until(async () => (await read(await connect())).includes(text));
  };

  await until(async () => editor()?.textContent?.includes("HallButton"));
  await writeAndSeeStored("//before");
  const witness = await connect();
  await fetch("stored");
  await until(() => read(witness).then(() => false, () => true));
  await writeAndSeeStored("//after");
  await fetch("stored-again");
}

test("WebKit saves again after it has lost its database server", async ({ commands }) => {
  const folder = join(commands.folder, "site");
  cpSync(SITE_FOLDER, folder, { recursive: true });
  const outerPage = `<iframe src="./" width="1100" height="700"></iframe><script>(${actAsUser})()</script>`;
  writeFileSync(join(folder, "user.html"), outerPage);
  for (const stage of STAGES) writeFileSync(join(folder, stage), "done");
  const site = await host(folder);
  const { group, stop } = await onVirtualScreen(commands.folder, miniBrowser(), `${site.url}user.html`);
  try {
    await expect.poll(() => site.sent, { timeout: 40_000 }).toContain("stored");
    execFileSync("pkill", ["-KILL", "--pgroup", String(group), "WebKitNetwork"]);
    await expect.poll(() => site.sent, { timeout: 30_000 }).toContain("stored-again");
  } finally {
    await stop();
    site.stop();
  }
});
