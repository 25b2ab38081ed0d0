#include "src/hierarchy/topology.hpp"

#include <algorithm>

namespace scoria::hierarchy {
namespace {

constexpr int32_t kMaxBins = 16;
constexpr size_t kItemsPerTask = 4096;

using BinNumbers = int32_t __attribute__((vector_size(16)));

struct Range {
    void add(const Item& item) {
        bounds.add(item.box);
        centers.add(item.box.doubledCenter());
    }

    std::span<Item> items;
    Box bounds = {};
    Box centers = {};
};

Range rangeOf(std::span<Item> items) {
    Range range = {items};
    for (const Item& item : items) {
        range.add(item);
    }
    return range;
}

/// Equal slices of a range's centres, along each axis.
class Slices {
public:
    explicit Slices(const Range& range)
        : count(static_cast<int32_t>(std::min<size_t>(kMaxBins, 4 + range.items.size() / 8))), low_(range.centers.low) {
        const Point size = range.centers.high - low_;
        scale_ = size > 0x1p-100F ? (static_cast<float>(count) - 0.001F) / size : Point{};
        scale_[3] = 0;
    }

    [[nodiscard]] BinNumbers of(const Item& item) const {
        return __builtin_convertvector((item.box.doubledCenter() - low_) * scale_, BinNumbers);
    }

    const int32_t count;

private:
    Point low_;
    Point scale_;
};

struct Plane {
    int axis = -1;
    int32_t firstAbove = 0;
};

Plane cheapestPlane(const Range& range, const Slices& slices) {
    Box bounds[3][kMaxBins];
    uint32_t counts[3][kMaxBins] = {};
    for (const Item& item : range.items) {
        const BinNumbers bins = slices.of(item);
        for (int axis = 0; axis < 3; ++axis) {
            bounds[axis][bins[axis]].add(item.box);
            ++counts[axis][bins[axis]];
        }
    }
    Plane best;
    float lowestCost = Box::kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
        float costsAbove[kMaxBins] = {};
        Box side;
        uint32_t count = 0;
        for (int32_t bin = slices.count - 1; bin > 0; --bin) {
            side.add(bounds[axis][bin]);
            count += counts[axis][bin];
            costsAbove[bin] = count != 0 ? side.halfArea() * static_cast<float>(count) : Box::kInfinity;
        }
        side = {};
        count = 0;
        for (int32_t bin = 1; bin < slices.count; ++bin) {
            side.add(bounds[axis][bin - 1]);
            count += counts[axis][bin - 1];
            if (const float cost = side.halfArea() * static_cast<float>(count) + costsAbove[bin];
                count != 0 && cost < lowestCost) {
                lowestCost = cost;
                best = {axis, bin};
            }
        }
    }
    return best;
}

/// Into halves as they lie, if `evenly` or if no plane parts them.
std::pair<Range, Range> split(const Range& range, bool evenly) {
    const std::span<Item> items = range.items;
    const Slices slices(range);
    const Plane plane = evenly ? Plane() : cheapestPlane(range, slices);
    size_t below = plane.axis < 0 ? items.size() / 2 : 0;
    // With no branch on the side, which could not be predicted.
    for (size_t i = 0; i < items.size() && plane.axis >= 0; ++i) {
        const bool isBelow = slices.of(items[i])[plane.axis] < plane.firstAbove;
        std::swap(items[i], items[below]);
        below += isBelow ? 1 : 0;
    }
    return {rangeOf(items.first(below)), rangeOf(items.subspan(below))};
}

struct Children {
    std::array<Range, kWidth> ranges;
    uint32_t count = 1;
};

/// Splits the largest child until the node is full, or has only leaves.
Children childrenOf(const Range& range, uint32_t maxLeafCount, bool evenly) {
    Children children = {{range}};
    const auto sizeOf = [&](const Range& child) -> double {
        return child.items.size() <= maxLeafCount ? -1
               : evenly                           ? static_cast<double>(child.items.size())
                                                  : child.bounds.halfArea();
    };
    for (; children.count < kWidth; ++children.count) {
        Range& largest = *std::ranges::max_element(std::span(children.ranges).first(children.count), {}, sizeOf);
        if (largest.items.size() <= maxLeafCount) {
            break;
        }
        std::tie(largest, children.ranges[children.count]) = split(largest, evenly);
    }
    // So that a walk through the tree is one through memory, which the processor can read ahead of.
    std::ranges::sort(std::span(children.ranges).first(children.count), {},
                      [](const Range& child) { return child.items.data(); });
    return children;
}

/// The children that are nodes are numbered by their place in `next`.
void fillNode(Node& node, const Children& children, const Item* firstItem, uint32_t maxLeafCount,
              std::vector<Range>& next) {
    node = {};
    for (uint32_t i = 0; i < children.count && !children.ranges[i].items.empty(); ++i) {
        const std::span<Item> items = children.ranges[i].items;
        if (items.size() <= maxLeafCount) {
            node.children[i] =
                Child::ofLeaf(static_cast<uint32_t>(items.data() - firstItem), static_cast<uint32_t>(items.size()));
        } else {
            next.push_back(children.ranges[i]);
            node.children[i] = Child::ofNode(static_cast<uint32_t>(next.size()));
        }
    }
}

/// Where each task starts among the ranges of a level, and then where the last ends.
std::vector<uint32_t> cutIntoTasks(std::span<const Range> level) {
    std::vector<uint32_t> starts = {0};
    size_t weight = 0;
    for (uint32_t i = 0; i < level.size(); ++i) {
        weight += level[i].items.size();
        if (weight >= kItemsPerTask || i + 1 == level.size()) {
            starts.push_back(i + 1);
            weight = 0;
        }
    }
    return starts;
}

} // namespace

uint32_t arrange(Workers& workers, std::span<Item> items, uint32_t maxLeafCount, Node* nodes,
                 FunctionRef<void()> checkIn) {
    std::vector<Range> level = {rangeOf(items)};
    uint32_t nodeCount = 0;
    for (uint32_t depth = 1; !level.empty(); ++depth) {
        // An uneven split may leave nearly all in one child, which the levels below must then be able to hold.
        const uint64_t roomBelow = uint64_t{maxLeafCount} << 3 * (kMaxDepth - depth);
        const std::vector<uint32_t> starts = cutIntoTasks(level);
        std::vector<std::vector<Range>> found(starts.size() - 1);
        Node* const first = nodes + nodeCount;
        const auto task = [&](uint32_t number) {
            checkIn();
            for (uint32_t i = starts[number]; i < starts[number + 1]; ++i) {
                const Children children = childrenOf(level[i], maxLeafCount, level[i].items.size() > roomBelow);
                fillNode(first[i], children, items.data(), maxLeafCount, found[number]);
            }
        };
        workers.forEach(static_cast<uint32_t>(found.size()), task, "build");
        nodeCount += static_cast<uint32_t>(level.size());
        level.clear();
        for (size_t number = 0; number < found.size(); ++number) {
            const auto before = static_cast<uint32_t>(nodeCount + level.size() - 1);
            for (Node& node : std::span(first + starts[number], first + starts[number + 1])) {
                for (Child& child : node.children) {
                    child = child.isNode() ? Child::ofNode(child.index() + before) : child;
                }
            }
            level.insert(level.end(), found[number].begin(), found[number].end());
        }
    }
    return nodeCount;
}

} // namespace scoria::hierarchy
