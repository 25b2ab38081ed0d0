#include "common/spirv_writer.hpp"

#include <cstring>

namespace scoria::harness {
namespace {

using Id = SpirvWriter::Id;
using Words = SpirvWriter::Words;

constexpr uint32_t kVersion = 0x00010600;
constexpr uint32_t kCapabilityFloat8 = 4212;
constexpr uint32_t kCapabilityBFloat16 = 5116;
constexpr uint32_t kEncodingBFloat16 = 0;
constexpr uint32_t kEncodingE4M3 = 4214;
constexpr uint32_t kEncodingE5M2 = 4215;

void append(Words& section, uint32_t opcode, const Words& first, const Words& rest = {}) {
    section.push_back(static_cast<uint32_t>(1 + first.size() + rest.size()) << spv::WordCountShift | opcode);
    section.insert(section.end(), first.begin(), first.end());
    section.insert(section.end(), rest.begin(), rest.end());
}

Words literal(const std::string& text) {
    Words words(text.size() / 4 + 1);
    std::memcpy(words.data(), text.data(), text.size());
    return words;
}

} // namespace

uint32_t bytesOf(Number number) {
    switch (number) {
    case Number::Float32:
    case Number::Sint32:
    case Number::Uint32: return 4;
    case Number::Float16:
    case Number::BFloat16: return 2;
    default: return 1;
    }
}

void SpirvWriter::require(uint32_t capability, const std::string& extension) {
    capabilities_.insert(capability);
    if (!extension.empty()) {
        extensions_.insert(extension);
    }
}

void SpirvWriter::decorate(Id target, const Words& decoration) {
    append(decorations_, spv::OpDecorate, {target}, decoration);
}

Id SpirvWriter::type(uint32_t opcode, const Words& operands) {
    Words key;
    append(key, opcode, operands);
    Id& id = known_[key];
    if (id == 0) {
        id = nextId_++;
        append(declarations_, opcode, {id}, operands);
    }
    return id;
}

Id SpirvWriter::type(Number number) {
    const uint32_t width = 8 * bytesOf(number);
    switch (number) {
    case Number::Float16: require(spv::CapabilityFloat16); [[fallthrough]];
    case Number::Float32: return type(spv::OpTypeFloat, {width});
    case Number::BFloat16:
        require(kCapabilityBFloat16, "SPV_KHR_bfloat16");
        return type(spv::OpTypeFloat, {width, kEncodingBFloat16});
    case Number::Float8E4M3:
    case Number::Float8E5M2:
        require(kCapabilityFloat8, "SPV_EXT_float8");
        return type(spv::OpTypeFloat, {width, number == Number::Float8E4M3 ? kEncodingE4M3 : kEncodingE5M2});
    case Number::Sint8:
    case Number::Uint8: require(spv::CapabilityInt8); [[fallthrough]];
    default: return type(spv::OpTypeInt, {width, number == Number::Sint8 || number == Number::Sint32 ? 1U : 0U});
    }
}

Id SpirvWriter::declare(uint32_t opcode, Id resultType, const Words& operands) {
    append(declarations_, opcode, {resultType, nextId_}, operands);
    return nextId_++;
}

Id SpirvWriter::constant(uint32_t value) {
    Id& id = known_[{spv::OpConstant, value}];
    if (id == 0) {
        id = declare(spv::OpConstant, type(Number::Uint32), {value});
    }
    return id;
}

Id SpirvWriter::bindBuffer(uint32_t binding, uint32_t opcode, Id pointerType, const Words& operands) {
    const Id variable = interface_.emplace_back(declare(opcode, pointerType, operands));
    decorate(variable, {spv::DecorationDescriptorSet, 0});
    decorate(variable, {spv::DecorationBinding, binding});
    return variable;
}

Id SpirvWriter::blockOf(Number element) {
    Id& block = blocks_[element];
    if (block == 0) {
        if (bytesOf(element) < 4) {
            require(bytesOf(element) == 1 ? spv::CapabilityStorageBuffer8BitAccess
                                          : spv::CapabilityStorageBuffer16BitAccess);
        }
        const Id elements = type(spv::OpTypeRuntimeArray, {type(element)});
        block = type(spv::OpTypeStruct, {elements});
        decorate(elements, {spv::DecorationArrayStride, bytesOf(element)});
        decorate(block, {spv::DecorationBlock});
        append(decorations_, spv::OpMemberDecorate, {block, 0, spv::DecorationOffset, 0});
    }
    return block;
}

SpirvWriter::Array SpirvWriter::array(uint32_t binding, Number element) {
    const Id pointer = type(spv::OpTypePointer, {spv::StorageClassStorageBuffer, blockOf(element)});
    return {bindBuffer(binding, spv::OpVariable, pointer, {spv::StorageClassStorageBuffer}), type(element)};
}

Id SpirvWriter::emit(uint32_t opcode, Id resultType, const Words& operands) {
    append(body_, opcode, {resultType, nextId_}, operands);
    return nextId_++;
}

void SpirvWriter::emit(uint32_t opcode, const Words& operands) {
    append(body_, opcode, operands);
}

Id SpirvWriter::pointerTo(const Array& array, Id index) {
    const Id pointer = type(spv::OpTypePointer, {spv::StorageClassStorageBuffer, array.element});
    return emit(spv::OpAccessChain, pointer, {array.variable, constant(0), index});
}

Id SpirvWriter::scaleAndAdd(Id a, uint32_t factor, Id b) {
    const Id word = type(Number::Uint32);
    return emit(spv::OpIAdd, word, {emit(spv::OpIMul, word, {a, constant(factor)}), b});
}

Words SpirvWriter::builtIn(spv::BuiltIn which) {
    const Id word = type(Number::Uint32);
    const Id vector = type(spv::OpTypeVector, {word, 3});
    const Id pointer = type(spv::OpTypePointer, {spv::StorageClassInput, vector});
    const Id variable = interface_.emplace_back(declare(spv::OpVariable, pointer, {spv::StorageClassInput}));
    decorate(variable, {spv::DecorationBuiltIn, which});
    const Id value = emit(spv::OpLoad, vector, {variable});
    const auto component = [&](uint32_t index) { return emit(spv::OpCompositeExtract, word, {value, index}); };
    return {component(0), component(1), component(2)};
}

Words SpirvWriter::repeat(uint32_t count, Id valueType, const Words& initial,
                          const std::function<Words(Id round, const Words& values)>& body) {
    const Id word = type(Number::Uint32);
    const Id loop = nextId_++;
    const Id after = nextId_++;
    emit(spv::OpBranch, {loop});
    emit(spv::OpLabel, {loop});
    // The value that each phi takes from the round before is known only after the body.
    std::vector<size_t> gaps;
    const auto phi = [&](Id resultType, Id first) {
        const Id result = emit(spv::OpPhi, resultType, {first, block_, 0, loop});
        gaps.push_back(body_.size() - 2);
        return result;
    };
    Words values;
    for (const Id first : initial) {
        values.push_back(phi(valueType, first));
    }
    const Id round = phi(word, constant(0));
    Words results = body(round, values);
    const Id nextRound = emit(spv::OpIAdd, word, {round, constant(1)});
    for (size_t index = 0; index < gaps.size(); ++index) {
        body_[gaps[index]] = index < results.size() ? results[index] : nextRound;
    }
    const Id goesOn = emit(spv::OpULessThan, type(spv::OpTypeBool), {nextRound, constant(count)});
    emit(spv::OpLoopMerge, {after, loop, spv::LoopControlMaskNone});
    emit(spv::OpBranchConditional, {goesOn, loop, after});
    emit(spv::OpLabel, {after});
    block_ = after;
    return results;
}

Id SpirvWriter::function(Id resultType, const Words& parameterTypes, const std::function<Id(const Words&)>& body) {
    Words signature = parameterTypes;
    signature.insert(signature.begin(), resultType);
    std::swap(body_, functions_);
    const Id id =
        emit(spv::OpFunction, resultType, {spv::FunctionControlMaskNone, type(spv::OpTypeFunction, signature)});
    Words parameters;
    for (const Id parameterType : parameterTypes) {
        parameters.push_back(emit(spv::OpFunctionParameter, parameterType, {}));
    }
    emit(spv::OpLabel, {nextId_++});
    emit(spv::OpReturnValue, {body(parameters)});
    emit(spv::OpFunctionEnd, {});
    std::swap(body_, functions_);
    return id;
}

Words SpirvWriter::finish(uint32_t workgroupSize) {
    const Id nothing = type(spv::OpTypeVoid);
    const Id signature = type(spv::OpTypeFunction, {nothing});
    Words code{spv::MagicNumber, kVersion, 0, nextId_, 0};
    for (const uint32_t capability : capabilities_) {
        append(code, spv::OpCapability, {capability});
    }
    for (const std::string& extension : extensions_) {
        append(code, spv::OpExtension, literal(extension));
    }
    append(code, spv::OpMemoryModel, {spv::AddressingModelLogical, spv::MemoryModelVulkan});
    const Words name = literal("main");
    append(code, spv::OpEntryPoint, {spv::ExecutionModelGLCompute, kMain, name[0], name[1]}, interface_);
    append(code, spv::OpExecutionMode, {kMain, spv::ExecutionModeLocalSize, workgroupSize, 1, 1});
    code.insert(code.end(), decorations_.begin(), decorations_.end());
    code.insert(code.end(), declarations_.begin(), declarations_.end());
    append(code, spv::OpFunction, {nothing, kMain, spv::FunctionControlMaskNone, signature});
    append(code, spv::OpLabel, {kFirstBlock});
    code.insert(code.end(), body_.begin(), body_.end());
    append(code, spv::OpReturn, {});
    append(code, spv::OpFunctionEnd, {});
    code.insert(code.end(), functions_.begin(), functions_.end());
    return code;
}

} // namespace scoria::harness
