#include "src/rays/tracer.hpp"

#include "base/error.hpp"
#include "src/engine/team.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

/// The deepest recursion of traces, with room for callable shaders, whose depth Vulkan does not limit.
constexpr uint32_t kMaxLevels = 4 * (kMaxRayRecursionDepth + 1);
constexpr uint32_t kHitFrontFace = 0xfe;
constexpr uint32_t kHitBackFace = 0xff;

/// What a hit says besides its place.
struct HitDetails {
    void describeTriangle(const RayHit& hit) {
        if (std::exchange(isReported, false)) {
            attributes = {};
        }
        std::memcpy(attributes.data(), hit.barycentrics, sizeof(hit.barycentrics));
        kind = hit.isFrontFace != 0 ? kHitFrontFace : kHitBackFace;
    }

    HitAttributes attributes;
    uint32_t kind;
    bool isReported; ///< Otherwise all but two attributes are zero.
};

/// A ray that has not reached its end.
struct Flight {
    RayQuery query;
    RayCall* trace;
    HitDetails* committed; ///< Those of a box, or room for those of a triangle.
    HitDetails candidate;
    RayCall* report; ///< The one that an any-hit shader is judging, if any.
};

/// Does what an any-hit shader says, or would have.
void settle(Flight& flight, uint32_t verdict) {
    RayQuery& query = flight.query;
    if (verdict == RayInvocation::kIgnore) {
        return;
    }
    hierarchy::commit(query);
    query.phase = verdict == RayInvocation::kTerminate ? RayQuery::kDone : query.phase;
    if (RayCall* report = flight.report) {
        *flight.committed = flight.candidate;
        report->caller->ray.tMax = query.committed.t;
        report->result = RayCall::kAccepted | (query.phase == RayQuery::kDone ? uint32_t{RayCall::kCallerEnds} : 0);
    }
}

/// Invocations that wait to be run, in the order in which they came.
class Waiting {
public:
    /// `call` is the trace, or the call of a callable shader.
    RayInvocation& add(BoundShader shader, RayCall& call) {
        keys_.push_back(uint64_t{shader.number} << 32 | keys_.size());
        invocations_.resize(std::max(invocations_.size(), keys_.size()));
        RayInvocation& invocation = invocations_[keys_.size() - 1];
        invocation.ray = call.ray;
        invocation.hit.kind = RayHit::kNone;
        invocation.payload = call.data();
        invocation.attributes = nullptr;
        invocation.record = shader.record;
        invocation.payloadBytes = call.dataBytes;
        std::ranges::copy(call.caller->launchId, invocation.launchId);
        invocation.hitKind = 0;
        invocation.verdict = RayInvocation::kAccept;
        invocation.owner = nullptr;
        return invocation;
    }

    RayInvocation& add(BoundShader shader, RayCall& trace, const RayHit& hit, const HitDetails& details) {
        RayInvocation& invocation = add(shader, trace);
        invocation.ray.tMax = hit.t;
        invocation.hit = hit;
        invocation.attributes = &details.attributes;
        invocation.hitKind = details.kind;
        return invocation;
    }

    /// Puts those of each shader in turn into `room`, calls `run(shader, count)`, and forgets them.
    template <typename Run>
    void drain(RayInvocation* room, const Run& run) {
        if (!std::ranges::is_sorted(keys_)) {
            std::ranges::sort(keys_);
        }
        uint32_t count = 0;
        for (size_t i = 0; i < keys_.size(); ++i) {
            room[count++] = invocations_[static_cast<uint32_t>(keys_[i])];
            if (i + 1 == keys_.size() || keys_[i + 1] >> 32 != keys_[i] >> 32) {
                run(static_cast<uint32_t>(keys_[i] >> 32), std::exchange(count, 0));
            }
        }
        keys_.clear();
    }

private:
    std::vector<uint64_t> keys_; ///< The shader, above the place in `invocations_`.
    std::vector<RayInvocation> invocations_;
};

} // namespace

/// One running shader, and the serving of its calls.
class Tracer::Level {
public:
    Level(Tracer& tracer, uint32_t depth) : tracer_(tracer), tables_(tracer.tables_), depth_(depth) {
        calls_.reserve(kMaxRaysAtOnce);
    }

    [[nodiscard]] RayInvocation* invocations() { return invocations_.data(); }

