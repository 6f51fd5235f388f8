import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

export const PAGE_BYTES = 65536;
export const MAX_MEMORY_BYTES = 65536 * PAGE_BYTES;

const compiled = new Map<string, WebAssembly.Module>();

/** Shared WebAssembly memory never shrinks, so each piece of work takes one of its own and drops it afterwards. */
export function createKernelMemory(bytes: number, maximumBytes: number = bytes): WebAssembly.Memory {
  const pages = (size: number): number => Math.max(1, Math.ceil(size / PAGE_BYTES));
  return new WebAssembly.Memory({ initial: pages(bytes), maximum: pages(maximumBytes), shared: true });
}

/** Binds the kernels in `assembly/<name>` to a memory. They allocate nothing: the caller lays the memory out. */
export function instantiateKernels<Exports>(name: string, memory: WebAssembly.Memory): Exports {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(`#kernels/${name}`)));
    compiled.set(name, module);
  }
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}
