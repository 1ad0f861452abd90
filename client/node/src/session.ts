import { analysis, type Connection, packing } from "./connection.js";
import { AhpackError } from "./errors.js";
import { Acknowledger, readFeed } from "./feed.js";
import type {
  AssessSessionResponse,
  AuditSessionResponse,
} from "./generated/ahpack/v1/analysis.js";
import * as pb from "./generated/ahpack/v1/packing.js";
import { Arriving, checkedBatch, type Item, type Label, Listed, type Size } from "./items.js";
import { refuseUnknown } from "./options.js";
import { packBatches } from "./packing.js";
import { Producer, Producers } from "./producers.js";
import {
  type Bin,
  type BinState,
  type PackedBatch,
  padded,
  present,
  type SealedBin,
  type SessionInfo,
  toBin,
  toDuration,
  toSessionInfo,
  unspell,
} from "./results.js";
import { makeError } from "./status.js";
import { exactInteger } from "./wire.js";

export interface PackOptions {
  /** Any number of callers may pack at once, unless they give the same name here. */
  producer?: string;
  /**
   * Where the producer's items start; its end by default. Start from 0 to send an input again after
   * a crash: known items get their original bins, and only the rest are packed.
   */
  offset?: number;
  /** Stops waiting. Items that were sent may be packed even so. */
  signal?: AbortSignal;
}

export interface WatchOptions {
  /** If set, the server stores the position under this name. */
  consumer?: string;
  /** By default the consumer's position, or else the oldest bin that is kept. */
  fromSequence?: number;
  /** If false, the loop ends once it has caught up. */
  wait?: boolean;
  /**
   * A consumer's done bins are acknowledged many at a time in the "background"; or "each" before the
   * next is yielded; or, if "manual", only by the method `acknowledge`.
   */
  acknowledge?: "background" | "each" | "manual";
  /** Ends the loop with the signal's error. */
  signal?: AbortSignal;
}

/** One online packing. Nothing that it changes can reach a later session with the same id. */
export class Session {
  readonly #connection: Connection;
  readonly #key: { sessionId: string; sessionUid: string };
  readonly #producers: Producers;

  /** Sessions come from a Client. */
  constructor(
    connection: Connection,
    readonly id: string,
    readonly uid: string,
  ) {
    this.#connection = connection;
    this.#key = { sessionId: id, sessionUid: uid };
    this.#producers = new Producers(connection, this.#key);
  }

