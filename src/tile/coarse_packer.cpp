#include "src/tile/coarse_packer.hpp"
#include "scoria/address.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace scoria {
namespace {

/// With sizes of 1 and 2 only, a product is clamped to the greater.
uint32_t combine(uint8_t combiner, uint32_t first, uint32_t second) {
    switch (combiner) {
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR: return first;
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR: return second;
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR: return first & second;
    default: return first | second;
    }
}

uint32_t attachmentRate(const RateAttachment& attachment, const FragmentWork& work, uint32_t word) {
    const Surface& surface = attachment.surface;
    const uint32_t x = (work.left + FragmentWord::xOf(word)) / attachment.texelSize.width;
    const uint32_t y = (work.top + FragmentWord::yOf(word)) / attachment.texelSize.height;
    const uint32_t layer = work.layer < surface.layers ? work.layer : 0;
    return x < surface.width && y < surface.height ? supportedRate(std::to_integer<uint32_t>(surface.row(y, layer)[x]))
                                                   : 0;
}

uint32_t rateOf(const CoarseRates& rates, const FragmentWork& work, uint32_t triangle, uint32_t word) {
    uint32_t ofPrimitive = 0;
    if (rates.primitiveWord != 0) {
        const TriangleRecord& record = work.binMemory[triangle % (1U << FragmentList::kTriangleBits)];
        ofPrimitive =
            supportedRate(readUnaligned<uint32_t>(work.binMemory, record.vertices[0] + rates.primitiveWord * 4));
    }
    return combine(rates.combiners[1], combine(rates.combiners[0], rates.ofPipeline, ofPrimitive),
                   rates.attachment != nullptr ? attachmentRate(*rates.attachment, work, word) : 0);
}

constexpr uint32_t blockWordOf(uint32_t word) {
    return FragmentWord::of(FragmentWord::xOf(word) & ~3U, FragmentWord::yOf(word) & ~3U);
}

} // namespace

void CoarsePacker::run(const FragmentState& state, const FragmentList& pixels, FragmentWork& work,
                       FunctionRef<void(uint32_t)> shade) {
    work.list = &list_;
    work.coarseWords = words_.data();
    const auto flush = [&] {
        padBatch();
        for (uint32_t first = 0; first < list_.count; first += kLanes) {
            const uint32_t* triangles = list_.triangles + first;
            const bool isOne =
                triangles[0] == triangles[4] && triangles[0] == triangles[8] && triangles[0] == triangles[12];
            list_.traits[first / kLanes] = isOne ? FragmentList::kHasOneTriangle : 0;
        }
        shade(std::exchange(list_.count, 0) / kLanes);
    };
    for (uint32_t next = 0; next < pixels.count;) {
        Block block = {pixels.triangles[next], blockWordOf(pixels.pixels[next]), {}};
        for (; next < pixels.count && pixels.triangles[next] == block.triangle &&
               blockWordOf(pixels.pixels[next]) == block.firstWord;
             next += 4) {
            uint32_t covered = 0;
            for (uint32_t pixel = 0; pixel < 4; ++pixel) {
                covered |= (pixels.pixels[next + pixel] & FragmentWord::kCoverageMask) >> FragmentWord::kCoverageShift
                                                                                              << pixel * state.samples;
            }
            block.quads[pixels.pixels[next] / 4 % 4] |= covered;
        }
        add(block, rateOf(*state.coarse, work, block.triangle, block.firstWord), state.samples);
        if (list_.count >= (FragmentList::kBatches - 1) * kLanes) {
            flush();
        }
    }
    if (list_.count != 0) {
        flush();
    }
}

void CoarsePacker::add(const Block& block, uint32_t rate, uint32_t samples) {
    const auto overlaps = [&](const Block& earlier) {
        return earlier.firstWord == block.firstWord &&
               (std::bit_cast<uint64_t>(earlier.quads) & std::bit_cast<uint64_t>(block.quads)) != 0;
    };
    if (std::ranges::any_of(inBatch_, overlaps)) {
        padBatch();
    }
    const uint32_t width = (rate & CoarseWord::kIsWide) != 0 ? 2 : 1;
    const uint32_t height = (rate & CoarseWord::kIsTall) != 0 ? 2 : 1;
    const uint32_t ofRow = (1U << width * samples) - 1;
    const uint32_t ofFragment = ofRow | (height == 2 ? ofRow << 2 * samples : 0);
    for (uint32_t top = 0; top < 4; top += 2 * height) {
        for (uint32_t left = 0; left < 4; left += 2 * width) {
            uint32_t covered = 0;
            for (uint32_t lane = 0; lane < 4; ++lane) {
                const uint32_t x = left + (lane & 1) * width;
                const uint32_t y = top + (lane >> 1) * height;
                const uint32_t pixel = pixelInTile(x, y);
                const uint32_t own = block.quads[pixel / 4] & ofFragment << pixel % 4 * samples;
                list_.triangles[list_.count + lane] = block.triangle;
                list_.pixels[list_.count + lane] = block.firstWord + FragmentWord::of(x, y);
                words_[list_.count + lane] = own | rate << CoarseWord::kRateShift;
                covered |= own;
            }
            list_.count += covered != 0 ? 4 : 0;
            if (list_.count % kLanes == 0) {
                inBatch_.clear();
            }
        }
    }
    if (list_.count % kLanes != 0) {
        inBatch_.push_back(block);
    }
}

void CoarsePacker::padBatch() {
    for (; list_.count % kLanes != 0; ++list_.count) {
        list_.triangles[list_.count] = list_.triangles[list_.count - 4];
        list_.pixels[list_.count] = list_.pixels[list_.count - 4];
        words_[list_.count] = words_[list_.count - 4] & ~CoarseWord::kCoverageMask;
    }
    inBatch_.clear();
}

} // namespace scoria
