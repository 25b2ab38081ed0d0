// Reads the records of the shader binding tables of one trace. Each thread needs a copy of its own.
#pragma once

#include "scoria/ray_abi.hpp"
#include "src/state/ray_state.hpp"

#include <bit>

namespace scoria {

class BoundsReporter;

/// A shader of the pipeline, with the data of the record that named it.
struct BoundShader {
    static constexpr uint32_t kNone = UINT32_MAX;

    explicit operator bool() const { return number != kNone; }

    uint32_t number = kNone;
    const std::byte* record = nullptr;
};

class BindingTables {
public:
    /// `bounds` may be null.
    BindingTables(const RayPipeline& pipeline, const RayGrid& grid, BoundsReporter* bounds);

    /// None if the table is null, or the handle names no shader of that stage in this pipeline.
    [[nodiscard]] BoundShader find(VkShaderStageFlagBits stage, uint64_t index) {
        Found& found = found_[(index * 8 + std::countr_zero(static_cast<uint32_t>(stage)) % 8) % found_.size()];
        if (found.stage != stage || found.index != index) {
            found = {stage, index, read(stage, index)};
        }
        return found.shader;
    }

    [[nodiscard]] BoundShader find(VkShaderStageFlagBits stage, const RayCall& trace, const RayHit& hit) {
        return find(stage,
                    hit.instance->recordOffset + uint64_t{hit.geometry} * trace.recordStride + trace.recordOffset);
    }

private:
    struct Table {
        const char* name;
        VkStridedDeviceAddressRegionKHR region;
    };

    struct Found {
        VkShaderStageFlags stage;
        uint64_t index;
        BoundShader shader;
    };

    [[nodiscard]] const Table& tableOf(VkShaderStageFlagBits stage) const;
    [[nodiscard]] BoundShader read(VkShaderStageFlagBits stage, uint64_t index) const;

    const RayPipeline& pipeline_;
    BoundsReporter* bounds_;
    Table generation_;
    Table miss_;
    Table hit_;
    Table callable_;
    /// "Shader Binding Table": a write to a record during the trace would be a data race.
    std::array<Found, 128> found_ = {};
};

} // namespace scoria
