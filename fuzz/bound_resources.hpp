// What a fuzzed shader finds bound. Every buffer and image is an allocation of its own with no byte to spare, so that
// AddressSanitizer sees any access that leaves one.
#pragma once

#include "jit/image/image_keys.hpp"
#include "jit/shader/address_checker.hpp"
#include "scoria/descriptors.hpp"

#include <deque>
#include <random>

namespace scoria::fuzz {

/// Set 0 has buffers, and every other set has images: a texel buffer at binding 0, and views at the rest.
class BoundResources final : public jit::AddressChecker {
public:
    /// The seed picks the kinds of descriptor, the formats, the sizes, the sampler state and the contents.
    explicit BoundResources(uint32_t seed);

    /// Only the first buffer has a device address, which the push constants start with.
    bool allows(const Site& /*site*/, uint64_t address, uint32_t sizeBytes) noexcept override;
    /// The driver wrote every descriptor here.
    bool knowsDescriptor(const Site& /*site*/, uint64_t /*address*/) noexcept override { return true; }
    void note(const Site& /*site*/, const jit::ShaderFault& /*fault*/) noexcept override {}

    ResourceLayout layout;
    DescriptorSets sets;
    std::vector<std::byte> pushConstants;

private:
    uint32_t below(size_t limit) { return static_cast<uint32_t>(random_() % limit); }
    std::byte* allocate(size_t sizeBytes);
    void addBuffers();
    void addImages();
    ImageDescriptor makeImage(bool isBuffer);
    SamplerKey makeSamplerKey();

    std::minstd_rand random_;
    std::deque<std::vector<std::byte>> allocations_;
    std::deque<ImageData> imageData_;
    std::vector<BufferDescriptor> buffers_;
    std::vector<uint32_t> dynamicOffsets_;
    std::vector<ImageDescriptor> images_;
    SamplerData sampler_ = {.maxLod = 1000, .maxAnisotropy = 4};
};

} // namespace scoria::fuzz
