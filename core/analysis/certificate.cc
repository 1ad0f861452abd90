#include "ahpack/core/analysis/certificate.h"

#include <xxhash.h>

#include <nlohmann/json.hpp>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/table.h"

namespace ahpack {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kFormat = "ahpack-certificate";
constexpr int kVersion = 1;
constexpr int kMaxBoundDigits = 100'000;
constexpr int kMaxJsonDepth = 8;

// Catches an edit that happens to leave every bound as it was. Soundness does not rest on it.
std::string Digest(const ParameterSet& parameters) {
  std::string text;
  for (const ParameterRow& row : ToRows(parameters)) {
    text += fmt::format("{}\t{}\t{}\t{}\t{}\n", row[0], row[1], row[2], row[3], row[4]);
  }
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

absl::StatusOr<const Json*> Member(const Json& object, const char* key, Json::value_t type) {
  const auto found = object.find(key);
  if (found == object.end() || found->type() != type) {
    return Invalid("\"{}\" is missing or is not a JSON {}", key, Json(type).type_name());
  }
  return &*found;
}

absl::StatusOr<std::string> TextMember(const Json& object, const char* key) {
  AHPACK_ASSIGN(const Json* member, Member(object, key, Json::value_t::string));
  return member->get<std::string>();
}

absl::Status ReadNumber(const Json& object, const char* key, Rational& value,
                        int max_digits = 2 * kMaxDigits) {
  AHPACK_ASSIGN(const std::string text, TextMember(object, key));
  AHPACK_ASSIGN(value, ParseRational(text, max_digits));
  return absl::OkStatus();
}

absl::StatusOr<ParameterSet> ReadParameters(const Json& root) {
  AHPACK_ASSIGN(const Json* object, Member(root, "parameters", Json::value_t::object));
  AHPACK_ASSIGN(const Json* rows, Member(*object, "rows", Json::value_t::array));
  ParameterTable table;
  for (const Json& entry : *rows) {
    ParameterRow row;
    for (size_t i = 0; i < row.size(); ++i) {
      AHPACK_ASSIGN(row[i], TextMember(entry, kParameterColumns[i]));
    }
    AHPACK_TRY(table.Add(row));
  }
  AHPACK_ASSIGN(std::string name, TextMember(*object, "name"));
  AHPACK_ASSIGN(const std::string digest, TextMember(*object, "digest"));
  AHPACK_ASSIGN(ParameterSet parameters, table.Build(std::move(name)));
  if (digest != Digest(parameters)) {
    return Invalid("the parameters have changed since the certificate was written");
  }
  return parameters;
}

absl::StatusOr<Certificate::Scenario> ReadScenario(const Json& entry) {
  Certificate::Scenario scenario;
  AHPACK_TRY(ReadNumber(entry, "x", scenario.witness.x));
  AHPACK_TRY(ReadNumber(entry, "y", scenario.witness.y));
  AHPACK_TRY(ReadNumber(entry, "w", scenario.witness.w));
  AHPACK_TRY(ReadNumber(entry, "u", scenario.witness.u));
  AHPACK_TRY(ReadNumber(entry, "v", scenario.witness.v));
  AHPACK_TRY(ReadNumber(entry, "bound", scenario.bound, kMaxBoundDigits));
  return scenario;
}

}  // namespace

Certificate MakeCertificate(const ParameterSet& parameters, const Proof& proof) {
  Certificate certificate{
      parameters, Fraction(proof.floor.value_or(0), kFloorScale), proof.bound(), {}};
  for (const ScenarioProof& s : proof.scenarios)
    certificate.scenarios.push_back({s.witness, s.bound});
  return certificate;
}

std::string ToJson(const Certificate& certificate) {
  Json root;
  root["format"] = kFormat;
  root["version"] = kVersion;
  root["bound"] = ToString(certificate.bound);
  root["floor"] = ToString(certificate.floor);
  root["parameters"]["name"] = certificate.parameters.name();
  root["parameters"]["digest"] = Digest(certificate.parameters);
  for (const ParameterRow& row : ToRows(certificate.parameters)) {
    Json& entry = root["parameters"]["rows"].emplace_back();
    for (size_t i = 0; i < row.size(); ++i) entry[kParameterColumns[i]] = row[i];
  }
  root["scenarios"] = Json::array();
  for (const auto& [witness, bound] : certificate.scenarios) {
    Json& entry = root["scenarios"].emplace_back();
    entry["x"] = ToString(witness.x);
    entry["y"] = ToString(witness.y);
    entry["w"] = ToString(witness.w);
    entry["u"] = ToString(witness.u);
    entry["v"] = ToString(witness.v);
    entry["bound"] = ToString(bound);
  }
  return root.dump(1, ' ', true, Json::error_handler_t::replace) + "\n";
}

absl::StatusOr<Certificate> ParseCertificate(std::string_view json) {
  // Dropping deep values keeps the library's recursive copies off the end of the stack.
  const auto shallow = [](int depth, Json::parse_event_t, Json&) { return depth <= kMaxJsonDepth; };
  const Json root = Json::parse(json, shallow, false);
  if (root.is_discarded()) return Invalid("the certificate is not valid JSON");
  if (TextMember(root, "format").value_or("") != kFormat) {
    return Invalid("this is not an ahpack certificate");
  }
  AHPACK_ASSIGN(const Json* version, Member(root, "version", Json::value_t::number_unsigned));
  if (*version != kVersion) {
    return Invalid("the certificate has version {}, and this release reads version {}",
                   version->dump(), kVersion);
  }
  AHPACK_ASSIGN(ParameterSet parameters, ReadParameters(root));
  Certificate certificate{std::move(parameters), 0, 0, {}};
  AHPACK_TRY(ReadNumber(root, "floor", certificate.floor));
  AHPACK_TRY(ReadNumber(root, "bound", certificate.bound, kMaxBoundDigits));
  AHPACK_ASSIGN(const Json* scenarios, Member(root, "scenarios", Json::value_t::array));
  for (const Json& entry : *scenarios) {
    AHPACK_ASSIGN(Certificate::Scenario scenario, ReadScenario(entry));
    certificate.scenarios.push_back(std::move(scenario));
  }
  return certificate;
}

}  // namespace ahpack
