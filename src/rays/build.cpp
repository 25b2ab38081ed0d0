// A build arranges the primitives' boxes into a tree, and then fits that tree to them. An update only fits it again.
#include "src/rays/build.hpp"

#include "base/error.hpp"
#include "scoria/address.hpp"
#include "src/engine/engine.hpp"
#include "src/hierarchy/topology.hpp"
#include "src/rays/build_input.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>

namespace scoria {
namespace {

using namespace hierarchy;
using Place = BuildInput::Place;

/// As many as may hold a chunk of primitives.
constexpr uint32_t kNodesPerBatch = BuildInput::kChunkPrimitives / (kWidth * maxLeafCount(Kind::Triangles));

/// Each subtree below this many nodes is a task.
constexpr uint32_t kTopNodes = 32;

/// The place of a primitive in the structure.
struct Slot {
    Child leaf;
    uint32_t lane;
};

/// Primitives that are fetched together.
struct Batch {
    void add(Place place) { places[count++] = place; }

    void fetch(const BuildInput& input) {
        if (input.kind() == Kind::Triangles) {
            input.fetchTriangles({places.data(), count}, triangles);
        }
    }

    uint32_t count = 0;
    std::array<Place, BuildInput::kChunkPrimitives> places;
    BuildInput::Triangles triangles;
};

Box boxOfChild(const Node& node, uint32_t child) {
    const auto& planes = node.planes;
    return {Point{planes[0][child], planes[2][child], planes[4][child], 0},
            Point{planes[1][child], planes[3][child], planes[5][child], 0}};
}

/// As rows of `stride` numbers, the way that nodes and leaves both hold boxes.
void storeBox(const Box& box, float* first, size_t stride) {
    for (size_t axis = 0; axis < 3; ++axis) {
        first[2 * axis * stride] = box.low[axis];
        first[(2 * axis + 1) * stride] = box.high[axis];
    }
}

Box boundsOf(const jit::TriangleCorners& corners) {
    const auto last = readUnaligned<Point>(reinterpret_cast<const std::byte*>(&corners[5]));
    Box box;
    box.add(readUnaligned<Point>(reinterpret_cast<const std::byte*>(&corners[0])));
    box.add(readUnaligned<Point>(reinterpret_cast<const std::byte*>(&corners[3])));
    box.add(Point{last[1], last[2], last[3], last[3]});
    return box;
}

/// These write a lane of a leaf, and return its bounds.
Box storeShape(const Box& given, float* first, size_t stride) {
    const Box box = given.padded();
    storeBox(box, first, stride);
    return box;
}

Box storeShape(const jit::TriangleCorners& corners, float* first, size_t stride) {
#pragma GCC unroll 9
    for (size_t row = 0; row < shapeWords(Kind::Triangles); ++row) {
        first[row * stride] = corners[row];
    }
    return boundsOf(corners);
}

/// The boxes below the root are turned one by one, which is tighter than to turn the root's.
Box boundsOf(const InstanceRecord& instance) {
    Box bounds;
    const float* m = instance.objectToWorld;
    for (uint32_t child = 0; child < kWidth && instance.structure != nullptr; ++child) {
        const Box box = boxOfChild(*nodesOf(instance.structure), child);
        Box turned = {Point{m[3], m[7], m[11], 0}, Point{m[3], m[7], m[11], 0}};
        Point magnitude = highest(turned.low, -turned.low);
        for (int axis = 0; axis < 3; ++axis) {
            const Point column = {m[axis], m[4 + axis], m[8 + axis], 0};
            const Point low = lowest(column * box.low[axis], column * box.high[axis]);
            const Point high = highest(column * box.low[axis], column * box.high[axis]);
            turned = {turned.low + low, turned.high + high};
            magnitude += highest(high, -low);
        }
        if (!box.isEmpty()) {
            bounds.add({turned.low - magnitude * 0x1p-22F, turned.high + magnitude * 0x1p-22F});
        }
    }
    return bounds;
}

class Builder {
public:
    Builder(Engine& engine, Workers& workers, const StructureBuild& build)
        : engine_(engine), workers_(workers), build_(build), input_(engine, build), kind_(input_.kind()),
          structure_(build.destination.data()) {}

    void buildAnew() {
        const uint32_t count = input_.count();
        requireRange("bytes of an acceleration structure", 0, Header::sizeFor(kind_, maxNodeCount(kind_, count), count),
                     build_.destination.size());
        const std::span<Item> items = gatherItems(reinterpret_cast<Item*>(build_.scratch));
        const uint32_t nodeCount = arrange(workers_, items, maxLeafCount(kind_), nodesOf(structure_),
                                           [&] { engine_.routines.checkInterruption(); });
        std::memset(structure_, 0, Header::kBytes);
        const Header& header = Header::at(structure_) = {kind_, nodeCount, static_cast<uint32_t>(items.size()), count};
        std::memset(structure_ + header.sizeBytes() - Header::kSpareBytes, 0, Header::kSpareBytes);
        fit([&](Child leaf, uint32_t lane) { return input_.placeOf(items[leaf.index() + lane].number()); });
    }

