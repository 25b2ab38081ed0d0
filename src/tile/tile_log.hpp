// Which tiles a run of the back end had triangles in, and which of their pixels it shaded. It is kept only while
// scoria-run times draws or follows pixels, and render passes then run one at a time in the whole process.
#pragma once

#include "src/tile/tile_buffer.hpp"

#include <atomic>
#include <bitset>
#include <chrono>
#include <deque>
#include <mutex>
#include <utility>

namespace scoria {

struct TileVisit {
    TilePlace place;
    std::chrono::steady_clock::time_point start;
    std::bitset<kTilePixels> isShaded; ///< Row by row.

    void noteShaded(const FragmentList& list) {
        for (const uint32_t word : std::span(list.pixels, list.count)) {
            if ((word & FragmentWord::kCoverageMask) != 0) {
                isShaded.set(FragmentWord::yOf(word) * kTileSize + FragmentWord::xOf(word));
            }
        }
    }
};

class TileLog {
public:
    /// Tile workers write to it for as long as it lives.
    TileLog() { active = this; }
    TileLog(const TileLog&) = delete;
    TileLog& operator=(const TileLog&) = delete;
    ~TileLog() { active = nullptr; }

    /// For any thread. The visit stays in place until take().
    TileVisit& add(const TilePlace& place) {
        const std::scoped_lock lock(mutex_);
        return visits_.emplace_back(TileVisit{place, std::chrono::steady_clock::now()});
    }
    /// The earliest first. For when no tile is running.
    std::deque<TileVisit> take() { return std::exchange(visits_, {}); }

    static inline std::atomic<TileLog*> active = nullptr;

private:
    std::mutex mutex_;
    std::deque<TileVisit> visits_;
};

} // namespace scoria
