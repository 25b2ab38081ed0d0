// A child process in a session of its own, so that it can be measured and ended together with all that it starts.
#pragma once

#include "cli/child.hpp"

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace scoria::cts {

using Clock = std::chrono::steady_clock;

inline double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

struct Command {
    std::vector<std::string> words;
    std::string folder = ".";
    // Changes to the runner's own environment: "NAME=value" sets, and "NAME" removes.
    std::vector<std::string> environment;
};

using cli::Exit;

// The absolute path of a program, looked up in PATH if `name` has no slash. Throws if there is none.
std::string findProgram(const std::string& name);

class Process {
public:
    // The child also dies with the thread that starts it.
    explicit Process(const Command& command);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    // What the child wrote to stdout and stderr since the last call. Waits up to `wait` if that is nothing.
    std::string readOutput(std::chrono::milliseconds wait = {});
    // Empty while the child runs.
    std::optional<Exit> poll();
    // Memory that the session has touched. Address space that it merely reserves does not count.
    uint64_t residentBytes();
    void signal(int number) const;
    // Ends the whole session, and waits for the child.
    void kill();

private:
    int id_ = -1;
    int output_ = -1;
    bool outputClosed_ = false;
    bool reaped_ = false;
    std::vector<int> members_;
    Clock::time_point membersFound_;
};

// After this call SIGINT, SIGTERM and SIGHUP only make stopRequested() true.
void catchStopSignals();
void requestStop();
bool stopRequested();

} // namespace scoria::cts
