// Declarations of types and constants, with specialisation.
#include "jit/spirv/parser/module_parser.hpp"
#include "jit/spirv/values/families.hpp"
#include "scoria/descriptors.hpp"

#include <algorithm>
#include <bit>

namespace scoria::jit::spirv {
namespace {

FloatEncoding encodingOf(const Instruction& floatType) {
    constexpr uint32_t kBFloat16 = 0;
    constexpr uint32_t kE4M3 = 4214;
    constexpr uint32_t kE5M2 = 4215;
    const uint32_t width = floatType[1];
    if (floatType.size() < 3) {
        require(width >= 16, "a float of 8 bits needs an encoding");
        return FloatEncoding::Ieee;
    }
    const uint32_t given = floatType[2];
    require(width == 16 ? given == kBFloat16 : width == 8 && (given == kE4M3 || given == kE5M2),
            "a float's encoding is not supported");
    return given == kBFloat16 ? FloatEncoding::BFloat16 : given == kE4M3 ? FloatEncoding::E4M3 : FloatEncoding::E5M2;
}

Type numberType(const Instruction& instruction) {
    const uint32_t width = instruction[1];
    require(std::has_single_bit(width) && width >= 8 && width <= 64, "a number's width is not supported");
    if (instruction.opcode() == spv::OpTypeInt) {
        return {.kind = Kind::Int, .width = width, .isSigned = instruction[2] != 0};
    }
    return {.kind = Kind::Float, .width = width, .encoding = encodingOf(instruction)};
}

Type cooperativeMatrixType(const Module& module, const Instruction& instruction) {
    const Type& element = module.type(instruction[1]);
    require((element.kind == Kind::Int || element.kind == Kind::Float) && element.width <= 32 &&
                module.scalarConstant(instruction[2]) == spv::ScopeSubgroup,
            "a cooperative matrix must be of a subgroup, and of numbers of at most 32 bits");
    const auto side = [&](Id id) {
        const uint64_t length = module.scalarConstant(id);
        require(length != 0 && length % kLanes == 0 && length <= kMaxCooperativeMatrixSide,
                "the sides of a cooperative matrix must be multiples of 16, and at most 256");
        return static_cast<uint32_t>(length);
    };
    const uint32_t rows = side(instruction[3]);
    return {.kind = Kind::Vector,
            .width = element.width,
            .cooperativeRows = rows,
            .element = &element,
            .count = rows * side(instruction[4]) / kLanes};
}

/// What a descriptor takes in a heap.
uint32_t descriptorBytes(const Type& type) {
    return type.kind == Kind::AccelerationStructure ? sizeof(BufferDescriptor) : type.sizeBytes;
}

Type vectorOrMatrixType(Kind kind, const Type& element, uint32_t count) {
    const bool isScalar = element.kind == Kind::Bool || element.kind == Kind::Int || element.kind == Kind::Float;
    const bool isColumn = element.kind == Kind::Vector && element.scalar().kind == Kind::Float;
    require(kind == Kind::Vector ? isScalar : isColumn, "a vector or matrix has the wrong type of part");
    require(count >= 2 && count <= 4, "a vector or matrix must have two to four parts");
    return {.kind = kind, .width = element.width, .element = &element, .count = count};
}

Type arrayType(const Type& element, uint64_t length) {
    require(length != 0 && length <= UINT32_MAX, "an array's length is zero or too large");
    return {.kind = Kind::Array, .element = &element, .count = static_cast<uint32_t>(length)};
}

uint64_t truncateTo(const Type& type, uint64_t bits) {
    return type.width == 64 ? bits : bits & ((uint64_t{1} << type.width) - 1);
}

uint64_t literalOf(const Type& type, const Instruction& instruction) {
    require(type.kind == Kind::Int || type.kind == Kind::Float, "a numeric constant has another type");
    return instruction[2] | (type.width == 64 ? uint64_t{instruction[3]} << 32 : 0);
}

} // namespace

bool Module::Parser::parseType(const Instruction& instruction) {
    const auto operandType = [&]() -> const Type& { return module_.type(instruction[1]); };
    Type type;
    switch (instruction.opcode()) {
    case spv::OpTypeVoid: break;
    case spv::OpTypeBool: type.kind = Kind::Bool; break;
    case spv::OpTypeInt:
    case spv::OpTypeFloat: type = numberType(instruction); break;
    case spv::OpTypeVector: type = vectorOrMatrixType(Kind::Vector, operandType(), instruction[2]); break;
    case spv::OpTypeMatrix: type = vectorOrMatrixType(Kind::Matrix, operandType(), instruction[2]); break;
    case spv::OpTypeArray: type = arrayType(operandType(), module_.scalarConstant(instruction[2])); break;
    case spv::OpTypeRuntimeArray: type = {.kind = Kind::RuntimeArray, .element = &operandType()}; break;
    case spv::OpTypeStruct: type = structType(instruction); break;
    case spv::OpTypeFunction: type.kind = Kind::Function; break;
    case spv::OpTypeSampler: type.kind = Kind::Sampler; break;
    case spv::OpTypeAccelerationStructureKHR: type.kind = Kind::AccelerationStructure; break;
    case spv::OpTypeRayQueryKHR: type.kind = Kind::RayQuery; break;
    case kOpTypeBuffer: type.kind = Kind::BufferDescriptor; break;
    case kOpTypeCooperativeMatrix: type = cooperativeMatrixType(module_, instruction); break;
    case kOpTypeUntypedPointer:
        type = {.kind = Kind::Pointer, .isUntyped = true, .storageClass = instruction[1]};
        break;
    case spv::OpTypeImage:
        type = {.kind = Kind::Image, .element = &operandType(), .dimension = instruction[2]};
        type.arrayed = instruction[4] != 0;
        type.multisampled = instruction[5] != 0;
        type.isStorage = instruction[6] == 2;
        break;
    case spv::OpTypeSampledImage:
        type = {.kind = Kind::SampledImage, .element = &operandType()};
        require(type.element->kind == Kind::Image, "a sampled image type needs an image type");
        break;
    case spv::OpTypePointer:
    case spv::OpTypeForwardPointer: parsePointerType(instruction); return true;
    default: return false;
    }
    if (module_.decorations(instruction[0]).has(kDecorationArrayStrideId)) {
        resolve(module_.decorations_[instruction[0]], kDecorationArrayStrideId, spv::DecorationArrayStride);
    }
    type.decorations = &module_.decorations(instruction[0]);
    type.finish();
    module_.types_[claim(instruction[0])] = std::move(type);
    return true;
}

void Module::Parser::resolve(Decorations& decorations, uint32_t byId, uint32_t byLiteral) const {
    if (const std::optional<uint32_t> id = decorations.find(byId)) {
        decorations.set(byLiteral, static_cast<uint32_t>(module_.scalarConstant(*id)));
    }
}

Type Module::Parser::structType(const Instruction& instruction) {
    Type type = {.kind = Kind::Struct};
    for (uint32_t i = 1; i < instruction.size(); ++i) {
        Decorations& decorations = memberDecorations(instruction[0], i - 1);
        resolve(decorations, kDecorationOffsetId, spv::DecorationOffset);
        type.members.push_back({&module_.type(instruction[i]), &decorations});
    }
    return type;
}

void Module::Parser::parsePointerType(const Instruction& instruction) {
    const Id id = instruction[0];
    if (!module_.types_.contains(id)) {
        Type type = {.kind = Kind::Pointer, .decorations = &module_.decorations(id), .storageClass = instruction[1]};
        type.finish();
        module_.types_[claim(id)] = std::move(type);
    }
    Type& pointer = module_.types_[id];
    require(pointer.kind == Kind::Pointer, "an id is defined twice");
    if (instruction.opcode() == spv::OpTypePointer) {
        require(pointer.element == nullptr, "an id is defined twice");
        pointer.element = &module_.type(instruction[2]);
    }
}

bool Module::Parser::parseConstant(const Instruction& instruction) {
    const auto type = [&]() -> const Type& { return module_.type(instruction.resultType()); };
    std::vector<uint64_t> bits;
    switch (instruction.opcode()) {
    case spv::OpUndef:
    case spv::OpConstantNull:
    case spv::OpConstantFalse: break;
    case spv::OpConstantTrue: bits = {1}; break;
    case spv::OpSpecConstantTrue:
    case spv::OpSpecConstantFalse:
        bits = {specialize(instruction, instruction.opcode() == spv::OpSpecConstantTrue ? 1 : 0) != 0 ? 1U : 0U};
        break;
    case spv::OpConstant:
    case spv::OpSpecConstant:
        bits = {truncateTo(type(), specialize(instruction, literalOf(type(), instruction)))};
        break;
    case spv::OpConstantComposite:
    case spv::OpSpecConstantComposite: bits = evaluate({spv::OpCompositeConstruct, instruction.from(0)}); break;
    case kOpConstantCompositeReplicate:
    case kOpSpecConstantCompositeReplicate:
        bits = evaluate({kOpCompositeConstructReplicate, instruction.from(0)});
        break;
    case kOpConstantSizeOf: bits = {descriptorBytes(module_.type(instruction[2]))}; break;
    case spv::OpSpecConstantOp: {
        if (instruction[2] == kOpCooperativeMatrixLength) {
            bits = {module_.type(instruction[3]).count};
            break;
        }
        std::vector<uint32_t> operands = {instruction.resultType(), instruction.result()};
        const std::span<const uint32_t> rest = instruction.from(3);
        operands.insert(operands.end(), rest.begin(), rest.end());
        bits = evaluate({instruction[2], operands});
        break;
    }
    default: return false;
    }
    require(bits.empty() || type().isPlainData, "a constant holds a pointer or a descriptor");
    const Id id = claim(instruction.result());
    module_.constants_[id] = {&type(), std::move(bits)};
    if (module_.decorations(id).find(spv::DecorationBuiltIn) == uint32_t{spv::BuiltInWorkgroupSize}) {
        module_.workgroupSizeConstant_ = id;
    }
    return true;
}

uint64_t Module::Parser::specialize(const Instruction& instruction, uint64_t bits) const {
    const std::optional<uint32_t> specId = module_.decorations(instruction.result()).find(spv::DecorationSpecId);
    const auto found = specId ? specializations_.find(*specId) : specializations_.end();
    if (found == specializations_.end()) {
        return bits;
    }
    const VkSpecializationInfo& info = *source_.specialization;
    const VkSpecializationMapEntry& entry = found->second;
    require(entry.offset <= info.dataSize && entry.size <= info.dataSize - entry.offset,
            "a specialisation constant lies outside its data");
    uint64_t given = 0;
    std::copy_n(static_cast<const std::byte*>(info.pData) + entry.offset, std::min(entry.size, sizeof given),
                reinterpret_cast<std::byte*>(&given));
    return given;
}

std::vector<uint64_t> Module::Parser::evaluate(const Instruction& instruction) {
    require(emitPure(constants_, instruction), "a constant uses an operation that is not supported");
    std::vector<uint64_t> bits;
    for (const ir::Value value : constants_.object(instruction.result()).values) {
        const std::optional<uint64_t> known = folder_.constantBits(value);
        require(known.has_value(), "a constant cannot be evaluated");
        bits.push_back(*known);
    }
    return bits;
}

} // namespace scoria::jit::spirv
