// What SCORIA_DEBUG=stats reports: for each kind of routine, how it was made and which tier did its work.
#pragma once

#include "scoria/target.hpp"

#include <atomic>
#include <map>
#include <mutex>
#include <string>

namespace scoria::jit {

class Statistics {
public:
    struct OfTier {
        std::atomic<uint64_t> routines = 0;
        std::atomic<uint64_t> compileMicroseconds = 0;
        std::atomic<uint64_t> batches = 0;
    };

    struct Row {
        std::atomic<uint64_t> routines = 0;
        std::atomic<uint64_t> instructions = 0;
        std::atomic<uint64_t> loaded = 0;
        OfTier interpreted;
        OfTier quick;
        OfTier optimized;
    };

    Row& row(const std::string& name);
    [[nodiscard]] std::string table(Target target) const;

private:
    mutable std::mutex mutex_;
    std::map<std::string, Row> rows_;
};

} // namespace scoria::jit
