// What the tests need of a browser that Playwright cannot work.

export interface Driver {
  visit(address: string): Promise<void>;
  reload(): Promise<void>;
  /** Runs in the page, so `script` can use nothing from around it. */
  evaluate<Given, Result>(script: (given: Given) => Result, given: Given): Promise<Awaited<Result>>;
  clickAt(x: number, y: number): Promise<void>;
  /** Key by key. */
  type(text: string): Promise<void>;
  pressWithControl(key: string): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}
