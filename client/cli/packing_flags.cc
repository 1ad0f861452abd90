#include "ahpack/client/cli/packing_flags.h"

#include <absl/strings/str_replace.h>

#include <algorithm>

#include "ahpack/client/cli/flag_values.h"
#include "ahpack/client/input/units.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

using Unit = OptionalSetting::Unit;

template <class Value, size_t kCount>
using Choices = std::array<std::pair<std::string_view, Value>, kCount>;

constexpr Choices<InputFormat, 8> kInputFormats = {{{"table", InputFormat::kTable},
                                                    {"listing", InputFormat::kListing},
                                                    {"list", InputFormat::kList},
                                                    {"jsonl", InputFormat::kJsonLines},
                                                    {"json", InputFormat::kJson},
                                                    {"counted", InputFormat::kCounted},
                                                    {"histogram", InputFormat::kHistogram},
                                                    {"orlib", InputFormat::kOrLibrary}}};
constexpr Choices<Oversize, 4> kOversizeRules = {{{"reject", Oversize::kReject},
                                                  {"own-bin", Oversize::kOwnBin},
                                                  {"skip", Oversize::kSkip},
                                                  {"split", Oversize::kSplit}}};
constexpr Choices<DecimalMark, 2> kDecimalMarks = {
    {{"point", DecimalMark::kPoint}, {"comma", DecimalMark::kComma}}};

constexpr Choices<std::string_view, 9> kSettingHelp = {{
    {"max_open_bins", "Keep at most this many bins open"},
    {"max_items_per_bin", "Seal a bin with this many items"},
    {"seal_at", "Seal a bin once its load reaches this"},
    {"max_wait", "Seal a bin once its first item has waited this long, such as 500ms or 5s"},
    {"item_overhead", "What each item takes beyond its size"},
    {"size_multiple", "Round what an item takes up to a multiple of this"},
    {"expected_items", "About how many items will come, for guarded-forecast [a file's own count]"},
    {"drop_shipped", "Forget the bins that every consumer has acknowledged"},
    {"expire_after", "Delete the session once it has been idle this long, such as 7d"},
}};

template <class Value, size_t kCount>
std::vector<std::string> NamesOf(const Choices<Value, kCount>& choices) {
  std::vector<std::string> names;
  for (const auto& choice : choices) names.emplace_back(choice.first);
  return names;
}

// The default value for a name that is absent.
template <class Value, size_t kCount>
Value Chosen(const Choices<Value, kCount>& choices, std::string_view name) {
  const auto found = std::ranges::find_if(choices, [&](const auto& c) { return c.first == name; });
  return found == choices.end() ? Value() : found->second;
}

std::string SettingText(const Flags& flags, const char* name) {
  const auto found = flags.settings.find(name);
  return found == flags.settings.end() ? "" : found->second;
}

Decimal InPlaces(std::int64_t units, int places) {
  return NumberReader(DecimalMark::kPoint).Read(InUnits(units, places)).value_or(Decimal());
}

absl::Status ReadCapacity(const std::string& text, ItemOptions& options) {
  if (text.empty()) return absl::OkStatus();
  AHPACK_ASSIGN(const Decimal capacity, SizeFlag("--capacity", text, options.decimal_mark));
  if (capacity.units == 0 || capacity.units > kMaxCapacity) {
    return AsUsage(
        Invalid("--capacity is {}; it must be above 0, and at most 2^53 - 1 units", Quote(text)));
  }
  options.capacity = capacity;
  options.capacity_has_unit = !SplitUnit(text).unit.empty();
  // The last mark starts the decimals, unless the number has none when it is read with a point.
  const size_t mark = text.find_last_of(".,");
  const bool groups = mark != text.npos && text[mark] == ',' &&
                      NumberReader(DecimalMark::kPoint).Read(text).value_or(Decimal()) == capacity;
  if (mark != text.npos && !groups && IsDigits(text.substr(mark + 1)))
    options.capacity_places = std::min(kMostPlaces, static_cast<int>(text.size() - mark - 1));
  return absl::OkStatus();
}

void TakeFromSession(const Flags& flags, const SessionSettings& session, ItemOptions& options) {
  const int places = session.decimal_places;
  const BinLimits& limits = session.packing.limits;
  const std::int64_t kerf = std::min(options.kerf.Scale(places).value_or(0), limits.item_overhead);
  options.default_capacity = InPlaces(session.packing.capacity - kerf, places);
  if (!options.decimals) options.decimals = places;
  if (flags.oversize.empty() && session.packing.allow_oversize)
    options.oversize = Oversize::kOwnBin;
  if (SettingText(flags, "item_overhead").empty())
    options.item_overhead = InPlaces(limits.item_overhead - kerf, places);
  if (SettingText(flags, "size_multiple").empty())
    options.size_multiple = InPlaces(limits.size_multiple, places);
}

