// The name and the offset that make each item count once.
//
// A caller that names no producer borrows a temporary name, which is retired afterwards. A name must
// stay while a batch of it can still arrive, or that batch would be packed again. So one that is in
// doubt stays, as does that of a process that crashed. A name holds the time when it was made and is
// soon replaced, which lets any client retire the abandoned ones once a session runs out.
import { randomBytes } from "node:crypto";
import { type Connection, packing } from "./connection.js";
import { AhpackError, NotFoundError, UnimplementedError } from "./errors.js";
import { present } from "./results.js";
import { ignore } from "./status.js";

// In seconds. The gaps allow for clocks that differ.
const REPLACE_AFTER = 10 * 60;
const RESEND_UNTIL = 30 * 60;
const ABANDONED_AFTER = 60 * 60;
const RETIRED_AT_ONCE = 32;

const now = () => Math.floor(Date.now() / 1000);

export class Producer {
  /** Whether a stream was given up that the server had not ended. */
  inDoubt = false;

  constructor(
    readonly name: string,
    public offset = 0,
    /** When a temporary name was made. */
    private readonly made?: number,
  ) {}

  get isTemporary(): boolean {
    return this.made !== undefined;
  }

  get isDue(): boolean {
    return this.made !== undefined && now() - this.made > REPLACE_AFTER;
  }

  get mayResend(): boolean {
    return this.made === undefined || now() - this.made < RESEND_UNTIL;
  }
}

/** The temporary names of one session. */
export class Producers {
  #spare: Producer[] = [];

  constructor(
    readonly connection: Connection,
    readonly session: { sessionId: string; sessionUid: string },
  ) {}

  borrow(): Producer {
    this.#spare = this.#spare.filter((spare) => !spare.isDue);
    const made = now();
    const name = `temporary-${made}-${randomBytes(8).toString("hex")}`;
    return this.#spare.pop() ?? new Producer(name, 0, made);
  }

  /** `settled` says that every batch has its answer, so that the name could be used again. */
  async giveBack(producer: Producer, settled: boolean): Promise<void> {
    if (!producer.isTemporary) return;
    if (!producer.inDoubt) {
      const request = { ...this.session, producer: producer.name };
      try {
        await this.connection.attempt(packing.retireProducer, request);
        return;
      } catch (error) {
        // The items are packed, so this is no failure of the caller's.
        ignore(AhpackError)(error);
        if (!(error instanceof UnimplementedError)) return;
      }
    }
    if (settled) this.#spare.push(producer);
  }

  /** Returns whether there were any. */
  async retireAbandoned(): Promise<boolean> {
    const { sessionId } = this.session;
    const { session } = await this.connection.call(packing.getSession, { sessionId });
    const abandoned = [...present(session).nextOffsets.keys()].filter((name) => {
      const match = /^temporary-(\d+)-[0-9a-f]{16}$/.exec(name);
      return match && now() - Number(match[1]) > ABANDONED_AFTER;
    });
    try {
      for (const producer of abandoned.slice(0, RETIRED_AT_ONCE)) {
        await this.connection
          .call(packing.retireProducer, { ...this.session, producer })
          .catch(ignore(NotFoundError));
      }
    } catch (error) {
      ignore(UnimplementedError)(error);
      return false;
    }
    return abandoned.length > 0;
  }
}
