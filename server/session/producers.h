// A session's producers: the next offset of each, and the answer to a batch that comes again.
#pragma once

#include <map>

#include "ahpack/server/ledger/history.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

class Producers {
 public:
  struct Producer {
    // Never used again, though the name may be.
    std::int64_t id = 0;
    std::int64_t next_offset = 0;
  };
  using ByName = std::map<std::string, Producer, std::less<>>;

  // Null if there is none.
  const Producer* Find(std::string_view name) const;
  // Gives the batch its producer's id and offset, and counts its items.
  void Add(log::v1::Batch& batch);
  void Retire(std::string_view name) { by_name_.erase(std::string(name)); }
  const ByName& by_name() const { return by_name_; }

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);

 private:
  ByName by_name_;
  std::int64_t next_id_ = 0;
};

// Adds the original answer for the first `count` items of `batch`, which start at `offset`, if they
// are what the producer sent then. `latest` is the record that is being composed.
absl::Status Recall(const Producers::Producer& producer, const Batch& batch, std::int64_t offset,
                    size_t count, const log::v1::Record& latest, History& history,
                    Receipt& receipt);

}  // namespace ahpack
