// How the runner reports trouble: an exception for what stops it, and a line on stderr for what does not.
#pragma once

#include <cstdint>
#include <cstdio>
#include <fmt/core.h>
#include <stdexcept>
#include <string>
#include <string_view>

namespace scoria::cts {

// Where the user wrote something: a file and line, or an option's name and line 0.
struct Origin {
    std::string_view file;
    uint32_t line = 0;

    std::string text() const { return line == 0 ? std::string(file) : fmt::format("{}:{}", file, line); }
};

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw std::runtime_error(fmt::vformat(format, fmt::make_format_args(args...)));
}

inline std::FILE* noteStream = stderr;

template <typename... Args>
void note(fmt::format_string<Args...> format, Args&&... args) {
    fmt::print(noteStream, "scoria-cts: {}\n", fmt::vformat(format, fmt::make_format_args(args...)));
}

} // namespace scoria::cts
