// Runs a program so that its caller cannot tell that scoria-run stands in between. The program keeps the standard
// streams and the process group, gets the signals that are sent to scoria-run, and dies with it.
#pragma once

#include "cli/child.hpp"

#include <cstdint>

namespace scoria::run {

struct Ending : cli::Exit {
    bool hasStarted = true;  ///< If not, the reason has been printed.
    bool wasStopped = false; ///< It was asked to end early, and so may have left work undone whatever its status.
};

enum class Streams : uint8_t { Callers, None };

/// `command` ends with a null pointer, and its first word is looked up in PATH. Returns only if it cannot be run.
Ending becomeProgram(char* const* command);
/// Waits for the program itself, but not for what it leaves running, such as an X server.
Ending runProgram(char* const* command, Streams streams = Streams::Callers);
/// Ends this process with the same status, or by the same signal.
[[noreturn]] void endLike(const cli::Exit& ending);

} // namespace scoria::run
