#include "jit/spirv/module/types.hpp"

#include "jit/spirv/module/stack_guard.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/ray_abi.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

uint32_t saturate(uint64_t value) {
    return static_cast<uint32_t>(std::min<uint64_t>(value, UINT32_MAX));
}

uint64_t alignUp(uint64_t value, uint32_t alignment) {
    return (value + alignment - 1) / alignment * alignment;
}

void absorb(Type& whole, const Type& part, uint64_t copies) {
    require(part.kind != Kind::Void && part.kind != Kind::Function,
            "a composite type holds something that is no value");
    whole.scalarCount = saturate(whole.scalarCount + part.scalarCount * copies);
    whole.partCount = saturate(whole.partCount + part.partCount * copies);
    whole.depth = std::max(whole.depth, part.depth + 1);
    whole.alignmentBytes = std::max(whole.alignmentBytes, part.alignmentBytes);
    whole.hasWideScalars |= part.hasWideScalars;
    whole.isPlainData &= part.isPlainData;
    require(whole.depth <= kMaxTypeDepth, "types are nested too deeply");
}

void finishScalar(Type& type, uint32_t bytes) {
    type.scalarCount = 1;
    type.sizeBytes = bytes;
    type.alignmentBytes = bytes;
    type.hasWideScalars = bytes == 8;
}

void finishSequence(Type& type) {
    absorb(type, *type.element, type.count);
    if (type.strideBytes == 0) {
        type.strideBytes = type.element->sizeBytes;
    }
    type.sizeBytes = saturate(uint64_t{type.strideBytes} * type.count);
    type.isPlainData &= type.kind != Kind::RuntimeArray;
}

uint64_t memberSizeBytes(const Member& member) {
    const Type& type = *member.type;
    if (type.kind != Kind::Matrix || member.matrix.strideBytes == 0) {
        return type.sizeBytes;
    }
    return uint64_t{member.matrix.strideBytes} * (member.matrix.rowMajor ? type.element->count : type.count);
}

void finishStruct(Type& type) {
    uint64_t end = 0;
    for (Member& member : type.members) {
        const Decorations& decorations = *member.decorations;
        member.firstScalar = type.scalarCount;
        member.offsetBytes =
            decorations.find(spv::DecorationOffset).value_or(saturate(alignUp(end, member.type->alignmentBytes)));
        member.matrix.strideBytes = decorations.find(spv::DecorationMatrixStride).value_or(0);
        member.matrix.rowMajor = member.matrix.strideBytes != 0 && decorations.has(spv::DecorationRowMajor);
        end = std::max(end, member.offsetBytes + memberSizeBytes(member));
        absorb(type, *member.type, 1);
    }
    type.count = static_cast<uint32_t>(type.members.size());
    type.sizeBytes = saturate(alignUp(end, type.alignmentBytes));
}

void appendScalarTypes(const Type& type, std::vector<ir::Type>& types) {
    if (type.isComposite()) {
        checkStack();
        for (uint32_t i = 0; i < type.count; ++i) {
            appendScalarTypes(type.part(i), types);
        }
    } else if (type.kind == Kind::Pointer && !type.isPhysicalPointer()) {
        types.insert(types.end(), {ir::Type::I64, ir::Type::I32, ir::Type::I32});
    } else {
        types.insert(types.end(), type.scalarCount, type.irType());
    }
}

} // namespace

void Type::finish() {
    strideBytes = decorations->find(spv::DecorationArrayStride).value_or(0);
    switch (kind) {
    case Kind::Void:
    case Kind::Function: break;
    case Kind::Bool: finishScalar(*this, 4); break;
    case Kind::Int:
    case Kind::Float: finishScalar(*this, width / 8); break;
    case Kind::Vector:
    case Kind::Matrix:
    case Kind::Array:
    case Kind::RuntimeArray: finishSequence(*this); break;
    case Kind::Struct: finishStruct(*this); break;
    case Kind::Pointer:
        finishScalar(*this, 8);
        isPlainData = isPhysicalPointer();
        scalarCount = isPlainData ? 1 : 3;
        break;
    case Kind::AccelerationStructure: finishScalar(*this, 8); break;
    case Kind::RayQuery:
        finishScalar(*this, sizeof(RayQuery));
        alignmentBytes = alignof(RayQuery);
        hasWideScalars = true;
        isPlainData = false;
        break;
    case Kind::BufferDescriptor:
        sizeBytes = sizeof(BufferDescriptor);
        isPlainData = false;
        break;
    case Kind::Image:
    case Kind::Sampler:
    case Kind::SampledImage:
        scalarCount = kind == Kind::SampledImage ? 2 : 1;
        sizeBytes = sizeof(ImageDescriptor);
        isPlainData = false;
        break;
    }
}

