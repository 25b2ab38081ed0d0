// An acceleration structure as it lies in the application's memory: a header, the nodes of an eight-wide tree with the
// root first and each node before its children, and the primitives in the order of the leaves. Nothing in it depends on
// its own address, so a copy is a memmove.
#pragma once

#include "scoria/ray_abi.hpp"

#include <limits>

namespace scoria::hierarchy {

/// A serialised structure of another version is incompatible. Raise it with any change to this file or InstanceRecord.
inline constexpr uint32_t kLayoutVersion = 1;

inline constexpr uint32_t kWidth = 8;
inline constexpr uint32_t kMaxDepth = 16;
inline constexpr uint32_t kMaxPrimitives = (1U << 29) - 1;

enum class Kind : uint32_t { Triangles, Boxes, Instances };

/// A node, or a leaf of up to seven primitives.
struct Child {
    static constexpr uint32_t kCountBits = 3;

    static Child ofNode(uint32_t index) { return {index << kCountBits}; }
    static Child ofLeaf(uint32_t first, uint32_t count) { return {first << kCountBits | count}; }
    [[nodiscard]] uint32_t index() const { return bits >> kCountBits; }
    /// Zero for a node.
    [[nodiscard]] uint32_t count() const { return bits & ((1U << kCountBits) - 1); }
    [[nodiscard]] bool isNode() const { return count() == 0 && index() != 0; }

    uint32_t bits;
};

struct Node {
    /// The lowest x of each child, the highest x, and so on. A child that is not there has the root, and an empty box.
    float planes[6][kWidth];
    Child children[kWidth];
};

/// A leaf of n triangles or boxes is rows of n words: those of the shape, the primitive's number, and its geometry's
/// with kOpaqueBit. So it takes no spare room, and each row is still one vector load. An instance is a leaf by itself.
constexpr uint32_t shapeWords(Kind kind) {
    return kind == Kind::Triangles ? 9 : 6;
}
inline constexpr uint32_t kOpaqueBit = 1U << 31;

constexpr uint32_t primitiveBytes(Kind kind) {
    return kind == Kind::Instances ? sizeof(InstanceRecord) : 4 * (shapeWords(kind) + 2);
}

constexpr uint32_t maxLeafCount(Kind kind) {
    return kind == Kind::Instances ? 1 : (1U << Child::kCountBits) - 1;
}

struct alignas(8) Header {
    static constexpr size_t kBytes = 64;
    /// At the end, as the last row is read whole.
    static constexpr size_t kSpareBytes = kWidth * sizeof(float);

    static constexpr uint64_t sizeFor(Kind kind, uint64_t nodeCount, uint64_t primitiveCount) {
        return kBytes + nodeCount * sizeof(Node) + primitiveCount * primitiveBytes(kind) + kSpareBytes;
    }

    static const Header& at(const std::byte* address) { return *reinterpret_cast<const Header*>(address); }
    static Header& at(std::byte* address) { return *reinterpret_cast<Header*>(address); }

    [[nodiscard]] uint64_t sizeBytes() const { return sizeFor(kind, nodeCount, primitiveCount); }
    [[nodiscard]] size_t primitivesOffset() const { return kBytes + size_t{nodeCount} * sizeof(Node); }

    Kind kind;
    uint32_t nodeCount;
    uint32_t primitiveCount; ///< Those that are active.
    uint32_t givenCount;
};

template <typename Byte>
auto* nodesOf(Byte* structure) {
    return reinterpret_cast<std::conditional_t<std::is_const_v<Byte>, const Node, Node>*>(structure + Header::kBytes);
}

template <typename Byte>
Byte* primitivesOf(Byte* structure) {
    return structure + Header::at(structure).primitivesOffset();
}

/// Every node is full, or else has only leaves, and more primitives than one leaf takes.
constexpr uint64_t maxNodeCount(Kind kind, uint64_t primitiveCount) {
    return primitiveCount * kWidth / ((kWidth - 1) * (maxLeafCount(kind) + uint64_t{1})) + 1;
}

} // namespace scoria::hierarchy
