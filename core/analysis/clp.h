// Clp, made to keep to a budget.
#pragma once

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

#include "ahpack/core/analysis/budget.h"

namespace ahpack {

// Silences `clp`, and stops any of its solves once `budget` is spent. `budget` must outlive it.
inline void KeepToBudget(ClpSimplex& clp, Budget& budget) {
  class Handler : public ClpEventHandler {
   public:
    explicit Handler(Budget& limit) : budget_(&limit) {}

    int event(Event which) override {
      constexpr int kStop = 0;
      constexpr int kGoOn = -1;
      constexpr unsigned kPivotsPerPoll = 16;
      const bool due = which == endOfIteration && ++pivots_ % kPivotsPerPoll == 0;
      return due && budget_->Spent() ? kStop : kGoOn;
    }
    ClpEventHandler* clone() const override { return new Handler(*this); }

   private:
    Budget* budget_;
    unsigned pivots_ = 0;
  };
  const Handler handler(budget);
  clp.passInEventHandler(&handler);
  clp.setLogLevel(0);
}

}  // namespace ahpack
