// The steps that take one ray through a structure. The usual ones have no branch that depends on the ray, so the
// processor overlaps those of different rays.
#pragma once

#include "src/hierarchy/intersection.hpp"
#include "src/hierarchy/traversal.hpp"

#include <cstring>
#include <utility>

namespace scoria::hierarchy {

/// For two trees, with a mark at the bottom, and room to store a whole vector at the top.
inline constexpr uint32_t kStackSize = 2 * ((kWidth - 1) * kMaxDepth + 1) + kWidth + 1;

/// One round of a sorting network. Each lane meets the one `kApart` from it, by exclusive or, and the lower of the two
/// lanes gets the greater key.
template <int kApart, int... kLanes>
void exchange(Masks& keys, std::integer_sequence<int, kLanes...> /*lanes*/) {
    Masks others;
    shuffle<(kLanes ^ kApart)...>(keys, keys, others);
    const Masks greater = SCORIA_CHOOSE(keys > others, keys, others);
    const Masks lesser = SCORIA_CHOOSE(keys < others, keys, others);
    shuffle<(kLanes < (kLanes ^ kApart) ? kLanes : kLanes + 8)...>(greater, lesser, keys);
}

template <int... kRounds>
void exchangeAll(Masks& keys) {
    (exchange<kRounds>(keys, std::make_integer_sequence<int, kWidth>()), ...);
}

/// Batcher's bitonic sort, which has no branch to mispredict.
inline void sortFalling(Masks& keys) {
    exchangeAll<1, 3, 1, 7, 2, 1>(keys);
}

/// What RayQuery::traversal holds.
struct [[gnu::may_alias]] WalkState {
    struct Space {
        PreparedRay ray;
        const Node* nodes;
    };

    Space& world() { return spaces[0]; }
    Space& object() { return spaces[1]; }

    Space spaces[2];
    const std::byte* primitives; ///< Of the instance.
    uint32_t top;
    float prunedBeyond;
    // The leaf whose hits are being offered.
    uint32_t waiting;
    uint32_t count;
    const float* rows;
    TriangleHits hits;
    // The stack of children still to visit. A key has the bits of no more than the distance, and then the space.
    Child children[kStackSize];
    int32_t keys[kStackSize];
};
static_assert(sizeof(WalkState) <= sizeof(RayQuery::traversal));

/// Sets of rays, by the step that each needs next. A ray that is in none has reached its end.
struct NextSteps {
    uint64_t node = 0;
    uint64_t instance = 0;
    uint64_t leaf = 0;
};

template <typename Bits>
class Walker {
public:
    explicit Walker(RayQuery& query) : query_(query), state_(*reinterpret_cast<WalkState*>(query.traversal)) {}

    void start() {
        const Ray& ray = query_.ray;
        query_.committed = {.t = ray.tMax};
        query_.phase = RayQuery::kUnderWay;
        state_.prunedBeyond = ray.tMax;
        state_.waiting = 0;
        // The bottom of the stack is a leaf in no space.
        state_.top = 0;
        state_.children[0] = Child::ofLeaf(0, 1);
        state_.keys[0] = 0;
        if (ray.structure != nullptr && Header::at(ray.structure).kind == Kind::Instances && ray.tMin <= ray.tMax &&
            state_.world().ray.prepare(pointOf(ray.origin), pointOf(ray.direction))) {
            state_.world().nodes = nodesOf(ray.structure);
            pushRoot(kInWorld);
        }
    }

    /// Puts the ray, as that number, into the set for what is on top of its stack.
    void enlist(NextSteps& steps, int number) const {
        const uint64_t isLeaf = state_.children[state_.top].count() != 0 ? 1 : 0;
        const auto key = static_cast<uint32_t>(state_.keys[state_.top]);
        steps.node |= (isLeaf ^ 1) << number;
        steps.instance |= (isLeaf & key / kInWorld) << number;
        steps.leaf |= (isLeaf & key / kInObject) << number;
    }

    /// The children of a node that the ray meets.
    struct Meeting {
        Masks keys;
        const Node* node;
        uint32_t count;
        int32_t spaceBit;
    };

