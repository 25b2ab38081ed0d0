// Collects what shaders print with debugPrintfEXT, and gives it back in an order that does not depend on threads.
// Safe to use from any thread.
#pragma once

#include "scoria/limits.hpp"

#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace scoria::jit {

class Printer {
public:
    static constexpr uint32_t kMaxValues = 64;

    /// What a batch passes for one instruction. Integers are sign-extended, and floats are doubles.
    struct Call {
        const std::string* format;
        uint64_t command; ///< The address of its push constants.
        uint32_t stage;
        uint32_t lanes;
        uint32_t valueCount;
        uint32_t unused;
        uint32_t order[5][kLanes]; ///< Four numbers that name the invocation, and how often it has printed.
        uint64_t values[kMaxValues][kLanes];
    };

    /// Takes a Printer and a Call.
    static void print(uint64_t self, uint64_t call, uint64_t unused) noexcept;

    /// Whether some shader that prints has been made.
    std::atomic<bool> isInUse = false;

    [[nodiscard]] bool hasLines() const { return lineCount_ != 0; }
    /// By stage, then by invocation, and then as each has printed them. Zero takes those of every command.
    std::vector<std::string> take(uint64_t command);

private:
    struct Line {
        std::array<uint32_t, 6> order;
        std::string text;

        auto operator<=>(const Line&) const = default;
    };

    std::mutex mutex_;
    std::map<uint64_t, std::vector<Line>> lines_;
    std::atomic<size_t> lineCount_ = 0;
};

} // namespace scoria::jit
