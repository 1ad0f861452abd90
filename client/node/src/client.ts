import { Backoff } from "./backoff.js";
import { analysis, Connection, packing } from "./connection.js";
import { AhpackError } from "./errors.js";
import type {
  ParameterSet,
  ParameterSetSummary,
  ScenarioResult,
  Verdict,
  VerifyRatioRequest,
  VerifyRatioResponse,
  Witness,
} from "./generated/ahpack/v1/analysis.js";
import type { GetServerInfoResponse } from "./generated/ahpack/v1/packing.js";
import { type ClientOptions, DEFAULT_SERVER, Endpoint, refuseUnknown } from "./options.js";
import { present, type SessionInfo, spell, toSessionInfo } from "./results.js";
import { Session } from "./session.js";
import { ignoredSettings, type Settings, toRequest } from "./settings.js";
import { ignore, makeError } from "./status.js";

export interface VerifyOptions {
  /** The name of a built-in set, or a set of the caller's own; "paper" by default. */
  parameters?: string | ParameterSet;
  /** A ratio to compare the bound with, as a decimal or a fraction. */
  claim?: string | number;
  /** If set, proves the bound of a guarded session with this `maxRatio`. */
  maxRatio?: string | number;
  /** Checked in place of a search. */
  witnesses?: Witness[];
  includeCertificate?: boolean;
}

export interface Verification {
  verdict: Verdict;
  scenarios: ScenarioResult[];
  /** JSON. Empty unless it was asked for. */
  certificate: string;
}

/**
 * A connection to a server, made on first use.
 *
 *     const client = new Client("127.0.0.1:50051");
 *     const session = await client.session("prompts", { capacity: 8192, maxWaitMs: 2000 });
 *     const bins = await session.pack(lengths, { labels: ids });
 *     for await (const bin of session.watch({ consumer: "trainer" })) await ship(bin.labels);
 */
export class Client {
  readonly #connection: Connection;

  constructor(server = DEFAULT_SERVER, options: ClientOptions = {}) {
    this.#connection = new Connection(new Endpoint(server, options));
  }

  /** Sends the acknowledgements that are due, and ends every call. */
  close(): Promise<void> {
    return this.#connection.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Creates a session, or returns the one that has this id and these settings. */
  session(id: string | undefined, settings: Settings): Promise<Session>;
  /** Creates a session with an id of its own. */
  session(settings: Settings): Promise<Session>;
  async session(first?: string | Settings, settings?: Settings): Promise<Session> {
    const [id, chosen] = typeof first === "object" ? [undefined, first] : [first, settings];
    if (!chosen) throw new TypeError("a session needs settings; getSession finds one by its id");
    const request = toRequest(id, chosen);
    const reply = await this.#connection
      .call(packing.createSession, request)
      .catch((error: unknown) => {
        if (!(error instanceof AhpackError) || error.reason !== "UNKNOWN_POLICY") throw error;
        const message =
          `the server is too old for the policy ${spell(request.policy, "POLICY")}; ` +
          "upgrade it, or name another, such as guarded-best-fit";
        throw makeError(error.code, message, error.reason);
      });
    const session = present(reply.session);
    const ignored = ignoredSettings(request, session);
    const made = new Session(this.#connection, session.id, session.uid);
    if (ignored.length === 0) return made;
    let message = `the server is too old for ${ignored.join(", ")}; upgrade it`;
    // A session with a name may be somebody else's.
    if (id) message += `, and delete the session "${id}", which it has without`;
    else await made.delete().catch(ignore(AhpackError));
    throw makeError("UNIMPLEMENTED", message, "SETTING_IGNORED");
  }

  /** Returns a session that exists, whatever its settings. */
  async getSession(id: string): Promise<Session> {
    const { session } = await this.#connection.call(packing.getSession, { sessionId: id });
    return new Session(this.#connection, id, present(session).uid);
  }

  /** Removes whichever session has this id, even a damaged one. */
  deleteSession(id: string): Promise<void> {
    return this.#connection.delete(packing.deleteSession, { sessionId: id });
  }

  /** Yields the caller's sessions in order of id, without their offsets and consumers. */
  async *sessions(): AsyncGenerator<SessionInfo> {
    for await (const page of this.#connection.pages(packing.listSessions, {})) {
      yield* page.sessions.map(toSessionInfo);
    }
  }

  /** Proves the ratio of AH, or with `maxRatio` that of a guarded session. */
  async verifyRatio(options: VerifyOptions = {}): Promise<Verification> {
    const { parameters, claim, maxRatio, witnesses, includeCertificate, ...rest } = options;
    refuseUnknown(rest);
    const request = {
      [typeof parameters === "object" ? "customParameters" : "parameterSet"]: parameters,
      claim: claim?.toString(),
      maxRatio: maxRatio?.toString(),
      witnesses,
      includeCertificate,
    };
    const messages = await new Backoff(this.#connection).retry(() => this.#verify(request));
    return {
      verdict: present(messages.at(-1)?.verdict),
      scenarios: messages.flatMap(({ scenario }) => scenario ?? []),
      certificate: messages.map(({ certificatePart }) => certificatePart ?? "").join(""),
    };
  }

  /** Lists the built-in parameter sets, the default first. */
  async parameterSets(): Promise<ParameterSetSummary[]> {
    const sets: ParameterSetSummary[] = [];
    for await (const page of this.#connection.pages(analysis.listParameterSets, {})) {
      sets.push(...page.parameterSets);
    }
    return sets;
  }

  /** Returns a built-in parameter set with its classes. */
  async parameterSet(name = "paper"): Promise<ParameterSet> {
    return present((await this.#connection.call(analysis.getParameterSet, { name })).parameterSet);
  }

  /** Returns the server's version and limits. */
  serverInfo(): Promise<GetServerInfoResponse> {
    return this.#connection.call(packing.getServerInfo, {});
  }

  /** Says whether the server and its store are serving. Tries once. */
  isServing(): Promise<boolean> {
    return this.#connection.isServing();
  }

  async #verify(request: Partial<VerifyRatioRequest>): Promise<VerifyRatioResponse[]> {
    const stallMs = this.#connection.endpoint.timeoutMs;
    const stream = this.#connection.open(analysis.verifyRatio, request, { stallMs });
    const messages: VerifyRatioResponse[] = [];
    try {
      for (let message; (message = await stream.read());) messages.push(message);
    } finally {
      stream.cancel();
    }
    return messages;
  }
}
