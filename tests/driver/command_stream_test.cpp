// Random streams of commands. In one submission they may overlap, and must give the bytes that they give one by one.
#include "support/observation.hpp"

#include <random>

namespace scoria::test {
namespace {

constexpr uint32_t kBufferCount = 8;
constexpr uint32_t kImageCount = 5;
constexpr uint32_t kSide = 96;
constexpr uint32_t kBufferBytes = 1 << 19;
/// Every range is aligned to this, and at least so long.
constexpr uint32_t kStepBytes = 256;

constexpr const char* kMix = R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) readonly buffer From { uint from[]; };
    layout(binding = 1) buffer To { uint to[]; };
    void main() {
        uint i = gl_GlobalInvocationID.x;
        to[i] = to[i] * 31 + from[i] + i;
    })";
constexpr const char* kScatter = R"(
    layout(location = 0) in vec4 corner;
    layout(location = 0) out vec4 tint;
    void main() {
        gl_Position = vec4(corner.xy * 3 - 1.5, 0, 1);
        tint = corner;
    })";
constexpr const char* kPaint = R"(
    layout(binding = 0) uniform sampler2D picture;
    layout(binding = 1) readonly buffer Words { uint words[]; };
    layout(location = 0) in vec4 tint;
    layout(location = 0) out vec4 color;
    void main() {
        color = fract(texture(picture, tint.zw) + unpackUnorm4x8(words[uint(gl_FragCoord.x) % 64]));
    })";

/// Each command comes with the barriers that it needs and no wider ones, in a form picked at random.
class Stream {
public:
    Stream(const Gpu& gpu, uint32_t seed, bool forgetsBufferBarriers)
        : gpu_(gpu), random_(seed), forgets_(forgetsBufferBarriers) {
        for (uint32_t i = 0; i < kBufferCount; ++i) {
            std::ranges::generate(buffers_.emplace_back(gpu, kBufferBytes).as<uint32_t>(), std::ref(random_));
        }
        for (uint32_t i = 0; i < kImageCount; ++i) {
            images_.emplace_back(gpu, ImageInfo{{kSide, kSide}}).upload(buffers_[i]);
        }
    }

    void recordNext(VkCommandBuffer commands) {
        commands_ = commands;
        constexpr std::array kKinds = {&Stream::fill,     &Stream::copy,   &Stream::dispatch,
                                       &Stream::dispatch, &Stream::draw,   &Stream::draw,
                                       &Stream::readBack, &Stream::upload, &Stream::blit};
        (this->*kKinds[below(kKinds.size())])();
    }

    std::vector<std::vector<uint32_t>> contents() {
        std::vector<std::vector<uint32_t>> all;
        for (const Buffer& buffer : buffers_) {
            all.push_back(buffer.read<uint32_t>());
        }
        for (Image& image : images_) {
            all.push_back(image.read<uint32_t>());
        }
        return all;
    }

private:
    struct Range {
        uint32_t buffer;
        VkDeviceSize offset;
    };

    uint32_t below(size_t end) { return static_cast<uint32_t>(random_() % end); }
    uint32_t randomBytes() { return kStepBytes << below(12); }

