// VkSamplerYcbcrConversion. A view and its sampler name the same one, so only the view's key records it.
#pragma once

#include "icd/core/object.hpp"

namespace scoria {

class YcbcrConversion : public Object<YcbcrConversion, VkSamplerYcbcrConversion> {
public:
    explicit YcbcrConversion(const VkSamplerYcbcrConversionCreateInfo& info) : info_(info) { info_.pNext = nullptr; }

    [[nodiscard]] const VkSamplerYcbcrConversionCreateInfo& info() const { return info_; }

private:
    VkSamplerYcbcrConversionCreateInfo info_;
};

} // namespace scoria
