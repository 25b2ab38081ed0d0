// What the back end does with a triangle's samples. Consecutive draws share one where they can.
#pragma once

#include "jit/runtime/routine.hpp"
#include "scoria/fragment_abi.hpp"
#include "src/state/counters.hpp"

namespace scoria {

/// The depth test that the rasterizer runs itself. Every comparison is one range of incoming minus stored depth,
/// moved so that a single signed comparison tests it: a sample fails if (difference + offset) > limit.
/// Unrestricted depths can be too far apart for that, and take a slower test.
struct RasterDepthTest {
    enum class Kind : uint8_t { None, ByDifference, Unrestricted };

    Kind kind = Kind::None;
    uint8_t compareOp = VK_COMPARE_OP_ALWAYS;
    bool writes = false;
    int32_t offset = 0;
    int32_t limit = 0;
    float scale = 0; ///< depthScale() of the attachment.
};

/// Attachments are numbered with the colours first.
inline constexpr uint32_t kDepthAttachment = kMaxColorAttachments;
inline constexpr uint32_t kStencilAttachment = kMaxColorAttachments + 1;
inline constexpr uint32_t kAttachmentCount = kMaxColorAttachments + 2;

using TexelBits = std::array<uint32_t, 4>;

struct FragmentState {
    enum class Mode : uint8_t {
        DepthOnly, ///< The rasterizer's depth test is all there is.
        Deferred,  ///< Opaque, so visibility is settled first, and only what shows is shaded.
        Ordered,   ///< Every fragment is shaded, in order.
        Clear,     ///< A rectangle of vkCmdClearAttachments, in place of a triangle.
    };

    Mode mode = Mode::Ordered;
    bool mixesQuads = false;       ///< Whether the pixels of a quad may come from different triangles.
    bool rasterizerCounts = false; ///< Whether the rasterizer runs every test, and so counts the samples that pass.
    uint32_t samples = 1;
    uint32_t sampleMask = 1;
    /// A bit for each attachment that the shader, reading it as an input, must see every earlier fragment in.
    uint32_t attachmentsReadInOrder = 0;
    RasterDepthTest depthTest;
    jit::Routine* routine = nullptr;
    FragmentUniforms uniforms;
    ActiveCounters counters;
    uint32_t clearedAttachment = 0;
    TexelBits clearValue = {};
};

} // namespace scoria
