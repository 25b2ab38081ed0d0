// Guesses at what commands cost, in shader invocations. They decide which share a job, and never a result.
#pragma once

#include "jit/shader/shader.hpp"
#include "src/image/surfaces.hpp"
#include "src/recording/commands.hpp"

#include <algorithm>

namespace scoria {

/// Enough to hide the cost of a job. It also stands for a cost that is known only when the command runs.
inline constexpr uint64_t kJobWeight = 4096;
/// A pass of this weight has work for many cores, and may fill much bin memory.
inline constexpr uint64_t kHeavyPassWeight = 1 << 18;

constexpr uint64_t weightOfBytes(uint64_t sizeBytes) {
    return sizeBytes / 64;
}

inline uint64_t weightOf(const command::Dispatch& dispatch) {
    constexpr uint64_t kLoopFactor = 16;
    const jit::ShaderInfo& shader = dispatch.program->shader->info();
    uint64_t weight = dispatch.indirectCount != nullptr ? kJobWeight : shader.hasLoops ? kLoopFactor : 1;
    for (uint32_t axis = 0; axis < 3 && dispatch.indirectCount == nullptr; ++axis) {
        weight = std::min(weight * dispatch.groupCount[axis] * shader.workgroupSize[axis], kJobWeight);
    }
    return weight;
}

inline uint64_t weightOf(const command::CopyBytes& copy) {
    return weightOfBytes(copy.to.size());
}

inline uint64_t weightOf(const command::FillWords& fill) {
    return weightOfBytes(fill.to.size());
}

inline uint64_t weightOf(const command::CopyImage& command) {
    return weightOfBytes(spannedBytes(command.copy.to));
}

inline uint64_t weightOf(const command::ClearImage& clear) {
    return weightOfBytes(spannedBytes(clear.surface));
}

inline uint64_t weightOf(const command::Draws& draws) {
    return draws.run.vertexCount();
}

inline uint64_t weightOf(const command::ClearAttachment& clear) {
    return clear.rect.layerCount;
}

inline uint64_t weightOf(const RenderTargets& targets) {
    return uint64_t{targets.area.extent.width} * targets.area.extent.height *
           std::min(targets.layerCount, kMaxImageLayers);
}

template <command::In<command::Work> Command>
uint64_t weightOf(const Command& /*other*/) {
    return kJobWeight;
}

template <command::In<command::Drawing> Command>
uint64_t weightOf(const Command& /*other*/) {
    return kHeavyPassWeight;
}

} // namespace scoria
