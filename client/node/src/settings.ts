// A session's settings, and the check that the server has kept them.
import { randomBytes } from "node:crypto";
import * as pb from "./generated/ahpack/v1/packing.js";
import { refuseUnknown } from "./options.js";
import { type OversizeRule, type Policy, toDuration, toMs, unspell } from "./results.js";
import { exactInteger } from "./wire.js";

/** The settings that release 1.0.0 lacks, apart from the times. */
const LIMITS = [
  "maxOpenBins",
  "maxItemsPerBin",
  "sealAt",
  "itemOverhead",
  "sizeMultiple",
  "expectedItems",
  "dropShipped",
] as const;

export interface Settings extends Partial<
  Pick<pb.CreateSessionRequest, (typeof LIMITS)[number] | "decimalPlaces" | "parameterSet">
> {
  /** The size of a bin, from 1 to 2^53 - 1. */
  capacity: number | bigint;
  /** "guarded-forecast" by default. */
  policy?: Policy;
  /** The worst case for a guarded policy to keep, as a decimal or a fraction. */
  maxRatio?: string | number;
  /** What happens to an item above the capacity; "reject" by default. */
  oversizeRule?: OversizeRule;
  /** A bin is sealed once its first item has waited this long. */
  maxWaitMs?: number;
  /** The session is deleted after it has been idle for this long. */
  expireAfterMs?: number;
}

export function toRequest(id: string | undefined, settings: Settings): pb.CreateSessionRequest {
  const { capacity, policy, maxRatio, oversizeRule, maxWaitMs, expireAfterMs, ...plain } = settings;
  const known = new Set<string>([...LIMITS, "decimalPlaces", "parameterSet"]);
  refuseUnknown(Object.fromEntries(Object.entries(plain).filter(([name]) => !known.has(name))));
  return pb.CreateSessionRequest.fromPartial({
    ...plain,
    // With an id, a retry cannot create a second session.
    sessionId: id === undefined || id === "" ? `s-${randomBytes(8).toString("hex")}` : id,
    capacity: exactInteger(capacity, "the capacity"),
    policy: unspell(pb.Policy, "policy", policy ?? "guarded-forecast"),
    maxRatio: maxRatio?.toString(),
    oversizeRule: unspell(pb.OversizeRule, "oversize rule", oversizeRule),
    maxWait: toDuration("maxWaitMs", maxWaitMs),
    expireAfter: toDuration("expireAfterMs", expireAfterMs),
  });
}

/** A server skips the fields that it does not know, so they are absent from its session. */
export function ignoredSettings(request: pb.CreateSessionRequest, session: pb.Session): string[] {
  return [
    ...LIMITS.filter((name) => request[name] && !session[name]),
    ...(["maxWait", "expireAfter"] as const)
      .filter((name) => toMs(request[name]) && !session[name])
      .map((name) => `${name}Ms`),
  ];
}