    void run(uint32_t shader, uint32_t count) {
        const RayRun arguments = {invocations(), count, handIn, await, this};
        tracer_.routineOf(shader).run(tracer_.launch_, arguments, (count + kLanes - 1) / kLanes, scratch_);
        if (tracer_.failure_) {
            std::rethrow_exception(tracer_.failure_);
        }
    }

private:
    static void handIn(uint64_t self, uint64_t first, uint64_t numbers) {
        Level& level = *reinterpret_cast<Level*>(self);
        const auto lanes = static_cast<uint16_t>(numbers);
        for (uint32_t rest = lanes; rest != 0; rest &= rest - 1) {
            level.calls_.push_back(
                reinterpret_cast<RayCall*>(first + std::countr_zero(rest) * (numbers >> RayRun::kStrideShift)));
        }
        level.unservedBatches_ |= 1U << (static_cast<uint32_t>(numbers) >> RayRun::kBatchShift);
    }

    static void await(uint64_t self, uint64_t batch, uint64_t /*unused*/) {
        Level& level = *reinterpret_cast<Level*>(self);
        if ((level.unservedBatches_ >> batch & 1) == 0) {
            return;
        }
        std::exception_ptr& failure = level.tracer_.failure_;
        try {
            if (!failure) {
                level.serve();
            }
        } catch (...) {
            failure = std::current_exception();
        }
        for (RayCall* call : level.calls_) {
            call->result = failure ? uint32_t{RayCall::kCallerEnds} : call->result;
        }
        level.calls_.clear();
        level.unservedBatches_ = 0;
    }

    void serve() {
        details_.resize(std::max(details_.size(), calls_.size()));
        for (size_t i = 0; i < calls_.size(); ++i) {
            RayCall& call = *calls_[i];
            call.result = 0;
            if (call.kind == RayCall::kTrace) {
                launch(call, details_[i]);
            } else if (call.kind == RayCall::kReport) {
                judge(call);
            } else if (const BoundShader shader = tables_.find(VK_SHADER_STAGE_CALLABLE_BIT_KHR, call.index)) {
                last_.add(shader, call);
            }
        }
        advanceAll();
        do {
            runAll(judges_);
            for (Flight* flight : std::exchange(underWay_, {})) {
                setOff(*flight);
            }
            advanceAll();
        } while (!underWay_.empty());
        runAll(last_);
    }

    void runAll(Waiting& waiting) {
        Level& below = tracer_.levelAt(depth_ + 1);
        waiting.drain(below.invocations(), [&](uint32_t shader, uint32_t count) {
            below.run(shader, count);
            if (tracer_.pipeline_.shaders[shader]->info().stage == VK_SHADER_STAGE_ANY_HIT_BIT_KHR) {
                for (const RayInvocation& invocation : std::span(below.invocations(), count)) {
                    settle(*static_cast<Flight*>(invocation.owner), invocation.verdict);
                }
            }
        });
    }

    void launch(RayCall& trace, HitDetails& details) {
        if (idle_.empty()) {
            idle_.push_back(flights_.emplace_back(std::make_unique<Flight>()).get());
        }
        Flight& flight = *idle_.back();
        idle_.pop_back();
        flight.query.ray = trace.ray;
        flight.query.ray.flags |= tracer_.pipeline_.rayFlags;
        flight.query.phase = RayQuery::kFresh;
        flight.trace = &trace;
        flight.committed = &details;
        setOff(flight);
    }

    void setOff(Flight& flight) {
        flight.report = nullptr;
        moving_.push_back(&flight);
        if (moving_.size() == hierarchy::TraversalKernels::kMaxRays) {
            advanceAll();
        }
    }

    /// Takes each moving ray on to a candidate that a shader is to judge, or to its end.
    void advanceAll() {
        while (!moving_.empty()) {
            std::array<RayQuery*, hierarchy::TraversalKernels::kMaxRays> queries;
            std::ranges::transform(moving_, queries.begin(), [](Flight* flight) { return &flight->query; });
            tracer_.team_.engine.traversal.proceed(queries.data(), UINT64_MAX >> (64 - moving_.size()));
            size_t keptCount = 0;
            for (Flight* flight : moving_) {
                if (flight->query.phase == RayQuery::kDone) {
                    land(*flight);
                    idle_.push_back(flight);
                } else if (findJudge(*flight)) {
                    underWay_.push_back(flight);
                } else {
                    moving_[keptCount++] = flight;
                }
            }
            moving_.resize(keptCount);
        }
    }

    /// Whether the candidate waits for a shader.
    bool findJudge(Flight& flight) {
        const RayQuery& query = flight.query;
        if (query.candidate.kind == RayHit::kTriangle) {
            flight.candidate.describeTriangle(query.candidate);
            return offer(flight);
        }
        const BoundShader shader = tables_.find(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, *flight.trace, query.candidate);
        if (shader) {
            RayInvocation& invocation = judges_.add(shader, *flight.trace, query.candidate, flight.candidate);
            invocation.ray.tMax = query.committed.t;
            invocation.owner = &flight;
        }
        return static_cast<bool>(shader);
    }

