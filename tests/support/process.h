// Child processes for tests and benchmarks. Each is ended by its id. Failures throw.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <functional>
#include <string>
#include <vector>

#include "ahpack/tests/support/files.h"

namespace ahpack::test {

using Arguments = std::vector<std::string>;
Arguments operator+(Arguments first, const Arguments& second);

struct Outcome {
  int code = 0;  // The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
};

class Process {
 public:
  struct Options {
    // NAME=VALUE pairs. The parent's AHPACK_ and proxy variables are never passed on.
    Arguments environment;
    // For a program that refuses to run as root.
    bool unprivileged = false;
  };

  // The child reads a pipe, writes to files, and dies with the thread that starts it.
  explicit Process(const Arguments& arguments) : Process(arguments, Options()) {}
  Process(const Arguments& arguments, const Options& options);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Write(std::string_view text) const;
  // For SIGSTOP, it returns once the process has stopped.
  void Signal(int signal) const;
  // Closes its input first.
  Outcome Wait();
  Outcome Stop(int signal = SIGTERM);

  pid_t id() const { return id_; }
  std::string out() const { return ReadFile(folder_.Path("out")); }
  std::string err() const { return ReadFile(folder_.Path("err")); }
  // Waits for `prefix` on standard error, and returns the rest of its line.
  std::string AwaitLog(const std::string& prefix) const;
  // A field of /proc/PID/status, such as "VmRSS", in bytes.
  std::int64_t Memory(const std::string& field) const;

 private:
  TempFolder folder_;
  pid_t id_ = -1;
  int input_ = -1;
};

Outcome Execute(const Arguments& arguments, std::string_view input = "");

// Polls until `condition` holds. The long limit only keeps a broken test from hanging.
void Await(const std::string& what, const std::function<bool()>& condition);

// A loopback port that stays bound, so no other test gets it while its server is down. A server
// with SO_REUSEADDR can listen on it.
int FreePort();

// A connection to 127.0.0.1:PORT that sends nothing.
class IdleConnection {
 public:
  explicit IdleConnection(const std::string& address);
  IdleConnection(const IdleConnection&) = delete;
  IdleConnection& operator=(const IdleConnection&) = delete;
  ~IdleConnection();

  bool connected() const { return connected_; }

 private:
  int fd_;
  bool connected_;
};

// Lets an unprivileged child use the folder.
void GiveToUnprivileged(const std::string& path);

}  // namespace ahpack::test
