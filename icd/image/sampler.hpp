// VkSampler. Samplers that generate the same code get the same key, so that shaders have few variants.
#pragma once

#include "base/hash.hpp"
#include "icd/core/object.hpp"
#include "jit/image/image_keys.hpp"
#include "scoria/arithmetic.hpp"

namespace scoria {

class Sampler : public Object<Sampler, VkSampler> {
public:
    Sampler(const VkSamplerCreateInfo& info, Arithmetic arithmetic);

    [[nodiscard]] ImageDescriptor descriptor() const { return {.samplerKey = key_.bits(), .sampler = &data_}; }
    /// Samplers with the same hash sample alike.
    [[nodiscard]] Hash hash() const { return Hash().with(key_.bits()).withBytes(std::as_bytes(std::span(&data_, 1))); }

private:
    SamplerKey key_;
    SamplerData data_;
};

} // namespace scoria
