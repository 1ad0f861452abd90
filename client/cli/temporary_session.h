// The session of a `pack` that names none. If the command is killed, the server deletes it.
#pragma once

#include <thread>

#include "ahpack/client/client.h"
#include "ahpack/core/packing/settings.h"

namespace ahpack::cli {

class TemporarySession {
 public:
  // Gives it a time to expire after, unless it has one or the server is too old for that.
  static absl::StatusOr<std::unique_ptr<TemporarySession>> Create(const Client& client,
                                                                  SessionSettings settings);

  const v1::Session& session() const { return session_; }
  // `outcome` is that of the work. Tells the user if the session stays.
  void Delete(const absl::Status& outcome);

  TemporarySession(Client client, v1::Session session, const v1::CreateSessionRequest& request);

 private:
  Client client_;
  v1::Session session_;
  // Keeps it from expiring while the input is quiet, or the output is slow.
  std::jthread keeper_;
};

}  // namespace ahpack::cli
