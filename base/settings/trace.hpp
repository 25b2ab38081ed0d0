// SCORIA_TRACE: a timeline of the driver's work, in the JSON trace format that Perfetto opens. There is one for the
// process. Each span is written as it ends, so the file is usable even after a crash.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace scoria {

/// Starts the timeline, unless it has started. A file that cannot be written gets one message. A forked child
/// has a timeline only if `path` has a %p, for its process id.
void startTrace(const std::string& path);

/// Marks its own lifetime on its thread's track. It does nothing while there is no timeline.
class TraceSpan {
public:
    /// `name` is the driver's own text, which needs no escaping, and outlives the span.
    explicit TraceSpan(std::string_view name);
    ~TraceSpan();
    TraceSpan(const TraceSpan&) = delete;
    TraceSpan& operator=(const TraceSpan&) = delete;

private:
    std::string_view name_;
    int64_t startNanoseconds_ = -1;
};

} // namespace scoria