    void update() {
        const Header& source = Header::at(build_.source);
        if (source.kind != kind_ || source.givenCount != input_.count()) {
            refuseUpdate();
        }
        if (build_.source != structure_) {
            copy(build_.source, build_.destination);
        }
        fit([&](Child leaf, uint32_t lane) {
            const Place place = placeInLeaf(leaf, lane);
            if (!input_.has(place)) {
                refuseUpdate();
            }
            return place;
        });
    }

private:
    [[noreturn]] static void refuseUpdate() {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an update has other primitives than the acceleration structure");
    }

    /// None for a primitive that is inactive ("Inactive Primitives and Instances").
    [[nodiscard]] std::optional<Box> boundsIfActive(const Batch& batch, uint32_t index) const {
        const Place place = batch.places[index];
        if (kind_ == Kind::Triangles) {
            const jit::TriangleCorners& corners = batch.triangles[index];
            const bool isActive = !std::isnan(corners[0]) && !std::isnan(corners[3]) && !std::isnan(corners[6]);
            return isActive ? std::optional(boundsOf(corners)) : std::nullopt;
        }
        if (kind_ == Kind::Boxes) {
            const Box box = input_.box(place);
            return !std::isnan(box.low[0]) ? std::optional(box) : std::nullopt;
        }
        const InstanceRecord instance = input_.instance(place);
        return instance.structure != nullptr ? std::optional(boundsOf(instance)) : std::nullopt;
    }

    std::span<Item> gatherItems(Item* items) const {
        const std::span<const BuildInput::Chunk> chunks = input_.chunks();
        std::vector<uint32_t> activeCounts(chunks.size());
        const auto task = [&](uint32_t number) {
            const auto [first, count] = chunks[number];
            Item* const own = items + input_.numberOf(first);
            uint32_t activeCount = 0;
            Batch batch;
            for (uint32_t i = 0; i < count; ++i) {
                batch.add({first.geometry, first.primitive + i});
            }
            batch.fetch(input_);
            for (uint32_t i = 0; i < count; ++i) {
                if (const std::optional<Box> bounds = boundsIfActive(batch, i)) {
                    // One that is empty now may not be after an update, so it too needs a place.
                    const Box box = bounds->isEmpty() ? Box{Point{}, Point{}} : bounds->padded();
                    own[activeCount++] = Item::of(box, input_.numberOf(first) + i);
                }
            }
            activeCounts[number] = activeCount;
        };
        workers_.forEach(static_cast<uint32_t>(chunks.size()), task, "build");
        size_t total = 0;
        for (size_t number = 0; number < chunks.size(); ++number) {
            if (const Item* own = items + input_.numberOf(chunks[number].first); own != items + total) {
                std::copy_n(own, activeCounts[number], items + total);
            }
            total += activeCounts[number];
        }
        return {items, total};
    }

    [[nodiscard]] std::byte* bytesOf(Child leaf) const {
        return primitivesOf(structure_) + size_t{leaf.index()} * primitiveBytes(kind_);
    }

    [[nodiscard]] Place placeInLeaf(Child leaf, uint32_t lane) const {
        if (kind_ == Kind::Instances) {
            return {0, reinterpret_cast<const InstanceRecord*>(bytesOf(leaf))->id};
        }
        const float* numbers =
            reinterpret_cast<const float*>(bytesOf(leaf)) + size_t{shapeWords(kind_)} * leaf.count() + lane;
        return {std::bit_cast<uint32_t>(numbers[leaf.count()]) & ~kOpaqueBit, std::bit_cast<uint32_t>(numbers[0])};
    }

    /// Returns its bounds.
    [[nodiscard]] Box storePrimitive(Slot slot, const Batch& batch, uint32_t index) const {
        const Place place = batch.places[index];
        if (kind_ == Kind::Instances) {
            return boundsOf(*reinterpret_cast<InstanceRecord*>(bytesOf(slot.leaf)) = input_.instance(place));
        }
        const size_t stride = slot.leaf.count();
        float* const column = reinterpret_cast<float*>(bytesOf(slot.leaf)) + slot.lane;
        const size_t shapeEnd = shapeWords(kind_) * stride;
        column[shapeEnd] = std::bit_cast<float>(place.primitive);
        column[shapeEnd + stride] =
            std::bit_cast<float>(place.geometry | (input_.isOpaque(place.geometry) ? kOpaqueBit : 0));
        return kind_ == Kind::Boxes ? storeShape(input_.box(place), column, stride)
                                    : storeShape(batch.triangles[index], column, stride);
    }

