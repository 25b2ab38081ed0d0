// Bins, their memory and their budget, with no renderer round them.
#include "src/binning/bin_budget.hpp"
#include "src/binning/bins.hpp"

#include <catch2/catch.hpp>

#include <future>
#include <map>
#include <random>

namespace scoria::test {
namespace {

/// The triangles of each tile, by its key.
using Lists = std::map<uint32_t, std::vector<uint32_t>>;

/// Appends what the chunks up to `lastChunk` have binned, as the back end finds it.
void drain(TileDirectory& directory, std::span<Bins> threads, uint32_t lastChunk, Lists& drawn) {
    for (const Bins& opener : threads) {
        for (const TileKey tile : opener.tilesOpened()) {
            std::map<uint32_t, std::vector<uint32_t>> byChunk;
            for (const auto* writer = directory.take(tile); writer != nullptr; writer = writer->next) {
                uint32_t mark = 0;
                const BinEntry* entry = writer->bins->take(tile, lastChunk);
                for (; entry != nullptr && !entry->isPast(lastChunk); ++entry) {
                    if (entry->isTriangle()) {
                        byChunk[mark].push_back(entry->triangle);
                    } else {
                        mark = entry->triangle;
                    }
                }
            }
            for (const auto& [mark, triangles] : byChunk) {
                std::ranges::copy(triangles, std::back_inserter(drawn[tile.bits]));
            }
        }
    }
    for (Bins& bins : threads) {
        bins.dropUpTo(lastChunk);
    }
}

/// Runs chunks on four members of a crew, and throws what one of them threw.
void runChunks(Crew& crew, uint32_t count, const std::function<void(uint32_t chunk, uint32_t member)>& run) {
    std::atomic<uint32_t> next = 0;
    std::vector<std::future<void>> members;
    for (uint32_t member = 0; member < 4; ++member) {
        members.push_back(std::async(std::launch::async, [&, member] {
            crew.serve([&] {
                for (uint32_t chunk = next++; chunk < count; chunk = next++) {
                    run(chunk, member);
                }
            });
        }));
    }
    std::ranges::for_each(members, &std::future<void>::get);
}

} // namespace

TEST_CASE("Each tile gets its rectangles in order, wherever the lists are drawn in part") {
    const uint32_t extent = GENERATE(200U, kMaxImageExtent - 100);
    std::mt19937 random(extent);
    const auto below = [&](uint32_t end) { return static_cast<uint16_t>(random() % end); };
    TileDirectory directory;
    std::array threads = {Bins(directory), Bins(directory), Bins(directory)};
    Lists expected;
    Lists drawn;
    uint32_t triangle = 1;
    for (uint32_t chunk = 0; chunk < 40; ++chunk) {
        Bins& bins = threads[below(threads.size())];
        bins.beginChunk(chunk);
        for (uint32_t left = below(1000); left > 0; --left, ++triangle) {
            PackedBounds bounds{below(extent), below(extent)};
            bounds.right = bounds.left + below(100);
            bounds.bottom = bounds.top + below(100);
            const uint32_t layer = below(2) * (kMaxImageLayers - 1);
            bins.add(triangle, bounds, layer, nullptr);
            for (uint32_t row = bounds.top / 64; row <= bounds.bottom / 64U; ++row) {
                for (uint32_t column = bounds.left / 64; column <= bounds.right / 64U; ++column) {
                    expected[TileKey(column, row, layer).bits].push_back(triangle);
                }
            }
        }
        if (chunk % 7 == 6) {
            drain(directory, threads, chunk - below(5), drawn);
        }
    }
    drain(directory, threads, BinEntry::kLastChunk, drawn);
    CHECK((drawn == expected));
}

TEST_CASE("A long list has marks throughout, and large shapes call for looks at the budget") {
    TileDirectory directory;
    Bins bins(directory);
    bins.beginChunk(5);
    for (uint32_t triangle = 0; triangle < 20000; ++triangle) {
        bins.add(triangle, {0, 0, 1, 1}, 0, nullptr);
    }
    uint32_t run = 0;
    uint32_t longest = 0;
    for (const BinEntry* entry = bins.take({0, 0, 0}, 5); !entry->isPast(5); ++entry) {
        run = entry->isTriangle() ? run + 1 : 0;
        longest = std::max(longest, run);
    }
    CHECK(longest > 0);
    CHECK(longest <= BinEntry::kLongestRun);
    CHECK(bins.add(0, {0, 0, 16383, 16383}, 1, nullptr));
    CHECK(bins.takeAddedBytes() > (20000 + 256 * 256) * sizeof(BinEntry));
}

TEST_CASE("Records keep their offsets and contents as bin memory grows under several threads") {
    Crew crew;
    BinMemory memory(crew);
    std::vector<BinAllocator> allocators(4, BinAllocator(memory));
    std::vector<uint32_t> offsets(400);
    runChunks(crew, offsets.size(), [&](uint32_t chunk, uint32_t member) {
        allocators[member].beginChunk(chunk);
        offsets[chunk] = allocators[member].allocate(100'000);
        *memory.at<uint32_t>(offsets[chunk]) = chunk;
        *memory.at<uint32_t>(offsets[chunk] + 99'996) = ~chunk;
        memory.letGrow();
    });
    for (uint32_t chunk = 0; chunk < offsets.size(); ++chunk) {
        REQUIRE(*memory.at<uint32_t>(offsets[chunk]) == chunk);
        REQUIRE(*memory.at<uint32_t>(offsets[chunk] + 99'996) == ~chunk);
    }
    CHECK_THROWS_AS(crew.serve([&] { allocators[0].allocate(BinMemory::kLargestBytes); }), std::bad_alloc);
}

TEST_CASE("Chunks that pass their budget are drawn earliest first, and a failure frees those that wait") {
    struct Log final : BinBudget::BackEnd {
        size_t drawEarly(uint32_t lastChunk, Keep) override {
            chunks.push_back(lastChunk);
            return lastChunk == failing ? throw std::runtime_error("no back end") : 0;
        }
        void checkInterruption() const override {}

        uint32_t failing = 0;
        std::vector<uint32_t> chunks;
    } log;
    log.failing = GENERATE(as<uint32_t>(), UINT32_MAX, 2);
    Crew crew;
    BinMemory memory(crew);
    BinBudget budget(memory, crew, log, 0);
    const auto run = [&] {
        runChunks(crew, 5, [&](uint32_t chunk, uint32_t) {
            budget.makeRoom(chunk, Keep::Nothing);
            budget.makeRoom(chunk, Keep::Records);
        });
    };
    if (log.failing == Crew::kNoChunk) {
        run();
        CHECK(log.chunks == std::vector<uint32_t>{0, 0, 1, 1, 2, 2, 3, 3, 4, 4});
    } else {
        CHECK_THROWS_WITH(run(), "no back end");
        CHECK(log.chunks == std::vector<uint32_t>{0, 0, 1, 1, 2});
    }
}

} // namespace scoria::test
