// A report that is due when its subject is destroyed. Many programs never destroy their device, so it is also written
// when the process exits. A process that is killed, or that calls _exit, writes none.
#pragma once

#include "base/platform/fork_gate.hpp"

#include <functional>

namespace scoria {

class FinalReport {
public:
    /// `write` is called once, and never in a forked child. At exit, other threads may still be at work.
    explicit FinalReport(std::function<void()> write);
    FinalReport(const FinalReport&) = delete;
    FinalReport& operator=(const FinalReport&) = delete;
    ~FinalReport();

private:
    /// The driver's static objects are never destroyed, but the dynamic linker calls this after the program's are.
    [[gnu::destructor]] static void writeAll();
    void write() const noexcept;

    std::function<void()> write_;
    Origin origin_;
};

} // namespace scoria
