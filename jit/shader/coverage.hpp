// Counts how often the lines and branches of shaders run, for all the devices of a process, and writes that as lcov.
#pragma once

#include "base/hash.hpp"
#include "jit/shader/source_line.hpp"
#include "scoria/function_ref.hpp"

#include <unordered_map>
#include <vector>

namespace scoria::jit {

struct ShaderCoverage {
    /// A block has a counter, and then one for each way out if it has a choice.
    struct Block {
        uint32_t firstCounter = 0;
        uint32_t wayCount = 0;
        std::vector<const SourceLine*> lines;
        const SourceLine* choice = nullptr;
    };

    std::unordered_map<uint32_t, Block> blocks; ///< By label.
    std::vector<uint64_t> counters;             ///< Shaders add to them atomically.
};

/// The same for each shader with this hash, for the life of the process. It is written to `file` at exit.
ShaderCoverage& coverageOf(const Hash& shader, const std::string& file, FunctionRef<ShaderCoverage()> describe);

/// Appends what has been counted since the last time. Readers of lcov add up the records of one source file.
void writeCoverage() noexcept;

} // namespace scoria::jit
