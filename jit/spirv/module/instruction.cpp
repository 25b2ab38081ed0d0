#define SPV_ENABLE_UTILITY_CODE
#include "jit/spirv/module/instruction.hpp"

#include "jit/shader/shader.hpp"

namespace scoria::jit::spirv {

void refuse(const std::string& reason) {
    throw ShaderError(reason);
}

std::string_view Instruction::string(uint32_t index) const {
    const std::span<const uint32_t> words = from(index);
    const std::string_view bytes(reinterpret_cast<const char*>(words.data()), words.size_bytes());
    const size_t length = bytes.find('\0');
    require(length != std::string_view::npos, "a string has no end");
    return bytes.substr(0, length);
}

bool Instruction::definesValue() const {
    switch (opcode_) {
    case kOpUntypedAccessChain:
    case kOpUntypedInBoundsAccessChain:
    case kOpUntypedPtrAccessChain:
    case kOpUntypedInBoundsPtrAccessChain:
    case kOpUntypedArrayLength:
    case kOpCooperativeMatrixLoad:
    case kOpCooperativeMatrixMulAdd:
    case kOpCooperativeMatrixLength:
    case kOpCooperativeMatrixConvert:
    case kOpCooperativeMatrixReduce:
    case kOpCooperativeMatrixPerElementOp:
    case kOpCooperativeMatrixTranspose:
    case kOpBufferPointer:
    case kOpUntypedImageTexelPointer:
    case kOpCompositeConstructReplicate:
    case kOpRayQueryGetIntersectionTriangleVertexPositions:
    case kOpGroupNonUniformQuadAll:
    case kOpGroupNonUniformQuadAny: return true;
    default: break;
    }
    bool hasResult = false;
    bool hasResultType = false;
    spv::HasResultAndType(static_cast<spv::Op>(opcode_), &hasResult, &hasResultType);
    return hasResultType;
}

} // namespace scoria::jit::spirv
