// From gRPC's statuses to errors, and which of those are worth another attempt.
import { status, type StatusObject } from "@grpc/grpc-js";
import * as errors from "./errors.js";
import type { AhpackError, Code } from "./errors.js";

const KINDS: Partial<Record<Code, typeof AhpackError>> = {
  INVALID_ARGUMENT: errors.InvalidArgumentError,
  NOT_FOUND: errors.NotFoundError,
  ALREADY_EXISTS: errors.AlreadyExistsError,
  OUT_OF_RANGE: errors.OutOfRangeError,
  FAILED_PRECONDITION: errors.FailedPreconditionError,
  RESOURCE_EXHAUSTED: errors.ResourceExhaustedError,
  UNAUTHENTICATED: errors.UnauthenticatedError,
  UNAVAILABLE: errors.UnavailableError,
  ABORTED: errors.AbortedError,
  DATA_LOSS: errors.DataLossError,
  UNIMPLEMENTED: errors.UnimplementedError,
  DEADLINE_EXCEEDED: errors.DeadlineExceededError,
};

export function makeError(
  code: Code,
  message: string,
  reason = "",
  nextOffset?: number,
): AhpackError {
  return new (KINDS[code] ?? errors.AhpackError)(code, message, reason, nextOffset);
}

export function fromStatus({ code, details, metadata }: StatusObject): AhpackError {
  const trailer = (key: string) => metadata.get(key).at(0)?.toString();
  const offset = trailer("ahpack-next-offset");
  // A proxy may replace a stream's status, but it passes the copy in the trailers.
  const name = status[Number(trailer("ahpack-code") ?? code)] as Code | undefined;
  return makeError(
    name ?? "UNKNOWN",
    trailer("ahpack-message-bin") ?? details,
    trailer("ahpack-reason"),
    offset === undefined ? undefined : Number(offset),
  );
}

export function isTransient({ code, message, reason }: AhpackError): boolean {
  if (code === "UNAVAILABLE" || code === "ABORTED") return true;
  // Behind a proxy, only the reason is left of an error of release 1.0.0.
  if (["SHUTTING_DOWN", "STORE_UNAVAILABLE", "LOG_MOVED"].includes(reason)) return true;
  // The server gives every error a reason, so one without comes from the network or a proxy.
  if (reason) return false;
  // gRPC sheds calls when its buffers are full.
  const isShed = code === "RESOURCE_EXHAUSTED" && !message.includes("larger than max");
  return isShed || ["CANCELLED", "INTERNAL", "UNKNOWN"].includes(code);
}

/** A handler for `catch` that lets errors of one kind pass. */
export function ignore(kind: typeof AhpackError): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof kind)) throw error;
  };
}
