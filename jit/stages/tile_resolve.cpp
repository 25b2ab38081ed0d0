#include "jit/stages/tile_resolve.hpp"

#include "jit/format/texel_codec.hpp"
#include "scoria/format.hpp"
#include "scoria/fragment_abi.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

TexelWords average(Builder& b, VkFormat format, std::span<const TexelWords> samples) {
    Vector4 sum = decodeTexel(b, format, samples[0]);
    for (const TexelWords& words : samples.subspan(1)) {
        const Vector4 color = decodeTexel(b, format, words);
        for (uint32_t i = 0; i < 4; ++i) {
            sum[i] = sum[i] + color[i];
        }
    }
    for (Value& component : sum) {
        component = component * (1.0F / static_cast<float>(samples.size()));
    }
    return encodeTexel(b, format, sum);
}

/// Only depth and stencil have these modes, and in a tile both compare as integers.
TexelWords extreme(VkResolveModeFlagBits mode, std::span<const TexelWords> samples) {
    Value result = samples[0][0];
    for (const TexelWords& words : samples.subspan(1)) {
        result = mode == VK_RESOLVE_MODE_MIN_BIT ? min(result, words[0]) : max(result, words[0]);
    }
    return {result};
}

} // namespace

Function buildTileResolve(VkFormat format, uint32_t samples, VkResolveModeFlagBits mode) {
    Builder b("tile resolve");
    const uint32_t wordCount = wordsPerTexel(formatInfo(format).blockBytes);
    const Address first{b.argument(0), b.invocation() * 4};

    std::vector<TexelWords> texels(samples);
    Value differences = b.int32(0);
    for (uint32_t sample = 0; sample < samples; ++sample) {
        for (uint32_t word = 0; word < wordCount; ++word) {
            texels[sample][word] = b.load(Type::I32, first.plus((sample * wordCount + word) * kPlaneBytes));
            differences = differences | (texels[sample][word] ^ texels[0][word]);
        }
    }
    b.ifThen(notEqual(differences, 0), [&] {
        const TexelWords result =
            mode == VK_RESOLVE_MODE_AVERAGE_BIT ? average(b, format, texels) : extreme(mode, texels);
        for (uint32_t word = 0; word < wordCount; ++word) {
            b.store(first.plus(word * kPlaneBytes), result[word], {.flags = kOwned});
        }
    });
    return b.finish();
}

} // namespace scoria::jit
