// Calls with metadata, typed errors and retries.
import * as grpc from "@grpc/grpc-js";
import { Backoff } from "./backoff.js";
import { type AhpackError, DeadlineExceededError, NotFoundError } from "./errors.js";
import { AnalysisServiceDefinition } from "./generated/ahpack/v1/analysis.js";
import {
  type GetServerInfoResponse,
  PackingServiceDefinition,
} from "./generated/ahpack/v1/packing.js";
import { type Endpoint, isHeaderValue } from "./options.js";
import { fromStatus, ignore, isTransient, makeError } from "./status.js";
import { Wakeup } from "./wakeup.js";
import { type Codec, decode, encode } from "./wire.js";

export const packing = PackingServiceDefinition.methods;
export const analysis = AnalysisServiceDefinition.methods;

export interface Method<Request, Reply> {
  name: string;
  requestType: Codec<Request>;
  responseType: Codec<Reply>;
}

/** `cancel` must be called, however the stream ends. */
export interface Stream<Reply> {
  /** Queues an encoded request, and never waits. */
  write(request: Buffer): void;
  /** Returns undefined at the end. */
  read(): Promise<Reply | undefined>;
  cancel(): void;
}

const CONCURRENT_PACKS = 32;
// Messages are coded outside gRPC, which would turn an exception into a status that is retried.
const same = (bytes: Buffer) => bytes;

export class Connection {
  hasAnswered = false;
  closed = false;
  readonly beforeClose = new Set<() => Promise<void>>();
  readonly #client: grpc.Client;
  readonly #calls = new Set<{ cancel(): void }>();
  readonly #waitingPacks: (() => void)[] = [];
  #runningPacks = 0;
  #limits?: GetServerInfoResponse;

  constructor(readonly endpoint: Endpoint) {
    this.#client = new grpc.Client(endpoint.server, endpoint.credentials, endpoint.channelOptions);
  }

  /** Tries once. Without `timeoutMs`, silence where a server answers at once is a stall. */
  async attempt<Request, Reply>(
    method: Method<Request, Reply>,
    request: Partial<Request>,
    timeoutMs?: number,
  ): Promise<Reply> {
    const bytes = encode(method.requestType, request);
    const { sessionId } = request as { sessionId?: string };
    const [limit, stall] = [timeoutMs ?? this.endpoint.timeoutMs, this.endpoint.stallTimeoutMs];
    const isBrief = timeoutMs === undefined && stall < limit && isPacking(method);
    try {
      const reply = await this.#unary(path(method), bytes, isBrief ? stall : limit, sessionId);
      return decode(method.responseType, reply);
    } catch (error) {
      if (isBrief && error instanceof DeadlineExceededError && !error.reason) throw this.#stalled();
      throw error;
    }
  }

  call<Request, Reply>(
    method: Method<Request, Reply>,
    request: Partial<Request>,
    timeoutMs?: number,
  ): Promise<Reply> {
    const { endpoint } = this;
    const briefUntil = performance.now() + endpoint.timeoutMs - endpoint.stallTimeoutMs;
    return new Backoff(this).retry(() => {
      // Perhaps the server is only slow.
      if (performance.now() >= briefUntil) timeoutMs ??= endpoint.timeoutMs;
      return this.attempt(method, request, timeoutMs);
    });
  }

  async delete<Request>(
    method: Method<Request, unknown>,
    request: Partial<Request>,
  ): Promise<void> {
    try {
      await this.attempt(method, request);
    } catch (error) {
      await new Backoff(this).waitOrThrow(error);
      // The first attempt may have worked and lost its answer.
      await this.call(method, request).catch(ignore(NotFoundError));
    }
  }

