// Reads the feed of sealed bins across lost connections, and acknowledges them.
import { setTimeout as sleep } from "node:timers/promises";
import { Backoff } from "./backoff.js";
import { type Connection, packing } from "./connection.js";
import type * as pb from "./generated/ahpack/v1/packing.js";
import { padded, type SealedBin, spell } from "./results.js";

const BETWEEN_TURNS_MS = 50;

/** Yields the whole bins of each message, which for a heartbeat are none. */
export async function* readFeed(
  connection: Connection,
  request: Partial<pb.WatchBinsRequest>,
  signal?: AbortSignal,
): AsyncGenerator<SealedBin[]> {
  const backoff = new Backoff(connection, signal);
  for (;;) {
    const { sessionId } = request;
    const stream = connection.open(packing.watchBins, request, { sessionId, signal });
    let parts: pb.SealedBin[] = [];
    let failure: unknown;
    try {
      for (let greeted = false; ; greeted = true) {
        const message = await stream.read();
        if (!message) return;
        // The first message comes even from a server that then fails, so it is no progress.
        if (greeted) backoff.reset();
        const bins: SealedBin[] = [];
        for (const part of message.bins) {
          parts.push(part);
          if (part.more) continue;
          bins.push(join(parts, message));
          parts = [];
        }
        request = { ...request, fromSequence: undefined, cursor: message.cursor };
        yield bins;
      }
    } catch (error) {
      failure = error;
    } finally {
      stream.cancel();
    }
    await backoff.waitOrThrow(failure);
  }
}

function join(parts: pb.SealedBin[], { sessionUid, cursor }: pb.WatchBinsResponse): SealedBin {
  const { sequence, bin, load, reason } = parts[parts.length - 1];
  const whole = <T>(of: (part: pb.SealedBin) => T[]) =>
    parts.length === 1 ? of(parts[0]) : parts.flatMap(of);
  return {
    sequence,
    index: bin,
    load,
    reason: spell(reason, "SEAL_REASON"),
    items: whole((part) => part.items),
    sizes: whole((part) => part.sizes),
    labels: whole((part) => padded(part.labels, part.items.length)),
    sessionUid,
    cursor,
  };
}

/** Acknowledges in the background. One call covers all bins that were done during the last. */
export class Acknowledger {
  #unsent?: SealedBin;
  #sending?: Promise<void>;
  #failure?: { error: unknown };
  #nextTurn = 0;

  constructor(
    private readonly connection: Connection,
    private readonly acknowledge: (bin: SealedBin) => Promise<unknown>,
  ) {
    connection.beforeClose.add(this.flush);
  }

  async done(bin: SealedBin): Promise<void> {
    this.throwIfFailed();
    this.#unsent = bin;
    this.#sending ??= this.#send();
    if (performance.now() < this.#nextTurn) return;
    // A body that never waits for I/O would deny the event loop its turn.
    await sleep(1);
    this.#nextTurn = performance.now() + BETWEEN_TURNS_MS;
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  readonly flush = async (): Promise<void> => {
    await this.#sending;
    this.connection.beforeClose.delete(this.flush);
  };

  async #send(): Promise<void> {
    try {
      while (this.#unsent) {
        const bin = this.#unsent;
        this.#unsent = undefined;
        await this.acknowledge(bin);
      }
    } catch (error) {
      this.#failure = { error };
    }
    this.#sending = undefined;
  }
}
