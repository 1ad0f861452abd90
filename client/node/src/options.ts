// How a client reaches its server.
import { type ChannelCredentials, type ChannelOptions, credentials } from "@grpc/grpc-js";
import { readFileSync } from "node:fs";

export const DEFAULT_SERVER = "127.0.0.1:50051";
/** The most that a timer can wait. */
const LONGEST_MS = 2 ** 31 - 1;

export interface ClientOptions {
  /** A bearer token, if the server needs one. */
  token?: string;
  /** Naming a file turns TLS on too. Without `tlsCa`, Node's authorities apply. */
  tls?: boolean;
  tlsCa?: string | URL;
  tlsCert?: string | URL;
  tlsKey?: string | URL;
  /** For one attempt at a call; 120,000. Streams have `stallTimeoutMs` instead. */
  timeoutMs?: number;
  /** How long to keep trying once a server that has answered stops answering; 60,000. */
  retryForMs?: number;
  /** A stream or a quick call that gets no answer for this long starts again; 30,000. */
  stallTimeoutMs?: number;
}

/** A server's address with checked options. */
export class Endpoint {
  readonly token: string;
  readonly usesTls: boolean;
  readonly credentials: ChannelCredentials;
  readonly timeoutMs: number;
  readonly retryForMs: number;
  readonly stallTimeoutMs: number;

  constructor(
    readonly server: string,
    options: ClientOptions,
  ) {
    const { token, tls, tlsCa, tlsCert, tlsKey, timeoutMs, retryForMs, stallTimeoutMs, ...rest } =
      options;
    refuseUnknown(rest);
    if (!server || /^https?:\/\//.test(server)) {
      throw new RangeError(`the server "${server}" must be HOST:PORT, such as ${DEFAULT_SERVER}`);
    }
    if (token && !isHeaderValue(token)) {
      throw new RangeError("the token must be one word of ASCII characters");
    }
    if (!tlsCert !== !tlsKey) {
      throw new RangeError("a client certificate needs both tlsCert and tlsKey");
    }
    this.token = token ?? "";
    this.usesTls = [tls, tlsCa, tlsCert].some(Boolean);
    this.credentials = this.usesTls
      ? credentials.createSsl(readPem(tlsCa), readPem(tlsKey), readPem(tlsCert))
      : credentials.createInsecure();
    this.timeoutMs = Math.min(timeoutMs ?? 120_000, LONGEST_MS);
    this.retryForMs = retryForMs ?? 60_000;
    this.stallTimeoutMs = Math.min(stallTimeoutMs ?? 30_000, LONGEST_MS);
    if (!(this.timeoutMs > 0 && this.stallTimeoutMs > 0 && this.retryForMs >= 0)) {
      throw new RangeError(
        "timeoutMs and stallTimeoutMs must be above 0, and retryForMs at least 0",
      );
    }
  }

  get channelOptions(): ChannelOptions {
    const isLoopback = /^(localhost|\[::1\]|127(\.\d+){3}):\d+$/.test(this.server);
    return {
      "grpc.keepalive_time_ms": 20_000,
      "grpc.keepalive_timeout_ms": 10_000,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 1600,
      // Offsets make our own retries safe, and gRPC's would hold a second copy of each batch.
      "grpc.enable_retries": 0,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.enable_http_proxy": isLoopback ? 0 : 1,
    };
  }
}

export function isHeaderValue(text: string): boolean {
  return /^[!-~]{1,4096}$/.test(text);
}

/** Plain JavaScript has no compiler to catch `maxWait` for `maxWaitMs`. */
export function refuseUnknown(rest: object): void {
  const names = Object.keys(rest);
  if (names.length > 0) throw new TypeError(`there is no option ${names.join(", ")}`);
}

function readPem(path?: string | URL): Buffer | null {
  if (!path) return null;
  const text = readFileSync(path);
  if (!text.includes("-----BEGIN ")) throw new RangeError(`${path.toString()} is not a PEM file`);
  return text;
}
