#include "jit/stages/fragment/tile_resolve.hpp"

#include "base/format/format.hpp"
#include "jit/format/texel_codec.hpp"
#include "jit/stages/fragment/depth_stencil.hpp"
#include "scoria/fragment_abi.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

TexelWords average(Builder& b, VkFormat format, std::span<const TexelWords> samples, bool sumsExactly) {
    const auto decode = sumsExactly ? decodeUnscaled : decodeTexel;
    Vector4 sum = decode(b, format, samples[0]);
    for (const TexelWords& words : samples.subspan(1)) {
        const Vector4 color = decode(b, format, words);
        for (uint32_t i = 0; i < 4; ++i) {
            sum[i] = sum[i] + color[i];
        }
    }
    for (Value& component : sum) {
        component = component * (1.0F / static_cast<float>(samples.size()));
    }
    return encodeTexel(format, sumsExactly ? scaleDecoded(format, sum) : sum);
}

/// Only depth and stencil have these modes, and only a floating-point depth has its sign bit set in a tile.
TexelWords extreme(VkResolveModeFlagBits mode, std::span<const TexelWords> samples) {
    Value result = samples[0][0];
    for (const TexelWords& words : samples.subspan(1)) {
        const Value isLower = orderedDepth(words[0]) < orderedDepth(result);
        result = select(mode == VK_RESOLVE_MODE_MIN_BIT ? isLower : !isLower, words[0], result);
    }
    return {result};
}

} // namespace

Function generate(const TileResolveKey& key) {
    Builder b("tile resolve");
    const uint32_t wordCount = wordsPerTexel(formatInfo(key.format).blockBytes);
    const Address first = (TileResolveRoutine::first(b) + b.invocation()).address();

    std::vector<TexelWords> texels(key.samples);
    Value differences = b.int32(0);
    for (uint32_t sample = 0; sample < key.samples; ++sample) {
        for (uint32_t word = 0; word < wordCount; ++word) {
            texels[sample][word] = b.load(Type::I32, first.plus((sample * wordCount + word) * kPlaneBytes));
            differences = differences | (texels[sample][word] ^ texels[0][word]);
        }
    }
    b.ifThen(notEqual(differences, 0), [&] {
        const TexelWords result = key.mode == VK_RESOLVE_MODE_AVERAGE_BIT
                                      ? average(b, key.format, texels, key.sumsExactly)
                                      : extreme(key.mode, texels);
        for (uint32_t word = 0; word < wordCount; ++word) {
            b.store(first.plus(word * kPlaneBytes), result[word], {.flags = kOwned});
        }
    });
    return b.finish();
}

} // namespace scoria::jit