    void visitNode(Meeting& meeting) const {
        const size_t top = state_.top;
        const int32_t spaceBit = state_.keys[top] & kSpaceBits;
        const WalkState::Space& space = state_.spaces[static_cast<uint32_t>(spaceBit) / kInObject];
        const Node& node = space.nodes[state_.children[top].index()];
        Floats entries;
        Masks isMet;
        const uint32_t met = intersectBoxes<Bits>(space.ray, node.planes[0], kWidth, query_.ray.tMin,
                                                  query_.committed.t, entries, isMet);
        // Positive floats are ordered as their bits are. The lane goes in the lowest three, and a miss comes last.
        const Masks bits = reinterpret_cast<const Masks&>(entries);
        meeting = {(SCORIA_CHOOSE(bits > 0, bits, Masks{}) & ~7) | Masks{0, 1, 2, 3, 4, 5, 6, 7} | ~isMet, &node,
                   static_cast<uint32_t>(std::popcount(met)), spaceBit};
    }

    /// Puts them in the node's place, with the nearest on top.
    void push(const Meeting& meeting) {
        const uint32_t top = state_.top;
        Masks keys = meeting.keys;
        sortFalling(keys);
        *reinterpret_cast<Masks*>(state_.keys + top) = (keys & ~7) | meeting.spaceBit;
        Bits::permute(*reinterpret_cast<const Masks*>(meeting.node->children), keys,
                      *reinterpret_cast<Masks*>(state_.children + top));
        state_.top = top + meeting.count - 1;
    }

    void visitInstance() {
        const auto* instances = reinterpret_cast<const InstanceRecord*>(primitivesOf(query_.ray.structure));
        enter(instances[state_.children[state_.top--].index()]);
    }

    /// Whether the ray meets any of its primitives.
    bool visitLeaf() {
        const Child leaf = state_.children[state_.top--];
        const Kind kind = query_.candidate.kind == RayHit::kTriangle ? Kind::Triangles : Kind::Boxes;
        const uint32_t count = state_.count = leaf.count();
        state_.rows = reinterpret_cast<const float*>(state_.primitives + size_t{leaf.index()} * primitiveBytes(kind));
        const PreparedRay& ray = state_.object().ray;
        const float tMin = query_.ray.tMin;
        const float tMax = query_.committed.t;
        Masks isMet;
        state_.waiting =
            kind == Kind::Triangles
                ? intersectTriangles<Bits>(ray, state_.rows, count, tMin, tMax, state_.hits)
                : intersectBoxes<Bits>(ray, state_.rows, count, tMin, tMax, state_.hits.t, isMet) & ((1U << count) - 1);
        return state_.waiting != 0;
    }

    /// Goes through the hits in the last leaf. True if it stopped at a candidate for the shader to judge.
    bool offerHits() {
        while (state_.waiting != 0 && query_.phase == RayQuery::kUnderWay) {
            if (offerNearest()) {
                return true;
            }
        }
        if (query_.phase != RayQuery::kUnderWay) {
            state_.top = 0;
        } else if (query_.committed.t != state_.prunedBeyond) {
            prune();
        }
        return false;
    }

private:
    static constexpr int32_t kInWorld = 1;
    static constexpr int32_t kInObject = 2;
    static constexpr int32_t kSpaceBits = kInWorld | kInObject;

    static Point pointOf(const float (&numbers)[3]) { return Point{numbers[0], numbers[1], numbers[2], 0}; }

    void pushRoot(int32_t spaceBit) {
        state_.children[++state_.top] = Child::ofNode(0);
        state_.keys[state_.top] = spaceBit;
    }

    /// Drops the children that lie beyond the committed hit.
    void prune() {
        const float limit = state_.prunedBeyond = query_.committed.t;
        uint32_t kept = 0;
        for (uint32_t i = 1, last = state_.top; i <= last; ++i) {
            const int32_t key = state_.keys[i];
            state_.children[kept + 1] = state_.children[i];
            state_.keys[kept + 1] = key;
            kept += std::bit_cast<float>(key & ~kSpaceBits) <= limit ? 1 : 0;
        }
        state_.top = kept;
    }

