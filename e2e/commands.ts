// The `morsetto` command, run beside a test on loopback and on pseudo-terminals.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test as base, expect } from "./ide";
import { SITE_FOLDER } from "./serve";

const MORSETTO = resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug", "morsetto");

export interface Server {
  process: ChildProcess;
  /** The last word of its first line. */
  address: string;
}

export class Commands {
  readonly folder = mkdtempSync(join(tmpdir(), "morsetto-"));
  private readonly started: ChildProcess[] = [];

  async start(...words: string[]): Promise<Server> {
    const process = spawn(MORSETTO, words, { cwd: this.folder, stdio: ["ignore", "pipe", "ignore"] });
    this.started.push(process);
    const [output] = await once(process.stdout, "data");
    return { process, address: /(\S+)\n/.exec(String(output))?.[1] ?? "" };
  }

  serve(program: string, ...words: string[]): Promise<Server> {
    writeFileSync(join(this.folder, "plant.equ"), program);
    return this.start("serve", "plant.equ", "--tcp", "0", ...words);
  }

  /** Gives what it has printed. */
  run(...words: string[]): string {
    return String(execFileSync(MORSETTO, words, { cwd: this.folder, stdio: "pipe" }));
  }

  /** An operand's value, as `morsetto monitor` reads it. */
  value(server: Server, operand: string): number {
    return Number(this.run("monitor", "--once", "--tcp", server.address, operand).split(" = ")[1]);
  }

  /** Writes a word of a modern controller's RAM, as a panel would. Input module n is word n. */
  async setWord(server: Server, word: number, value: number): Promise<void> {
    const body = [0, 0x7e, 6, 0, word >> 7, (word << 1) & 0xff, 2, value >> 8, value & 0xff];
    const sum = ~body.reduce((total, byte) => total + byte);
    const socket = connect(Number(server.address.split(":")[1]), "127.0.0.1");
    socket.write(Uint8Array.from([...body, sum >> 8, sum]));
    await once(socket, "data");
    socket.destroy();
  }

  /** Gives the link that a tablet opens. */
  async bridge(...endpoint: string[]): Promise<string> {
    return (await this.startBridge("0", ...endpoint)).address;
  }

  startBridge(port: string, ...endpoint: string[]): Promise<Server> {
    return this.start("bridge", ...endpoint, "--listen", port, "--site", resolve(SITE_FOLDER));
  }

  /** A cable with the ends `near` and `far` in the folder. */
  async nullModem(): Promise<void> {
    const ends = ["near", "far"].map((end) => join(this.folder, end));
    this.started.push(
      spawn(
        "socat",
        ends.map((end) => `pty,raw,echo=0,link=${end}`),
      ),
    );
    await expect.poll(() => ends.every(existsSync)).toBe(true);
  }

  stop(): void {
    for (const process of this.started) process.kill("SIGKILL");
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export const test = base.extend<{ commands: Commands }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  commands: async ({}, use) => {
    const commands = new Commands();
    await use(commands);
    commands.stop();
  },
});
