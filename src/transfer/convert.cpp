#include "src/transfer/convert.hpp"

#include "jit/format/texel_codec.hpp"
#include "jit/image/image_operation.hpp"
#include "src/engine/team.hpp"
#include "src/image/image_plane.hpp"
#include "src/image/image_storage.hpp"
#include "src/image/row_runs.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

using ir::Type;
using ir::Value;

constexpr size_t kTexelCostBytes = 32;

/// The first argument of both kinds of routine.
struct DestinationRow {
    std::byte* address;
    uint32_t width;
};

struct BlitSource {
    ImageDescriptor descriptor;
    float position[3]; ///< The row's left edge, and the y and z of its texels' centres.
    float step;
};

struct ResolveSource {
    const std::byte* row;
    size_t samplePitchBytes;
};

struct BlitKey {
    using Routine = jit::TypedRoutine<DestinationRow, BlitSource>;
    static constexpr std::string_view kName = "blit";

    jit::ImageKeys source;
    bool isSource3d;
    VkFormat format;
};

struct ResolveKey {
    using Routine = jit::TypedRoutine<DestinationRow, ResolveSource>;
    static constexpr std::string_view kName = "resolve";

    VkFormat format;
    uint32_t samples;
    VkResolveModeFlagBits mode;
};

Value isInRow(ir::Pointer<DestinationRow> row) {
    return row.builder().invocation() < row[&DestinationRow::width].load();
}

ir::Address texelInRow(Value row, VkFormat format) {
    return {row, row.builder().invocation() * formatInfo(format).blockBytes};
}

ir::Function finishByStoring(ir::Pointer<DestinationRow> row, VkFormat format, const ir::Vector4& texel) {
    const ir::Address address = texelInRow(row[&DestinationRow::address].load(), format);
    jit::storeTexelWords(row.builder(), format, address, jit::encodeTexel(format, texel), {isInRow(row)});
    return row.builder().finish();
}

ir::Function generate(const BlitKey& key) {
    ir::Builder builder("blit");
    const ir::Pointer<BlitSource> source = BlitKey::Routine::second(builder);
    const auto position = [&](size_t axis) { return source[&BlitSource::position][axis].load(); };
    const Value step = source[&BlitSource::step].load();
    const jit::ImageOperation operation = {
        .dimension = key.isSource3d ? jit::ImageDimension::D3 : jit::ImageDimension::D2,
        .texelType = formatInfo(key.format).isInteger() ? Type::I32 : Type::F32,
        .coordinate = {fma(toFloat(builder.invocation()) + 0.5F, step, position(0)), position(1), position(2)},
        .lod = builder.float32(0)};
    const Value descriptor = source[&BlitSource::descriptor].value();
    const ir::Vector4 texel = emitImageOperation(builder, operation, {descriptor, descriptor, key.source});
    return finishByStoring(BlitKey::Routine::first(builder), key.format, texel);
}

Value combineSamples(VkResolveModeFlagBits mode, Value a, Value b) {
    switch (mode) {
    case VK_RESOLVE_MODE_MIN_BIT: return min(a, b);
    case VK_RESOLVE_MODE_MAX_BIT: return max(a, b);
    // Halving in pairs cannot overflow, and gives equal samples back exactly.
    default: return fma(a, 0.5F, b * 0.5F);
    }
}

