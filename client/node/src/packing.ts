// Sends batches as fast as the server takes them, and each exactly once.
import { Backoff } from "./backoff.js";
import { packing, type Stream } from "./connection.js";
import { AhpackError } from "./errors.js";
import { PackRequest, type PackResponse } from "./generated/ahpack/v1/packing.js";
import type { Batch, Source } from "./items.js";
import type { Producer, Producers } from "./producers.js";
import { isTransient, makeError } from "./status.js";
import { encode } from "./wire.js";

// Enough to keep the server busy through a slow commit. A session that drops its shipped bins keeps
// the answers of twice as many.
const BATCHES_IN_FLIGHT = 32;

/** Yields each batch of the source with its answer, in order. */
export async function* packBatches(
  producers: Producers,
  named: Producer | undefined,
  source: Source,
  signal?: AbortSignal,
): AsyncGenerator<Batch & PackResponse> {
  let pipeline = new Pipeline(producers, named ?? producers.borrow(), signal);
  try {
    for (;;) {
      while (pipeline.hasRoom) {
        const batch = await source.take(pipeline.isIdle);
        if (!batch) break;
        if (pipeline.producer.isDue && pipeline.isIdle) {
          await pipeline.close();
          pipeline = new Pipeline(producers, producers.borrow(), signal);
        }
        pipeline.add(batch);
      }
      if (pipeline.isIdle) return;
      yield await pipeline.answer();
    }
  } finally {
    await pipeline.close();
  }
}

/** One producer's batches without an answer, and the stream that they are on. */
class Pipeline {
  readonly #backoff: Backoff;
  readonly #unanswered: { batch: Batch; request: Buffer }[] = [];
  #stream?: Stream<PackResponse>;
  // How many of them have gone out on this stream, and how many must go out alone.
  #written = 0;
  #alone = 0;
  #hasSwept = false;

  constructor(
    private readonly producers: Producers,
    readonly producer: Producer,
    private readonly signal?: AbortSignal,
  ) {
    this.#backoff = new Backoff(producers.connection, signal);
  }

  get isIdle(): boolean {
    return this.#unanswered.length === 0;
  }

  get hasRoom(): boolean {
    return this.isIdle || (this.#unanswered.length < BATCHES_IN_FLIGHT && !this.producer.isDue);
  }

  add(batch: Batch): void {
    const { name: producer, offset } = this.producer;
    const request = encode(PackRequest, { ...this.producers.session, ...batch, producer, offset });
    this.producer.offset += batch.sizes.length;
    this.#unanswered.push({ batch, request });
    this.#write();
  }

  /** Waits for the answer to the oldest batch. */
  async answer(): Promise<Batch & PackResponse> {
    let reply: PackResponse | undefined;
    while (!reply) {
      try {
        reply = await this.#write().read();
        if (!reply) throw makeError("UNAVAILABLE", "the server ended the stream");
      } catch (error) {
        if (!(error instanceof AhpackError)) throw error;
        await this.#recover(error);
      }
    }
    const { batch } = this.#unanswered[0];
    if (reply.bins.length !== batch.sizes.length) {
      throw makeError("INTERNAL", "a reply does not match its batch");
    }
    this.#unanswered.shift();
    this.#written--;
    this.#alone = Math.max(this.#alone - 1, 0);
    this.#backoff.reset();
    return { ...batch, ...reply };
  }

  async close(): Promise<void> {
    if (this.#hangUp() > 0) this.producer.inDoubt = true;
    await this.producers.giveBack(this.producer, this.isIdle);
  }

  #write(): Stream<PackResponse> {
    const { connection, session } = this.producers;
    this.#stream ??= connection.open(packing.pack, undefined, { ...session, signal: this.signal });
    while (this.#written < (this.#alone > 0 ? 1 : this.#unanswered.length)) {
      this.#stream.write(this.#unanswered[this.#written++].request);
    }
    return this.#stream;
  }

  /** Returns how many batches the stream left without an answer. */
  #hangUp(): number {
    const written = this.#written;
    this.#stream?.cancel();
    this.#stream = undefined;
    this.#written = 0;
    return written;
  }

  async #recover(error: AhpackError): Promise<void> {
    const written = this.#hangUp();
    this.producer.inDoubt ||= !error.reason;
    // A stream that fails while it is written to may lose replies, or its status. Batches that go
    // one at a time show exactly which is refused, and why.
    this.#alone = this.#unanswered.length;
    if (!this.producer.mayResend) throw error;
    if (written > 1 && !isTransient(error)) return;
    if (error.reason === "PRODUCER_LIMIT" && this.producer.isTemporary) {
      // The first time, another client may just have made room.
      const first = !this.#hasSwept;
      this.#hasSwept = true;
      if ((await this.producers.retireAbandoned()) || first) return;
    }
    await this.#backoff.waitOrThrow(error);
  }
}
