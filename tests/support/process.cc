#include "ahpack/tests/support/process.h"

#include <fcntl.h>
#include <grp.h>
#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <stdexcept>
#include <thread>
#include <utility>

namespace ahpack::test {
namespace {

constexpr uid_t kNobody = 65534;
constexpr int kSignalled = 128;

void Require(bool condition, const std::string& what) {
  if (!condition) throw std::system_error(errno, std::generic_category(), what);
}

std::vector<char*> Pointers(Arguments& strings) {
  std::vector<char*> pointers;
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

Arguments Environment(Arguments added) {
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string text = *variable;
    const std::string name = text.substr(0, text.find('='));
    if (!name.starts_with("AHPACK_") && !name.ends_with("_proxy") && !name.ends_with("_PROXY"))
      added.push_back(text);
  }
  return added;
}

}  // namespace

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Process::Process(const Arguments& arguments, const Options& options) {
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  Arguments words = arguments;
  Arguments variables = Environment(options.environment);
  const std::vector<char*> argv = Pointers(words);
  const std::vector<char*> envp = Pointers(variables);
  const int out = open(folder_.Write("out", "").c_str(), O_WRONLY | O_CLOEXEC);
  const int err = open(folder_.Write("err", "").c_str(), O_WRONLY | O_CLOEXEC);
  std::array<int, 2> ends{};
  Require(out >= 0 && err >= 0 && pipe2(ends.data(), O_CLOEXEC) == 0, "pipe");
  // Not fork(), whose handlers in gRPC would stop this process's threads.
  id_ = _Fork();
  if (id_ == 0) {
    dup2(ends[0], STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    for (const int signal : {SIGPIPE, SIGINT}) static_cast<void>(std::signal(signal, SIG_DFL));
    // The system calls themselves, since libc's would wait for the parent's threads.
    if (options.unprivileged && getuid() == 0 &&
        (chdir("/") != 0 || syscall(SYS_setgid, kNobody) != 0 || syscall(SYS_setuid, kNobody) != 0))
      _exit(kSignalled - 2);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    execvpe(argv[0], argv.data(), envp.data());
    _exit(kSignalled - 1);
  }
  for (const int fd : {ends[0], out, err}) close(fd);
  input_ = ends[1];
  Require(id_ > 0, "fork");
}

Process::~Process() {
  if (id_ <= 0) return;
  close(input_);
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

void Process::Write(std::string_view text) const {
  // A child may end before it has read everything.
  for (ssize_t count = 0; count >= 0 && !text.empty();) {
    count = write(input_, text.data(), text.size());
    text.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void Process::Signal(int signal) const {
  Require(id_ > 0 && kill(id_, signal) == 0, "kill");
  if (signal != SIGSTOP) return;
  // Its other threads run on for a while after kill returns, and could still answer a call.
  siginfo_t info{};
  Require(waitid(P_PID, id_, &info, WSTOPPED | WEXITED | WNOWAIT) == 0, "waitid");
}

Outcome Process::Wait() {
  close(std::exchange(input_, -1));
  int status = 0;
  Require(id_ > 0 && waitpid(std::exchange(id_, -1), &status, 0) > 0, "waitpid");
  return {WIFEXITED(status) ? WEXITSTATUS(status) : kSignalled + WTERMSIG(status), out(), err()};
}

Outcome Process::Stop(int signal) {
  Signal(signal);
  return Wait();
}

std::string Process::AwaitLog(const std::string& prefix) const {
  std::string rest;
  Await(prefix, [&] {
    siginfo_t info = {};
    const bool ended =
        waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
    const std::string log = err();
    const size_t start = log.find(prefix);
    const size_t end = log.find('\n', start);
    if (end == std::string::npos && ended) throw std::runtime_error("the process ended: " + log);
    if (end == std::string::npos) return false;
    rest = log.substr(start + prefix.size(), end - start - prefix.size());
    return true;
  });
  return rest;
}

std::int64_t Process::Memory(const std::string& field) const {
  std::ifstream status("/proc/" + std::to_string(id_) + "/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field + ':')) return 1024 * std::stoll(line.substr(field.size() + 1));
  }
  return 0;
}

Outcome Execute(const Arguments& arguments, std::string_view input) {
  Process process(arguments);
  process.Write(input);
  return process.Wait();
}

void Await(const std::string& what, const std::function<bool()>& condition) {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > limit) throw std::runtime_error("gave up on: " + what);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

int FreePort() {
  const int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof(address);
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  const int on = 1;
  Require(setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) == 0 &&
              bind(fd, generic, length) == 0 && getsockname(fd, generic, &length) == 0,
          "bind");
  return ntohs(address.sin_port);
}

IdleConnection::IdleConnection(const std::string& address)
    : fd_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const auto port = static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
  const sockaddr_in target{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  connected_ = connect(fd_, reinterpret_cast<const sockaddr*>(&target), sizeof(target)) == 0;
}

IdleConnection::~IdleConnection() { close(fd_); }

void GiveToUnprivileged(const std::string& path) {
  Require(getuid() != 0 || chown(path.c_str(), kNobody, kNobody) == 0, "chown");
}

}  // namespace ahpack::test
