#include "src/binning/bin_budget.hpp"

#include <algorithm>

namespace scoria {

size_t BinBudget::allowedBytes(uint32_t chunk) const {
    return !isClosed() || chunk == earliest_ ? allowedBytes_ : 0;
}

bool BinBudget::isExceeded(uint32_t chunk) const {
    backEnd_.checkInterruption();
    return memory_.usedBytes() > allowedBytes(chunk);
}

void BinBudget::makeRoom(uint32_t chunk, Keep keep) {
    crew_.waitUntil(chunk, [&](Crew::Standing standing) {
        if (standing.isEarliest) {
            earliest_ = chunk;
            allowedBytes_ = std::max(limitBytes_, backEnd_.drawEarly(chunk, keep) + kLeastRoomBytes);
        }
        return standing.isEarliest;
    });
}

void BinBudget::reset() {
    earliest_ = Crew::kNoChunk;
    allowedBytes_ = limitBytes_;
}

} // namespace scoria
