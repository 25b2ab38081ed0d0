// What the back end does with a triangle's samples. Consecutive draws share one where they can.
#pragma once

#include "jit/stages/fragment/fragment_stage.hpp"
#include "scoria/fragment_abi.hpp"
#include "src/state/counters.hpp"
#include "src/state/render_targets.hpp"

#include <optional>
#include <variant>

namespace scoria {

/// A VkCompareOp as one range of incoming minus stored value, moved so that a single signed comparison tests it: a
/// sample fails if (difference + offset) > limit.
struct RasterComparison {
    int32_t offset = 0;
    int32_t limit = 0;
};

/// The depth test that the rasterizer runs itself. Unrestricted depths can be too far apart for a RasterComparison, and
/// take a slower test.
struct RasterDepthTest {
    enum class Kind : uint8_t { None, ByDifference, Unrestricted };

    Kind kind = Kind::None;
    uint8_t compareOp = VK_COMPARE_OP_ALWAYS;
    bool writes = false;
    RasterComparison comparison;
    float scale = 0; ///< depthScale() of the attachment.
};

/// Every VkStencilOp is clamp(((stored & keep) ^ flip) + step, low, high), before the write mask.
struct RasterStencilOp {
    int16_t keep = 255;
    int16_t flip = 0;
    int16_t step = 0;
    int16_t low = -1;
    int16_t high = 256;
};

/// The stencil test that the rasterizer runs itself.
struct RasterStencilTest {
    enum Outcome : uint8_t { kFails, kFailsDepth, kPasses, kOutcomeCount };

    struct Face {
        RasterComparison comparison; ///< Its offset includes the reference.
        uint8_t compareMask = 0;
        uint8_t writeMask = 0;
        std::array<RasterStencilOp, kOutcomeCount> ops;
    };

    bool isEnabled = false;
    uint8_t writingOutcomes = 0; ///< A bit for each Outcome that changes the stencil on either face.
    std::array<Face, 2> faces;   ///< Back, and then front.
};

/// Attachments are numbered with the colours first.
inline constexpr uint32_t kDepthAttachment = kMaxColorAttachments;
inline constexpr uint32_t kStencilAttachment = kMaxColorAttachments + 1;
inline constexpr uint32_t kAttachmentCount = kMaxColorAttachments + 2;

using TexelBits = std::array<uint32_t, 4>;

/// The ways from a bin entry to the attachments.
namespace way {

/// The rasterizer's tests are all there is.
struct TestsOnly {};

/// The fragments are opaque, so visibility is settled first, and only what shows is shaded.
struct Deferred {
    bool mixesQuads; ///< Whether the pixels of a quad may come from different triangles.
};

/// Every fragment that passes the rasterizer's test is shaded, in order.
struct Ordered {
    /// Whether the routine may still reject samples, and so is the one to count those that pass.
    bool routineDecides = false;
    /// A bit for each attachment that the shader, reading it as an input, must see every earlier fragment in.
    uint32_t attachmentsReadInOrder = 0;
};

/// A rectangle of vkCmdClearAttachments, in place of a triangle.
struct Clear {
    uint32_t attachment;
    TexelBits value;
};

} // namespace way

using FragmentWay = std::variant<way::TestsOnly, way::Deferred, way::Ordered, way::Clear>;

/// What the size of a draw's fragments follows from. Rates have the bits of CoarseWord.
struct CoarseRates {
    uint8_t ofPipeline = 0;
    std::array<uint8_t, 2> combiners = {};
    uint16_t primitiveWord = 0; ///< In a vertex record, or zero.
    const RateAttachment* attachment = nullptr;
};

struct FragmentState {
    FragmentWay way;
    uint32_t samples = 1;
    uint32_t sampleMask = 1;
    RasterDepthTest depthTest;
    RasterStencilTest stencilTest;
    /// Whether the shader can tell which fragments share its batch, or their order. They are then queued row by row.
    bool seesPacking = false;
    bool separatesPixels =
        false; ///< Whether two fragments of a pixel must not run together, even with no common sample.
    std::optional<CoarseRates> coarse;
    jit::FragmentRoutine routine; ///< For the two ways that shade.
    FragmentUniforms uniforms;
    ActiveCounters counters;

    /// Null if it takes another way.
    template <typename Way>
    [[nodiscard]] const Way* takes() const {
        return std::get_if<Way>(&way);
    }

    [[nodiscard]] bool routineDecides() const {
        const auto* ordered = takes<way::Ordered>();
        return ordered != nullptr && ordered->routineDecides;
    }
};

/// The states of a pass. They lie in tables that different threads have filled, and a number names both.
class FragmentStates {
public:
    static constexpr uint32_t kTableSize = 256;

    void clear() { tables_.clear(); }
    /// `firstOfTable` stands for the first of `states`. It may be an equal one in an earlier table.
    void addTable(const FragmentState* firstOfTable, const FragmentState* states) {
        tables_.push_back({firstOfTable, states});
    }

    const FragmentState& operator[](uint32_t number) const {
        const Table& table = tables_[number / kTableSize];
        return number % kTableSize == 0 ? *table.first : table.states[number % kTableSize];
    }

private:
    struct Table {
        const FragmentState* first;
        const FragmentState* states;
    };

    std::vector<Table> tables_;
};

} // namespace scoria