    /// A range of another buffer than the last, made ready for a stage.
    Range use(uint32_t sizeBytes, VkPipelineStageFlags stage) {
        lastBuffer_ = (lastBuffer_ + 1 + below(kBufferCount - 1)) % kBufferCount;
        const VkPipelineStageFlags before = std::exchange(stages_[lastBuffer_], stage);
        constexpr VkAccessFlags kAny = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        const VkMemoryBarrier all = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, kAny, kAny};
        const VkBufferMemoryBarrier one = {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                           nullptr,
                                           kAny,
                                           kAny,
                                           0,
                                           0,
                                           buffers_[lastBuffer_],
                                           0,
                                           VK_WHOLE_SIZE};
        const uint32_t isGlobal = below(4) == 0 ? 1 : 0;
        if (before != 0 && !forgets_) {
            vkCmdPipelineBarrier(commands_, before, stage, 0, isGlobal, &all, 1 - isGlobal, &one, 0, nullptr);
        }
        return {lastBuffer_, VkDeviceSize{kStepBytes} * below((kBufferBytes - sizeBytes) / kStepBytes + 1)};
    }

    /// Another image than the last.
    Image& use(VkImageLayout layout) {
        lastImage_ = (lastImage_ + 1 + below(kImageCount - 1)) % kImageCount;
        images_[lastImage_].transition(commands_, layout);
        return images_[lastImage_];
    }

    [[nodiscard]] Resource resourceOf(Range range, uint32_t sizeBytes) const {
        return {buffers_[range.buffer], range.offset, sizeBytes};
    }

    static VkBufferImageCopy wholeImageAt(Range range) { return {range.offset, 0, 0, kColor, {}, {kSide, kSide, 1}}; }

    void fill() {
        const uint32_t sizeBytes = randomBytes();
        const Range to = use(sizeBytes, VK_PIPELINE_STAGE_TRANSFER_BIT);
        vkCmdFillBuffer(commands_, buffers_[to.buffer], to.offset, sizeBytes, below(UINT32_MAX));
    }

    void copy() {
        const uint32_t sizeBytes = randomBytes();
        const Range from = use(sizeBytes, VK_PIPELINE_STAGE_TRANSFER_BIT);
        const Range to = use(sizeBytes, VK_PIPELINE_STAGE_TRANSFER_BIT);
        const VkBufferCopy region = {from.offset, to.offset, sizeBytes};
        vkCmdCopyBuffer(commands_, buffers_[from.buffer], buffers_[to.buffer], 1, &region);
    }

    void dispatch() {
        const uint32_t sizeBytes = randomBytes();
        const Range from = use(sizeBytes, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
        const Range to = use(sizeBytes, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
        mix_.bind(commands_);
        mixLayout_.bind(commands_, mixLayout_.createSet({resourceOf(from, sizeBytes), resourceOf(to, sizeBytes)}),
                        VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands_, sizeBytes / kStepBytes, 1, 1);
    }

    void draw() {
        const Range corners = use(kStepBytes, VK_PIPELINE_STAGE_VERTEX_INPUT_BIT);
        const Range words = use(kStepBytes, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT);
        const Image& picture = use(VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        beginRendering(commands_,
                       {.color = &use(VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL), .load = VK_ATTACHMENT_LOAD_OP_LOAD});
        paint_.bind(commands_);
        paintLayout_.bind(commands_, paintLayout_.createSet({{picture, sampler_}, resourceOf(words, kStepBytes)}));
        bindVertexBuffer(commands_, 0, buffers_[corners.buffer], corners.offset);
        vkCmdDraw(commands_, 3 + 3 * below(6), 1, 0, 0);
        vkCmdEndRendering(commands_);
    }

    void readBack() {
        const Range to = use(4 * kSide * kSide, VK_PIPELINE_STAGE_TRANSFER_BIT);
        const VkBufferImageCopy region = wholeImageAt(to);
        vkCmdCopyImageToBuffer(commands_, use(kSource), kSource, buffers_[to.buffer], 1, &region);
    }

    void upload() {
        const Range from = use(4 * kSide * kSide, VK_PIPELINE_STAGE_TRANSFER_BIT);
        const VkBufferImageCopy region = wholeImageAt(from);
        vkCmdCopyBufferToImage(commands_, buffers_[from.buffer], use(kDestination), kDestination, 1, &region);
    }

    void blit() {
        const auto top = static_cast<int32_t>(below(kSide));
        const VkImageBlit region = {kColor, {{}, {kSide, kSide, 1}}, kColor, {{0, top, 0}, {kSide / 2, kSide, 1}}};
        const Image& from = use(kSource);
        vkCmdBlitImage(commands_, from, kSource, use(kDestination), kDestination, 1, &region, VK_FILTER_LINEAR);
    }

    static constexpr VkImageSubresourceLayers kColor = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    static constexpr VkImageLayout kSource = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    static constexpr VkImageLayout kDestination = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;

    const Gpu& gpu_;
    std::mt19937 random_;
    bool forgets_;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    std::vector<Buffer> buffers_;
    std::array<VkPipelineStageFlags, kBufferCount> stages_ = {}; ///< Of each buffer's last use.
    std::vector<Image> images_;
    uint32_t lastBuffer_ = 0;
    uint32_t lastImage_ = 0;
    Owned<VkSampler> sampler_ = createSampler(gpu_);
    Layout mixLayout_{gpu_, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}};
    Layout paintLayout_{gpu_, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}};
    Pipeline mix_{gpu_, mixLayout_, computeShader(kMix)};
    Pipeline paint_{gpu_,
                    paintLayout_,
                    {.vertex = vertexShader(kScatter),
                     .fragment = fragmentShader(kPaint),
                     .input = {{{0, 4}}, {{0, 0, VK_FORMAT_R8G8B8A8_UNORM}}},
                     .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)}};
};

void compareStreams(uint32_t firstSeed, bool forgetsBufferBarriers) {
    constexpr uint32_t kCommandCount = 150;
    const Setting threads("SCORIA_THREADS", "4");
    const Gpu gpu({.validate = !forgetsBufferBarriers});
    for (uint32_t seed = firstSeed; seed < firstSeed + 3; ++seed) {
        CAPTURE(seed);
        Stream together(gpu, seed, forgetsBufferBarriers);
        Stream apart(gpu, seed, forgetsBufferBarriers);
        gpu.run([&](VkCommandBuffer commands) {
            for (uint32_t i = 0; i < kCommandCount; ++i) {
                together.recordNext(commands);
            }
        });
        for (uint32_t i = 0; i < kCommandCount; ++i) {
            gpu.run([&](VkCommandBuffer commands) { apart.recordNext(commands); });
        }
        REQUIRE((together.contents() == apart.contents()));
    }
}

} // namespace

TEST_CASE("Random commands with correct barriers give the same bytes together as one by one", "[graph]") {
    compareStreams(0, false);
}

TEST_CASE("Random commands keep their order where barriers are missing", "[graph][scoria]") {
    compareStreams(100, true);
}

} // namespace scoria::test
