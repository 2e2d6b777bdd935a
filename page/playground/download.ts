// Fetches and compiles Z3, which is most of the site.
import { Z3_FILE } from '../../src/playground/site-data';

/** `progress` is given the bytes so far, counted after they are unpacked. */
export async function downloadZ3(progress: (bytes: number) => void): Promise<WebAssembly.Module> {
  const response = await fetch(Z3_FILE);
  if (!response.ok || !response.body) throw new Error(`the host answered ${response.status}`);
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      bytes += chunk.length;
      progress(bytes);
      controller.enqueue(chunk);
    },
  });
  const binary = response.body.pipeThrough(new DecompressionStream('gzip')).pipeThrough(counter);
  return WebAssembly.compileStreaming(new Response(binary, { headers: { 'Content-Type': 'application/wasm' } }));
}
