#include <algorithm>
#include <filesystem>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/client/cli/parameter_files.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/analysis/certificate.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/tune/tune.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

using TuneClock = std::chrono::steady_clock;

struct TuneFlags {
  std::string output;
  std::string effort;
  std::string goal;
  std::string optimum;
};

std::vector<Record> StrongestBindings(const std::vector<BindingPattern>& bindings) {
  constexpr size_t kShown = 10;
  std::vector<Record> records;
  for (const BindingPattern& b : std::span(bindings).first(std::min(bindings.size(), kShown))) {
    records.push_back({{"force", Rounded(b.force, 3)},
                       {"scenario", Text(ScenarioText(ToProto(Witness{b.x, b.y})))},
                       {"pattern", Text(PatternText(ToProto(b.pattern)))}});
  }
  return records;
}

absl::Status PrintTuned(const TuneResult& result, const Rational& start, Format format) {
  const Proof& proof = result.best.proof;
  const std::vector<Record> bindings = StrongestBindings(result.bindings);
  Record record = {{"start_decimal", Above(start)},
                   {"bound_decimal", Above(proof.bound())},
                   {"bound", Text(ToString(proof.bound()))},
                   {"additive_constant", Number(proof.additive_constant)},
                   {"class_count", Number(std::ssize(result.best.parameters.classes()) + 1)},
                   {"scenario_count", Number(std::ssize(proof.scenarios))},
                   {"effort_exhausted", Boolean(result.effort_exhausted)}};
  if (format == Format::kJson) record.emplace_back("bindings", JsonArray(bindings));
  AHPACK_TRY(PrintRecord(record, format));
  if (format == Format::kJson || format == Format::kCsv || bindings.empty())
    return absl::OkStatus();
  AHPACK_TRY(Print("\n"));
  return PrintRecords(bindings, format);
}

absl::Status CheckOutputs(const std::string& output, const std::string& certificate) {
  if (output.empty()) return Invalid("name a file for the new set with --output");
  const auto resolved = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  if (!certificate.empty() && resolved(output) == resolved(certificate))
    return Invalid("--output and --certificate name the same file");
  return absl::OkStatus();
}

absl::StatusOr<TuneOptions> ReadTuneOptions(const TuneFlags& own, TuneClock::time_point start) {
  constexpr std::chrono::hours kMostEffort(24);
  AHPACK_ASSIGN(const std::int64_t micros,
                DurationFlag("--effort", own.effort.empty() ? "10m" : own.effort));
  const std::chrono::microseconds effort(micros);
  if (effort > kMostEffort) return AsUsage(Invalid("--effort is over its limit of 24h"));
  TuneOptions options{.deadline = start + effort};
  AHPACK_ASSIGN(options.goal, NumberFlag("--goal", own.goal));
  if (own.optimum.empty()) return options;
  AHPACK_ASSIGN(options.optimum, CountFlag("--optimum", own.optimum));
  if (options.optimum < 1) return AsUsage(Invalid("--optimum must be at least 1"));
  return options;
}

absl::Status RunTune(const Flags& flags, const TuneFlags& own) {
  const TuneClock::time_point began = TuneClock::now();
  AHPACK_TRY(AsUsage(CheckOutputs(own.output, flags.certificate)));
  AHPACK_ASSIGN(TuneOptions options, ReadTuneOptions(own, began));
  AHPACK_ASSIGN(const ParameterSet start, LoadParameters(flags.parameters));

  std::vector<Rational> bounds;  // Of each set that was saved.
  std::optional<Progress> progress;
  options.on_best = [&](const ProvedSet& set) -> absl::Status {
    AHPACK_TRY(SaveFile(own.output, ParameterText(set.parameters)));
    if (!flags.certificate.empty())
      AHPACK_TRY(SaveFile(flags.certificate, ToJson(MakeCertificate(set.parameters, set.proof))));
    bounds.push_back(set.proof.bound());
    progress.emplace("seconds; proved " + DecimalAbove(bounds.back()),
                     std::chrono::ceil<std::chrono::seconds>(options.deadline - began).count());
    return absl::OkStatus();
  };
  options.poll = [&] {
    if (progress) progress->Update((TuneClock::now() - began) / std::chrono::seconds(1));
    if (!Interrupted()) return absl::OkStatus();
    if (bounds.empty()) return absl::CancelledError("interrupted");
    return absl::CancelledError(fmt::format("interrupted; {} has the best set so far, of ratio {}",
                                            Printable(own.output), DecimalAbove(bounds.back())));
  };
  CatchInterrupts();
  AHPACK_ASSIGN(const TuneResult result, Tune(start, options));
  progress.reset();

  AHPACK_TRY(PrintTuned(result, bounds.front(), flags.format));
  if (options.goal ? bounds.back() <= *options.goal : bounds.size() > 1) return absl::OkStatus();
  return absl::FailedPreconditionError(options.goal ? own.goal + " was not reached"
                                                    : "no better set was found");
}

}  // namespace

void AddTuneCommand(CommandLine& line) {
  Flags& flags = line.flags();
  const auto own = std::make_shared<TuneFlags>();
  line.Add("tune", "Search for parameters with a lower ratio; needs no server",
           "--parameters paper --goal 1.572 --output better.tsv",
           [own](const Flags& given) { return RunTune(given, *own); })
      .Option("--parameters", "NAME|FILE", flags.parameters, "The set to start from [paper]")
      .OutputFile("--output", own->output, "Keep the best set so far in this file; required")
      .Option("--effort", "TIME", own->effort, "How long to search at most [10m]")
      .Option("--goal", "RATIO", own->goal, "Stop at this ratio, or else exit with 1")
      .Option("--optimum", "N", own->optimum,
              "Weigh the ratio against the constant at this many bins [20000000]")
      .OutputFile("--certificate", flags.certificate, "Write the new set's proof to this file");
}

}  // namespace ahpack::cli
