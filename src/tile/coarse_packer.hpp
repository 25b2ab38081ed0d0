// Turns a list of pixels into lists of coarse fragments, in the same order. A quad of them lies within one block.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

/// From the logarithms of the width and height, as two bits each, to the nearest rate that the driver has.
constexpr uint8_t supportedRate(uint32_t encoded) {
    return ((encoded & 3) != 0 ? CoarseWord::kIsTall : 0) | ((encoded & 12) != 0 ? CoarseWord::kIsWide : 0);
}

class CoarsePacker {
public:
    /// Points `work` at each new list, and calls `shade` with its number of batches.
    void run(const FragmentState& state, const FragmentList& pixels, FragmentWork& work,
             FunctionRef<void(uint32_t)> shade);

private:
    /// What one triangle covers of one block: a CoarseWord's coverage for each quad.
    struct Block {
        uint32_t triangle;
        uint32_t firstWord;
        std::array<uint16_t, 4> quads;
    };

    void add(const Block& block, uint32_t rate, uint32_t samples);
    void padBatch();

    FragmentList list_;
    alignas(64) std::array<uint32_t, FragmentList::kRoom> words_;
    std::vector<Block> inBatch_; ///< Those with lanes in the batch that is not yet full.
};

} // namespace scoria