  async *pages<Request, Reply extends { nextPageToken: string }>(
    method: Method<Request, Reply>,
    request: Partial<Request>,
  ): AsyncGenerator<Reply> {
    let pageToken = "";
    do {
      // The server lowers the size to its own limit.
      const page = await this.call(method, { ...request, pageSize: 2 ** 31 - 1, pageToken });
      yield page;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  /** Without a request, the stream takes them through `write`. */
  open<Request, Reply>(
    method: Method<Request, Reply>,
    request: Partial<Request> | undefined,
    options: { sessionId?: string; stallMs?: number; signal?: AbortSignal },
  ): Stream<Reply> {
    const { sessionId, stallMs = this.endpoint.stallTimeoutMs, signal } = options;
    signal?.throwIfAborted();
    const metadata = this.#metadata(sessionId);
    const bytes = request && encode(method.requestType, request);
    const call: grpc.ClientReadableStream<Buffer> & { write?(bytes: Buffer): unknown } = bytes
      ? this.#client.makeServerStreamRequest(path(method), same, same, bytes, metadata)
      : this.#client.makeBidiStreamRequest(path(method), same, same, metadata);
    const news = new Wakeup();
    let end: AhpackError | "ok" | undefined;
    // Iterating over the call would drop the messages that are still unread at an error.
    call.on("readable", news.notify).on("error", news.notify);
    call.on("status", (status: grpc.StatusObject) => {
      end ??= status.code === grpc.status.OK ? "ok" : this.#explain(fromStatus(status));
      news.notify();
    });
    const stall = () => {
      end = this.#stalled();
      news.notify();
    };
    signal?.addEventListener("abort", news.notify);
    this.#calls.add(call);
    return {
      write: (request) => call.write?.(request),
      read: async () => {
        for (;;) {
          signal?.throwIfAborted();
          const reply = call.read() as Buffer | null;
          if (reply) {
            this.hasAnswered = true;
            return decode(method.responseType, reply);
          }
          if (end === "ok") return undefined;
          if (end) throw end;
          const timer = setTimeout(stall, stallMs);
          await news.wait();
          clearTimeout(timer);
        }
      },
      cancel: () => {
        signal?.removeEventListener("abort", news.notify);
        this.#calls.delete(call);
        call.cancel();
      },
    };
  }

  async limits(): Promise<GetServerInfoResponse> {
    return (this.#limits ??= await this.call(packing.getServerInfo, {}));
  }

  /** Each call of `pack` holds a stream and a producer, and a server has only so many. */
  async inPackSlot(work: () => Promise<void>): Promise<void> {
    if (this.#runningPacks < CONCURRENT_PACKS) this.#runningPacks++;
    else await new Promise<void>((resolve) => this.#waitingPacks.push(resolve));
    try {
      await work();
    } finally {
      const next = this.#waitingPacks.shift();
      if (next) next();
      else this.#runningPacks--;
    }
  }

  async isServing(): Promise<boolean> {
    const check = "/grpc.health.v1.Health/Check";
    const reply = await this.#unary(check, Buffer.alloc(0), this.endpoint.timeoutMs);
    // The reply's one field, with the value SERVING.
    return reply[0] === 0x08 && reply[1] === 1;
  }

  async close(): Promise<void> {
    await Promise.all([...this.beforeClose].map((flush) => flush()));
    this.closed = true;
    for (const call of this.#calls) call.cancel();
    this.#client.close();
  }

  #unary(method: string, request: Buffer, timeoutMs: number, sessionId?: string): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const call = this.#client.makeUnaryRequest(
        method,
        same,
        same,
        request,
        this.#metadata(sessionId),
        { deadline: Date.now() + timeoutMs },
        (failure, reply = Buffer.alloc(0)) => {
          this.#calls.delete(call);
          this.hasAnswered ||= !failure;
          if (failure) reject(this.#explain(fromStatus(failure)));
          else resolve(reply);
        },
      );
      this.#calls.add(call);
    });
  }

  #metadata(sessionId = ""): grpc.Metadata {
    if (this.closed) throw closedError();
    const metadata = new grpc.Metadata();
    if (this.endpoint.token) metadata.set("authorization", `Bearer ${this.endpoint.token}`);
    // The server refuses any other id with a clear message.
    if (isHeaderValue(sessionId)) metadata.set("ahpack-session", sessionId);
    return metadata;
  }

  #stalled(): AhpackError {
    return makeError("UNAVAILABLE", `the server at ${this.endpoint.server} does not answer`);
  }

  #explain(error: AhpackError): AhpackError {
    const { server, usesTls } = this.endpoint;
    const { code, message, reason } = error;
    if (this.closed) return closedError();
    if (reason) {
      this.hasAnswered = true;
      return error;
    }
    if (code === "UNIMPLEMENTED") {
      return makeError(code, `the server at ${server} is too old for this call`);
    }
    if (!isTransient(error)) return error;
    // Which code a broken connection gets is a matter of timing.
    if (this.hasAnswered)
      return makeError("UNAVAILABLE", `lost the server at ${server}: ${message}`);
    const hint = usesTls ? "the TLS certificates" : "whether it needs TLS";
    return makeError(
      "UNAVAILABLE",
      `no server answers at ${server}. If one is running, check ${hint}. (${message})`,
    );
  }
}

function isPacking(method: { name: string }): boolean {
  return Object.values(packing).some(({ name }) => name === method.name);
}

function path(method: { name: string }): string {
  const { fullName } = isPacking(method) ? PackingServiceDefinition : AnalysisServiceDefinition;
  return `/${fullName}/${method.name}`;
}

function closedError(): AhpackError {
  return makeError("CANCELLED", "the client is closed");
}
