#include "src/hierarchy/traversal.hpp"

#include "src/hierarchy/intersection.hpp"

#include <cstring>
#include <utility>

namespace scoria::hierarchy {
namespace {

/// For two trees, with room to store a whole vector at the top.
constexpr uint32_t kStackSize = 2 * ((kWidth - 1) * kMaxDepth + 1) + kWidth;

/// One round of a sorting network. Each lane meets the one `kApart` from it, by exclusive or, and the lower of the two
/// lanes gets the greater key.
template <int kApart, int... kLanes>
void exchange(Masks& keys, std::integer_sequence<int, kLanes...> /*lanes*/) {
    const Masks others = __builtin_shufflevector(keys, keys, (kLanes ^ kApart)...);
    const Masks greater = keys > others ? keys : others;
    const Masks lesser = keys < others ? keys : others;
    keys = __builtin_shufflevector(greater, lesser, (kLanes < (kLanes ^ kApart) ? kLanes : kLanes + 8)...);
}

template <int... kRounds>
void exchangeAll(Masks& keys) {
    (exchange<kRounds>(keys, std::make_integer_sequence<int, kWidth>()), ...);
}

/// Batcher's bitonic sort, which has no branch to mispredict.
void sortFalling(Masks& keys) {
    exchangeAll<1, 3, 1, 7, 2, 1>(keys);
}

/// What RayQuery::traversal holds.
struct [[gnu::may_alias]] State {
    PreparedRay world;
    PreparedRay object;
    uint32_t depth;
    uint32_t depthOfInstance; ///< The entries below it belong to the top level.
    // The leaf whose hits are being offered.
    uint32_t waiting;
    uint32_t count;
    const float* rows;
    TriangleHits hits;
    // The stack of children still to visit, and the bits of no more than the distance to each.
    Child children[kStackSize];
    int32_t distances[kStackSize];
};
static_assert(sizeof(State) <= sizeof(RayQuery::traversal));

template <typename Bits>
class Walker {
public:
    explicit Walker(RayQuery& query) : query_(query), state_(*reinterpret_cast<State*>(query.traversal)) {}

    bool proceed() {
        if (query_.phase == RayQuery::kFresh) {
            start();
        }
        while (query_.phase == RayQuery::kUnderWay) {
            if (state_.waiting != 0) {
                if (offerNearest()) {
                    return true;
                }
            } else if (query_.candidate.instance == nullptr || !findHits()) {
                query_.phase = enterNextInstance() ? RayQuery::kUnderWay : RayQuery::kDone;
            }
        }
        return false;
    }

private:
    static Point pointOf(const float (&numbers)[3]) { return Point{numbers[0], numbers[1], numbers[2], 0}; }

    void pushRoot() {
        state_.children[state_.depth] = Child::ofNode(0);
        state_.distances[state_.depth++] = 0;
    }

    void start() {
        const Ray& ray = query_.ray;
        query_.committed = {.t = ray.tMax};
        query_.candidate.instance = nullptr;
        const bool mayHit = ray.structure != nullptr && Header::at(ray.structure).kind == Kind::Instances &&
                            ray.tMin <= ray.tMax && state_.world.prepare(pointOf(ray.origin), pointOf(ray.direction));
        query_.phase = mayHit ? RayQuery::kUnderWay : RayQuery::kDone;
        state_.depth = 0;
        pushRoot();
        state_.waiting = 0;
    }

    /// The next leaf that the ray may meet, nearest first, of those above `floor` in the stack. Zero if there is none.
    Child nextLeaf(const Node* nodes, const PreparedRay& ray, uint32_t floor) {
        const float tMin = query_.ray.tMin;
        const float tMax = query_.committed.t;
        const PreparedRay own = ray;
        size_t depth = state_.depth;
        Child child = {};
        while (depth != floor && child.count() == 0) {
            --depth;
            if (std::bit_cast<float>(state_.distances[depth]) <= tMax) {
                child = descend(nodes, own, tMin, tMax, depth);
            }
        }
        state_.depth = static_cast<uint32_t>(depth);
        return child.count() != 0 ? child : Child{};
    }

