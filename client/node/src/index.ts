export { Client, type Verification, type VerifyOptions } from "./client.js";
export * from "./errors.js";
export type {
  AssessSessionResponse as Assessment,
  AuditSessionResponse as Audit,
  ParameterSet,
  ParameterSetSummary,
  ScenarioResult,
  Verdict,
  Witness,
} from "./generated/ahpack/v1/analysis.js";
export type { Exact } from "./generated/ahpack/v1/exact.js";
export type {
  Assignment,
  Consumer,
  GetServerInfoResponse as ServerInfo,
  Guarantee,
} from "./generated/ahpack/v1/packing.js";
export type { Item, Label, Size } from "./items.js";
export type { ClientOptions } from "./options.js";
export type {
  Bin,
  BinState,
  Container,
  OversizeRule,
  PackedBatch,
  Policy,
  SealedBin,
  SealReason,
  SessionInfo,
} from "./results.js";
export { Session, type PackOptions, type WatchOptions } from "./session.js";
export type { Settings } from "./settings.js";
