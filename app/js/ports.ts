// Web Serial and the bridge's WebSocket, as app/src/platform/browser/ports.rs expects them. Errors are shown to the user.

import { bridgeToken, keepForOtherTabs } from "./bridge-token";
import { sleep } from "./sleep";

/** The page words it in the user's language. */
interface PortName {
  kind: "serial" | "usb" | "bridge";
  /** A USB adapter's ids, or where a bridge leads. */
  detail: string;
}

interface Channel {
  readonly name: PortName;
  /** 0 for a wire without a baud rate. */
  baud: number;
  send(bytes: Uint8Array): Promise<void>;
  /** Gives what has arrived, or nothing once the time is up. */
  receive(milliseconds: number): Promise<Uint8Array>;
  setBaud(baud: number): Promise<void>;
  close(): Promise<void>;
}

/** Can be opened again after it was lost. */
interface Source {
  readonly name: PortName;
  readonly isNetwork: boolean;
  open(baud: number): Promise<Channel>;
}

const MOST_WAITING_BYTES = 1 << 16;
const WRITE_PATIENCE_MS = 5000;
const BRIDGE_PATIENCE_MS = 10_000;
const UNPLUGGED = "the adapter is unplugged";

function within<T>(milliseconds: number, work: Promise<T>, complaint: string): Promise<T> {
  return Promise.race([work, sleep(milliseconds).then(() => Promise.reject(new Error(complaint)))]);
}

class Inbox {
  private bytes: number[] = [];
  private failure: Error | undefined;
  private wake = () => {};

  add(bytes: Uint8Array): void {
    this.bytes = this.bytes.concat(Array.from(bytes)).slice(-MOST_WAITING_BYTES);
    this.wake();
  }

  fail(why: string): void {
    this.failure ??= new Error(why);
    this.wake();
  }

  check(): void {
    if (this.failure) throw this.failure;
  }

  async take(milliseconds: number): Promise<Uint8Array> {
    if (this.bytes.length === 0 && !this.failure) {
      await Promise.race([sleep(milliseconds), new Promise<void>((wake) => (this.wake = wake))]);
    }
    if (this.bytes.length === 0) this.check();
    return Uint8Array.from(this.bytes.splice(0));
  }
}

function nameOf(port: SerialPort): PortName {
  const { usbVendorId, usbProductId } = port.getInfo();
  const ids = [usbVendorId, usbProductId].map((id) => id?.toString(16).padStart(4, "0"));
  return usbVendorId === undefined ? { kind: "serial", detail: "" } : { kind: "usb", detail: ids.join(":") };
}

/** After any other error the port has a new stream. */
const isUnplugged = (error: unknown) => (error as Error).name === "NetworkError";

class SerialChannel implements Channel {
  readonly name: PortName;
  baud = 0;
  private inbox = new Inbox();
  private reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  private writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  private reading = Promise.resolve();

  constructor(private readonly port: SerialPort) {
    this.name = nameOf(port);
  }

  async setBaud(baud: number): Promise<void> {
    await this.close();
    await this.port.open({ baudRate: baud, bufferSize: 4096 }).catch(() => {
      throw new Error(
        "the port cannot be opened: it is unplugged, in use by another program, or not yours to use",
      );
    });
    // An MCP Plus uses its RS232 port only while this is high. Not every port has the line.
    await this.port.setSignals({ dataTerminalReady: true }).catch(() => {});
    this.baud = baud;
    this.inbox = new Inbox();
    this.writer = this.port.writable?.getWriter();
    this.reading = this.read();
  }

  private async read(): Promise<void> {
    while (this.port.readable && this.writer) {
      this.reader = this.port.readable.getReader();
      try {
        for (let piece = await this.reader.read(); !piece.done; piece = await this.reader.read()) {
          this.inbox.add(piece.value);
        }
        break;
      } catch (error) {
        if (isUnplugged(error)) break;
      } finally {
        this.reader.releaseLock();
      }
      // A port that fails again at once must not keep the page busy.
      await sleep(1);
    }
    this.inbox.fail(UNPLUGGED);
  }

