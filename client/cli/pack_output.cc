#include "ahpack/client/cli/pack_output.h"

#include <unistd.h>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/core/base/status.h"

namespace ahpack::cli {

ItemPrinter::ItemPrinter(const Flags& flags, const ItemFile& file)
    : flags_(flags),
      file_(file),
      progress_("items", file.count(), isatty(STDOUT_FILENO) == 0 && flags.program.empty()) {
  if (file.options().sort && !ShipsBins(flags)) bins_.resize(file.count().value_or(0));
}

absl::Status ItemPrinter::Add(const v1::PackRequest& batch, const v1::PackResponse& reply) {
  if (answered_ == 0) first_item_ = batch.offset();
  const std::int64_t first = std::exchange(answered_, answered_ + batch.sizes_size());
  progress_.Update(answered_);
  if (ShipsBins(flags_)) return absl::OkStatus();
  for (int i = 0; i < batch.sizes_size(); ++i) {
    if (file_.options().sort) {
      bins_[file_.InputPosition(first + i)] = reply.bins(i);
    } else {
      AddRow(batch.offset() + i, batch.sizes(i), reply.bins(i),
             batch.labels().empty() ? nullptr : &batch.labels(i));
    }
  }
  return rows_ ? rows_->Flush() : absl::OkStatus();
}

absl::Status ItemPrinter::Finish(bool complete) {
  progress_.Clear();
  if (ShipsBins(flags_) || (!complete && !rows_)) return absl::OkStatus();
  if (file_.options().sort) {
    std::int64_t item = 0;
    AHPACK_TRY(file_.ReadUnsorted([&](auto sizes, auto labels) {
      for (size_t i = 0; i < sizes.size(); ++i, ++item)
        AddRow(first_item_ + item, sizes[i], bins_[item], labels.empty() ? nullptr : &labels[i]);
      return rows_ ? rows_->Flush() : absl::OkStatus();
    }));
  }
  return Rows(!flags_.label_column.empty()).Finish();
}

void ItemPrinter::AddRow(std::int64_t item, std::int64_t size, std::int64_t bin,
                         const std::string* label) {
  RowPrinter& rows = Rows(label != nullptr);
  row_[0] = Number(item);
  row_[1] = Number(size, file_.places());
  row_[2] = Number(bin);
  if (row_.size() > 3) row_[3] = Text(label == nullptr ? "" : *label);
  rows.Add(row_);
}

RowPrinter& ItemPrinter::Rows(bool labelled) {
  if (rows_) return *rows_;
  std::vector<std::string> columns = {"item", "size", "bin"};
  if (labelled) columns.emplace_back("label");
  row_.resize(columns.size());
  return rows_.emplace(columns, flags_.format == Format::kDefault ? Format::kCsv : flags_.format);
}

absl::Status ReadWithNotes(const Input& input, ItemFile& file, const ItemFile::Sink& sink) {
  absl::Status status = file.Read([&](auto sizes, auto labels) {
    PrintNotes(input, file);
    return Interrupted() ? absl::CancelledError("interrupted") : sink(sizes, labels);
  });
  PrintNotes(input, file);
  return status;
}

Shipper::Numbering InputNumbering(const ItemFile& file, std::int64_t first_item) {
  if (!file.options().sort) return {};
  return [&file, first_item](std::int64_t item) {
    const std::int64_t position = item - first_item;
    return position < 0 || position >= file.count() ? item
                                                    : first_item + file.InputPosition(position);
  };
}

void PrintSummary(const Flags& flags, const v1::Session& session, const ItemFile& file,
                  bool is_new_session) {
  const std::int64_t kerf = file.options().kerf.Scale(file.places()).value_or(0);
  std::string text =
      fmt::format("{}{} in {} of {} ({}), {:.1f}% full\nlower bound {}, excess {:.2f}%; {}\n",
                  flags.session.empty() ? "" : "session " + session.id() + ": ",
                  Counted(session.item_count(), "item"), Counted(session.bin_count(), "bin"),
                  InUnits(session.capacity() - kerf, session.decimal_places()), PolicyOf(session),
                  100 * session.fill(), Grouped(session.lower_bound()),
                  Excess(session.bin_count(), session.lower_bound()), GuaranteeText(session));
  if (session.oversize_item_count() > 0)
    text += Counted(session.oversize_item_count(), "oversize item") + " got a bin each\n";
  if (session.overruled_item_count() > 0)
    text += "the guard handed " + Counted(session.overruled_item_count(), "item") + " to AH\n";
  if (session.excused_bin_count() > 0)
    text +=
        "the limits added " + Counted(session.excused_bin_count(), "bin") + " to that constant\n";
  if (is_new_session && flags.policy.empty() && session.policy() == v1::POLICY_AH) {
    text += fmt::format(
        "ah has the best worst case; --policy {} usually packs tighter\n",
        PolicyName(flags.sort.empty() ? Policy::kGuardedForecast : Policy::kGuardedBestFit));
  }
  fmt::print(stderr, "{}", text);
}

}  // namespace ahpack::cli
