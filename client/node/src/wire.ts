// Encodes and decodes messages. Every 64-bit field is a number, and is exact or throws.
import { BinaryReader, BinaryWriter } from "@bufbuild/protobuf/wire";
import { inspect } from "node:util";

export interface Codec<T> {
  encode(message: T, writer?: BinaryWriter): BinaryWriter;
  decode(input: BinaryReader): T;
  fromPartial(message: never): T;
}

/** Returns an integer that a number holds exactly. */
export function exactInteger(value: unknown, what = "the number"): number {
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new TypeError(`${what} ${inspect(value)} is not an integer`);
  }
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  if (!Number.isInteger(number)) throw new TypeError(`${what} ${value} is not an integer`);
  throw new RangeError(`${what} ${value} is beyond 2^53 - 1, so JavaScript cannot hold it exactly`);
}

/** Encoding would put U+FFFD in the place of half a surrogate pair, without a word. */
export function exactText(value: unknown, what = "the text"): string {
  if (typeof value !== "string") throw new TypeError(`${what} ${inspect(value)} is not a string`);
  if (/\p{Surrogate}/u.test(value)) {
    throw new RangeError(`${what} ${inspect(value)} is not valid Unicode`);
  }
  return value;
}

// Both also spare the usual small numbers a slow trip through BigInt.
class ExactWriter extends BinaryWriter {
  override int64(value: number): this {
    return typeof value === "number" && value >>> 0 === value
      ? this.uint32(value)
      : super.int64(exactInteger(value));
  }

  override string(value: string): this {
    return super.string(exactText(value));
  }
}

class ExactReader extends BinaryReader {
  override int64(): string {
    const start = this.pos;
    const low = this.uint32();
    // Four bytes hold 28 bits.
    if (this.pos - start <= 4) return String(low);
    this.pos = start;
    return String(exactInteger(super.int64(), "the server's number"));
  }
}

/** Fields that `message` leaves out take their defaults. */
export function encode<T>(codec: Codec<T>, message: Partial<T>): Buffer {
  const bytes = codec.encode(codec.fromPartial(message as never), new ExactWriter()).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decode<T>(codec: Codec<T>, bytes: Buffer): T {
  return codec.decode(new ExactReader(bytes));
}