    /// Whether the candidate waits for an any-hit shader. If not, it has been accepted.
    bool offer(Flight& flight) {
        const RayHit& hit = flight.query.candidate;
        const BoundShader shader =
            hit.isOpaque != 0 ? BoundShader() : tables_.find(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, *flight.trace, hit);
        if (shader) {
            judges_.add(shader, *flight.trace, hit, flight.candidate).owner = &flight;
        } else {
            settle(flight, RayInvocation::kAccept);
        }
        return static_cast<bool>(shader);
    }

    void judge(RayCall& report) {
        Flight& flight = *static_cast<Flight*>(report.caller->owner);
        const float t = report.ray.tMax;
        if (t >= flight.query.ray.tMin && t <= flight.query.committed.t) {
            flight.query.candidate.t = t;
            flight.candidate = {{}, report.index, true};
            std::memcpy(flight.candidate.attributes.data(), report.data(), report.dataBytes);
            flight.report = &report;
            offer(flight);
        }
    }

    void land(const Flight& flight) {
        RayCall& trace = *flight.trace;
        const RayHit& hit = flight.query.committed;
        if (hit.kind == RayHit::kNone) {
            if (const BoundShader shader = tables_.find(VK_SHADER_STAGE_MISS_BIT_KHR, trace.index)) {
                last_.add(shader, trace);
            }
        } else if ((trace.ray.flags & kRaySkipsClosestHit) == 0) {
            if (hit.kind == RayHit::kTriangle) {
                flight.committed->describeTriangle(hit);
            }
            if (const BoundShader shader = tables_.find(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, trace, hit)) {
                last_.add(shader, trace, hit, *flight.committed);
            }
        }
    }

    Tracer& tracer_;
    BindingTables& tables_;
    uint32_t depth_;
    jit::Scratch scratch_;
    std::array<RayInvocation, kMaxRaysAtOnce> invocations_ = {};

    std::vector<RayCall*> calls_;
    uint32_t unservedBatches_ = 0;    ///< A bit for each.
    std::vector<HitDetails> details_; ///< For each call.
    std::vector<std::unique_ptr<Flight>> flights_;
    std::vector<Flight*> idle_;
    std::vector<Flight*> moving_;
    std::vector<Flight*> underWay_; ///< Those that wait for a judge.
    Waiting judges_;                ///< Any-hit and intersection shaders.
    Waiting last_;                  ///< Closest-hit, miss and callable shaders.
};

Tracer::Tracer(Team& team, const RayPipeline& pipeline, const ShaderBindings& bindings, const BindingTables& tables,
               const std::array<uint32_t, 3>& launchSize)
    : team_(team), pipeline_(pipeline), bindings_(bindings), tables_(tables),
      launch_{team.uniformsOf(bindings), {launchSize[0], launchSize[1], launchSize[2]}},
      routines_(pipeline.shaders.size()) {}

Tracer::~Tracer() = default;

jit::RayRoutine Tracer::routineOf(uint32_t shader) {
    if (!routines_[shader]) {
        Team::Member& member = team_.member();
        const jit::RayShaderKey key = {
            member.routines.variantOf(*pipeline_.shaders[shader], *bindings_.descriptorSets, member.descriptorKeys)};
        routines_[shader] = member.routines.find(key, &pipeline_.codeStore);
    }
    return routines_[shader];
}

Tracer::Level& Tracer::levelAt(uint32_t depth) {
    if (depth == kMaxLevels) {
        throw Error(VK_ERROR_DEVICE_LOST,
                    "ray tracing shaders call one another more than " + std::to_string(kMaxLevels - 1) + " deep");
    }
    if (depth == levels_.size()) {
        levels_.push_back(std::make_unique<Level>(*this, depth));
    }
    return *levels_[depth];
}

void Tracer::generate(BoundShader shader, const std::array<uint32_t, 3>& first, VkExtent2D extent) {
    Level& top = levelAt(0);
    RayInvocation* invocation = top.invocations();
    for (uint32_t y = 0; y < extent.height; ++y) {
        for (uint32_t x = 0; x < extent.width; ++x, ++invocation) {
            invocation->record = shader.record;
            invocation->launchId[0] = first[0] + x;
            invocation->launchId[1] = first[1] + y;
            invocation->launchId[2] = first[2];
        }
    }
    top.run(shader.number, extent.width * extent.height);
}

} // namespace scoria