absl::StatusOr<std::int64_t> ReadSetting(const OptionalSetting& setting, const std::string& text,
                                         const Flags& flags, const Scale& scale) {
  const std::string flag = FlagOf(setting);
  if (setting.unit == Unit::kMicroseconds) return DurationFlag(flag, text);
  if (setting.unit != Unit::kSize) return CountFlag(flag, text);
  AHPACK_ASSIGN(const Decimal size,
                SizeFlag(flag, text, Chosen(kDecimalMarks, flags.decimal_mark)));
  if (size.places > scale.places())
    return Invalid("{} is {}, and sizes have {} decimal places", flag, text, scale.places());
  const std::int64_t units = size.Scale(scale.places()).value_or(INT64_MAX);
  if (units > scale.capacity()) return Invalid("{} is {}, which is above the capacity", flag, text);
  return units;
}

absl::Status InTermsOfFlags(const absl::Status& status) {
  std::vector<std::pair<std::string, std::string>> names;
  for (const OptionalSetting& setting : OptionalSettings())
    names.emplace_back(setting.name, FlagOf(setting));
  return AsUsage({status.code(), absl::StrReplaceAll(Message(status), names)});
}

}  // namespace

void AddSizeFlags(Command& command, Flags& flags) {
  command
      .Option("--capacity", "SIZE", flags.capacity,
              "The size of a bin, such as 100, 2.5, 10MiB or 4.7GB")
      .Number("--decimals", flags.decimals, kMostPlaces,
              "Decimal places of sizes [a file's; else the capacity's]")
      .Option("--kerf", "SIZE", flags.kerf, "What is lost between two items, as to a saw");
}

void AddPolicyFlags(Command& command, Flags& flags) {
  std::vector<std::string> policies(kPolicies.size());
  std::ranges::transform(kPolicies, policies.begin(), PolicyName);
  command.Choice("--policy", flags.policy, policies,
                 "How bins are chosen [ah; with a limit, guarded-forecast]");
  AddGuardFlags(command, flags);
}

void AddGuardFlags(Command& command, Flags& flags) {
  command
      .Option("--parameters", "NAME", flags.parameters,
              "AH's parameters: paper, tuned or refined [paper]")
      .Option("--max-ratio", "RATIO", flags.max_ratio,
              "The worst case that a guarded policy keeps [1.5875]");
}

void AddLimitFlags(Command& command, Flags& flags) {
  command.Heading("Limits");
  for (const OptionalSetting& setting : OptionalSettings()) {
    std::string& text = flags.settings[setting.name];
    const std::string help(Chosen(kSettingHelp, setting.name));
    if (setting.unit == Unit::kSwitch) {
      command.Switch(FlagOf(setting), [&text] { text = "1"; }, help);
    } else {
      command.Option(FlagOf(setting),
                     setting.unit == Unit::kCount  ? "N"
                     : setting.unit == Unit::kSize ? "SIZE"
                                                   : "TIME",
                     text, help);
    }
  }
  command.Heading("Options");
}

void AddInputFlags(Command& command, Flags& flags) {
  command.Heading("Input")
      .Option("--column", "COLUMN", flags.column,
              "The sizes' column, by name or number from 1; or their key, such as usage.tokens")
      .Option("--label-column", "COLUMN", flags.label_column, "The labels' column or key")
      .Option("--count-column", "COLUMN", flags.count_column, "How many items each row stands for")
      .Choice("--input-format", flags.input_format, NamesOf(kInputFormats),
              "Where the file does not show it")
      .Switch(
          "--header", [&flags] { flags.header = true; }, "The table has a header")
      .Switch(
          "--no-header", [&flags] { flags.header = false; }, "Every line is a row")
      .Excludes("--header")
      .Option("--encoding", "NAME", flags.encoding,
              "Such as cp1251 or shift-jis [UTF-8, UTF-16 or cp1252]")
      .Choice("--decimal-mark", flags.decimal_mark, NamesOf(kDecimalMarks), "Settles 1,234")
      .Switch("--round-up", flags.round_up, "Round sizes up to --decimals places")
      .Option("--instance", "NAME", flags.instance,
              "Of an OR-Library file, by name or number from 1")
      .Choice("--oversize", flags.oversize, NamesOf(kOversizeRules),
              "For an item that fits no bin [reject]")
      .Number("--shuffle", flags.shuffle, kMaxCapacity, "Pack in the random order of this seed")
      .Choice("--sort", flags.sort, {"decreasing"}, "Pack the largest first")
      .Excludes("--shuffle")
      .Heading("Options");
}

std::string FlagOf(const OptionalSetting& setting) {
  return "--" + absl::StrReplaceAll(setting.name, {{"_", "-"}});
}

