// Each worker's copy of a buffer that a dispatch only counts into (jit/spirv/storage/tallies.hpp).
#pragma once

#include "scoria/address.hpp"
#include "src/system/workers.hpp"

#include <vector>

namespace scoria {

class Tally {
public:
    /// It makes no copies if there are too few invocations to repay them.
    Tally(AddressRange buffer, uint64_t invocationCount, uint32_t threadCount);

    /// That of the calling thread, which starts as zeros. Null to count in the buffer itself.
    uint32_t* copy() { return wordCount_ != 0 ? copies_.own(wordCount_ + kGapWords).data() : nullptr; }
    /// For when the workers have finished.
    void addToBuffer();

private:
    /// Keeps two copies out of one cache line.
    static constexpr size_t kGapWords = 16;

    uint32_t* words_;
    size_t wordCount_;
    PerWorker<std::vector<uint32_t>> copies_;
};

} // namespace scoria