  /** Returns the settings, and the totals as they are now. */
  async info(): Promise<SessionInfo> {
    const session = present((await this.#connection.call(packing.getSession, this.#key)).session);
    if (session.uid === this.uid) return toSessionInfo(session);
    const message = `the session "${this.id}" was deleted and created again`;
    throw makeError("FAILED_PRECONDITION", message, "SESSION_REPLACED");
  }

  /**
   * Packs each item exactly once, and returns their bins when all are durable. An error's `bins` are
   * those of the items that were packed before it.
   */
  async pack(
    sizes: Iterable<Size>,
    { labels, ...options }: PackOptions & { labels?: Iterable<Label> } = {},
  ): Promise<number[]> {
    const items = checkedBatch(sizes, labels);
    const named = await this.#named(options);
    const source = new Listed(items, await this.#connection.limits());
    const bins = Array<number>(items.sizes.length);
    if (bins.length === 0) return bins;
    let count = 0;
    try {
      await this.#connection.inPackSlot(async () => {
        for await (const batch of packBatches(this.#producers, named, source, options.signal)) {
          for (const bin of batch.bins) bins[count++] = bin;
        }
      });
    } catch (error) {
      if (error instanceof AhpackError) error.bins = bins.slice(0, count);
      throw error;
    }
    return bins;
  }

  /**
   * Packs items as they come, and yields them once they are durable. An item leaves at once if
   * nothing is in flight, and otherwise joins the next batch. `items` may be endless, and is read
   * ahead.
   */
  async *packStream(
    items: Iterable<Item> | AsyncIterable<Item>,
    options: PackOptions = {},
  ): AsyncGenerator<PackedBatch> {
    const named = await this.#named(options);
    const source = new Arriving(items, await this.#connection.limits(), options.signal);
    try {
      for await (const batch of packBatches(this.#producers, named, source, options.signal)) {
        const { sizes, labels, bins, sealedBins } = batch;
        yield { sizes, labels: padded(labels, sizes.length), bins, sealedBins };
      }
    } finally {
      source.close();
    }
  }

  /**
   * Yields each sealed bin, whole, once and in order, across lost connections. It ends when a
   * finished session is drained. A bin counts as done when the loop asks for the next, so one whose
   * body ends with an exception or a `break` comes again.
   */
  async *watch(options: WatchOptions = {}): AsyncGenerator<SealedBin> {
    const { consumer, fromSequence, wait, acknowledge = "background", signal, ...rest } = options;
    refuseUnknown(rest);
    if (!["background", "each", "manual"].includes(acknowledge)) {
      throw new RangeError("acknowledge must be one of background, each, manual");
    }
    const request = { ...this.#key, consumer, fromSequence, noWait: wait === false };
    const background =
      consumer && acknowledge === "background"
        ? new Acknowledger(this.#connection, (bin) => this.acknowledge(consumer, bin))
        : undefined;
    try {
      for await (const bins of readFeed(this.#connection, request, signal)) {
        background?.throwIfFailed();
        for (const bin of bins) {
          signal?.throwIfAborted();
          yield bin;
          await background?.done(bin);
          if (consumer && acknowledge === "each") await this.acknowledge(consumer, bin);
        }
      }
    } finally {
      await background?.flush();
    }
    background?.throwIfFailed();
  }

  /** Says that the consumer is done with this bin, and with all before it. */
  async acknowledge(consumer: string, bin: SealedBin): Promise<pb.Consumer> {
    const { sessionUid, cursor, sequence } = bin;
    const request = { ...this.#key, sessionUid, consumer, cursor, nextSequence: sequence + 1 };
    return present((await this.#connection.call(packing.acknowledgeBins, request)).consumer);
  }

  /** Seals these bins now, and returns how many were open. */
  async seal(bins: Iterable<number>): Promise<number> {
    const request = { ...this.#key, bins: [...bins] };
    return (await this.#connection.call(packing.sealBins, request)).sealedCount;
  }

  /** Seals the bins that are open now, and returns how many. The session stays open. */
  async sealAll(): Promise<number> {
    const request = { ...this.#key, beforeBin: (await this.info()).binCount };
    return (await this.#connection.call(packing.sealBins, request)).sealedCount;
  }

  /** Seals every bin, and refuses new items from then on. */
  async finish(): Promise<SessionInfo> {
    const { session } = await this.#connection.call(packing.finishSession, this.#key);
    return toSessionInfo(present(session));
  }

  /** Removes the session and all that it holds. */
  delete(): Promise<void> {
    return this.#connection.delete(packing.deleteSession, this.#key);
  }

  /** Forgets a consumer, so that it no longer keeps bins from being dropped. */
  deleteConsumer(consumer: string): Promise<void> {
    return this.#connection.delete(packing.deleteConsumer, { ...this.#key, consumer });
  }

  /** Frees a name. Do so only once none of its batches can still arrive. */
  retireProducer(producer: string): Promise<void> {
    return this.#connection.delete(packing.retireProducer, { ...this.#key, producer });
  }

  /** Returns a bin with all of its items. */
  async bin(index: number): Promise<Bin> {
    const pages: pb.Bin[] = [];
    const request = { sessionId: this.id, bin: exactInteger(index, "the bin") };
    for await (const { bin } of this.#connection.pages(packing.getBin, request)) {
      pages.push(present(bin));
    }
    return toBin({ ...pages[pages.length - 1], items: pages.flatMap((page) => page.items) });
  }

  /** Yields bins in order of index. Unless `contents` is false, with their containers and items. */
  async *bins(
    options: { state?: BinState; firstBin?: number; contents?: boolean } = {},
  ): AsyncGenerator<Bin> {
    const { state, firstBin, contents = true, ...rest } = options;
    refuseUnknown(rest);
    const request = {
      sessionId: this.id,
      state: unspell(pb.BinState, "bin state", state),
      view: contents ? pb.BinView.FULL : pb.BinView.BASIC,
      firstBin,
    };
    for await (const page of this.#connection.pages(packing.listBins, request)) {
      for (const bin of page.bins) {
        yield contents && bin.items.length < bin.itemCount ? await this.bin(bin.index) : toBin(bin);
      }
    }
  }

  /** Yields items with their bins, in the order they were packed. */
  async *assignments(firstItem = 0): AsyncGenerator<pb.Assignment> {
    const request = { sessionId: this.id, firstItem };
    for await (const page of this.#connection.pages(packing.listAssignments, request)) {
      const labels = padded(page.labels, page.sizes.length);
      for (const [i, size] of page.sizes.entries()) {
        yield { item: page.firstItem + i, size, bin: page.bins[i], label: labels[i] };
      }
    }
  }

  /** Checks the session against the proof of its ratio. */
  audit(): Promise<AuditSessionResponse> {
    return this.#connection.call(analysis.auditSession, this.#key);
  }

  /** Bounds the optimum, searching for up to `effortMs`; 10,000 by default. */
  async assess(options: { effortMs?: number } = {}): Promise<AssessSessionResponse> {
    const { effortMs, ...rest } = options;
    refuseUnknown(rest);
    const request = { sessionId: this.id, effort: toDuration("effortMs", effortMs) };
    const timeoutMs = this.#connection.endpoint.timeoutMs + (effortMs ?? 0);
    return this.#connection.call(analysis.assessSession, request, timeoutMs);
  }

  async #named({ producer, offset, signal, ...rest }: PackOptions): Promise<Producer | undefined> {
    refuseUnknown(rest);
    signal?.throwIfAborted();
    if (producer === undefined) {
      if (offset === undefined) return undefined;
      throw new TypeError("an offset counts one producer's items, so name the producer too");
    }
    offset ??= (await this.info()).nextOffsets.get(producer) ?? 0;
    return new Producer(producer, exactInteger(offset, "the offset"));
  }
}
