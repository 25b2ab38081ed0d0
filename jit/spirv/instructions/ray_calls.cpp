// The instructions with which the shaders of a ray tracing pipeline call one another, and an any-hit shader ends.
#include "jit/spirv/storage/ray_variables.hpp"
#include "jit/spirv/values/families.hpp"
#include "scoria/address.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Pointer;
using ir::Value;

/// A RayCall for each lane, in scratch memory, with the value of a variable after it.
class Calls {
public:
    /// `data` may be null.
    Calls(Context& context, RayCall::Kind kind, const Object* data)
        : context_(context), builder_(context.builder), kind_(kind), data_(data),
          dataBytes_(kind == RayCall::kReport ? sizeof(HitAttributes) : copiedBytes(*data)),
          strideBytes_(static_cast<uint32_t>(roundUp(sizeof(RayCall) + dataBytes_, alignof(RayCall)))),
          first_(builder_.allocateScratch(strideBytes_ * kLanes)) {
        context.scratchBytes += uint64_t{strideBytes_} * kLanes;
    }

    [[nodiscard]] Pointer<RayCall> own() const {
        return Pointer<RayCall>(ir::Address{first_, builder_.lane() * strideBytes_}, ir::kSafe);
    }

    /// Gives RayCall::result, to the invocations that go on.
    Value make(Value recordOffset, Value recordStride, Value index) const {
        const ir::Address caller = ownInvocation(context_).address();
        const Value callerAddress =
            caller.base + convertUnsigned(caller.offset.isSet() ? caller.offset : builder_.int32(0), ir::Type::I64) +
            caller.displacement;
        const ir::Address dataAddress = (own() + 1).address();
        own()[&RayCall::recordOffset].store(recordOffset);
        own()[&RayCall::recordStride].store(recordStride);
        own()[&RayCall::index].store(index);
        own()[&RayCall::kind].store(builder_.int32(kind_));
        own()[&RayCall::dataBytes].store(builder_.int32(data_ != nullptr ? copiedBytes(*data_) : 0));
        own()[&RayCall::caller].store(callerAddress);
        if (data_ != nullptr) {
            copyOut(context_, *data_, dataAddress);
        }
        context_.stage.makeRayCalls(first_, strideBytes_);
        if (kind_ != RayCall::kReport) {
            copyIn(context_, *data_, dataAddress);
        }
        const Value result = own()[&RayCall::result].load();
        builder_.breakIf(context_.values.region(1), notEqual(result & uint32_t{RayCall::kCallerEnds}, 0));
        return result;
    }

private:
    Context& context_;
    ir::Builder& builder_;
    RayCall::Kind kind_;
    const Object* data_;
    uint32_t dataBytes_;
    uint32_t strideBytes_;
    Value first_;
};

Object dataAt(Context& context, Id id) {
    const Object& pointer = context.values.object(id);
    require(pointer.place.space == Space::Local && pointer.type->pointee().isPlainData,
            "a payload or callable data is needed");
    return pointer;
}

void emitTrace(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Object payload = dataAt(context, instruction[10]);
    const Calls calls(context, RayCall::kTrace, &payload);
    const Value recordOffset = values.integer(instruction[3]) & 15;
    const Value recordStride = values.integer(instruction[4]) & 15;
    const Value missIndex = values.integer(instruction[5]) & 0xffff;
    storeRay(context, instruction, 6, calls.own()[&RayCall::ray]);
    storeRayTarget(context, instruction, 0, calls.own()[&RayCall::ray]);
    calls.make(recordOffset, recordStride, missIndex);
}

void emitCallable(Context& context, const Instruction& instruction) {
    const Object data = dataAt(context, instruction[1]);
    const Value zero = context.builder.int32(0);
    Calls(context, RayCall::kCallable, &data).make(zero, zero, context.values.integer(instruction[0]));
}

void emitReport(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Object attributes = context.hitAttributes != 0 ? dataAt(context, context.hitAttributes) : Object();
    const Calls calls(context, RayCall::kReport, context.hitAttributes != 0 ? &attributes : nullptr);
    calls.own()[&RayCall::ray][&Ray::tMax].store(values.numbers(instruction[2], As::Float, 1, ir::Type::F32)[0]);
    const Value zero = context.builder.int32(0);
    const Value result = calls.make(zero, zero, values.integer(instruction[3]));
    values.define(instruction, {notEqual(result & uint32_t{RayCall::kAccepted}, 0)});
}

/// It ends the invocation, in whichever function it stands.
void emitVerdict(Context& context, RayInvocation::Verdict verdict) {
    ownInvocation(context)[&RayInvocation::verdict].store(context.builder.int32(verdict));
    context.builder.breakOut(context.values.region(1));
}

} // namespace

bool emitRayCall(Context& context, const Instruction& instruction) {
    const auto requireStage = [&](VkShaderStageFlags stages) {
        require((context.program.stage & stages) != 0, "an instruction needs another stage of a ray tracing pipeline");
    };
    constexpr VkShaderStageFlags kTracers =
        VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR;
    switch (instruction.opcode()) {
    case spv::OpTraceRayKHR:
        requireStage(kTracers);
        emitTrace(context, instruction);
        break;
    case spv::OpExecuteCallableKHR:
        requireStage(kTracers | VK_SHADER_STAGE_CALLABLE_BIT_KHR);
        emitCallable(context, instruction);
        break;
    case spv::OpReportIntersectionKHR:
        requireStage(VK_SHADER_STAGE_INTERSECTION_BIT_KHR);
        emitReport(context, instruction);
        break;
    case spv::OpIgnoreIntersectionKHR:
    case spv::OpTerminateRayKHR:
        requireStage(VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
        emitVerdict(context, instruction.opcode() == spv::OpTerminateRayKHR ? RayInvocation::kTerminate
                                                                            : RayInvocation::kIgnore);
        break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
