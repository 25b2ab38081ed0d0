// Numbers in command-line arguments.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace scoria::cli {

/// Nothing unless all of `text` is a number from `lowest` to `highest`.
template <typename Number>
std::optional<Number> parseNumber(std::string_view text, Number lowest, Number highest) {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool isValid = error == std::errc() && end == text.data() + text.size();
    return isValid && number >= lowest && number <= highest ? std::optional(number) : std::nullopt;
}

} // namespace scoria::cli
