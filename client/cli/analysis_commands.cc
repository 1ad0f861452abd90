#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/client/cli/parameter_files.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/client/input/analysis_files.h"
#include "ahpack/core/analysis/checker.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/core/parameters/table.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

Cell ExactOrAbsent(const v1::Exact& value) {
  return value.exact().empty() ? Cell() : Text(value.exact());
}

absl::Status SetParameters(const std::string& name, v1::VerifyRatioRequest& request) {
  if (name.empty() || FindParameterSet(name).ok()) {
    request.set_parameter_set(name);
    return absl::OkStatus();
  }
  AHPACK_ASSIGN(const ParameterSet parameters, LoadParameters(name));
  *request.mutable_custom_parameters() = ToProto(parameters);
  return absl::OkStatus();
}

absl::StatusOr<v1::VerifyRatioRequest> MakeVerifyRequest(const Flags& flags) {
  AHPACK_TRY(NumberFlag("--claim", flags.claim).status());
  AHPACK_TRY(NumberFlag("--max-ratio", flags.max_ratio).status());
  v1::VerifyRatioRequest request;
  request.set_claim(flags.claim);
  request.set_max_ratio(flags.max_ratio);
  request.set_include_certificate(!flags.certificate.empty());
  AHPACK_TRY(SetParameters(flags.parameters, request));
  if (flags.witnesses.empty()) return request;
  AHPACK_ASSIGN(Input input, Input::Open(flags.witnesses));
  AHPACK_ASSIGN(const std::vector<Witness> witnesses, ReadWitnessFile(input));
  for (const Witness& witness : witnesses) *request.add_witnesses() = ToProto(witness);
  return request;
}

absl::Status PrintVerification(const Client::Verification& result, Format format) {
  std::vector<Record> scenarios;
  for (const v1::ScenarioResult& scenario : result.scenarios) {
    const v1::Witness& witness = scenario.witness();
    scenarios.push_back({{"x", Text(witness.x())},
                         {"y", Text(witness.y())},
                         {"w", Text(witness.w())},
                         {"u", Text(witness.u())},
                         {"v", Text(witness.v())},
                         {"bound", Text(scenario.bound().exact())},
                         {"bound_decimal", Above(FromProto(scenario.bound()))},
                         {"heaviest_pattern", Text(PatternText(scenario.heaviest_pattern()))}});
  }
  if (format == Format::kCsv) return PrintRecords(scenarios, format);
  const v1::Verdict& verdict = result.verdict;
  const bool json = format == Format::kJson;
  return PrintRecord(
      {{"parameters", Text(verdict.parameter_set())},
       {"claim", json || !verdict.has_claim() ? ExactOrAbsent(verdict.claim())
                                              : Above(FromProto(verdict.claim()))},
       {"proved", Boolean(verdict.proved())},
       {"bound_decimal", Above(FromProto(verdict.bound()))},
       {"bound", Text(verdict.bound().exact())},
       {"additive_constant", Number(verdict.additive_constant())},
       {"floor", ExactOrAbsent(verdict.floor())},
       {"worst_scenario", Text(ScenarioText(verdict.worst_scenario().witness()))},
       {"heaviest_pattern", Text(PatternText(verdict.worst_scenario().heaviest_pattern()))},
       {"scenarios", json ? JsonArray(scenarios) : Number(std::ssize(scenarios))}},
      format);
}

absl::Status CheckFile(Input& input, Format format) {
  AHPACK_ASSIGN(const Certificate certificate, ReadCertificateFile(input));
  AHPACK_TRY(CheckCertificate(certificate));
  return PrintRecord(
      {{"parameters", Text(certificate.parameters.name())},
       {"proved", Boolean(true)},
       {"bound_decimal", Above(certificate.bound)},
       {"bound", Text(ToString(certificate.bound))},
       {"floor", certificate.floor == 0 ? Cell() : Text(ToString(certificate.floor))},
       {"scenario_count", Number(std::ssize(certificate.scenarios))}},
      format);
}

absl::Status PrintParameterSet(const ParameterSet& parameters, Format format) {
  if (format == Format::kDefault) return Print(ParameterText(parameters));
  RowPrinter printer({kParameterColumns.begin(), kParameterColumns.end()}, format);
  for (const ParameterRow& row : ToRows(parameters)) {
    printer.Add(std::array{Cell{row[0], Cell::Kind::kLiteral}, Text(row[1]), Text(row[2]),
                           Text(row[3]), Text(row[4])});
  }
  return printer.Finish();
}

