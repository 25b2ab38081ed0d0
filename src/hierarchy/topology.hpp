// Arranges boxes into a tree by the surface area heuristic, a level at a time. The tree depends on the boxes and their
// order alone, and is never deeper than kMaxDepth, whatever they are.
#pragma once

#include "src/hierarchy/box.hpp"
#include "src/hierarchy/structure.hpp"
#include "src/system/workers.hpp"

#include <bit>
#include <span>

namespace scoria::hierarchy {

struct Item {
    /// Its number lies in a spare lane, as a float that no arithmetic finds slow.
    static Item of(Box box, uint32_t number) {
        box.low[3] = std::bit_cast<float>(number | kExponentBit);
        box.high[3] = 0;
        return {box};
    }
    [[nodiscard]] uint32_t number() const { return std::bit_cast<uint32_t>(box.low[3]) & ~kExponentBit; }

    static constexpr uint32_t kExponentBit = 1U << 29;
    Box box;
};

/// Puts `items` in the order of the leaves, and fills in the children of `nodes`. Returns how many of those it took.
/// `checkIn` is called now and then, and may throw.
uint32_t arrange(Workers& workers, std::span<Item> items, uint32_t maxLeafCount, Node* nodes,
                 FunctionRef<void()> checkIn);

} // namespace scoria::hierarchy