    /// Writes the leaves, and the boxes of all nodes. `find` says which primitive a lane of a leaf is to hold.
    template <typename Find>
    void fit(const Find& find) const {
        const uint32_t topCount = std::min(Header::at(structure_).nodeCount, kTopNodes);
        std::vector<Node*> top;
        std::vector<uint32_t> roots;
        for (Node& node : std::span(nodesOf(structure_), topCount)) {
            top.push_back(&node);
            for (const Child child : node.children) {
                if (child.isNode() && child.index() >= topCount) {
                    roots.push_back(child.index());
                }
            }
        }
        const auto task = [&](uint32_t number) {
            std::vector<Node*> subtree;
            listSubtree(roots[number], subtree);
            fitNodes(subtree, find);
        };
        workers_.forEach(static_cast<uint32_t>(roots.size()), task, "build");
        fitNodes(top, find);
    }

    /// Depth first, in which order neighbours share vertices.
    void listSubtree(uint32_t root, std::vector<Node*>& nodes) const {
        Node* const node = nodes.emplace_back(nodesOf(structure_) + root);
        // The next nodes of a level follow this one.
        for (size_t row = 0; row < std::size(node->planes); row += 2) {
            __builtin_prefetch(node[kWidth].planes[row]);
        }
        __builtin_prefetch(node[kWidth].children);
        for (const Child child : node->children) {
            if (child.isNode()) {
                listSubtree(child.index(), nodes);
            }
        }
    }

    /// Each node comes before those below it.
    template <typename Find>
    void fitNodes(std::span<Node* const> nodes, const Find& find) const {
        for (size_t first = 0; first < nodes.size(); first += kNodesPerBatch) {
            engine_.routines.checkInterruption();
            fitLeaves(nodes.subspan(first, std::min<size_t>(nodes.size() - first, kNodesPerBatch)), find);
        }
        std::for_each(nodes.rbegin(), nodes.rend(), [&](Node* node) { fitToNodesBelow(*node, nodesOf(structure_)); });
    }

    /// No loop is as long as a leaf, as its end could not be predicted.
    template <typename Find>
    [[gnu::flatten]] void fitLeaves(std::span<Node* const> nodes, const Find& find) const {
        Batch batch;
        std::array<Slot, BuildInput::kChunkPrimitives + kWidth> slots;
        for (const Node* node : nodes) {
            for (const Child child : node->children) {
#pragma GCC unroll 8
                for (uint32_t lane = 0; lane < kWidth; ++lane) {
                    slots[batch.count + lane] = {child, lane};
                }
                batch.count += child.count();
            }
        }
        for (uint32_t i = 0; i < batch.count; ++i) {
            batch.places[i] = find(slots[i].leaf, slots[i].lane);
        }
        batch.fetch(input_);
        // The bounds of the leaf so far, after each primitive. The first is empty.
        std::array<Box, BuildInput::kChunkPrimitives + 1> bounds;
        for (uint32_t i = 0; i < batch.count; ++i) {
            // The leaves of the next batch follow these.
            __builtin_prefetch(bytesOf(slots[0].leaf) + size_t{batch.count + i} * primitiveBytes(kind_));
            Box box = storePrimitive(slots[i], batch, i);
            box.add(bounds[slots[i].lane != 0 ? i : 0]);
            bounds[i + 1] = box;
        }
        uint32_t end = 0;
        for (Node* node : nodes) {
            for (uint32_t i = 0; i < kWidth; ++i) {
                const uint32_t count = node->children[i].count();
                end += count;
                storeBox(bounds[count != 0 ? end : 0].padded(), &node->planes[0][i], kWidth);
            }
        }
    }

    static void fitToNodesBelow(Node& node, const Node* nodes) {
        for (uint32_t i = 0; i < kWidth; ++i) {
            if (const Child child = node.children[i]; child.isNode()) {
                Box bounds;
                for (uint32_t below = 0; below < kWidth; ++below) {
                    bounds.add(boxOfChild(nodes[child.index()], below));
                }
                storeBox(bounds, &node.planes[0][i], kWidth);
            }
        }
    }

    Engine& engine_;
    Workers& workers_;
    const StructureBuild& build_;
    BuildInput input_;
    Kind kind_;
    std::byte* structure_;
};

} // namespace

void findBuildSizes(const StructureBuild& build, uint64_t count, VkAccelerationStructureBuildSizesInfoKHR& sizes) {
    // Applications make buffers of these sizes, and no buffer may be empty.
    constexpr uint64_t kLeastBytes = 64;
    const Kind kind = kindOf(build);
    sizes.accelerationStructureSize = Header::sizeFor(kind, maxNodeCount(kind, count), count);
    sizes.updateScratchSize = kLeastBytes;
    sizes.buildScratchSize = sizes.updateScratchSize + count * sizeof(Item);
}

void buildStructure(Engine& engine, Workers& workers, const StructureBuild& build) {
    Builder builder(engine, workers, build);
    build.source != nullptr ? builder.update() : builder.buildAnew();
}

} // namespace scoria
