#include "jit/runtime/statistics.hpp"

#include <cinttypes>
#include <cstdio>

namespace scoria::jit {

Statistics::Row& Statistics::row(const std::string& name) {
    const std::lock_guard lock(mutex_);
    return rows_[name];
}

std::string Statistics::table(Target target) const {
    std::string text =
        "routines on " + std::string(nameOf(target)) +
        "\nroutine                     count  IR size compiled   cached  LLVM ms  batches: LLVM    interpreted"
        "    quick quick ms batches: quick";
    const std::lock_guard lock(mutex_);
    for (const auto& [name, row] : rows_) {
        char line[256];
        const auto milliseconds = [](const OfTier& tier) {
            return static_cast<double>(tier.compileMicroseconds) / 1000;
        };
        std::snprintf(line, sizeof(line),
                      "\n%-24.24s %8" PRIu64 " %8" PRIu64 " %8" PRIu64 " %8" PRIu64 " %8.1f %14" PRIu64 " %14" PRIu64
                      " %8" PRIu64 " %8.1f %14" PRIu64,
                      name.c_str(), row.routines.load(), row.instructions.load(), row.optimized.routines.load(),
                      row.loaded.load(), milliseconds(row.optimized), row.optimized.batches.load(),
                      row.interpreted.batches.load(), row.quick.routines.load(), milliseconds(row.quick),
                      row.quick.batches.load());
        text += line;
    }
    return text;
}

} // namespace scoria::jit
