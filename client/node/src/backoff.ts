import { setTimeout as sleep } from "node:timers/promises";
import { AhpackError } from "./errors.js";
import type { Endpoint } from "./options.js";
import { isTransient } from "./status.js";

const FIRST_DELAY_MS = 50;
const DOUBLINGS = 5;

interface Link {
  readonly endpoint: Endpoint;
  readonly hasAnswered: boolean;
  readonly closed: boolean;
}

/** The pauses between the attempts at one thing. */
export class Backoff {
  #failures = 0;
  #giveUpAt = 0;

  constructor(
    private readonly link: Link,
    private readonly signal?: AbortSignal,
  ) {}

  reset(): void {
    this.#failures = 0;
  }

  async waitOrThrow(error: unknown): Promise<void> {
    const { closed, endpoint, hasAnswered } = this.link;
    if (!(error instanceof AhpackError) || !isTransient(error) || closed) throw error;
    if (this.#failures === 0) this.#giveUpAt = performance.now() + endpoint.retryForMs;
    // A wrong address should fail quickly, but one failure proves nothing.
    if ((this.#failures > 0 && !hasAnswered) || performance.now() >= this.#giveUpAt) throw error;
    const delay = FIRST_DELAY_MS * 2 ** Math.min(this.#failures++, DOUBLINGS);
    await sleep((delay * (1 + Math.random())) / 2, undefined, { signal: this.signal });
  }

  async retry<T>(attempt: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        await this.waitOrThrow(error);
      }
    }
  }
}
