// The real ahpackd on a loopback port, and the real ahpack pointed at it.
#pragma once

#include <optional>

#include "ahpack/tests/support/process.h"

namespace ahpack::test {

std::string ProgramPath(const std::string& name);

class Daemon {
 public:
  // The store is "memory" unless `flags` name another.
  explicit Daemon(Arguments flags = {}, Arguments environment = {},
                  std::string program = ProgramPath("ahpackd"))
      : flags_(std::move(flags)),
        environment_(std::move(environment)),
        program_(std::move(program)) {
    Start();
  }

  // After Stop, on the same port.
  void Start();
  Outcome Stop(int signal = SIGTERM);
  bool running() const { return process_.has_value(); }

  const std::string& address() const { return address_; }
  Process& process() { return process_.value(); }

  Arguments Command(const Arguments& arguments) const;
  Outcome Ahpack(const Arguments& arguments, std::string_view input = "") const {
    return Execute(Command(arguments), input);
  }

 private:
  Arguments flags_;
  Arguments environment_;
  std::string program_;

  std::string address_ = "127.0.0.1:" + std::to_string(FreePort());
  std::optional<Process> process_;
};

}  // namespace ahpack::test
