#include "base/settings/trace.hpp"

#include "base/platform/fork_gate.hpp"
#include "base/settings/log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <utility>

namespace scoria {
namespace {

/// The file always ends with this, and each event is written over it.
constexpr std::string_view kEnding = "\n]\n";

std::atomic<int> traceFile = -1;
/// A forked child inherits the file, but would write over its parent's events.
std::atomic<pid_t> tracedProcess = 0;
ProcessMutex writing;
off_t endingOffset = 0;
bool hasFailed = false;
std::string tracePath;

void warnOfTraceFile(const char* cause) {
    warnOnce("cannot write SCORIA_TRACE to " + tracePath + ": " + cause);
}

int64_t nowNanoseconds() {
    return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void append(int file, std::string text) {
    text += kEnding;
    const std::lock_guard lock(writing);
    const ssize_t written = pwrite(file, text.data(), text.size(), endingOffset);
    if (written == std::ssize(text)) {
        endingOffset += static_cast<off_t>(text.size() - kEnding.size());
    } else if (!std::exchange(hasFailed, true)) {
        warnOfTraceFile(std::strerror(written < 0 ? errno : ENOSPC));
    }
}

/// Lets the processes of one program each write their own file.
std::string withProcessId(std::string path) {
    const size_t mark = path.rfind("%p");
    return mark == std::string::npos ? path : path.replace(mark, 2, std::to_string(getpid()));
}

} // namespace

void startTrace(const std::string& path) {
    const std::string ownPath = withProcessId(path);
    const bool isTaken = tracedProcess != 0 && ownPath == path;
    if (isTaken || tracedProcess.exchange(getpid()) == getpid()) {
        return;
    }
    if (const int inherited = traceFile.exchange(-1); inherited >= 0) {
        close(inherited);
    }
    tracePath = path;
    const int file = open(ownPath.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0) {
        warnOfTraceFile(std::strerror(errno));
        return;
    }
    endingOffset = 0;
    append(file,
           R"([{"name":"process_name","ph":"M","args":{"name":"Scoria"},"pid":)" + std::to_string(getpid()) + "}");
    traceFile = file;
}

TraceSpan::TraceSpan(std::string_view name) : name_(name) {
    if (traceFile.load(std::memory_order_relaxed) >= 0 && tracedProcess == getpid()) {
        startNanoseconds_ = nowNanoseconds();
    }
}

TraceSpan::~TraceSpan() {
    if (startNanoseconds_ < 0) {
        return;
    }
    // Microseconds are printed from whole numbers, as the application's locale may have a decimal comma.
    const int64_t duration = nowNanoseconds() - startNanoseconds_;
    char event[256];
    std::snprintf(event, sizeof(event),
                  ",\n{\"name\":\"%.*s\",\"ph\":\"X\",\"pid\":%d,\"tid\":%d,\"ts\":%" PRId64 ".%03" PRId64
                  ",\"dur\":%" PRId64 ".%03" PRId64 "}",
                  static_cast<int>(std::min<size_t>(name_.size(), 64)), name_.data(), getpid(), gettid(),
                  startNanoseconds_ / 1000, startNanoseconds_ % 1000, duration / 1000, duration % 1000);
    try {
        append(traceFile, event);
    } catch (const std::bad_alloc&) {
        logLine("out of memory: SCORIA_TRACE lacks a span");
    }
}

} // namespace scoria
