// Filters one mip level: applies borders, depth comparison and weights to the texels around a point.
#pragma once

#include "jit/image/footprint.hpp"

namespace scoria::jit {

class LevelFilter {
public:
    /// All three must outlive it. The point may move between calls.
    LevelFilter(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point)
        : image_(image), sampler_(sampler), point_(point), hasBorder_(Footprint::hasBorder(sampler, point)),
          crossesFaces_(Footprint::crossesFaces(sampler, point)) {}
    virtual ~LevelFilter() = default;

    /// Results may be unscaled until they pass through finish().
    [[nodiscard]] virtual ir::Vector4 filter(const MipLevel& level) const = 0;
    /// The same, for a sample of one level alone. Such images are often read at the centres of their texels or their
    /// rows, and then this loads less.
    [[nodiscard]] virtual ir::Vector4 filterAlone(const MipLevel& level) const = 0;
    [[nodiscard]] virtual ir::Vector4 finish(const ir::Vector4& filtered) const = 0;
    /// Applies the sampler's reduction to two results, where `fraction` is the weight of the second.
    [[nodiscard]] ir::Vector4 combine(const ir::Vector4& first, const ir::Vector4& second, ir::Value fraction) const;

protected:
    [[nodiscard]] ir::Value borderComponent(uint32_t component, ir::Type type) const;
    /// Whether a texel's depth passes the sampler's comparison.
    [[nodiscard]] ir::Value passes(ir::Value depth) const;

    const ImageMemory& image_;
    const Sampler& sampler_;
    const SamplePoint& point_;
    bool hasBorder_;
    bool crossesFaces_;
};

} // namespace scoria::jit
