// Emits the arithmetic from texel coordinates to addresses, for one ImageData. It checks no bounds.
// Offsets are I32, or I64 in a large image.
#pragma once

#include "jit/image/image_keys.hpp"
#include "jit/ir/pointer.hpp"

namespace scoria::jit {

struct MipLevel {
    std::array<ir::Value, 3> size;
    ir::Value offset;
    ir::Value rowPitch;

    [[nodiscard]] ir::Value rowOffset(ir::Value y) const;
    /// Of a slice of a 3D image, or of a sample.
    [[nodiscard]] ir::Value sliceOffset(ir::Value z) const;
};

class ImageMemory {
public:
    ImageMemory(ir::Pointer<ImageData> data, ImageKey key) : data_(data), key_(key) {}

    [[nodiscard]] ir::Builder& builder() const { return data_.builder(); }
    [[nodiscard]] ImageKey key() const { return key_; }
    [[nodiscard]] const FormatInfo& format() const { return key_.format(); }
    /// Another plane of a view with a Y'CbCr conversion, read as `format`.
    [[nodiscard]] ImageMemory plane(uint32_t index, VkFormat format) const;
    /// Whether every lane is known to have the same view.
    [[nodiscard]] bool isUniform() const;

    [[nodiscard]] ir::Value extent(uint32_t axis) const;
    [[nodiscard]] ir::Value layers() const;
    [[nodiscard]] ir::Value levels() const;
    [[nodiscard]] ir::Value samples() const;
    [[nodiscard]] ir::Value minLod() const;

    [[nodiscard]] MipLevel firstLevel() const;
    /// Level `index` + `step`, where `index` is a level of the view in every lane and `step` is 0 or 1.
    [[nodiscard]] MipLevel level(ir::Value index, uint32_t step = 0, ir::Flags indexFlags = ir::kNoFlags) const;
    [[nodiscard]] ir::Value layerOffset(ir::Value layer) const;
    [[nodiscard]] ir::Value columnOffset(ir::Value x) const;
    /// Of a texel. Those after it in its row are then there to read as well.
    [[nodiscard]] ir::Address address(ir::Value offset) const;
    /// Follows each write.
    void markWritten() const;
    /// Where that stores a 32-bit one, or zero if it stores nothing.
    [[nodiscard]] ir::Value markAddress() const;

private:
    [[nodiscard]] ir::Type offsetType() const { return key_.isLarge ? ir::Type::I64 : ir::Type::I32; }
    [[nodiscard]] ir::Value loadOffset(ir::Pointer<uint64_t> offset) const;
    [[nodiscard]] MipLevel levelOfSize(const std::array<ir::Value, 3>& size, ir::Value offset) const;
    /// The view's address, once the texels at `offset` have been decoded.
    [[nodiscard]] ir::Value decodedBase(ir::Value offset) const;

    ir::Pointer<ImageData> data_;
    ImageKey key_;
};

/// Whether a short look at how `value` is computed shows it to be the same in every lane. An unset value is.
bool isPlainlyUniform(ir::Value value);

} // namespace scoria::jit