  async send(bytes: Uint8Array): Promise<void> {
    this.inbox.check();
    await within(WRITE_PATIENCE_MS, this.write(bytes), "the adapter takes no more bytes");
  }

  /** Bytes that a passing error has lost are like any that the line loses: no answer comes. */
  private async write(bytes: Uint8Array): Promise<void> {
    const { writer } = this;
    try {
      await writer?.write(bytes);
    } catch (error) {
      if (isUnplugged(error) || !this.port.writable) throw new Error(UNPLUGGED);
      if (this.writer !== writer) return;
      writer?.releaseLock();
      this.writer = this.port.writable.getWriter();
    }
  }

  receive(milliseconds: number): Promise<Uint8Array> {
    return this.inbox.take(milliseconds);
  }

  async close(): Promise<void> {
    const { writer } = this;
    if (!writer) return;
    this.writer = undefined;
    // A port closes only once both of its streams are let go.
    await Promise.allSettled([this.reader?.cancel(), writer.abort()]);
    await this.reading;
    writer.releaseLock();
    await this.port.close().catch(() => {});
  }
}

function serialSource(chosen: SerialPort, others: SerialPort[]): Source {
  const name = nameOf(chosen);
  let port = chosen;
  return {
    name,
    isNetwork: false,
    async open(baud) {
      // An adapter that is plugged in again can come back as a new object. One that was there before is another.
      const present = await navigator.serial.getPorts();
      if (!present.includes(port)) {
        port = present.find((each) => nameOf(each).detail === name.detail && !others.includes(each)) ?? port;
      }
      const channel = new SerialChannel(port);
      await channel.setBaud(baud);
      return channel;
    },
  };
}

export function serialSupport(): "yes" | "insecure" | "android" | "no" {
  if (!isSecureContext) return "insecure";
  if (!("serial" in navigator)) return "no";
  return /Android/.test(navigator.userAgent) ? "android" : "yes";
}

/** The ports that this site has been allowed to use. */
export async function knownPorts(): Promise<Source[]> {
  const ports = "serial" in navigator ? await navigator.serial.getPorts() : [];
  return ports.map((port) => serialSource(port, ports));
}

export async function pickPort(): Promise<Source> {
  return serialSource(await navigator.serial.requestPort(), await navigator.serial.getPorts());
}

async function openBridge(token: string): Promise<Channel> {
  const socket = new WebSocket(`ws://${location.host}/bridge?token=${token}`);
  const inbox = new Inbox();
  socket.binaryType = "arraybuffer";
  const greeting = new Promise<string[]>((greeted, refused) => {
    const fail = (why: string) => {
      inbox.fail(why);
      refused(new Error(why));
    };
    socket.onclose = () =>
      fail("the bridge is out of reach, or was started again and has printed a new link");
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (typeof data !== "string") inbox.add(new Uint8Array(data));
      else if (data.startsWith("open ")) greeted(data.split(" "));
      else fail(data.replace(/^error /, ""));
    };
  });
  const [, baud, ...farEnd] = await within(BRIDGE_PATIENCE_MS, greeting, "the bridge does not answer").catch(
    (error) => {
      socket.close();
      throw error;
    },
  );
  keepForOtherTabs(token);
  const channel: Channel = {
    name: { kind: "bridge", detail: farEnd.join(" ") },
    baud: Number(baud),
    async send(bytes) {
      inbox.check();
      socket.send(Uint8Array.from(bytes));
    },
    receive: (milliseconds) => inbox.take(milliseconds),
    async setBaud(baud) {
      socket.send(`baud ${baud}`);
      channel.baud = baud;
    },
    close: async () => socket.close(),
  };
  return channel;
}

/** The bridge, if the page is the bridge's own. */
export function bridge(): Source | undefined {
  if (!bridgeToken()) return undefined;
  // A bridge that was started again has a new token, so each try takes the latest.
  return {
    name: { kind: "bridge", detail: "" },
    isNetwork: true,
    open: () => openBridge(bridgeToken() ?? ""),
  };
}
