// What the packing service returns, with enums spelled as the command spells them.
import type * as pb from "./generated/ahpack/v1/packing.js";
import type { Duration } from "./generated/google/protobuf/duration.js";

type Kebab<Name extends string> = Name extends `${infer First}_${infer Rest}`
  ? `${Lowercase<First>}-${Kebab<Rest>}`
  : Lowercase<Name>;
type Spelled<Enum, Prefix extends string> = Enum extends `${Prefix}_${infer Name}`
  ? Exclude<Kebab<Name>, "unspecified">
  : never;

export type Policy = Spelled<pb.Policy, "POLICY">;
export type OversizeRule = Spelled<pb.OversizeRule, "OVERSIZE_RULE">;
export type SealReason = Spelled<pb.SealReason, "SEAL_REASON">;
export type BinState = Spelled<pb.BinState, "BIN_STATE">;

/** A session's settings and totals. A limit of 0 is none. */
export interface SessionInfo extends Omit<
  pb.Session,
  "policy" | "oversizeRule" | "maxWait" | "expireAfter" | "sealCounts"
> {
  policy: Policy;
  oversizeRule: OversizeRule;
  maxWaitMs: number;
  expireAfterMs: number;
  sealCounts: { reason: SealReason; count: number }[];
}

/** Room that AH keeps in a bin for items of one class. */
export interface Container extends Omit<pb.Container, "kind"> {
  kind: Spelled<pb.ContainerKind, "CONTAINER_KIND">;
}

export interface Bin extends Omit<pb.Bin, "state" | "sealReason" | "containers"> {
  state: BinState;
  sealReason: SealReason | undefined;
  containers: Container[];
}

/** A whole bin from the feed. `items`, `sizes` and `labels` have one entry for each item. */
export interface SealedBin {
  sequence: number;
  index: number;
  load: number;
  reason: SealReason;
  items: number[];
  sizes: number[];
  labels: string[];
  /** With `index`, the key for doing the bin's work only once. */
  sessionUid: string;
  cursor: string;
}

/** Items that are durable. `sizes`, `labels` and `bins` have one entry for each. */
export interface PackedBatch {
  sizes: number[];
  labels: string[];
  bins: number[];
  sealedBins: number[];
}

/** A value that is newer than this package is "unknown". */
export function spell<Enum extends string, Prefix extends string>(value: Enum, prefix: Prefix) {
  const name = value.startsWith(prefix) ? value.slice(prefix.length + 1) : "unknown";
  return name.toLowerCase().replaceAll("_", "-") as Spelled<Enum, Prefix>;
}

/** The reverse of `spell`. */
export function unspell<Enum extends string>(
  values: Record<string, Enum>,
  what: string,
  name: string | undefined,
): Enum | undefined {
  if (name === undefined) return undefined;
  const known = new Map(
    Object.entries(values)
      .filter(([key]) => key !== "UNSPECIFIED" && key !== "UNRECOGNIZED")
      .map(([key, value]) => [key.toLowerCase().replaceAll("_", "-"), value]),
  );
  if (known.has(name)) return known.get(name);
  throw new RangeError(`"${name}" is no ${what}; use one of ${[...known.keys()].join(", ")}`);
}

export function toDuration(name: string, ms: number | undefined): Duration | undefined {
  if (ms === undefined) return undefined;
  if (!Number.isFinite(ms) || ms < 0) {
    throw new RangeError(`${name} is ${ms}, and must be a number of milliseconds`);
  }
  return { seconds: Math.floor(ms / 1000), nanos: Math.floor((ms % 1000) * 1e6) };
}

export function toMs(duration: Duration | undefined): number {
  return duration ? duration.seconds * 1000 + duration.nanos / 1e6 : 0;
}

export function toSessionInfo({ maxWait, expireAfter, ...session }: pb.Session): SessionInfo {
  return {
    ...session,
    policy: spell(session.policy, "POLICY"),
    oversizeRule: spell(session.oversizeRule, "OVERSIZE_RULE"),
    maxWaitMs: toMs(maxWait),
    expireAfterMs: toMs(expireAfter),
    sealCounts: session.sealCounts.map(({ reason, count }) => ({
      reason: spell(reason, "SEAL_REASON"),
      count,
    })),
  };
}

export function toBin(bin: pb.Bin): Bin {
  const hasReason = bin.sealReason !== "SEAL_REASON_UNSPECIFIED";
  return {
    ...bin,
    state: spell(bin.state, "BIN_STATE"),
    sealReason: hasReason ? spell(bin.sealReason, "SEAL_REASON") : undefined,
    containers: bin.containers.map((container) => ({
      ...container,
      kind: spell(container.kind, "CONTAINER_KIND"),
    })),
  };
}

/** The wire leaves out labels that are all empty. */
export function padded(labels: string[], count: number): string[] {
  return labels.length > 0 ? labels : Array<string>(count).fill("");
}

/** For a field that the server always sends. */
export function present<T>(field: T | undefined): T {
  if (field === undefined) throw new TypeError("the server's reply lacks a field");
  return field;
}
