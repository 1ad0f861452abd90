// The driver of the C++ client.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/synchronization/mutex.h>
#include <google/protobuf/util/json_util.h>

#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "ahpack/client/client.h"

namespace ahpack {
namespace {

using Json = nlohmann::json;
using Numbers = std::vector<std::int64_t>;

void Check(const absl::Status& status) {
  if (!status.ok()) throw absl::BadStatusOrAccess(status);
}

void Say(const char* key, const Json& value) {
  std::cout << Json{{key, value}} << '\n' << std::flush;
}

void ReadTime(const Json& command, const char* key, std::chrono::milliseconds& time) {
  if (!command.contains(key)) return;
  time = std::chrono::round<std::chrono::milliseconds>(
      std::chrono::duration<double>(command[key].get<double>()));
}

v1::CreateSessionRequest Settings(const Json& command) {
  Json fields = Json::object();
  for (const auto& [key, value] : command.items()) {
    if (key == "max_wait" || key == "expire_after") {
      fields[key] = value.dump() + "s";
    } else if (key == "policy" || key == "oversize_rule") {
      fields[key] = absl::AsciiStrToUpper(
          absl::StrReplaceAll(key + "_" + value.get<std::string>(), {{"-", "_"}}));
    } else if (key != "op") {
      fields[key == "id" ? "session_id" : key] = value;
    }
  }
  v1::CreateSessionRequest request;
  if (!google::protobuf::util::JsonStringToMessage(fields.dump(), &request).ok())
    throw std::invalid_argument(fields.dump());
  return request;
}

Json Describe(const v1::SealedBin& bin) {
  const std::string reason = v1::SealReason_Name(bin.reason());
  std::vector<std::string> labels(bin.labels().begin(), bin.labels().end());
  labels.resize(bin.items_size());
  return {{"sequence", bin.sequence()},
          {"index", bin.bin()},
          {"load", bin.load()},
          {"reason",
           absl::AsciiStrToLower(absl::StrReplaceAll(reason, {{"SEAL_REASON_", ""}, {"_", "-"}}))},
          {"items", Numbers(bin.items().begin(), bin.items().end())},
          {"sizes", Numbers(bin.sizes().begin(), bin.sizes().end())},
          {"labels", labels}};
}

class Driver {
 public:
  void Answer(const Json& command) {
    bins_.clear();
    try {
      Say("result", command["op"] == "connect" ? Connect(command) : Run(client_.value(), command));
    } catch (const absl::BadStatusOrAccess& error) {
      const absl::Status& status = error.status();
      const std::string offset = Detail(status, kNextOffsetKey);
      Say("error", {{"code", absl::StatusCodeToString(status.code())},
                    {"reason", Reason(status)},
                    {"message", std::string(status.message())},
                    {"next_offset", offset.empty() ? Json() : Json::parse(offset)},
                    {"bins", bins_}});
    }
  }

 private:
  Json Connect(const Json& command) {
    ClientOptions options{.server = command["server"],
                          .token = command.value("token", ""),
                          .tls_ca = command.value("tls_ca", ""),
                          .tls_cert = command.value("tls_cert", ""),
                          .tls_key = command.value("tls_key", "")};
    ReadTime(command, "timeout", options.timeout);
    ReadTime(command, "retry_for", options.retry_for);
    ReadTime(command, "stall_timeout", options.stall_timeout);
    client_ = Client::Connect(options).value();
    return {};
  }

