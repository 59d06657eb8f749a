/** A WebAssembly kernel with a scratch area in its memory. Nothing in that area outlives a call into the plugin. */
export class Kernel<Exports> {
  readonly exports: Exports;
  /** The byte address at which the scratch area begins, past the kernel's static data. */
  readonly base: number;
  private readonly memory: WebAssembly.Memory;
  private view: Float64Array;

  constructor(base64: string) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    this.exports = exports as Exports;
    this.memory = exports.memory as WebAssembly.Memory;
    this.base = this.memory.buffer.byteLength;
    this.view = new Float64Array(0);
  }

  /** The scratch area, at least `length` numbers long; element i is at byte `base + 8 i`. Growing voids older views. */
  scratch(length: number): Float64Array {
    if (length > this.view.length) {
      this.memory.grow(Math.ceil(((length - this.view.length) * 8) / 65536));
      this.view = new Float64Array(this.memory.buffer, this.base);
    }
    return this.view;
  }
}

/** Compiles on first use, so that loading a plugin costs nothing. */
export function lazyKernel<Exports>(base64: string): () => Kernel<Exports> {
  let kernel: Kernel<Exports> | undefined;
  return () => (kernel ??= new Kernel(base64));
}