    /// Follows the nearest children to a leaf, or to a node whose children the ray misses, and stacks the others.
    Child descend(const Node* nodes, const PreparedRay& ray, float tMin, float tMax, size_t& depth) {
        Child child = state_.children[depth];
        while (child.count() == 0) {
            const Node& node = nodes[child.index()];
            Floats entries;
            Masks isMet;
            const uint32_t met = intersectBoxes<Bits>(ray, node.planes[0], kWidth, tMin, tMax, entries, isMet);
            if (met == 0) {
                break;
            }
            if ((met & (met - 1)) == 0) {
                child = node.children[std::countr_zero(met)];
                continue;
            }
            // Positive floats are ordered as their bits are. The lane goes in the lowest three, and a miss comes last.
            const auto bits = reinterpret_cast<Masks>(entries);
            Masks keys = ((bits > 0 ? bits : 0) & ~7) | Masks{0, 1, 2, 3, 4, 5, 6, 7} | ~isMet;
            sortFalling(keys);
            *reinterpret_cast<Masks*>(state_.distances + depth) = keys & ~7;
            Bits::permute(*reinterpret_cast<const Masks*>(node.children), keys,
                          *reinterpret_cast<Masks*>(state_.children + depth));
            depth += std::popcount(met) - 1;
            child = state_.children[depth];
        }
        return child;
    }

    bool enterNextInstance() {
        const std::byte* structure = query_.ray.structure;
        while (true) {
            const Child leaf = nextLeaf(nodesOf(structure), state_.world, 0);
            if (leaf.count() == 0) {
                return false;
            }
            if (enter(reinterpret_cast<const InstanceRecord*>(primitivesOf(structure))[leaf.index()])) {
                return true;
            }
        }
    }

    bool enter(const InstanceRecord& instance) {
        const Ray& ray = query_.ray;
        if ((instance.mask & ray.cullMask) == 0 || instance.structure == nullptr) {
            return false;
        }
        const Kind kind = Header::at(instance.structure).kind;
        if (kind >= Kind::Instances ||
            (ray.flags & (kind == Kind::Triangles ? kRaySkipsTriangles : kRaySkipsBoxes)) != 0) {
            return false;
        }
        RayHit& hit = query_.candidate;
        const auto* columns = reinterpret_cast<const Point*>(instance.worldToObject);
        const auto turn = [&](const float(&v)[3]) -> Point {
            return columns[0] * v[0] + columns[1] * v[1] + columns[2] * v[2];
        };
        const Point origin = turn(ray.origin) + columns[3];
        const Point direction = turn(ray.direction);
        if (!state_.object.prepare(origin, direction)) {
            return false;
        }
        std::memcpy(hit.origin, &origin, sizeof(hit.origin));
        std::memcpy(hit.direction, &direction, sizeof(hit.direction));
        hit.instance = &instance;
        hit.kind = kind == Kind::Triangles ? RayHit::kTriangle : RayHit::kBox;
        state_.depthOfInstance = state_.depth;
        pushRoot();
        return true;
    }

    /// Goes on to a leaf of the instance with primitives that the ray meets. False if there is none.
    bool findHits() {
        const std::byte* structure = query_.candidate.instance->structure;
        const std::byte* primitives = primitivesOf(structure);
        const Kind kind = Header::at(structure).kind;
        while (state_.waiting == 0) {
            const Child leaf = nextLeaf(nodesOf(structure), state_.object, state_.depthOfInstance);
            const uint32_t count = state_.count = leaf.count();
            if (count == 0) {
                return false;
            }
            state_.rows = reinterpret_cast<const float*>(primitives + size_t{leaf.index()} * primitiveBytes(kind));
            const float tMin = query_.ray.tMin;
            const float tMax = query_.committed.t;
            Masks isMet;
            state_.waiting =
                kind == Kind::Triangles
                    ? intersectTriangles<Bits>(state_.object, state_.rows, count, tMin, tMax, state_.hits)
                    : intersectBoxes<Bits>(state_.object, state_.rows, count, tMin, tMax, state_.hits.t, isMet) &
                          ((1U << count) - 1);
        }
        return true;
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
    State& state_;
};

[[gnu::flatten]] bool proceedPortable(RayQuery& query) {
    return Walker<PortableBits>(query).proceed();
}

[[gnu::flatten, gnu::target("avx2,bmi,bmi2,popcnt")]] bool proceedAvx2(RayQuery& query) {
    return Walker<Avx2Bits>(query).proceed();
}

template <bool (*kProceed)(RayQuery&)>
void forLanes(uint64_t queries, uint64_t lanes, uint64_t action) {
    for (; lanes != 0; lanes &= lanes - 1) {
        RayQuery& query = *reinterpret_cast<RayQuery* const*>(queries)[std::countr_zero(lanes)];
        if (static_cast<RayQuery::Action>(action) == RayQuery::Action::Proceed) {
            kProceed(query);
        } else if (query.phase == RayQuery::kUnderWay) {
            commit(query);
        }
    }
}

} // namespace

const TraversalKernels& traversalKernels(Target target) {
    static constexpr TraversalKernels kPortable = {proceedPortable, forLanes<proceedPortable>};
    static constexpr TraversalKernels kAvx2 = {proceedAvx2, forLanes<proceedAvx2>};
    return *forVectorWidth(target, &kPortable, &kAvx2, &kAvx2);
}

} // namespace scoria::hierarchy