absl::Status RunVerify(const Flags& flags) {
  AHPACK_ASSIGN(const v1::VerifyRatioRequest request, MakeVerifyRequest(flags));
  AHPACK_ASSIGN(const Client client, Connect(flags));
  Progress progress("scenarios", std::nullopt);
  const auto report = [&](const v1::ScenarioResult& scenario) {
    progress.SetTotal(scenario.scenario_count());
    progress.Update(scenario.index() + 1);
  };
  AHPACK_ASSIGN(const Client::Verification result, client.VerifyRatio(request, report));
  progress.Clear();
  AHPACK_TRY(PrintVerification(result, flags.format));
  if (!flags.certificate.empty()) AHPACK_TRY(SaveFile(flags.certificate, result.certificate));
  if (!flags.html.empty()) AHPACK_TRY(SaveFile(flags.html, VerificationPage(result)));
  if (result.verdict.proved()) return absl::OkStatus();
  const v1::ScenarioResult& worst = result.verdict.worst_scenario();
  return absl::FailedPreconditionError(
      fmt::format("{} is not proved: in scenario {} the pattern {} weighs {}", flags.claim,
                  ScenarioText(worst.witness()), PatternText(worst.heaviest_pattern()),
                  DecimalAbove(FromProto(worst.bound()))));
}

absl::Status RunCheck(const Flags& flags) {
  AHPACK_ASSIGN(Input input, Input::Open(flags.file));
  return Annotate(CheckFile(input, flags.format), input.name());
}

absl::Status RunAudit(const Flags& flags) {
  constexpr int kPlaces = 4;
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::AuditSessionResponse audit, client.AuditSession(flags.session));
  const bool guarded = audit.has_least_credit();
  AHPACK_TRY(PrintRecord(
      {{"holds", Boolean(audit.holds())},
       {"bins", Number(audit.bin_count())},
       {"total_weight", Rounded(audit.total_weight().approximate(), kPlaces)},
       {"psi", Number(audit.psi())},
       {"allowance", guarded ? Number(audit.allowance()) : Cell()},
       {"a", Text(audit.a().exact())},
       {"scenario", Text(ScenarioText(audit.witness()))},
       {"least_credit", guarded ? Rounded(audit.least_credit().approximate(), kPlaces) : Cell()},
       {"overruled_items", guarded ? Number(audit.overruled_item_count()) : Cell()},
       {"excused_bins", Number(audit.excused_bin_count())}},
      flags.format));
  return audit.holds() ? absl::OkStatus()
                       : absl::InternalError("the session's bins are above its proved bound");
}

absl::Status RunParameters(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  if (!flags.parameters.empty()) {
    AHPACK_ASSIGN(const v1::ParameterSet message, client.GetParameterSet(flags.parameters));
    AHPACK_ASSIGN(const ParameterSet parameters, FromProto(message));
    return PrintParameterSet(parameters, flags.format);
  }
  AHPACK_ASSIGN(const auto sets, client.ListParameterSets());
  RowPrinter printer({"name", "classes", "scenarios", "proved_ratio"}, flags.format);
  for (const v1::ParameterSetSummary& set : sets) {
    printer.Add(std::array{Text(set.name()), Number(set.class_count()),
                           Number(set.scenario_count()), Above(FromProto(set.ratio()))});
  }
  return printer.Finish();
}

}  // namespace

void AddAnalysisCommands(CommandLine& line) {
  Flags& flags = line.flags();
  line.Add("audit", "Check a session's bins against its proved bound", "orders", RunAudit)
      .Argument("ID", flags.session, "The session");
  line.Add("verify", "Prove the competitive ratio in exact arithmetic",
           "--claim 1.57829 --certificate proof.json", RunVerify)
      .Option("--parameters", "NAME|FILE", flags.parameters,
              "paper, tuned, refined, or a file [paper]")
      .Option("--claim", "RATIO", flags.claim, "Exit with 1 unless this ratio is proved")
      .Option("--max-ratio", "RATIO", flags.max_ratio, "Prove the bound of a guarded policy")
      .Option("--witnesses", "FILE", flags.witnesses,
              "A table of x, y, w, u, v to check in place of a search")
      .OutputFile("--certificate", flags.certificate, "Write the proof to this file")
      .OutputFile("--html", flags.html, "Also write a page to this file");
  line.Add("check", "Prove a certificate again; needs no server", "proof.json", RunCheck)
      .Argument("CERTIFICATE", flags.file, "A file that verify wrote");
  line.Add("parameters", "List the parameter sets, or print one", "paper > mine.tsv", RunParameters)
      .Argument("NAME", flags.parameters, "The set to print", Need::kOptional);
}

}  // namespace ahpack::cli
