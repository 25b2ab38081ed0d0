// The linear filter of arithmetic revision 2. Each tap has a weight in 14-bit fixed point, and the weights sum to one.
// The two of a row lie in one word, so that a component of 8 bits takes one dot product for each row, and a depth
// comparison only adds. A tap with no weight has no effect, whatever it holds, which lets whole batches skip it.
#pragma once

#include "jit/image/level_filter.hpp"

namespace scoria::jit {

class FixedFilter final : public LevelFilter {
public:
    FixedFilter(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point);

    [[nodiscard]] ir::Vector4 filter(const MipLevel& level) const override;
    [[nodiscard]] ir::Vector4 filterAlone(const MipLevel& level) const override;
    [[nodiscard]] ir::Vector4 finish(const ir::Vector4& filtered) const override { return filtered; }

private:
    /// What the sums over the taps hold.
    enum class Sums : uint8_t {
        Comparisons, ///< Pairs of the weights that passed: the first counts for left taps, and the second for right.
        Bytes,       ///< An I32 for each component.
        Floats,
    };

    /// The rows after the first `rowCount` must have no weight.
    [[nodiscard]] ir::Vector4 filterRows(const Footprint& footprint, uint32_t rowCount) const;
    /// For each row, the weights of its two taps.
    [[nodiscard]] ir::Vector4 weigh(const Footprint& footprint, uint32_t rowCount) const;
    /// `right` may be unset if it has no weight. `sums` are unset before the first row.
    void addRow(ir::Vector4& sums, ir::Value weights, const TexelWords& left, const TexelWords& right) const;
    void addBytes(ir::Vector4& sums, ir::Value weights, ir::Value left, ir::Value right) const;
    void addFloats(ir::Vector4& sums, ir::Value weight, TexelWords words) const;
    [[nodiscard]] ir::Vector4 scaled(const ir::Vector4& sums) const;
    [[nodiscard]] ir::Vector4 withBorder(ir::Vector4 inside, const ir::Vector4& weights) const;

    Sums sums_;
};

} // namespace scoria::jit
