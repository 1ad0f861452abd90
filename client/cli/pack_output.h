// What `pack` prints, wherever its items are packed.
#pragma once

#include "ahpack/client/cli/progress.h"
#include "ahpack/client/cli/shipper.h"
#include "ahpack/client/input/item_file.h"

namespace ahpack::cli {

inline bool ShipsBins(const Flags& flags) { return flags.by_bin || !flags.program.empty(); }

// A row for each item, in the input's order; or only progress, if the command ships bins.
class ItemPrinter {
 public:
  // Both must outlive this.
  ItemPrinter(const Flags& flags, const ItemFile& file);

  // Each batch in turn, with its answer.
  absl::Status Add(const v1::PackRequest& batch, const v1::PackResponse& reply);
  // `complete` is false after an error.
  absl::Status Finish(bool complete);
  std::int64_t answered() const { return answered_; }

 private:
  void AddRow(std::int64_t item, std::int64_t size, std::int64_t bin, const std::string* label);
  RowPrinter& Rows(bool labelled);

  const Flags& flags_;
  const ItemFile& file_;
  Progress progress_;
  // Made with the first row, since only then is a pipe known to have labels.
  std::optional<RowPrinter> rows_;
  std::vector<Cell> row_;
  std::int64_t answered_ = 0;
  // Under --sort, the rows wait until every bin is known.
  std::int64_t first_item_ = 0;
  std::vector<std::int64_t> bins_;
};

// Reads `file` into `sink`, prints its notes as they come, and stops at an interrupt.
absl::Status ReadWithNotes(const Input& input, ItemFile& file, const ItemFile::Sink& sink);

// For a session whose item `first_item` is the first that `file` delivers.
Shipper::Numbering InputNumbering(const ItemFile& file, std::int64_t first_item);

// To standard error.
void PrintSummary(const Flags& flags, const v1::Session& session, const ItemFile& file,
                  bool is_new_session);

}  // namespace ahpack::cli
