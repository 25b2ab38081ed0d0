// Texts from a shader's debug information. Each is kept once, for the life of the process, so code may hold its
// address.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace scoria::jit {

struct SourceLine {
    std::string file;
    uint32_t number = 0;

    auto operator<=>(const SourceLine&) const = default;
};

const SourceLine* keepLine(std::string_view file, uint32_t number);
const std::string* keepText(std::string_view text);

} // namespace scoria::jit
