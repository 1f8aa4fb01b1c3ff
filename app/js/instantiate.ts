// The bundler puts this in the place of `WebAssembly.instantiateStreaming`, which fails on a host that does not know
// the media type of wasm.

async function instantiate(
  source: Response | PromiseLike<Response>,
  imports: WebAssembly.Imports,
): Promise<WebAssembly.WebAssemblyInstantiatedSource> {
  const response = await source;
  if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
  const browsers = globalThis.WebAssembly;
  return response.headers.get("content-type") === "application/wasm"
    ? browsers.instantiateStreaming(response, imports)
    : browsers.instantiate(await response.arrayBuffer(), imports);
}

export { instantiate as "WebAssembly.instantiateStreaming" };
