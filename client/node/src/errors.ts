// The errors of the service, by gRPC code. docs/api.md lists their reasons.
import type { status } from "@grpc/grpc-js";

export type Code = keyof typeof status;

/** A call failed. Its message is for people, and these properties are for programs. */
export class AhpackError extends Error {
  /** From `pack`, the bins of the first items, which were packed before the error. */
  bins: number[] = [];

  constructor(
    /** gRPC's name for it, such as "INVALID_ARGUMENT". */
    readonly code: Code,
    message: string,
    /** Such as "OVERSIZE_ITEM". Empty if the error is not the server's own. */
    readonly reason = "",
    /** The producer's end, after a wrong offset. */
    readonly nextOffset?: number,
  ) {
    super(message);
    this.name = new.target.name;
  }
}

export class InvalidArgumentError extends AhpackError {}
export class NotFoundError extends AhpackError {}
export class AlreadyExistsError extends AhpackError {}
export class OutOfRangeError extends AhpackError {}
export class FailedPreconditionError extends AhpackError {}
export class ResourceExhaustedError extends AhpackError {}
export class UnauthenticatedError extends AhpackError {}
export class UnavailableError extends AhpackError {}
export class AbortedError extends AhpackError {}
export class DataLossError extends AhpackError {}
export class UnimplementedError extends AhpackError {}
export class DeadlineExceededError extends AhpackError {}
