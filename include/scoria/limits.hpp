// The sizes that every layer agrees on. The device reports its limits from these.
#pragma once

#include <cstdint>

namespace scoria {

/// Invocations in a batch, on every CPU. It is also the subgroup size.
inline constexpr uint32_t kLanes = 16;

inline constexpr uint32_t kMaxVertexBindings = 32;
inline constexpr uint32_t kMaxVertexAttributes = 32;
inline constexpr uint32_t kMaxVaryingLocations = 32;
inline constexpr uint32_t kMaxClipAndCullDistances = 8;
inline constexpr uint32_t kMaxPatchVertices = 32;
inline constexpr uint32_t kMaxTessellationLevel = 64;
inline constexpr uint32_t kMaxGeometryInvocations = 32;
inline constexpr uint32_t kMaxGeometryVertices = 1024;
inline constexpr uint32_t kMaxVertexStreams = 4;
inline constexpr uint32_t kMaxFeedbackBuffers = 4;
inline constexpr uint32_t kMaxColorAttachments = 8;
inline constexpr uint32_t kMaxViewports = 16;
inline constexpr uint32_t kMaxViews = 8;
inline constexpr uint32_t kMaxSamples = 8;
inline constexpr uint32_t kMaxDescriptorSets = 8;
inline constexpr uint32_t kMaxDescriptorBuffers = 32;
inline constexpr uint32_t kMaxEmbeddedSamplers = 1 << 14;
inline constexpr uint32_t kMaxPushConstantBytes = 256;
inline constexpr uint32_t kMaxImageExtent = 16384;
inline constexpr uint32_t kMaxImageLayers = 2048;
inline constexpr uint32_t kMaxImageDepth = 4096;
inline constexpr uint32_t kMaxMipLevels = 15;
inline constexpr uint32_t kSubpixelBits = 8;
inline constexpr float kMaxPointSize = 256.0F;
inline constexpr float kMaxLineWidth = 256.0F;
inline constexpr uint32_t kMaxCooperativeMatrixSide = 256;

} // namespace scoria
