// Small helpers for text that may come from anyone.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

// True for one or more ASCII digits and nothing else.
bool IsDigits(std::string_view text);

bool IsUtf8(std::string_view text);

// `text` as valid UTF-8 that cannot drive a terminal or forge a log line: control characters,
// direction overrides and stray bytes become \xNN.
std::string Printable(std::string_view text);

// Printable, shortened and in quotes, for an error message.
std::string Quote(std::string_view text);

// UTF-8 `text` as a JSON string, with its quotes.
std::string JsonString(std::string_view text);

std::string_view WithoutByteOrderMark(std::string_view text);

// ("150", 2) gives "1.5". `digits` has no sign.
std::string ShiftDecimalPoint(std::string digits, int places);

std::vector<std::string_view> Split(std::string_view text, char delimiter);

}  // namespace ahpack
