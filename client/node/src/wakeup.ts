/** Lets one loop sleep until there is news. It must look for news before it waits. */
export class Wakeup {
  #resolve?: () => void;

  wait(): Promise<void> {
    return new Promise((resolve) => (this.#resolve = resolve));
  }

  readonly notify = (): void => {
    this.#resolve?.();
    this.#resolve = undefined;
  };
}
