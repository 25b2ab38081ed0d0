// The last few state blocks of one kind that a command buffer made. The renderer knows a block by its address, so
// state that comes back is much cheaper to draw with if it gets the block that it had before.
#pragma once

#include "src/system/arena.hpp"

#include <array>
#include <cstring>

namespace scoria {

/// Equal values whose padding or signs of zero differ count as different, which only costs a copy.
template <typename T>
bool sameBytes(std::span<const T> a, std::span<const T> b) {
    return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), a.size_bytes()) == 0);
}

template <typename Block>
class RecentBlocks {
public:
    /// Null if none matches.
    template <typename Predicate>
    [[nodiscard]] const Block* find(const Predicate& matches) const {
        for (const Block* block : blocks_) {
            if (block != nullptr && matches(*block)) {
                return block;
            }
        }
        return nullptr;
    }

    const Block* add(const Block* block) { return blocks_[addedCount_++ % blocks_.size()] = block; }

    /// A recent block with the same bytes, or else a copy in `arena`.
    const Block* share(Arena& arena, const Block& wanted) {
        const Block* found = find([&](const Block& each) { return sameBytes<Block>({&each, 1}, {&wanted, 1}); });
        return found != nullptr ? found : add(arena.copy(wanted));
    }

private:
    std::array<const Block*, 16> blocks_ = {};
    size_t addedCount_ = 0;
};

} // namespace scoria