    void enter(const InstanceRecord& instance) {
        const Ray& ray = query_.ray;
        if ((instance.mask & ray.cullMask) == 0 || instance.structure == nullptr) {
            return;
        }
        const Kind kind = Header::at(instance.structure).kind;
        if (kind >= Kind::Instances ||
            (ray.flags & (kind == Kind::Triangles ? kRaySkipsTriangles : kRaySkipsBoxes)) != 0) {
            return;
        }
        RayHit& hit = query_.candidate;
        const auto* columns = reinterpret_cast<const Point*>(instance.worldToObject);
        const auto turn = [&](const float(&v)[3]) -> Point {
            return columns[0] * v[0] + columns[1] * v[1] + columns[2] * v[2];
        };
        const Point origin = turn(ray.origin) + columns[3];
        const Point direction = turn(ray.direction);
        if (!state_.object().ray.prepare(origin, direction)) {
            return;
        }
        std::memcpy(hit.origin, &origin, sizeof(hit.origin));
        std::memcpy(hit.direction, &direction, sizeof(hit.direction));
        hit.instance = &instance;
        hit.kind = kind == Kind::Triangles ? RayHit::kTriangle : RayHit::kBox;
        state_.object().nodes = nodesOf(instance.structure);
        state_.primitives = primitivesOf(instance.structure);
        pushRoot(kInObject);
    }

    [[nodiscard]] bool isOpaque(uint32_t geometryWord) const {
        const uint32_t rayFlags = query_.ray.flags;
        const uint32_t flags = query_.candidate.instance->flags;
        if ((rayFlags & (kRayOpaque | kRayNoOpaque)) != 0) {
            return (rayFlags & kRayOpaque) != 0;
        }
        return (flags & VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR) != 0 ||
               ((flags & VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR) == 0 && (geometryWord & kOpaqueBit) != 0);
    }

    /// Whether it is a candidate for the shader to judge.
    bool offerNearest() {
        const TriangleHits& hits = state_.hits;
        int lane = std::countr_zero(state_.waiting);
        for (uint32_t rest = state_.waiting & (state_.waiting - 1); rest != 0; rest &= rest - 1) {
            lane = hits.t[std::countr_zero(rest)] < hits.t[lane] ? std::countr_zero(rest) : lane;
        }
        state_.waiting &= ~(1U << lane);
        RayHit& hit = query_.candidate;
        const bool isTriangle = hit.kind == RayHit::kTriangle;
        if (isTriangle ? hits.t[lane] >= query_.committed.t : hits.t[lane] > query_.committed.t) {
            state_.waiting = 0;
            return false;
        }
        const size_t count = state_.count;
        const float* numbers = state_.rows + shapeWords(isTriangle ? Kind::Triangles : Kind::Boxes) * count + lane;
        const auto geometryWord = std::bit_cast<uint32_t>(numbers[count]);
        hit.t = hits.t[lane];
        hit.primitive = std::bit_cast<uint32_t>(numbers[0]);
        hit.geometry = geometryWord & ~kOpaqueBit;
        hit.isOpaque = isOpaque(geometryWord) ? 1 : 0;
        const uint32_t culledBy =
            (hit.isOpaque != 0 ? kRayCullsOpaque : kRayCullsNoOpaque) | describeShape(isTriangle, lane);
        if ((query_.ray.flags & culledBy) != 0) {
            return false;
        }
        if (isTriangle && hit.isOpaque != 0) {
            commit(query_);
            return false;
        }
        return true;
    }

    /// Returns the flag that culls its face, if any does.
    uint32_t describeShape(bool isTriangle, int lane) {
        RayHit& hit = query_.candidate;
        const TriangleHits& hits = state_.hits;
        const uint32_t flags = hit.instance->flags;
        const bool isFlipped = (flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR) != 0;
        hit.corners = isTriangle ? state_.rows + lane : nullptr;
        hit.cornerStride = state_.count;
        hit.isFrontFace = isTriangle && (hits.determinant[lane] > 0) != isFlipped ? 1 : 0;
        for (size_t i = 0; i < 2; ++i) {
            hit.barycentrics[i] = isTriangle ? hits.weights[i][lane] / hits.determinant[lane] + 0.0F : 0;
        }
        if (!isTriangle || (flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR) != 0) {
            return 0;
        }
        return hit.isFrontFace != 0 ? kRayCullsFrontFaces : kRayCullsBackFaces;
    }

    RayQuery& query_;
    WalkState& state_;
};

} // namespace scoria::hierarchy