ir::Function generate(const ResolveKey& key) {
    const auto [format, samples, mode] = key;
    ir::Builder builder("resolve");
    const ir::Pointer<DestinationRow> destination = ResolveKey::Routine::first(builder);
    const ir::Pointer<ResolveSource> source = ResolveKey::Routine::second(builder);
    const Value row = source[&ResolveSource::row].load();
    const Value pitch = source[&ResolveSource::samplePitchBytes].load();
    std::vector<ir::Vector4> texels;
    for (uint32_t sample = 0; sample < samples; ++sample) {
        const ir::Address address = texelInRow(row + pitch * sample, format);
        texels.push_back(jit::decodeUnscaled(builder, format,
                                             jit::loadTexelWords(builder, format, address, {isInRow(destination)})));
    }
    for (size_t count = samples / 2; count > 0; count /= 2) {
        for (size_t sample = 0; sample < count; ++sample) {
            for (size_t component = 0; component < 4; ++component) {
                texels[sample][component] =
                    combineSamples(mode, texels[sample][component], texels[sample + count][component]);
            }
        }
    }
    return finishByStoring(destination, format, jit::scaleDecoded(format, texels[0]));
}

/// `withSource(y, layer, run)` calls `run` with the routine's second argument for that row.
template <typename Source, typename WithSource>
void runOnRows(Team& team, jit::TypedRoutine<DestinationRow, Source> routine, const Surface& to,
               const WithSource& withSource) {
    const uint32_t batchCount = divideRoundingUp(to.width, kLanes);
    routine.expect(uint64_t{batchCount} * to.height * to.layers);
    forEachRowRun(team.workers, to, to.width * kTexelCostBytes, [&](const RowRun& run) {
        jit::Scratch& scratch = team.member().memory.scratch;
        for (uint32_t y = run.firstRow; y < run.endRow; ++y) {
            const DestinationRow row = {to.row(y, run.layer), to.width};
            withSource(y, run.layer, [&](const Source& source) { routine.run(row, source, batchCount, scratch); });
        }
    });
}

} // namespace

void blit(Team& team, const Blit& job) {
    if (job.sourceImage != nullptr) {
        job.sourceImage->finishDecoding(team.workers);
    }
    const Surface& from = job.source;
    const ImageKey imageKey = {
        .formatIndex = formatIndex(from.format),
        .isLarge = needsLargeOffsets(from.rowPitchBytes * from.height * (job.isSource3d ? from.layers : 1))};
    const SamplerKey samplerKey = {.magnifiesLinearly = job.isLinear,
                                   .minifiesLinearly = job.isLinear,
                                   .isUnnormalized = 1,
                                   .addressModes = 0111 * VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    const jit::ImageKeys keys = {imageKey.bits(), samplerKey.bits()};
    const auto routine = team.member().routines.find(BlitKey{keys, job.isSource3d, job.destination.format});
    const SamplerData sampler;
    const auto center = [&](size_t axis, uint32_t index) {
        return static_cast<float>(job.origin[axis] + (index + 0.5) * job.step[axis]);
    };
    runOnRows(team, routine, job.destination, [&](uint32_t y, uint32_t layer, const auto& run) {
        ImageData image = imageDataOf(from, job.isSource3d);
        if (!job.isSource3d) {
            image.address = from.row(0, std::min(static_cast<uint32_t>(center(2, layer)), from.layers - 1));
        }
        const BlitSource source = {
            {keys.image, &image, keys.sampler, &sampler}, {job.origin[0], center(1, y), center(2, layer)}, job.step[0]};
        run(source);
    });
}

void resolve(Team& team, const Surface& from, const Surface& to, VkResolveModeFlagBits mode) {
    if (mode == VK_RESOLVE_MODE_NONE) {
        return;
    }
    const bool isExtreme = mode == VK_RESOLVE_MODE_MIN_BIT || mode == VK_RESOLVE_MODE_MAX_BIT;
    if (mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT || (formatInfo(from.format).isInteger() && !isExtreme)) {
        copySurface(team.workers, from, to);
        return;
    }
    const auto routine = team.member().routines.find(ResolveKey{from.format, from.samples, mode});
    const Surface both = crop(to, {}, {from.width, from.height, from.layers});
    runOnRows(team, routine, both, [&](uint32_t y, uint32_t layer, const auto& run) {
        const ResolveSource source = {from.row(y, layer), from.samplePitchBytes};
        run(source);
    });
}

} // namespace scoria
