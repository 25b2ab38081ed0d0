// The state that shapes a fragment routine. It is all bytes, so that it can be hashed as it lies; a field named after
// a Vulkan enumeration holds one of its values.
#pragma once

#include "scoria/arithmetic.hpp"
#include "scoria/limits.hpp"
#include "scoria/vulkan.hpp"

#include <array>

namespace scoria::jit {

struct BlendEquation {
    /// `blendOp` holds an advanced operation as this plus its distance from VK_BLEND_OP_ZERO_EXT.
    static constexpr uint8_t kFirstAdvancedOp = 128;

    uint8_t sourceFactor = VK_BLEND_FACTOR_ONE;
    uint8_t destinationFactor = VK_BLEND_FACTOR_ZERO;
    uint8_t blendOp = VK_BLEND_OP_ADD;
};

struct AdvancedBlendKey {
    bool sourceIsPremultiplied = true;
    bool destinationIsPremultiplied = true;
    bool clampsResult = false;
    uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
};

struct ColorKey {
    VkFormat format = VK_FORMAT_UNDEFINED; ///< Undefined for an attachment that the draw leaves alone.
    uint8_t location = 0;
    uint8_t writeMask = 0;
    bool writesAll = false; ///< Whether the mask has every component of the format.
    bool blends = false;
    bool hasLogicOp = false;
    uint8_t logicOp = VK_LOGIC_OP_COPY;
    BlendEquation color;
    BlendEquation alpha;
    AdvancedBlendKey advanced;

    [[nodiscard]] bool readsDestination() const { return blends || hasLogicOp || !writesAll; }
};

struct StencilFaceKey {
    uint8_t failOp = VK_STENCIL_OP_KEEP;
    uint8_t passOp = VK_STENCIL_OP_KEEP;
    uint8_t depthFailOp = VK_STENCIL_OP_KEEP;
    uint8_t compareOp = VK_COMPARE_OP_ALWAYS;
};

/// The tests that the routine runs. A plain depth test that may come before the shader is the rasterizer's.
struct DepthStencilKey {
    VkFormat depthFormat = VK_FORMAT_UNDEFINED;
    uint8_t depthCompareOp = VK_COMPARE_OP_ALWAYS;
    bool writesDepth = false;
    bool testsBounds = false;
    bool testsStencil = false;
    StencilFaceKey front;
    StencilFaceKey back;

    [[nodiscard]] bool usesDepth() const {
        return depthCompareOp != VK_COMPARE_OP_ALWAYS || writesDepth || testsBounds;
    }
};

struct FragmentKey {
    std::array<ColorKey, kMaxColorAttachments> colors;
    DepthStencilKey depthStencil;
    uint8_t samples = 1;
    bool runsPerSample = false;
    bool alphaToCoverage = false;
    bool alphaToOne = false;
    bool testsEarly = false; ///< Whether the depth and stencil tests come before the shader.
    bool mixesQuads = false; ///< Whether the lanes of a quad may belong to different triangles.
    bool countsSamples = false;
    bool countsInvocations = false;
    bool hasUnrestrictedDepth = false;
    bool hasOwnSamplePattern = false; ///< Whether the pattern comes from the uniforms.
    bool smoothsLines = false;
    Arithmetic arithmetic = kNewestArithmetic;
    bool mayShadeAllLanes = false;      ///< Whether it does no harm to run the shader for lanes that cover nothing.
    uint8_t maskAfterTests = UINT8_MAX; ///< The sample mask, if the shader has post-depth coverage.
    bool isCoarse = false;              ///< Whether a lane may stand for several pixels.
    bool hasPrimitiveRate = false;
};

} // namespace scoria::jit
