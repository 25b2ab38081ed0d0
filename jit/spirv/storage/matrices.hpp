// Cooperative matrices in memory. As a value, a matrix is its elements in row-major order, cut into chunks of 16: each
// chunk is one value of the IR, with an element in each lane.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// Of a chunk of words.
inline constexpr uint32_t kChunkBytes = kLanes * sizeof(uint32_t);
/// For what allocateChunks() gives.
inline constexpr ir::Access kOwnMemory = {.flags = ir::kSafe | ir::kOwned};

struct MatrixShape {
    /// Refuses a type that is no cooperative matrix.
    explicit MatrixShape(const Type& type);

    [[nodiscard]] uint32_t columns() const { return chunksAcross * kLanes; }

    uint32_t rows;
    uint32_t chunksAcross;
};

/// Memory of the subgroup's own.
ir::Value allocateChunks(Context& context, uint32_t count);
/// Of the lanes' words in chunk `number` of such memory.
ir::Address chunkIn(ir::Value memory, uint32_t number);

/// Gives the address of a copy of a matrix of floats, widened to F32. One copy serves all its uses.
ir::Value stageFloats(Context& context, const Object& matrix);

void emitMatrixLoad(Context& context, const Instruction& instruction);
void emitMatrixStore(Context& context, const Instruction& instruction);

} // namespace scoria::jit::spirv
