#include "jit/stages/workgroup/compute_stage.hpp"

#include "jit/math/integer.hpp"
#include "jit/shader/stage.hpp"
#include "jit/stages/routine_parts.hpp"

#include <bit>

namespace scoria::jit {
namespace {

using ir::Value;

/// A number for each lane, as `uniform + lane` for as long as that holds, which keeps the shader's accesses whole.
struct Position {
    Value value; ///< Without the lane, if that is still to be added.
    bool addsLane = false;

    [[nodiscard]] Value get() const { return addsLane ? value + value.builder().lane() : value; }
};

struct Division {
    Position quotient;
    Position remainder;
};

/// `position` is below `limit`, or zero stands for no limit. Its uniform part is a multiple of the lane count.
Division divide(Position position, uint32_t divisor, uint32_t limit) {
    ir::Builder& builder = position.value.builder();
    const Position zero = {builder.int32(0)};
    if (divisor == 1) {
        return {position, zero};
    }
    if (divisor == limit) {
        return {zero, position};
    }
    const bool staysInRow = position.addsLane && divisor % kLanes == 0;
    const Value dividend = staysInRow ? position.value : position.get();
    return {{divideUnsigned(dividend, divisor)}, {remainder(dividend, builder.int32(divisor)), staysInRow}};
}

/// The mask changes nothing, but it shows the builder that most indices into shared memory need no check.
Value batchNumber(ir::Builder& builder, const ComputeShape& shape) {
    return shape.runsAlone() ? builder.batch() & (std::bit_ceil(shape.batchCount(1)) - 1) : builder.batch();
}

class ComputeStage final : public Stage {
public:
    ComputeStage(const ShaderInfo& info, ir::Pointer<ComputeDispatch> dispatch, ir::Pointer<ComputeRun> run)
        : builder_(run.builder()), dispatch_(dispatch), run_(run), size_(info.workgroupSize), shape_(info),
          inRun_{batchNumber(builder_, shape_) * kLanes, true} {
        const uint32_t stride = shape_.groupStride();
        const Division inGroup = divide(inRun_, stride, shape_.runsAlone() ? stride : 0);
        const Division inRow = divide(inGroup.remainder, size_[0], shape_.groupInvocations());
        const Division inPlane = divide(inRow.quotient, size_[1], size_[1] * size_[2]);
        group_ = inGroup.quotient;
        index_ = inGroup.remainder;
        local_ = {inRow.remainder, inPlane.remainder, inPlane.quotient};
    }

    [[nodiscard]] Value groupInRun() const { return group_.get(); }

    Value isSpareLane() {
        if (shape_.groupInvocations() % kLanes == 0) {
            return builder_.boolean(false);
        }
        if (shape_.groupStride() % kLanes == 0) {
            return index_.get() >= shape_.groupInvocations();
        }
        return inRun_.get() >= run_[&ComputeRun::groupCount].load() * shape_.groupStride();
    }

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::NumWorkgroups: return dispatch_[&ComputeDispatch::groupCount][component].load();
        case BuiltIn::WorkgroupId: return groupId(component);
        case BuiltIn::LocalInvocationId: return local_[component].get();
        case BuiltIn::LocalInvocationIndex: return index_.get();
        case BuiltIn::GlobalInvocationId: return globalId(component);
        case BuiltIn::SubgroupId: return index_.value / kLanes;
        case BuiltIn::NumSubgroups: return builder_.int32(shape_.batchCount(1));
        default: return Stage::builtIn(builtIn, component);
        }
    }

    Value sharedMemory() override { return run_[&ComputeRun::sharedMemory].load(); }
    Value tally() override { return run_[&ComputeRun::tally].load(); }

private:
    Value firstGroup(uint32_t axis) { return run_[&ComputeRun::firstGroup][axis].load(); }
    Value groupId(uint32_t axis) { return axis == 0 ? firstGroup(0) + group_.get() : firstGroup(axis); }

    Value globalId(uint32_t axis) {
        const bool isOneRow = axis == 0 && size_[0] == shape_.groupStride();
        const Value origin = (isOneRow ? firstGroup(0) : groupId(axis)) * size_[axis];
        const Position& position = isOneRow ? inRun_ : local_[axis];
        return Position{origin + position.value, position.addsLane}.get();
    }

    ir::Builder& builder_;
    ir::Pointer<ComputeDispatch> dispatch_;
    ir::Pointer<ComputeRun> run_;
    std::array<uint32_t, 3> size_;
    ComputeShape shape_;
    Position inRun_;
    Position group_;
    Position index_;
    std::array<Position, 3> local_;
};

} // namespace

ComputeShape::ComputeShape(const ShaderInfo& info)
    : groupInvocations_(info.workgroupSize[0] * info.workgroupSize[1] * info.workgroupSize[2]),
      groupStride_(groupInvocations_),
      runsAlone_(info.hasBarriers || info.sharedMemoryBytes != 0 ||
                 (info.stage == VK_SHADER_STAGE_TASK_BIT_EXT && info.payloadBytes != 0)) {
    if (runsAlone_ || info.needsQuads) {
        groupStride_ = (groupInvocations_ + kLanes - 1) / kLanes * kLanes;
    }
}

ir::Function buildWorkgroupRoutine(const ShaderVariant& shader, ir::Pointer<ComputeDispatch> dispatch,
                                   ir::Pointer<ComputeRun> run, WorkgroupBody body) {
    ir::Builder& builder = run.builder();
    const ShaderResources resources = resourcesOf(shader, dispatch[&ComputeDispatch::shader]);
    ComputeStage stage(shader.info(), dispatch, run);
    const ir::Region invocation = builder.beginBlock();
    builder.breakIf(invocation, stage.isSpareLane());
    body(stage, stage.groupInRun(), resources);
    builder.end(invocation);
    return builder.finish();
}

ir::Function generate(const ComputeKey& key) {
    ir::Builder builder("compute");
    const auto body = [&](Stage& workgroup, Value /*group*/, ShaderResources resources) {
        resources.mayLookForRaces = key.mayLookForRaces;
        key.shader.shader().emit(builder, workgroup, resources);
    };
    return buildWorkgroupRoutine(key.shader, ComputeRoutine::first(builder), ComputeRoutine::second(builder), body);
}

} // namespace scoria::jit
