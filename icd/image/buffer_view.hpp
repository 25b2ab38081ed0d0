// VkBufferView, which shaders read as an image of one row.
#pragma once

#include "icd/core/object.hpp"
#include "jit/image/image_keys.hpp"

namespace scoria {

class BufferView : public Object<BufferView, VkBufferView> {
public:
    BufferView(VkFormat texelFormat, const VkDeviceAddressRangeKHR& range);

    [[nodiscard]] ImageDescriptor descriptor() const { return {.imageKey = key_.bits(), .image = &data_}; }

private:
    ImageKey key_;
    ImageData data_;
};

} // namespace scoria
