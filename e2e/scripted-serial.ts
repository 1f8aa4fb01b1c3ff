// A made-up `navigator.serial`, for the faults that a pseudo-terminal cannot show.

import { connect } from "node:net";
import type { Page } from "@playwright/test";

interface Adapter {
  arrive(bytes: number[]): void;
  lineError(name: string): void;
  failNextWrite(): void;
  unplug(): void;
  plugIn(): void;
}

declare global {
  const adapter: Adapter;
  function toController(bytes: number[]): Promise<void>;
}

/** An adapter that echoes, delivers in small pieces, and reaches the controller at 9600 baud only. */
function install(): void {
  let incoming: ReadableStreamDefaultController<Uint8Array> | undefined;
  let isWriteFailing = false;
  const arrive = (bytes: number[]) => {
    for (let at = 0; at < bytes.length; at += 7) incoming?.enqueue(Uint8Array.from(bytes.slice(at, at + 7)));
  };
  const newReadable = () =>
    new ReadableStream<Uint8Array>({
      start(controller) {
        incoming = controller;
      },
      cancel() {
        incoming = undefined;
      },
    });
  class Port {
    readable: ReadableStream<Uint8Array> | null = null;
    writable: WritableStream<Uint8Array> | null = null;
    getInfo = () => ({ usbVendorId: 0x1209, usbProductId: 2 });
    setSignals = async () => {};
    async open({ baudRate }: SerialOptions) {
      if (this !== present || this.writable) throw new DOMException("", "NetworkError");
      this.readable = newReadable();
      this.writable = this.newWritable(baudRate);
    }
    newWritable(baudRate: number): WritableStream<Uint8Array> {
      return new WritableStream({
        write: async (bytes) => {
          if (isWriteFailing) {
            isWriteFailing = false;
            this.writable = this.newWritable(baudRate);
            throw new DOMException("", "UnknownError");
          }
          arrive([...bytes]);
          if (baudRate === 9600) await toController([...bytes]);
        },
      });
    }
    async close() {
      if (this.readable?.locked || this.writable?.locked) throw new TypeError("locked");
      this.readable = this.writable = null;
    }
  }
  let present: Port | undefined = new Port();
  const fail = (name: string, next: () => ReadableStream<Uint8Array> | null) => {
    incoming?.error(new DOMException("", name));
    incoming = undefined;
    if (present) present.readable = next();
  };
  const adapter: Adapter = {
    arrive,
    lineError: (name) => fail(name, newReadable),
    failNextWrite() {
      isWriteFailing = true;
    },
    unplug() {
      fail("NetworkError", () => null);
      present = undefined;
    },
    plugIn() {
      present = new Port();
    },
  };
  const serial = {
    getPorts: async () => (present ? [present] : []),
    requestPort: async () => present ?? Promise.reject(new DOMException("", "NotFoundError")),
  };
  Object.defineProperty(navigator, "serial", { value: serial });
  Object.assign(window, { adapter });
}

export async function scriptSerial(page: Page, controllerAddress: string): Promise<void> {
  const socket = connect(Number(controllerAddress.split(":")[1]), "127.0.0.1");
  socket.on("data", (bytes) => page.evaluate((each) => adapter.arrive(each), [...bytes]).catch(() => {}));
  socket.on("error", () => {});
  await page.exposeFunction("toController", (bytes: number[]) => void socket.write(Uint8Array.from(bytes)));
  await page.addInitScript(install);
}
