#include "ahpack/tests/support/daemon.h"

namespace ahpack::test {

std::string ProgramPath(const std::string& name) { return AHPACK_BIN_DIR "/" + name; }

void Daemon::Start() {
  process_.emplace(
      Arguments{program_, "--listen", address_} + flags_,
      Process::Options{.environment = environment_ + Arguments{"AHPACK_STORE=memory"}});
  const std::string rest = process_->AwaitLog("is listening on ");
  address_ = rest.substr(0, rest.find('"'));
}

Outcome Daemon::Stop(int signal) {
  Outcome outcome = process().Stop(signal);
  process_.reset();
  return outcome;
}

Arguments Daemon::Command(const Arguments& arguments) const {
  return Arguments{ProgramPath("ahpack"), "--server", address_} + arguments;
}

}  // namespace ahpack::test
