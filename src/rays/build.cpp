// A build arranges the primitives' boxes into a tree, and then fits that tree to them. An update only fits it again.
#include "src/rays/build.hpp"

#include "base/error.hpp"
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

constexpr uint32_t kNodesPerTask = 64;

/// The scratch memory holds the triangles, if there are any, and then an Item for each primitive of a new structure.
uint64_t triangleBytes(Kind kind, uint64_t count) {
    return kind == Kind::Triangles ? count * sizeof(jit::TriangleCorners) : 0;
}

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
    Box box;
    for (size_t i = 0; i < corners.size(); i += 3) {
        box.add(Point{corners[i], corners[i + 1], corners[i + 2], 0});
    }
    return box;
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
        : engine_(engine), workers_(workers), build_(build), input_(build), kind_(input_.kind()),
          structure_(build.destination.data()) {
        if (kind_ == Kind::Triangles) {
            input_.fetchTriangles(engine, workers, reinterpret_cast<jit::TriangleCorners*>(build.scratch));
        }
    }

    void buildAnew() {
        const uint32_t count = input_.count();
        requireRange("bytes of an acceleration structure", 0, Header::sizeFor(kind_, maxNodeCount(kind_, count), count),
                     build_.destination.size());
        const std::span<Item> items =
            gatherItems(reinterpret_cast<Item*>(build_.scratch + triangleBytes(kind_, count)));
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
    [[nodiscard]] std::optional<Box> boundsIfActive(Place place) const {
        if (kind_ == Kind::Triangles) {
            const jit::TriangleCorners& corners = input_.triangle(place);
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
            for (Place place = first; place.primitive < first.primitive + count; ++place.primitive) {
                if (const std::optional<Box> bounds = boundsIfActive(place)) {
                    // One that is empty now may not be after an update, so it too needs a place.
                    const Box box = bounds->isEmpty() ? Box{Point{}, Point{}} : bounds->padded();
                    own[activeCount++] = Item::of(box, input_.numberOf(place));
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
    Box storePrimitive(Child leaf, uint32_t lane, Place place) const {
        if (kind_ == Kind::Instances) {
            return boundsOf(*reinterpret_cast<InstanceRecord*>(bytesOf(leaf)) = input_.instance(place));
        }
        const size_t stride = leaf.count();
        float* const column = reinterpret_cast<float*>(bytesOf(leaf)) + lane;
        const size_t shapeEnd = shapeWords(kind_) * stride;
        column[shapeEnd] = std::bit_cast<float>(place.primitive);
        column[shapeEnd + stride] =
            std::bit_cast<float>(place.geometry | (input_.isOpaque(place.geometry) ? kOpaqueBit : 0));
        if (kind_ == Kind::Boxes) {
            const Box given = input_.box(place);
            const Box box = given.isEmpty() ? Box() : given.padded();
            storeBox(box, column, stride);
            return box;
        }
        const jit::TriangleCorners& corners = input_.triangle(place);
        for (size_t row = 0; row < corners.size(); ++row) {
            column[row * stride] = corners[row];
        }
        return boundsOf(corners);
    }

    /// Writes the leaves, and the boxes of all nodes. `find` says which primitive a lane of a leaf is to hold.
    template <typename Find>
    void fit(const Find& find) const {
        const std::span nodes(nodesOf(structure_), Header::at(structure_).nodeCount);
        const auto task = [&](uint32_t number) {
            engine_.routines.checkInterruption();
            const std::span rest = nodes.subspan(size_t{number} * kNodesPerTask);
            for (Node& node : rest.first(std::min<size_t>(rest.size(), kNodesPerTask))) {
                for (uint32_t i = 0; i < kWidth; ++i) {
                    Box bounds;
                    for (uint32_t lane = 0; lane < node.children[i].count(); ++lane) {
                        bounds.add(storePrimitive(node.children[i], lane, find(node.children[i], lane)));
                    }
                    storeBox(bounds.padded(), &node.planes[0][i], kWidth);
                }
            }
        };
        workers_.forEach(static_cast<uint32_t>((nodes.size() + kNodesPerTask - 1) / kNodesPerTask), task, "build");
        std::for_each(nodes.rbegin(), nodes.rend(), [&](Node& node) { fitToNodesBelow(node, nodes); });
    }

    static void fitToNodesBelow(Node& node, std::span<const Node> nodes) {
        for (uint32_t i = 0; i < kWidth; ++i) {
            if (const Child child = node.children[i]; child.count() == 0 && child.index() != 0) {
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
    sizes.updateScratchSize = std::max(triangleBytes(kind, count), kLeastBytes);
    sizes.buildScratchSize = sizes.updateScratchSize + count * sizeof(Item);
}

void buildStructure(Engine& engine, Workers& workers, const StructureBuild& build) {
    Builder builder(engine, workers, build);
    build.source != nullptr ? builder.update() : builder.buildAnew();
}

} // namespace scoria
