// What scoria-run tells its caller. It speaks on standard error, since standard output is the program's.
#pragma once

#include <cstdio>
#include <string>

namespace scoria::run {

constexpr int kExitFaultFound = 1;
// These three are as in env(1) and timeout(1).
constexpr int kExitOwnFailure = 125;
constexpr int kExitCannotExecute = 126;
constexpr int kExitNotFound = 127;

inline void note(const std::string& message) {
    std::fprintf(stderr, "scoria-run: %s\n", message.c_str());
}

/// "1 frame" or "3 frames".
inline std::string counted(size_t count, const char* noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace scoria::run
