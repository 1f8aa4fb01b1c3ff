// WebKit, the engine of every browser on an iPad. This is its GTK build on a virtual screen, worked by WebDriver.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { expect } from "@playwright/test";
import type { Driver } from "./driver";

const CONTROL_KEY = "\uE009";
const ENTER_KEY = "\uE007";
/** A screenshot can hang while a dialog is open. */
const ANSWER_MS = 30_000;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export function miniBrowser(): string {
  const machine = readdirSync("/usr/lib").find((name) => name.endsWith("-linux-gnu"));
  return `/usr/lib/${machine}/webkit2gtk-4.1/MiniBrowser`;
}

async function ask(address: string, method: string, body?: object) {
  const signal = AbortSignal.timeout(ANSWER_MS);
  const response = await fetch(address, { method, signal, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

const keyStroke = (value: string) => [
  { type: "keyDown", value },
  { type: "keyUp", value },
];

/** Starts a program in a process group of its own, so that all of it can be ended, and nothing else. */
export async function onVirtualScreen(home: string, ...command: string[]) {
  const child = spawn("xvfb-run", ["-a", ...command], {
    detached: true,
    stdio: "ignore",
    env: {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: home,
      LANG: "C.UTF-8",
      LIBGL_ALWAYS_SOFTWARE: "1",
      NO_AT_BRIDGE: "1",
      WEBKIT_DISABLE_COMPOSITING_MODE: "1",
    },
  });
  await once(child, "spawn");
  const group = Number(child.pid);
  const ended = once(child, "exit");
  const stop = async () => {
    process.kill(-group, "SIGTERM");
    await ended;
  };
  return { group, stop };
}

/** Downloads land in `home`. */
export async function startWebKit(home: string): Promise<Driver> {
  const port = await freePort();
  const { stop } = await onVirtualScreen(home, "WebKitWebDriver", "--host=127.0.0.1", `--port=${port}`);
  const server = `http://127.0.0.1:${port}`;
  const browserOptions = { binary: miniBrowser(), args: ["--automation"] };
  let session: string;
  try {
    await expect(() => ask(`${server}/status`, "GET")).toPass({ timeout: ANSWER_MS });
    const capabilities = { alwaysMatch: { "webkitgtk:browserOptions": browserOptions } };
    session = `${server}/session/${(await ask(`${server}/session`, "POST", { capabilities })).sessionId}`;
  } catch (error) {
    await stop();
    throw error;
  }
  const post = (path: string, body: object = {}) => ask(session + path, "POST", body);
  const act = (type: string, actions: object[]) => post("/actions", { actions: [{ type, id: type, actions }] });
  await post("/window/rect", { width: 1200, height: 900 });

  return {
    visit: (url) => post("/url", { url }),
    reload: () => post("/refresh"),
    evaluate: (script, given) => post("/execute/sync", { script: `return (${script})(arguments[0])`, args: [given] }),
    clickAt: (x, y) =>
      act("pointer", [
        { type: "pointerMove", x, y },
        { type: "pointerDown", button: 0 },
        { type: "pointerUp", button: 0 },
      ]),
    type: (text) => act("key", [...text.replaceAll("\n", ENTER_KEY)].flatMap(keyStroke)),
    pressWithControl: (key) =>
      act("key", [{ type: "keyDown", value: CONTROL_KEY }, ...keyStroke(key), { type: "keyUp", value: CONTROL_KEY }]),
    screenshot: async () => Buffer.from(await ask(`${session}/screenshot`, "GET"), "base64"),
    close: () => ask(session, "DELETE").finally(stop),
  };
}
