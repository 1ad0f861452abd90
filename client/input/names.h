// What the name of a column, a key or a row says about it.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

// Ignores letter case, and takes spaces, hyphens and underscores for one another.
bool SameName(std::string_view a, std::string_view b);
bool IsOneOf(std::string_view name, std::initializer_list<std::string_view> names);

// "size", "weight" and the like: it can only be the sizes'.
bool IsSizeName(std::string_view name);
// "n_tokens", "file size" and the like: it measures something.
bool IsMeasureName(std::string_view name);
// "id", "label", "year" and the like: its numbers measure nothing.
bool IsIdentifierName(std::string_view name);
// "qty" and the like.
bool IsCountName(std::string_view name);
// "Total (kg)" and the like, but not "summer.jpg".
bool IsTotalName(std::string_view name);

// "a", "b", "c", for a message.
std::string QuoteAll(const std::vector<std::string>& names);

}  // namespace ahpack
