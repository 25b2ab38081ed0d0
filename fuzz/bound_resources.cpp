#include "fuzz/bound_resources.hpp"

#include <algorithm>
#include <cstring>

namespace scoria::fuzz {
namespace {

constexpr uint32_t kBindingCount = 8;
constexpr uint32_t kArrayLength = 2;

} // namespace

BoundResources::BoundResources(uint32_t seed) : pushConstants(kMaxPushConstantBytes), random_(seed) {
    addBuffers();
    addImages();
    std::memcpy(pushConstants.data(), &buffers_[0].address, sizeof(uint64_t));
}

/// Words are small, so that most loops end, or else anything at all.
std::byte* BoundResources::allocate(size_t sizeBytes) {
    std::vector<std::byte>& bytes = allocations_.emplace_back(sizeBytes);
    for (size_t offset = 0; offset + 4 <= std::min<size_t>(sizeBytes, 64); offset += 4) {
        const uint32_t word = below(4) != 0 ? below(8) : below(INT32_MAX) * 2;
        std::memcpy(&bytes[offset], &word, sizeof word);
    }
    return bytes.data();
}

void BoundResources::addBuffers() {
    constexpr VkDescriptorType kTypes[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                           VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC};
    for (uint32_t binding = 0; binding < kBindingCount; ++binding) {
        const auto offsetBytes = static_cast<uint32_t>(buffers_.size() * sizeof(BufferDescriptor));
        layout.sets[0].push_back(
            {kTypes[below(2)], kArrayLength, offsetBytes, sizeof(BufferDescriptor), binding * kArrayLength, binding});
        for (uint32_t element = 0; element < kArrayLength; ++element) {
            const uint32_t sizeBytes = 1 + below(256);
            buffers_.push_back({allocate(sizeBytes), sizeBytes});
        }
    }
    dynamicOffsets_.resize(buffers_.size());
    sets.sets[0] = reinterpret_cast<const std::byte*>(buffers_.data());
    sets.dynamicOffsets[0] = dynamicOffsets_.data();
    sets.sizeBytes[0] = static_cast<uint32_t>(std::span(buffers_).size_bytes());
}

void BoundResources::addImages() {
    for (uint32_t binding = 0; binding < kBindingCount; ++binding) {
        const auto offsetBytes = static_cast<uint32_t>(images_.size() * sizeof(ImageDescriptor));
        layout.sets[1].push_back({.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                  .count = kArrayLength,
                                  .offsetBytes = offsetBytes,
                                  .strideBytes = sizeof(ImageDescriptor),
                                  .binding = binding,
                                  .isPartiallyBound = below(8) == 0});
        images_.insert(images_.end(), kArrayLength, makeImage(binding == 0));
    }
    for (uint32_t set = 1; set < kMaxDescriptorSets; ++set) {
        layout.sets[set] = layout.sets[1];
        sets.sets[set] = reinterpret_cast<const std::byte*>(images_.data());
        sets.sizeBytes[set] = static_cast<uint32_t>(std::span(images_).size_bytes());
    }
}

ImageDescriptor BoundResources::makeImage(bool isBuffer) {
    const FormatInfo* format = allFormats().data();
    while (!format->isColor() && format->kind != FormatKind::Depth) {
        format = &allFormats()[below(allFormats().size())];
    }
    const bool isCube = !isBuffer && below(2) == 0;
    const uint32_t width = 2 + below(4);
    ImageData& data = imageData_.emplace_back(ImageData{.extent = {width, 1, 1}});
    if (!isBuffer) {
        data = {.extent = {width, isCube ? width : 1 + below(4), isCube ? 1 : 1 + below(2)},
                .layers = isCube ? 6 : 1 + below(2),
                .levels = 1 + below(2)};
    }
    for (uint32_t level = 0; level < data.levels; ++level) {
        std::fill(data.levelOffsetBytes + level, std::end(data.levelOffsetBytes), data.layerPitchBytes);
        const auto size = [&](uint32_t axis) { return std::max(data.extent[axis] >> level, 1U); };
        data.layerPitchBytes += uint64_t{size(0)} * size(1) * size(2) * format->blockBytes;
    }
    data.address = allocate(data.layerPitchBytes * data.layers + (isBuffer ? 0 : kImageSlackBytes));
    const ImageKey key = {.formatIndex = formatIndex(format->format),
                          .isBuffer = isBuffer,
                          .isCube = isCube,
                          .hasMipmaps = data.levels > 1,
                          .isLarge = below(8) == 0};
    return {key.bits(), &data, makeSamplerKey().bits(), &sampler_};
}

SamplerKey BoundResources::makeSamplerKey() {
    return {.magnifiesLinearly = below(2),
            .minifiesLinearly = below(2),
            .blendsLevels = below(2),
            .isAnisotropic = below(4) == 0,
            .addressModes = below(5) * 0111,
            .compareOp = below(8),
            .reductionMode = below(3)};
}

bool BoundResources::allows(const Site& /*site*/, uint64_t address, uint32_t sizeBytes) noexcept {
    const uint64_t offset = address - reinterpret_cast<uintptr_t>(buffers_[0].address);
    return offset < buffers_[0].sizeBytes && sizeBytes <= buffers_[0].sizeBytes - offset;
}

} // namespace scoria::fuzz
