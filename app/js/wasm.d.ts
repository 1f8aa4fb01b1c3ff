// What wasm-bindgen makes of app/src/exports.rs.

declare module "wasm" {
  export default function init(options?: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export function startPage(): Promise<void>;
  export function startChecker(languageCode: string, texts: unknown): void;
  export function prove(request: Uint8Array, send: (answer: Uint8Array) => void): Promise<void>;
  export function check(request: Uint8Array): Uint8Array;
  export function compiles(program: string): boolean;
  export function passes(scenario: string, program: string): Promise<boolean>;
}
