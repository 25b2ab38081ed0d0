// The job graph and what feeds it, with no commands.
#include "src/graph/barriers.hpp"
#include "src/graph/footprint.hpp"
#include "src/system/home_ranges.hpp"

#include <catch2/catch.hpp>

#include <random>

namespace scoria::test {

TEST_CASE("A set of ranges never misses an overlap, and is exact while it is small") {
    std::mt19937 random(3);
    const auto randomRange = [&] {
        const uintptr_t begin = random() % 4000;
        return AddressRange{begin, begin + 1 + random() % 8};
    };
    RangeSet set;
    std::vector<AddressRange> added;
    while (added.size() < 4 * RangeSet::kMaxRanges) {
        set.add(added.emplace_back(randomRange()));
        for (int probe = 0; probe < 20; ++probe) {
            const AddressRange range = randomRange();
            RangeSet other;
            other.add(range);
            const bool overlaps =
                std::ranges::any_of(added, [&](const AddressRange& each) { return each.overlaps(range); });
            if (overlaps || added.size() <= RangeSet::kMaxRanges) {
                REQUIRE(set.overlaps(other) == overlaps);
            }
        }
    }
}

TEST_CASE("Barriers order only their stages, and form chains") {
    Barriers barriers;
    barriers.addJob(0, kTransferStage);
    barriers.addJob(1, kComputeStage);
    barriers.addBarrier(kTransferStage, kTileStage);
    CHECK(barriers.before(kTileStage) == jobIn(0));
    CHECK(barriers.before(kFrontEndStage | kComputeStage) == 0);
    barriers.addBarrier(kTileStage, kComputeStage);
    CHECK(barriers.before(kComputeStage) == jobIn(0));
    barriers.addJob(0, kTransferStage);
    CHECK(barriers.before(kAllStages) == 0);
}

TEST_CASE("Each number is handed out once, and a worker gets its own first") {
    HomeRanges few(5, 2);
    CHECK(std::array{few.take(1), few.take(0), few.take(0), few.take(0), few.take(1)} ==
          std::array{2U, 0U, 1U, 4U, 3U});

    WorkerPool pool(4);
    std::vector<uint32_t> counts(GENERATE(3, 10'000));
    HomeRanges homes(counts.size(), pool.workerCount());
    Workers(pool).forEach(counts.size(), [&](uint32_t /*task*/) { ++counts[homes.take(WorkerPool::ownNumber())]; });
    CHECK((counts == std::vector<uint32_t>(counts.size(), 1)));
}

// The jobs share plain memory, so ThreadSanitizer checks every edge too.
TEST_CASE("Each job of a random graph starts, and passes its gate, after those that it waits for") {
    constexpr uint32_t kJobCount = 3000;
    WorkerPool pool(GENERATE(1U, 2U, 5U));
    Workers workers(pool);
    struct Node {
        uint32_t startsAfter;
        uint32_t passesGateAfter;
    };
    std::vector<Node> nodes(kJobCount);
    std::vector<uint32_t> results(kJobCount, 1);
    std::vector<uint32_t> expected = results;
    std::array<uint32_t, JobGraph::kSlotCount> numbers = {};
    JobGraph graph(workers, [&](uint32_t slot) {
        const uint32_t number = numbers[slot];
        const uint32_t early = results[nodes[number].startsAfter];
        std::array<uint32_t, 3> parts = {};
        workers.forEach(parts.size(), [&](uint32_t part) {
            graph.passGate(slot);
            parts[part] = results[nodes[number].passesGateAfter];
        });
        results[number] = number + early * 3 + parts[0] + parts[1] + parts[2];
    });
    std::mt19937 random(4);
    for (uint32_t number = 1; number < kJobCount; ++number) {
        const auto earlier = [&] { return number - 1 - static_cast<uint32_t>(random() % std::min(number, 20U)); };
        const auto jobOf = [](uint32_t other) { return other != 0 ? jobIn((other - 1) % JobGraph::kSlotCount) : 0; };
        const Node node = nodes[number] = {earlier(), earlier()};
        expected[number] = number + (expected[node.startsAfter] + expected[node.passesGateAfter]) * 3;
        numbers[graph.claimSlot()] = number;
        graph.add(jobOf(node.startsAfter), jobOf(node.passesGateAfter));
    }
    graph.finishAll();
    CHECK((results == expected));
}

TEST_CASE("A job that throws keeps all that wait for it from going on") {
    WorkerPool pool(3);
    Workers workers(pool);
    std::atomic<bool> mayThrow = false;
    std::atomic<uint32_t> finishedCount = 0;
    JobGraph graph(workers, [&](uint32_t slot) {
        if (slot == 0) {
            mayThrow.wait(false);
            throw std::runtime_error("first");
        }
        graph.passGate(slot);
        ++finishedCount;
    });
    for (const auto& [start, gate] : {std::pair<JobSet, JobSet>{0, 0}, {jobIn(0), 0}, {0, jobIn(0)}}) {
        graph.claimSlot();
        graph.add(start, gate);
    }
    mayThrow = true;
    mayThrow.notify_all();
    CHECK_THROWS_WITH(graph.finishAll(), "first");
    CHECK(finishedCount == 0);
}

} // namespace scoria::test