bool Type::isPhysicalPointer() const {
    return kind == Kind::Pointer && storageClass == spv::StorageClassPhysicalStorageBuffer;
}

const Type& Type::scalar() const {
    return kind == Kind::Vector || kind == Kind::Matrix ? element->scalar() : *this;
}

ir::Type Type::irType() const {
    const Type& type = scalar();
    if (type.kind == Kind::Bool) {
        return ir::Type::Bool;
    }
    if (type.kind == Kind::Float && type.width >= 32) {
        return type.width == 64 ? ir::Type::F64 : ir::Type::F32;
    }
    return type.hasWideScalars ? ir::Type::I64 : ir::Type::I32;
}

const Type& Type::part(uint32_t index) const {
    require(isComposite() && index < count, "an index lies outside its composite");
    return kind == Kind::Struct ? *members[index].type : *element;
}

uint32_t Type::firstScalarOf(uint32_t index) const {
    const uint32_t partScalars = part(index).scalarCount;
    return kind == Kind::Struct ? members[index].firstScalar : index * partScalars;
}

const Type& Type::pointee() const {
    require(kind == Kind::Pointer && element != nullptr, "a pointer is needed");
    return *element;
}

std::vector<ir::Type> Type::scalarTypes() const {
    require(partCount <= kMaxValueParts, "a value is too large");
    std::vector<ir::Type> types;
    types.reserve(scalarCount);
    appendScalarTypes(*this, types);
    return types;
}

bool isSameType(const Type& a, const Type& b) {
    if (&a == &b) {
        return true;
    }
    if (a.kind != b.kind || a.count != b.count || a.width != b.width || a.encoding != b.encoding ||
        a.isPlainData != b.isPlainData) {
        return false;
    }
    checkStack();
    if (a.kind == Kind::Struct) {
        return std::ranges::equal(a.members, b.members,
                                  [](const Member& x, const Member& y) { return isSameType(*x.type, *y.type); });
    }
    return !a.isComposite() || isSameType(*a.element, *b.element);
}

void requireSamePointers(const Type& a, const Type& b) {
    require((a.isPlainData && b.isPlainData) || isSameType(a, b), "a value with a pointer in it has the wrong type");
}

uint32_t partStrideBytes(const Type& type, MatrixLayout matrix, Strides strides) {
    if (strides == Strides::Natural) {
        return type.element->sizeBytes;
    }
    if (type.kind == Kind::Vector && matrix.rowMajor) {
        return matrix.strideBytes;
    }
    if (type.kind == Kind::Matrix && matrix.strideBytes != 0) {
        return matrix.rowMajor ? type.scalar().sizeBytes : matrix.strideBytes;
    }
    return type.strideBytes;
}

MatrixLayout partLayout(const Type& type, MatrixLayout matrix) {
    const bool leadsToVector = type.isArray() && type.element->kind == Kind::Vector;
    return leadsToVector || type.kind == Kind::Vector ? MatrixLayout{} : matrix;
}

void forEachScalarInMemory(const Type& type, MatrixLayout matrix, Strides strides, uint64_t offsetBytes,
                           FunctionRef<void(const Type&, uint64_t)> visit) {
    checkStack();
    if (type.kind == Kind::Struct) {
        for (const Member& member : type.members) {
            forEachScalarInMemory(*member.type, member.matrix, strides, offsetBytes + member.offsetBytes, visit);
        }
    } else if (type.isComposite()) {
        const uint64_t strideBytes = partStrideBytes(type, matrix, strides);
        for (uint32_t i = 0; i < type.count; ++i) {
            forEachScalarInMemory(*type.element, partLayout(type, matrix), strides, offsetBytes + i * strideBytes,
                                  visit);
        }
    } else {
        visit(type, offsetBytes);
    }
}

} // namespace scoria::jit::spirv
