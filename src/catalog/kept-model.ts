/** A fitted model, which only src/ml can read. One that is on disk need not be in memory too. */
export class KeptModel {
  /** Set once it is on disk. */
  reload: (() => object) | null = null;
  private loaded: object | null;

  constructor(model: object | null) {
    this.loaded = model;
  }

  get model(): object {
    this.loaded ??= (this.reload as () => object)();
    return this.loaded;
  }

  get isInMemory(): boolean {
    return this.loaded !== null;
  }

  unload(): void {
    if (this.reload) this.loaded = null;
  }
}
