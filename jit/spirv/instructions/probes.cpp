#include "jit/spirv/instructions/probes.hpp"

#include "jit/ir/pointer.hpp"
#include "jit/math/integer.hpp"
#include "jit/shader/printer.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/storage/ray_variables.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

constexpr auto* kPrint = Printer::print;

/// The numbers that tell the invocations of a command apart, the most significant first.
std::vector<Value> invocationName(Context& context) {
    const auto read = [&](BuiltIn builtIn, uint32_t component = 0) {
        context.info.builtInsRead |= uint64_t{1} << static_cast<int>(builtIn);
        // A coordinate is never negative, so its bits are in its order.
        return reinterpret(context.stage.builtIn(builtIn, component), ir::Type::I32);
    };
    switch (context.program.stage) {
    case VK_SHADER_STAGE_VERTEX_BIT:
        return {read(BuiltIn::DrawIndex), read(BuiltIn::InstanceIndex), read(BuiltIn::VertexIndex)};
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
    case VK_SHADER_STAGE_GEOMETRY_BIT: return {read(BuiltIn::PrimitiveId), read(BuiltIn::InvocationId)};
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
        return {read(BuiltIn::PrimitiveId), read(BuiltIn::TessCoord, 1), read(BuiltIn::TessCoord, 0)};
    case VK_SHADER_STAGE_FRAGMENT_BIT:
        return {read(BuiltIn::Layer), read(BuiltIn::FragCoord, 1), read(BuiltIn::FragCoord, 0),
                read(BuiltIn::PrimitiveId)};
    default: break;
    }
    std::vector<Value> name;
    for (const uint32_t axis : {2, 1, 0}) {
        name.push_back((context.program.stage & kRayStages) != 0
                           ? readRayBuiltIn(context, spv::BuiltInLaunchIdKHR, axis)
                           : read(BuiltIn::GlobalInvocationId, axis));
    }
    return name;
}

Scalars printedValues(Values& values, Id id) {
    const Type& type = values.object(id).type->scalar();
    Scalars numbers = type.isPhysicalPointer() ? values.data(id)
                                               : values.numbers(id, type.kind == Kind::Float  ? As::Float
                                                                    : type.kind == Kind::Bool ? As::Bool
                                                                    : type.isSigned           ? As::Signed
                                                                                              : As::Unsigned);
    for (Value& number : numbers) {
        number = type.kind == Kind::Float ? bitcast(resize(number, ir::Type::F64, As::Signed), ir::Type::I64)
                                          : resize(number, ir::Type::I64, type.isSigned ? As::Signed : As::Unsigned);
    }
    return numbers;
}

const ShaderCoverage::Block* countedBlock(const Context& context, const Block& block) {
    const ShaderCoverage* coverage = context.program.coverage;
    return coverage != nullptr && coverage->blocks.contains(block.label) ? &coverage->blocks.at(block.label) : nullptr;
}

void count(Context& context, uint32_t counter, Value condition) {
    ir::Builder& builder = context.builder;
    const Value lanes = ballot(condition & realInvocations(context));
    context.info.hasSideEffects = true;
    builder.atomic(ir::AtomicOp::Add, ir::Ordering::Relaxed,
                   {hostAddress(context, &context.program.coverage->counters[counter])},
                   {equal(builder.lane(), lowestBit(lanes))}, convertUnsigned(countBits(lanes), ir::Type::I64));
}

} // namespace

void emitPrintf(Context& context, const Instruction& instruction) {
    using Call = Printer::Call;
    ir::Builder& builder = context.builder;
    Tools& tools = context.tools;
    context.info.hasSideEffects = true;
    context.info.pushConstantBytes = kOwnPushConstants;
    context.program.printer->isInUse = true;
    if (!tools.printFrame.isSet() || !builder.isVisible(tools.printFrame.id())) {
        tools.printFrame = builder.allocateScratch(sizeof(Call));
    }
    if (!tools.printCount.isSet()) {
        tools.printCount = builder.variableIn(context.values.region(1), ir::Type::I32);
    }
    const ir::Pointer<Call> call(tools.printFrame);
    uint32_t valueCount = 0;
    for (const Id id : instruction.from(5)) {
        for (const Value value : printedValues(context.values, id)) {
            require(valueCount < Printer::kMaxValues, "a shader prints too many values at once");
            call[&Call::values][valueCount++][builder.lane()].store(value);
        }
    }
    std::vector<Value> order = invocationName(context);
    order.resize(4, builder.int32(0));
    order.push_back(tools.printCount.get());
    tools.printCount.set(order.back() + 1);
    for (uint32_t i = 0; i < order.size(); ++i) {
        call[&Call::order][i][builder.lane()].store(order[i]);
    }
    // Task and mesh shaders have later bits than the fragment shader, and run before it.
    const bool isFragment = context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT;
    call[&Call::format].store(hostAddress(context, keepText(context.module.string(instruction[4]))));
    call[&Call::command].store(context.resources.pushConstants);
    call[&Call::stage].store(builder.int32(isFragment ? UINT32_MAX : uint32_t{context.program.stage}));
    call[&Call::lanes].store(ballot(realInvocations(context)));
    call[&Call::valueCount].store(builder.int32(valueCount));
    builder.call(ir::Pointer<const void*>(hostAddress(context, &kPrint)).load(),
                 hostAddress(context, context.program.printer), tools.printFrame, builder.int64(0));
}

void countBlock(Context& context, const Block& block) {
    if (const ShaderCoverage::Block* counted = countedBlock(context, block)) {
        count(context, counted->firstCounter, context.builder.boolean(true));
    }
}

void countWaysOut(Context& context, const Block& block) {
    const ShaderCoverage::Block* counted = countedBlock(context, block);
    if (counted == nullptr || counted->wayCount == 0) {
        return;
    }
    const Instruction& branch = block.terminator;
    const uint32_t first = counted->firstCounter + 1;
    if (branch.opcode() == spv::OpBranchConditional) {
        const Value condition = context.values.number(branch[0], As::Bool);
        count(context, first, condition);
        count(context, first + 1, !condition);
        return;
    }
    const Type& type = *context.values.object(branch[0]).type;
    const Value selector = context.values.integer(branch[0]);
    Value isDefault = context.builder.boolean(true);
    for (uint32_t way = 1, word = 2; word < branch.size(); ++way, word += type.width == 64 ? 3 : 2) {
        count(context, first + way, equal(selector, branch[word]));
        isDefault = isDefault & notEqual(selector, branch[word]);
    }
    count(context, first, isDefault);
}

} // namespace scoria::jit::spirv