absl::StatusOr<ItemOptions> ReadItemOptions(const Flags& flags, const ExistingSettings& existing) {
  ItemOptions options{.format = Chosen(kInputFormats, flags.input_format),
                      .column = flags.column,
                      .label_column = flags.label_column,
                      .count_column = flags.count_column,
                      .instance = flags.instance,
                      .encoding = flags.encoding,
                      .header = flags.header,
                      .decimal_mark = Chosen(kDecimalMarks, flags.decimal_mark),
                      .round_up = flags.round_up,
                      .oversize = Chosen(kOversizeRules, flags.oversize),
                      .shuffle = flags.shuffle,
                      .sort = !flags.sort.empty(),
                      .wants_labels = flags.by_bin || !flags.program.empty()};
  if (flags.decimals) options.decimals = static_cast<int>(*flags.decimals);
  AHPACK_TRY(ReadCapacity(flags.capacity, options));
  AHPACK_ASSIGN(options.kerf, SizeFlag("--kerf", flags.kerf, options.decimal_mark));
  options.least_places = options.kerf.places;
  for (const OptionalSetting& setting : OptionalSettings()) {
    if (setting.unit != Unit::kSize) continue;
    const std::string_view name = setting.name;
    AHPACK_ASSIGN(const Decimal size, SizeFlag(FlagOf(setting), SettingText(flags, setting.name),
                                               options.decimal_mark));
    options.least_places = std::max(options.least_places, size.places);
    // These two decide which sizes fit a bin.
    if (name == "item_overhead") options.item_overhead = size;
    if (name == "size_multiple") options.size_multiple = size;
  }
  if (existing) TakeFromSession(flags, *existing, options);
  return options;
}

absl::StatusOr<SessionSettings> ReadSettings(const Flags& flags, const Scale& scale,
                                             const ExistingSettings& existing) {
  SessionSettings settings = existing.value_or(SessionSettings());
  PackerOptions& packing = settings.packing;
  for (const OptionalSetting& setting : OptionalSettings()) {
    const std::string text = SettingText(flags, setting.name);
    if (text.empty()) continue;
    const absl::StatusOr<std::int64_t> value = ReadSetting(setting, text, flags, scale);
    AHPACK_TRY(AsUsage(value.status()));
    setting.member(settings) = *value;
  }
  settings.decimal_places = scale.places();
  packing.capacity = scale.capacity();
  packing.limits.item_overhead = scale.item_overhead();
  if (flags.oversize == "own-bin" || flags.oversize == "reject")
    packing.allow_oversize = flags.oversize == "own-bin";
  AHPACK_TRY(InTermsOfFlags(CheckOptionalSettings(settings)));

  if (!existing) packing.policy = DefaultPolicy(settings);
  if (!flags.policy.empty()) {
    AHPACK_ASSIGN(packing.policy, ParsePolicy(flags.policy));
  }
  if (existing && packing.policy != existing->packing.policy) packing.max_ratio.reset();
  if (!flags.parameters.empty()) packing.parameters = flags.parameters;
  if (!flags.max_ratio.empty()) {
    AHPACK_ASSIGN(packing.max_ratio, NumberFlag("--max-ratio", flags.max_ratio));
  }
  return settings;
}

absl::StatusOr<SessionSettings> ReadSettings(const Flags& flags, const ItemFile& file,
                                             const ExistingSettings& existing) {
  AHPACK_ASSIGN(SessionSettings settings, ReadSettings(flags, file.scale(), existing));
  if (!existing && !flags.append && flags.producer.empty())
    Expect(file.count().value_or(0), flags, settings.packing);
  return settings;
}

void Expect(std::int64_t count, const Flags& flags, PackerOptions& packing) {
  if (packing.policy == Policy::kGuardedForecast && SettingText(flags, "expected_items").empty())
    packing.expected_items = count;
}

absl::Status ForEachInstance(const Flags& flags, const std::string& path, InstanceVisitor visit) {
  AHPACK_ASSIGN(ItemOptions options, ReadItemOptions(flags));
  AHPACK_ASSIGN(Input input, Input::Open(path));
  AHPACK_TRY(input.Spool());
  options.any_instance = true;
  AHPACK_ASSIGN(ItemFile first, ItemFile::Open(input, options));
  const std::vector<std::string>& names = first.instances();
  if (names.size() < 2 || !flags.instance.empty()) return visit(input, first, std::nullopt);
  AHPACK_TRY(visit(input, first, names[0]));
  for (size_t i = 1; i < names.size(); ++i) {
    options.instance = std::to_string(i + 1);
    AHPACK_ASSIGN(ItemFile next, ItemFile::Open(input, options));
    next.TakeNotes();  // The first instance has had them.
    AHPACK_TRY(visit(input, next, names[i]));
  }
  return absl::OkStatus();
}

void PrintNotes(const Input& input, ItemFile& file) {
  for (const std::string& note : file.TakeNotes())
    fmt::print(stderr, "{}: {}\n", input.name(), note);
}

}  // namespace ahpack::cli
