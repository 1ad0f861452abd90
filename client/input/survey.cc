#include "ahpack/client/input/survey.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack {
namespace {

using EntryCheck = std::function<absl::Status(const Entry&)>;

absl::StatusOr<Survey> SurveyOnce(Input& input, const ItemOptions& options, const Layout& layout,
                                  const NumberReader& numbers, const EntryCheck& check) {
  Survey survey;
  Lines lines(input, options.encoding);
  lines.Follow(layout.line_rules);
  Pass pass{layout, options, LineCursor(lines), numbers};
  pass.on_entry = [&](const Entry& entry) {
    if (entry.count == 0) return absl::OkStatus();
    if (entry.count > kMaxItems - survey.count)
      return Invalid("there are over {} items", kMaxItems);
    survey.Add(entry);
    return check(entry);
  };
  AHPACK_TRY(ReadEntries(pass));
  survey.mark = pass.numbers.mark();
  survey.capacity = pass.capacity;
  survey.instances = std::move(pass.instances);
  survey.notes = std::move(pass.notes);
  if (lines.guessed_encoding()) survey.notes.emplace_back(kGuessedEncoding);
  return survey;
}

}  // namespace

void Survey::Add(const Entry& entry) {
  Decimal& opener = opening[std::min<std::int64_t>(count, 2)];
  opener = std::max(opener, entry.size);
  count += entry.count;
  if (entry.size.places > finest.size.places) finest = {.size = entry.size, .line = entry.line};
  largest = std::max(largest, entry.size);
}

bool Survey::MayBeCounted() const {
  return count > 2 && opening[0] == Decimal{count - 2} && Decimal() < opening[1];
}

absl::StatusOr<Survey> SurveyFile(Input& input, const ItemOptions& options, Layout& layout,
                                  const EntryCheck& check) {
  NumberReader numbers(options.decimal_mark);
  absl::StatusOr<Survey> survey = SurveyOnce(input, options, layout, numbers, check);
  if (IsAmbiguousNumber(survey.status())) {
    numbers.SkipAmbiguous();
    const absl::StatusOr<Survey> further = SurveyOnce(input, options, layout, numbers, check);
    if (!further.ok() || further->mark == DecimalMark::kUnknown) return survey;
    numbers = NumberReader(further->mark);
    survey = SurveyOnce(input, options, layout, numbers, check);
  }
  if (!survey.ok() || layout.named || !layout.bare_list() || !options.column.empty() ||
      !survey->MayBeCounted()) {
    return survey;
  }
  const auto& [count, stated, largest] = survey->opening;
  if (options.capacity && stated < largest) return survey;
  // Too large to be an item, the first number can only be a count.
  const bool certain =
      options.capacity == stated && stated < count && options.oversize == Oversize::kReject;
  if ((options.capacity || options.default_capacity) && !certain) {
    return Invalid(
        "it is ambiguous: its first numbers, {} and {}, may be a count and a capacity; give "
        "--input-format counted, or --input-format list if they are sizes",
        count.ToString(), stated.ToString());
  }
  layout.format = InputFormat::kCounted;
  layout.notes.emplace_back(
      "its first two numbers are read as a count and a capacity (--input-format)");
  return SurveyOnce(input, options, layout, numbers, check);
}

}  // namespace ahpack
