// Runs a program so that its caller cannot tell that scoria-run stands in between. The program keeps the standard
// streams and the process group, gets the signals that are sent to scoria-run, and dies with it.
#pragma once

#include <string>

namespace scoria::run {

struct Ending {
    int status = 0;
    int signal = 0;          ///< Zero unless the program died of one.
    bool hasStarted = true;  ///< If not, the reason has been printed.
    bool wasStopped = false; ///< It was asked to end early, and so may have left work undone whatever its status.

    [[nodiscard]] bool succeeded() const { return status == 0 && signal == 0; }
    /// "exited with status 1" or "died of signal 11 (Segmentation fault)".
    [[nodiscard]] std::string text() const;
};

/// `command` ends with a null pointer, and its first word is looked up in PATH. Returns only if it cannot be run.
Ending becomeProgram(char* const* command);
/// Waits for the program itself, but not for what it leaves running, such as an X server.
Ending runProgram(char* const* command);
/// Ends this process with the same status, or by the same signal.
[[noreturn]] void endLike(const Ending& ending);

} // namespace scoria::run
