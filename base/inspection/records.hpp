// What the driver leaves in SCORIA_INSPECT_FOLDER for scoria-run, in the encoding of wire.hpp. The two come from one
// build and the folder lasts for one run, so none of this is a stored format.
#pragma once

#include "base/inspection/wire.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::records {

// Every process appends to these two.
inline constexpr const char* kUsageFile = "usage";
inline constexpr const char* kProfileFile = "profile";
/// Each file whose name starts so holds an ImageHeader, and then the texels, or else their History.
inline constexpr std::string_view kImagePrefix = "image-";

/// How far a program has got with Scoria.
enum class Progress : uint8_t { HasInstance, AskedForDevice, HasDevice, DidWork };

struct Usage {
    Progress progress = Progress::HasInstance;
    std::string engine; ///< From VkApplicationInfo.

    static void fields(auto& self, auto& archive) { archive(self.progress, self.engine); }
};

enum class Timed : uint8_t { Pass, Command, Shader };

struct Timing {
    Timed kind = Timed::Pass;
    std::string subject;
    uint64_t nanoseconds = 0;

    static void fields(auto& self, auto& archive) { archive(self.kind, self.subject, self.nanoseconds); }
};

enum class Source : uint8_t { Presented, Read, Named };

/// Which part of an image something is.
struct ImagePart {
    VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT;
    uint32_t level = 0;
    uint32_t layer = 0; ///< Or slice.
    bool isLayered = false;

    static void fields(auto& self, auto& archive) { archive(self.aspect, self.level, self.layer, self.isLayered); }
};

struct ImageHeader {
    Source source = Source::Read;
    /// When it was read back or named, on a clock that all processes share. Of a presented frame, its number.
    uint64_t order = 0;
    std::string name;
    ImagePart part;
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t width = 0;
    uint32_t height = 0;
    uint64_t texelHash = 0;

    static void fields(auto& self, auto& archive) {
        archive(self.source, self.order, self.name, self.part, self.format, self.width, self.height, self.texelHash);
    }
};

/// What a command did to a texel.
enum class Effect : uint8_t {
    Changed,
    Shaded, ///< Its fragment shader ran there, and the value stayed as it was.
    Cleared,
    Copied,
    MayHaveStored, ///< A shader had the memory bound for writing.
};

/// A command, as a report names it. Text is empty where it does not apply.
struct Writer {
    std::string command; ///< Such as "draw 3".
    std::string detail;
    std::string commandBuffer;
    std::string pipeline;
    std::vector<std::string> labels; ///< From the outermost.
    Effect effect = Effect::Changed;

    static void fields(auto& self, auto& archive) {
        archive(self.command, self.detail, self.commandBuffer, self.pipeline, self.labels, self.effect);
    }

    /// In one line, less its detail and its effect.
    [[nodiscard]] std::string describe() const;
};

/// The commands that wrote each texel of an image. A step is a writer and the step before it, which has a lower
/// number. Step 0 stands for none.
struct History {
    std::vector<Writer> writers;
    std::vector<uint32_t> writerOfStep;
    std::vector<uint32_t> stepBefore;
    /// Row by row, pairs of a last step and the count of the texels in a row that have it.
    std::vector<uint32_t> runs;

    static void fields(auto& self, auto& archive) {
        archive(self.writers, self.writerOfStep, self.stepBefore, self.runs);
    }
};

} // namespace scoria::records