  Json Run(const Client& client, const Json& command) {
    const std::string op = command["op"];
    if (op == "session" || op == "get_session") {
      session_ = (op == "session" ? client.CreateSession(Settings(command))
                                  : client.GetSession(command["id"]))
                     .value();
      return session_.uid();
    }
    if (op == "pack") return Pack(client, command);
    if (op == "seal" && !command.contains("bins")) return client.SealAll(session_).value();
    if (op == "seal") return client.SealBins(session_, command["bins"].get<Numbers>()).value();
    if (op == "audit") return client.AuditSession(session_.id()).value().holds();
    if (op == "assess") {
      v1::AssessSessionRequest request;
      request.set_session_id(session_.id());
      const auto reply = client.AssessSession(request).value();
      return {reply.optimum_at_least(), reply.optimum_at_most()};
    }
    if (op == "verify") {
      v1::VerifyRatioRequest request;
      request.set_parameter_set(command.value("parameters", "paper"));
      request.set_claim(command.value("claim", ""));
      return client.VerifyRatio(request).value().verdict.proved();
    }
    if (op == "produce") {
      Produce(client, command["until"]);
    } else if (op == "watch") {
      Watch(client, command);
    } else if (op == "finish") {
      Check(client.FinishSession(session_.id(), session_.uid()).status());
    } else if (op == "delete") {
      Check(client.DeleteSession(session_.id(), session_.uid()));
    } else if (op == "delete_consumer") {
      Check(client.DeleteConsumer(session_, command["name"]));
    } else if (op == "retire_producer") {
      Check(client.RetireProducer(session_, command["name"]));
    } else {
      return List(client, op, command);
    }
    return {};
  }

  Json List(const Client& client, const std::string& op, const Json& command) const {
    Json found = Json::array();
    const auto add = [&](Json entry) {
      found.push_back(std::move(entry));
      return true;
    };
    if (op == "bin") {
      const v1::Bin bin = client.GetBin(session_.id(), command["index"]).value();
      for (const v1::Assignment& item : bin.items()) add(item.label());
    } else if (op == "bins") {
      v1::ListBinsRequest request;
      request.set_session_id(session_.id());
      request.set_view(v1::BIN_VIEW_BASIC);
      Check(client.ListBins(request, [&](const v1::Bin& bin) { return add(bin.load()); }));
    } else if (op == "assignments") {
      Check(client.ListAssignments(session_.id(), 0, [&](const v1::Assignment& a) {
        return add({a.item(), a.size(), a.bin(), a.label()});
      }));
    } else if (op == "sessions") {
      Check(client.ListSessions([&](const v1::Session& session) { return add(session.id()); }));
    } else {
      throw std::invalid_argument(op);
    }
    return found;
  }

  Json Pack(const Client& client, const Json& command) {
    StreamOptions options{.producer = command.value("producer", "")};
    if (command.contains("offset")) options.offset = command["offset"].get<std::int64_t>();
    options.on_packed = [&](const v1::PackRequest&, const v1::PackResponse& reply) {
      bins_.insert(bins_.end(), reply.bins().begin(), reply.bins().end());
      return absl::OkStatus();
    };
    const auto stream = client.OpenStream(session_, options).value();
    Check(stream->Add(command["sizes"].get<Numbers>(),
                      command.value("labels", std::vector<std::string>())));
    Check(stream->Flush());
    return bins_;
  }

  void Produce(const Client& client, const std::string& until) const {
    const auto tell = [](const v1::PackRequest&, const v1::PackResponse& reply) {
      Say("event", Numbers(reply.bins().begin(), reply.bins().end()));
      return absl::OkStatus();
    };
    const auto stream = client.OpenStream(session_, {.on_packed = tell}).value();
    for (std::int64_t i = 0; i % 10 != 0 || !std::filesystem::exists(until); ++i) {
      Check(stream->Add(1 + i * 37 % 60, std::to_string(i)));
      if (i % 10 == 9) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    Check(stream->Flush());
  }

  void Watch(const Client& client, const Json& command) const {
    WatchOptions options{.consumer = command.value("consumer", ""),
                         .no_wait = !command.value("wait", true),
                         .acknowledge_each = command.value("acknowledge", "") == "each"};
    if (command.contains("from_sequence"))
      options.from_sequence = command["from_sequence"].get<std::int64_t>();
    const absl::Status failure = absl::UnknownError("the body failed");
    const absl::Status status = client.Watch(session_, options, [&](const v1::SealedBin& bin) {
      if (bin.sequence() == command.value("fail_at", -1)) return absl::Status(failure);
      Say("event", Describe(bin));
      return absl::OkStatus();
    });
    if (status != failure) Check(status);
  }

  std::optional<Client> client_;
  v1::Session session_;
  Numbers bins_;
};

}  // namespace
}  // namespace ahpack

int main() try {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  ahpack::Driver driver;
  for (std::string line; std::getline(std::cin, line);) driver.Answer(nlohmann::json::parse(line));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
