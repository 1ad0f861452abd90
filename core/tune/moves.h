// Changes to a draft's types and classes, where the binding patterns point.
#pragma once

#include "ahpack/core/tune/step.h"

namespace ahpack::tune {

// Drops the types without a portion, and offers each class the type that would lighten the binding
// patterns most.
std::vector<Class> OfferTypes(const Step& step);

// New boundaries, the most promising first.
std::vector<Rational> ProposeBoundaries(const Step& step, size_t most);

// Both halves get the class's portions, so the bound does not rise.
void Split(std::vector<Class>& classes, const Rational& boundary);

// Boundaries whose loss would seem to cost little, the cheapest first. No two are neighbours.
std::vector<Rational> IdleBoundaries(const Step& step);

// The joined class gets the portions of the upper one, whose types fit all of its items.
void Merge(std::vector<Class>& classes, const Rational& boundary);

// Each moves it by about a tenth, adding or dropping the classes above it, or returns false.
bool LowerTinyThreshold(std::vector<Class>& classes);
bool RaiseTinyThreshold(std::vector<Class>& classes);

}  // namespace ahpack::tune
