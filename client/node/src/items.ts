// Checks a caller's items, and cuts them into batches.
import type { GetServerInfoResponse as Limits } from "./generated/ahpack/v1/packing.js";
import { Wakeup } from "./wakeup.js";
import { exactInteger, exactText } from "./wire.js";

/** An integer of at most 2^53 - 1. */
export type Size = number | bigint;
/** An integer comes back as its digits. */
export type Label = string | number | bigint;
export type Item = Size | { size: Size; label?: Label };

/** Sizes, and either as many labels or none. */
export interface Batch {
  sizes: number[];
  labels: string[];
}

export interface Source {
  /** Returns nothing at the end, or if there is nothing yet and the caller will not `wait`. */
  take(wait: boolean): Promise<Batch | undefined> | Batch | undefined;
}

const BATCH_ITEMS = 8192;
const READ_AHEAD = 4 * BATCH_ITEMS;
// Upper bounds on encoded sizes: a request without items, and an item without its label's text.
const REQUEST_BYTES = 320;
const BYTES_PER_ITEM = 13;

/** Items that are all at hand. */
export class Listed implements Source {
  #next = 0;

  constructor(
    private readonly items: Batch,
    private readonly limits: Limits,
  ) {}

  take(): Batch | undefined {
    const { sizes, labels } = this.items;
    const start = this.#next;
    const most = Math.min(sizes.length, start + Math.min(BATCH_ITEMS, this.limits.maxBatchItems));
    if (start === most) return undefined;
    let end = start;
    for (let bytes = REQUEST_BYTES; end < most; end++) {
      // A UTF-16 unit takes at most three bytes.
      bytes += BYTES_PER_ITEM + (labels.length > 0 ? 3 * labels[end].length : 0);
      if (bytes > this.limits.maxBatchBytes && end > start) break;
    }
    this.#next = end;
    return { sizes: sizes.slice(start, end), labels: labels.slice(start, end) };
  }
}

/** Items that are read ahead, so that a slow iterator holds back no item and no reply. */
export class Arriving implements Source {
  readonly #news = new Wakeup();
  readonly #room = new Wakeup();
  #taken?: Listed;
  #waiting: Batch = { sizes: [], labels: [] };
  #ended = false;
  #closed = false;
  #failure?: { error: unknown };

  constructor(
    items: Iterable<Item> | AsyncIterable<Item>,
    private readonly limits: Limits,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener("abort", this.#news.notify);
    void this.#read(items);
  }

  async take(wait: boolean): Promise<Batch | undefined> {
    const rest = this.#taken?.take();
    if (rest) return rest;
    while (wait && this.#waiting.sizes.length === 0 && !this.#ended) {
      this.signal?.throwIfAborted();
      await this.#news.wait();
    }
    const { sizes, labels } = this.#waiting;
    // The iterator's error comes after the answers to all that it gave.
    if (wait && sizes.length === 0 && this.#failure) throw this.#failure.error;
    this.#taken = new Listed({ sizes, labels: labels.some(Boolean) ? labels : [] }, this.limits);
    this.#waiting = { sizes: [], labels: [] };
    this.#room.notify();
    return this.#taken.take();
  }

  close(): void {
    this.signal?.removeEventListener("abort", this.#news.notify);
    this.#closed = true;
    this.#room.notify();
  }

  async #read(items: Iterable<Item> | AsyncIterable<Item>): Promise<void> {
    try {
      // A promise for each item would cost more than packing it.
      if (Symbol.asyncIterator in items) {
        for await (const item of items) if (!this.#add(item) && !(await this.#hasRoom())) return;
      } else {
        for (const item of items) if (!this.#add(item) && !(await this.#hasRoom())) return;
      }
    } catch (error) {
      this.#failure = { error };
    } finally {
      this.#ended = true;
      this.#news.notify();
    }
  }

  /** Returns whether the next item may follow at once. */
  #add(item: Item): boolean {
    const size = toSize(typeof item === "object" ? item.size : item);
    const label = typeof item === "object" ? toLabel(item.label ?? "") : "";
    this.#waiting.sizes.push(size);
    this.#waiting.labels.push(label);
    this.#news.notify();
    return this.#waiting.sizes.length < READ_AHEAD && !this.#closed;
  }

  /** Waits for room. Returns false once no more items are wanted. */
  async #hasRoom(): Promise<boolean> {
    while (this.#waiting.sizes.length >= READ_AHEAD && !this.#closed) await this.#room.wait();
    return !this.#closed;
  }
}

/** Checks every item before any is sent. */
export function checkedBatch(sizes: Iterable<Size>, labels?: Iterable<Label>): Batch {
  if (typeof labels === "string") throw new TypeError("labels must have one entry for each item");
  const batch = { sizes: [...sizes].map(toSize), labels: [...(labels ?? [])].map(toLabel) };
  if (labels && batch.labels.length !== batch.sizes.length) {
    throw new RangeError(
      `there are ${batch.labels.length} labels for ${batch.sizes.length} sizes; ` +
        "give one for each, or none",
    );
  }
  return batch;
}

function toSize(size: unknown): number {
  return exactInteger(size, "the size");
}

function toLabel(label: unknown): string {
  if (typeof label === "bigint") return label.toString();
  if (typeof label === "number") return exactInteger(label, "the label").toString();
  return exactText(label, "the label");
}
