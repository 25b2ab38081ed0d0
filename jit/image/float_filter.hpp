// The filter that makes floats of all its texels, and interpolates along one axis after another. It is the linear
// filter of arithmetic revision 1, and in every revision that of nearest texels, gathers, minima and maxima.
#pragma once

#include "jit/image/level_filter.hpp"

namespace scoria::jit {

class FloatFilter final : public LevelFilter {
public:
    using LevelFilter::LevelFilter;

    [[nodiscard]] ir::Vector4 filter(const MipLevel& level) const override;
    [[nodiscard]] ir::Vector4 filterAlone(const MipLevel& level) const override;
    [[nodiscard]] ir::Vector4 finish(const ir::Vector4& filtered) const override;
    /// The texels at (0, 0), (1, 0), (0, 1) and (1, 1).
    [[nodiscard]] std::array<ir::Vector4, 4> gather(const MipLevel& level) const;

private:
    [[nodiscard]] bool scalesEachTexel() const { return hasBorder_ || point_.depthReference.isSet(); }
    [[nodiscard]] ir::Vector4 decodeTap(const TexelWords& words, const Footprint& footprint, uint32_t tap) const;
    [[nodiscard]] std::vector<ir::Vector4> decode(const std::vector<TexelWords>& taps, const Footprint& footprint,
                                                  uint32_t firstTap = 0) const;
    [[nodiscard]] ir::Vector4 reduce(std::vector<ir::Vector4> texels, const Footprint& footprint) const;
};

} // namespace scoria::jit
