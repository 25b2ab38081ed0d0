// A view of one SPIR-V instruction whose every access is checked, and the SPIR-V declarations that go with it.
#pragma once

#include <spirv/unified1/spirv.hpp>

#include "jit/shader/source_line.hpp"
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace scoria::jit::spirv {

using Id = uint32_t;

// Numbers that older headers lack.
inline constexpr uint32_t kOpTypeUntypedPointer = 4417;
inline constexpr uint32_t kOpUntypedVariable = 4418;
inline constexpr uint32_t kOpUntypedAccessChain = 4419;
inline constexpr uint32_t kOpUntypedInBoundsAccessChain = 4420;
inline constexpr uint32_t kOpUntypedPtrAccessChain = 4423;
inline constexpr uint32_t kOpUntypedInBoundsPtrAccessChain = 4424;
inline constexpr uint32_t kOpUntypedArrayLength = 4425;
inline constexpr uint32_t kOpUntypedPrefetch = 4426;
inline constexpr uint32_t kOpTypeCooperativeMatrix = 4456;
inline constexpr uint32_t kOpCooperativeMatrixLoad = 4457;
inline constexpr uint32_t kOpCooperativeMatrixStore = 4458;
inline constexpr uint32_t kOpCooperativeMatrixMulAdd = 4459;
inline constexpr uint32_t kOpCooperativeMatrixLength = 4460;
inline constexpr uint32_t kOpCooperativeMatrixConvert = 5293;
inline constexpr uint32_t kOpCooperativeMatrixReduce = 5366;
inline constexpr uint32_t kOpCooperativeMatrixPerElementOp = 5369;
inline constexpr uint32_t kOpCooperativeMatrixTranspose = 5390;
inline constexpr uint32_t kOpTypeBuffer = 5115;
inline constexpr uint32_t kOpBufferPointer = 5119;
inline constexpr uint32_t kOpUntypedImageTexelPointer = 5126;
inline constexpr uint32_t kOpMemberDecorateId = 5127;
inline constexpr uint32_t kOpConstantSizeOf = 5129;
inline constexpr uint32_t kOpExtInstWithForwardRefs = 4433;
inline constexpr uint32_t kOpConstantCompositeReplicate = 4461;
inline constexpr uint32_t kOpSpecConstantCompositeReplicate = 4462;
inline constexpr uint32_t kOpCompositeConstructReplicate = 4463;
inline constexpr uint32_t kOpGroupNonUniformQuadAll = 5110;
inline constexpr uint32_t kOpGroupNonUniformQuadAny = 5111;
inline constexpr uint32_t kOpRayQueryGetIntersectionTriangleVertexPositions = 5340;
inline constexpr uint32_t kDecorationSaturatedToLargestFloat8 = 4216;
inline constexpr uint32_t kDecorationArrayStrideId = 5124;
inline constexpr uint32_t kDecorationOffsetId = 5125;
inline constexpr uint32_t kBuiltInSamplerHeap = 5122;
inline constexpr uint32_t kBuiltInResourceHeap = 5123;
inline constexpr uint32_t kBuiltInHitTriangleVertexPositions = 5335;
inline constexpr uint32_t kExecutionModeRequireFullQuads = 5089;
inline constexpr uint32_t kExecutionModeFpFastMathDefault = 6028;

// Limits on a module, far above real shaders. They keep time, memory and stack depth bounded for any input.
inline constexpr uint32_t kMaxModuleWords = 1 << 24;
inline constexpr uint32_t kMaxIdBound = 0x400000;
inline constexpr uint32_t kMaxExecutionModes = 256;
inline constexpr uint32_t kMaxTypeDepth = 256;
inline constexpr uint32_t kMaxCallDepth = 256;
inline constexpr uint32_t kMaxRegionDepth = 2048;
inline constexpr uint32_t kMaxValueParts = 1 << 20; ///< Scalars and composites in one value or variable.
inline constexpr uint32_t kMaxWork = 1 << 22;       ///< Instructions and scalars, with every call inlined.
inline constexpr uint32_t kMaxIrSize = 1 << 22;
inline constexpr uint32_t kMaxMerges = 1 << 23;       ///< Over all regions, the variables changed times the ways out.
inline constexpr uint32_t kMaxPrivateBytes = 1 << 28; ///< Of arrays, in the invocations that are under way together.

/// Throws ShaderError.
[[noreturn]] void refuse(const std::string& reason);

inline void require(bool condition, const char* otherwise) {
    if (!condition) {
        refuse(otherwise);
    }
}

class Instruction {
public:
    /// `operands` is every word after the first.
    Instruction(uint32_t opcode, std::span<const uint32_t> operands) : opcode_(opcode), operands_(operands) {}

    [[nodiscard]] uint32_t opcode() const { return opcode_; }
    [[nodiscard]] uint32_t size() const { return static_cast<uint32_t>(operands_.size()); }

    uint32_t operator[](uint32_t index) const {
        require(index < size(), "an instruction lacks an operand");
        return operands_[index];
    }

    /// The words from `index` on.
    [[nodiscard]] std::span<const uint32_t> from(uint32_t index) const {
        require(index <= size(), "an instruction lacks an operand");
        return operands_.subspan(index);
    }

    [[nodiscard]] std::string_view string(uint32_t index) const;

    // For instructions that have them.
    [[nodiscard]] Id resultType() const { return (*this)[0]; }
    [[nodiscard]] Id result() const { return (*this)[1]; }
    /// Whether it has a result and a result type.
    [[nodiscard]] bool definesValue() const;

    const SourceLine* line = nullptr; ///< Known only if something reports or counts lines.

private:
    uint32_t opcode_;
    std::span<const uint32_t> operands_;
};

} // namespace scoria::jit::spirv
