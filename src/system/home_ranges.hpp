// Hands out the numbers below a count, each once. A worker gets those of its own range first, and then takes from the
// far end of another's. So from one loop to the next it mostly gets the same ones, and finds their memory in its cache.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

namespace scoria {

class HomeRanges {
public:
    HomeRanges(uint32_t count, uint32_t workerCount) : ranges_(workerCount) {
        const auto startOf = [&](uint64_t worker) { return static_cast<uint32_t>(worker * count / workerCount); };
        for (uint32_t worker = 0; worker < workerCount; ++worker) {
            ranges_[worker].left.store({startOf(worker), startOf(worker + 1)}, std::memory_order_relaxed);
        }
    }

    /// Safe from any thread, and for no more calls than there are numbers.
    uint32_t take(uint32_t worker) {
        for (size_t step = 0;; ++step) {
            std::atomic<Range>& left = ranges_[(worker + step) % ranges_.size()].left;
            for (Range range = left; range.begin != range.end;) {
                const Range rest = step == 0 ? Range{range.begin + 1, range.end} : Range{range.begin, range.end - 1};
                if (left.compare_exchange_weak(range, rest)) {
                    return step == 0 ? range.begin : rest.end;
                }
            }
        }
    }

private:
    struct alignas(8) Range {
        uint32_t begin;
        uint32_t end;
    };

    struct alignas(64) Home {
        std::atomic<Range> left;
    };

    std::vector<Home> ranges_;
};

} // namespace scoria
