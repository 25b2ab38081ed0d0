// Vertex and index fetch with little else: a million vertices of four attributes, nearly all out of view. Every
// component reaches the position, so that no driver can skip reading it.
#include "encoded_vertices.hpp"
#include "measure.hpp"

#include "color.frag.h"
#include "fetch.vert.h"

#include <bit>

namespace scoria::bench {
namespace {

struct FetchCase {
    VkFormat format = VK_FORMAT_R32G32B32_SFLOAT;
    Arrangement arrangement = Arrangement::Interleaved;
    /// 0 for no indices.
    uint32_t indexBytes = 0;
};

/// The vertices form a long ribbon, 16 across. Indexed draws share vertices between triangles, as a mesh does, and each
/// takes as many as its index type can name.
class Fetch final : public DrawnScene {
public:
    Fetch(const Setup& setup, const FetchCase& variant)
        : DrawnScene(setup.device, {64, 64}), variant_(variant),
          vertexCount_(std::max(std::bit_floor(setup.scaled(1 << 20)), 1024U)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_, .clearColor = kSky});
        pipeline_.bind(commands);
        layout_.push(commands, 10 * seconds);
        vertices_.bind(commands);
        if (variant_.indexBytes == 0) {
            vkCmdDraw(commands, vertexCount_, 1, 0, 0);
        } else {
            const VkIndexType type = variant_.indexBytes == 1   ? VK_INDEX_TYPE_UINT8_EXT
                                     : variant_.indexBytes == 2 ? VK_INDEX_TYPE_UINT16
                                                                : VK_INDEX_TYPE_UINT32;
            vkCmdBindIndexBuffer(commands, *indices_, 0, type);
            for (uint32_t draw = 0; draw < vertexCount_ / verticesPerDraw(); ++draw) {
                vkCmdDrawIndexed(commands, indicesPerDraw(), 1, draw * indicesPerDraw(),
                                 static_cast<int32_t>(draw * verticesPerDraw()), 0);
            }
        }
        vkCmdEndRendering(commands);
    }

    FetchLoad fetchLoad() const override {
        return {vertexCount_, vertices_.sizeBytes() + (indices_ ? indices_->size() : 0)};
    }

private:
    static constexpr uint32_t kAcross = 16;

    uint32_t verticesPerDraw() const { return std::min<uint64_t>(vertexCount_, 1ULL << 8 * variant_.indexBytes); }
    uint32_t indicesPerDraw() const { return 6 * (kAcross - 1) * (verticesPerDraw() / kAcross - 1); }

    std::optional<Buffer> createIndices() const {
        if (variant_.indexBytes == 0) {
            return std::nullopt;
        }
        const size_t indexCount = size_t{vertexCount_} / verticesPerDraw() * indicesPerDraw();
        Buffer indices(device_, indexCount * variant_.indexBytes);
        constexpr uint32_t kCorners[] = {0, 1, kAcross, kAcross, 1, kAcross + 1};
        for (size_t number = 0; number < indexCount; ++number) {
            const uint32_t quad = number % indicesPerDraw() / 6;
            const uint32_t index = quad + quad / (kAcross - 1) + kCorners[number % 6];
            std::memcpy(&indices.as<std::byte>()[number * variant_.indexBytes], &index, variant_.indexBytes);
        }
        return indices;
    }

    EncodedVertices createVertices() const {
        Random random(11);
        return {device_, std::vector(4, variant_.format), variant_.arrangement, vertexCount_, [&](uint32_t, uint32_t) {
                    return vec4{random.between(0, 1), random.between(0, 1), random.between(0, 1), random.between(0, 1)};
                }};
    }

    FetchCase variant_;
    uint32_t vertexCount_;
    EncodedVertices vertices_ = createVertices();
    std::optional<Buffer> indices_ = createIndices();
    Layout layout_{device_};
    Pipeline pipeline_{device_, layout_,
                       GraphicsInfo{.vertex = kFetchVert,
                                    .fragment = kColorFrag,
                                    .input = vertices_.input(),
                                    .constants = {variant_.indexBytes != 0}}};
};

Benchmark fetch(const std::string& name, const char* description, const FetchCase& variant) {
    return framesOf<Fetch>("fetch-" + name, "fetch", description, variant);
}

} // namespace

std::vector<Benchmark> fetchBenchmarks() {
    return {fetch("float4", "four interleaved R32G32B32A32_SFLOAT attributes", {VK_FORMAT_R32G32B32A32_SFLOAT}),
            fetch("float3", "four interleaved R32G32B32_SFLOAT attributes", {}),
            fetch("half4", "four interleaved R16G16B16A16_SFLOAT attributes", {VK_FORMAT_R16G16B16A16_SFLOAT}),
            fetch("snorm16", "four interleaved R16G16B16A16_SNORM attributes", {VK_FORMAT_R16G16B16A16_SNORM}),
            fetch("unorm8", "four interleaved R8G8B8A8_UNORM attributes", {VK_FORMAT_R8G8B8A8_UNORM}),
            fetch("rgb10a2", "four interleaved A2B10G10R10_UNORM attributes", {VK_FORMAT_A2B10G10R10_UNORM_PACK32}),
            fetch("planar", "float3, with a binding for each attribute", {.arrangement = Arrangement::Planar}),
            fetch("padded", "float3, with half of each vertex unused", {.arrangement = Arrangement::Padded}),
            fetch("index8", "float3, through 8-bit indices", {.indexBytes = 1}),
            fetch("index16", "float3, through 16-bit indices", {.indexBytes = 2}),
            fetch("index32", "float3, through 32-bit indices", {.indexBytes = 4})};
}

} // namespace scoria::bench
