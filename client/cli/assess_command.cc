#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <filesystem>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/assess/assess.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

struct AssessFlags {
  std::string subject;
  std::string effort;
};

// What a session and a file have in common.
struct Assessed {
  std::int64_t items = 0;
  std::int64_t bins = 0;
  Assessment optimum;
  std::optional<Guarantee> guarantee;
  std::int64_t first_sequence = 0;
};

Record AssessedRecord(const Assessed& a) {
  constexpr std::int64_t kScale = 100'000'000;
  const auto over = [&](std::int64_t optimum) {
    return optimum == 0 ? Rational(1) : Fraction(a.bins, optimum);
  };
  // Rounded down, so that the interval holds.
  const Rational least = Fraction(Floor(over(a.optimum.optimum_at_most) * kScale), kScale);
  return {{"items", Number(a.items)},
          {"bins", Number(a.bins)},
          {"optimum_at_least", Number(a.optimum.optimum_at_least)},
          {"optimum_at_most", Number(a.optimum.optimum_at_most)},
          {"ratio_at_least", Above(least)},
          {"ratio_at_most", Above(over(a.optimum.optimum_at_least))},
          {"proved_ratio", a.guarantee ? Above(a.guarantee->ratio) : Cell()},
          {"additive_constant", a.guarantee ? Number(a.guarantee->additive_constant) : Cell()},
          {"first_sequence", Number(a.first_sequence)},
          {"effort_exhausted", Boolean(a.optimum.effort_exhausted)}};
}

absl::Status AssessOnServer(const Flags& flags, const std::string& id, std::int64_t micros) {
  v1::AssessSessionRequest request;
  request.set_session_id(id);
  *request.mutable_effort() = google::protobuf::util::TimeUtil::MicrosecondsToDuration(micros);
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::AssessSessionResponse answer, client.AssessSession(request));
  Assessed assessed{
      .items = answer.item_count(),
      .bins = answer.bin_count(),
      .optimum = {answer.optimum_at_least(), answer.optimum_at_most(), answer.effort_exhausted()},
      .first_sequence = answer.first_sequence()};
  if (answer.has_proved_ratio()) {
    assessed.guarantee = Guarantee{FromProto(answer.proved_ratio()), answer.additive_constant()};
  }
  if (answer.first_sequence() > 0) {
    fmt::print(stderr, "{} dropped; this covers the open bins, and the sealed ones from {} on\n",
               Counted(answer.first_sequence(), "bin"), answer.first_sequence());
  }
  return PrintRecord(AssessedRecord(assessed), flags.format);
}

absl::StatusOr<Assessed> AssessItems(const Flags& flags, const Input& input, ItemFile& file,
                                     std::int64_t micros) {
  AHPACK_ASSIGN(const SessionSettings settings, ReadSettings(flags, file));
  const PackerOptions& options = settings.packing;
  AHPACK_ASSIGN(const Guarantee proved, ProveGuarantee(options));
  AHPACK_ASSIGN(const auto packer, LivePacker::Restore(options, proved.floor));
  SizeTally tally(options.capacity);
  Progress progress("items", file.count());
  Steps steps;
  AHPACK_TRY(file.Read([&](auto sizes, auto /*labels*/) -> absl::Status {
    PrintNotes(input, file);
    AHPACK_TRY(packer->Pack(sizes, steps));
    for (const Size size : sizes) tally.Add(options.limits.Taken(size));
    progress.Update(tally.item_count());
    return absl::OkStatus();
  }));
  progress.Clear();
  const Totals totals = packer->totals();
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(micros);
  AHPACK_ASSIGN(const Assessment optimum,
                Assess(tally, {options.limits.max_items_per_bin, totals.bins, deadline}));
  return Assessed{totals.items, totals.bins, optimum,
                  GuaranteeAfter(options.policy, proved, totals)};
}

absl::Status AssessFile(const Flags& flags, const std::string& path, std::int64_t micros) {
  std::vector<Record> records;
  const auto assess = [&](const Input& input, ItemFile& file,
                          const std::optional<std::string>& name) -> absl::Status {
    AHPACK_ASSIGN(const Assessed assessed, AssessItems(flags, input, file, micros));
    Record& record = records.emplace_back(AssessedRecord(assessed));
    if (name) record.emplace(record.begin(), "instance", Text(*name));
    return absl::OkStatus();
  };
  AHPACK_TRY(ForEachInstance(flags, path, assess));
  return records.size() == 1 ? PrintRecord(records[0], flags.format)
                             : PrintRecords(records, flags.format);
}

// A session has settings of its own.
bool SaysHowToPack(const Flags& flags) {
  const auto given = [](const std::string& text) { return !text.empty(); };
  return std::ranges::any_of(std::array{flags.capacity, flags.kerf, flags.policy, flags.parameters,
                                        flags.max_ratio, flags.oversize},
                             given) ||
         std::ranges::any_of(flags.settings, [&](const auto& s) { return given(s.second); });
}

absl::Status RunAssess(const Flags& flags, const AssessFlags& own) {
  constexpr std::int64_t kMostEffortMicros = 600'000'000;
  AHPACK_ASSIGN(const std::int64_t micros,
                DurationFlag("--effort", own.effort.empty() ? "10s" : own.effort));
  if (micros > kMostEffortMicros) return AsUsage(Invalid("--effort is over its limit of 10m"));
  if (own.subject.empty() == flags.session.empty()) {
    return AsUsage(Invalid("name one session or one file"));
  }
  if (!flags.session.empty()) {
    if (SaysHowToPack(flags)) return AsUsage(Invalid("a session takes no flags for packing"));
    return AssessOnServer(flags, flags.session, micros);
  }
  std::error_code absent;
  const auto entry = std::filesystem::status(own.subject, absent);
  const bool is_file = own.subject == "-" || own.subject.find('/') != std::string::npos ||
                       SaysHowToPack(flags) ||
                       (std::filesystem::exists(entry) && !std::filesystem::is_directory(entry));
  if (is_file) return AssessFile(flags, own.subject, micros);
  absl::Status status = AssessOnServer(flags, own.subject, micros);
  if (!absl::IsNotFound(status) && !absl::IsUnavailable(status)) return status;
  return Annotate(status, Quote(own.subject) + " is no file, so it is taken for a session");
}

}  // namespace

void AddAssessCommand(CommandLine& line) {
  Flags& flags = line.flags();
  const auto own = std::make_shared<AssessFlags>();
  Command assess = line.Add("assess", "Bound the optimum, and so the real ratio of a packing",
                            "sizes.txt --capacity 100 --policy guarded-best-fit",
                            [own](const Flags& given) { return RunAssess(given, *own); });
  assess
      .Argument("ID|FILE", own->subject, "A session; or a file or -, which needs no server",
                Need::kOptional)
      .Option("--session", "ID", flags.session, "For a session that has the name of a file")
      .Option("--effort", "TIME", own->effort, "How long to search for closer bounds [10s]");
  AddSizeFlags(assess, flags);
  AddPolicyFlags(assess, flags);
  AddLimitFlags(assess, flags);
  AddInputFlags(assess, flags);
}

}  // namespace ahpack::cli
