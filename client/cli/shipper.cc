#include "ahpack/client/cli/shipper.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/program.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

std::string LabelAt(const v1::SealedBin& bin, int index) {
  return index < bin.labels_size() ? bin.labels(index) : "";
}

// If the output is a pipe, waits until it is empty. Its reader may end and leave the rest unread.
absl::Status AwaitReader() {
  static const bool is_pipe = fcntl(STDOUT_FILENO, F_GETPIPE_SZ) > 0;
  // A pipe of one page can be written only when it is empty, and so wakes us just then.
  static const bool wakes = is_pipe && fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1) > 0;
  pollfd output{.fd = STDOUT_FILENO, .events = wakes ? short{POLLOUT} : short{0}};
  for (int unread = 0; is_pipe && ioctl(output.fd, FIONREAD, &unread) == 0 && unread > 0;) {
    if ((output.revents & POLLERR) != 0 || Interrupted()) return absl::CancelledError("");
    poll(&output, 1, wakes ? 100 : 1);
  }
  return absl::OkStatus();
}

}  // namespace

Shipper::Shipper(const Flags& flags, int places, std::string session_uid, Numbering numbering)
    : flags_(flags),
      places_(places),
      session_uid_(std::move(session_uid)),
      numbering_(std::move(numbering)),
      prints_(flags.program.empty() || flags.by_bin || flags.format != Format::kDefault) {
  std::vector<std::string> columns = {"sequence", "bin", "load", "reason"};
  if (flags.format == Format::kTable) {
    columns.emplace_back("items");
    rows_.emplace(columns, flags.format);
  } else if (flags.format == Format::kCsv) {
    columns.insert(columns.end(), {"item", "size", "label"});
    rows_.emplace(columns, flags.format);
  }
}

absl::Status Shipper::Ship(const v1::SealedBin& bin) {
  if (Interrupted()) return absl::CancelledError("interrupted");
  if (!flags_.program.empty()) AHPACK_TRY(Annotate(Execute(bin), fmt::format("bin {}", bin.bin())));
  if (!prints_) return absl::OkStatus();
  AHPACK_TRY(PrintBin(bin));
  return flags_.consumer.empty() ? absl::OkStatus() : AwaitReader();
}

absl::Status Shipper::Finish() { return rows_ ? rows_->Finish() : absl::OkStatus(); }

absl::Status Shipper::Execute(const v1::SealedBin& bin) const {
  std::string labels;
  for (int i = 0; i < bin.items_size(); ++i) {
    const std::string label = LabelAt(bin, i);
    if (label.find('\0') != std::string::npos)
      return Invalid("the label {} holds a zero byte, and would pass for two", Quote(label));
    labels += label + '\0';
  }
  return RunProgram(
      flags_.program,
      {fmt::format("AHPACK_BIN={}", bin.bin()), fmt::format("AHPACK_SEQUENCE={}", bin.sequence()),
       "AHPACK_SESSION_UID=" + session_uid_},
      labels);
}

Record Shipper::Item(const v1::SealedBin& bin, int index) const {
  return {{"item", Number(numbering_ ? numbering_(bin.items(index)) : bin.items(index))},
          {"size", Number(bin.sizes(index), places_)},
          {"label", Text(LabelAt(bin, index))}};
}

absl::Status Shipper::PrintBin(const v1::SealedBin& bin) {
  Record record = {{"sequence", Number(bin.sequence())},
                   {"bin", Number(bin.bin())},
                   {"load", Number(bin.load(), places_)},
                   {"reason", Text(ReasonName(bin.reason()))}};
  if (!rows_) {
    std::string items;
    for (int i = 0; i < bin.items_size(); ++i)
      items += (i == 0 ? "" : ",") + JsonObject(Item(bin, i));
    record.emplace_back("items", Cell{'[' + items + ']', Cell::Kind::kJson});
    return Print(JsonObject(record) + '\n');
  }
  if (flags_.format == Format::kTable) {
    record.emplace_back("items", Number(bin.items_size()));
    rows_->Add(CellsOf(record));
    return rows_->Flush();
  }
  for (int i = 0; i < bin.items_size(); ++i) {
    std::vector<Cell> row = CellsOf(record);
    for (auto& [name, cell] : Item(bin, i)) row.push_back(std::move(cell));
    rows_->Add(row);
  }
  return rows_->Flush();
}

}  // namespace ahpack::cli
