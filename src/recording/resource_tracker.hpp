// The descriptor sets and push constants of one bind point while a command buffer records.
#pragma once

#include "src/state/graphics_state.hpp"
#include "src/system/arena.hpp"

#include <cstring>

namespace scoria {

class ResourceTracker {
public:
    /// `bytes` and `dynamicOffsets` must stay in place for as long as the command buffer's commands.
    void bindSet(uint32_t index, std::span<const std::byte> bytes, const uint32_t* dynamicOffsets) {
        sets_.sets[index] = bytes.data();
        sets_.sizeBytes[index] = static_cast<uint32_t>(bytes.size());
        if (index < kMaxDescriptorSets) {
            sets_.dynamicOffsets[index] = dynamicOffsets;
        }
        snapshot_.descriptorSets = nullptr;
    }

    /// Binds a new set in `arena` for descriptors to be pushed into. It starts with those that were pushed before.
    std::span<std::byte> pushSet(Arena& arena, uint32_t index, uint32_t sizeBytes) {
        const std::span bytes(arena.allocate<std::byte>(sizeBytes), sizeBytes);
        if (pushed_.data() == sets_.sets[index] && pushed_.size() == sizeBytes) {
            std::copy(pushed_.begin(), pushed_.end(), bytes.begin());
        } else {
            std::fill(bytes.begin(), bytes.end(), std::byte{});
        }
        bindSet(index, bytes, nullptr);
        pushed_ = bytes;
        return bytes;
    }

    void pushConstants(uint32_t offsetBytes, uint32_t sizeBytes, const void* values) {
        std::memcpy(pushConstants_.data() + offsetBytes, values, sizeBytes);
        snapshot_.pushConstants = nullptr;
    }

    /// Copies into `arena` only what has changed, and of the push constants only the first so many bytes.
    const ShaderBindings& snapshot(Arena& arena, uint32_t pushConstantBytes) {
        if (snapshot_.descriptorSets == nullptr) {
            snapshot_.descriptorSets = arena.copy(sets_);
        }
        if (snapshot_.pushConstants == nullptr || copiedBytes_ < pushConstantBytes) {
            // A shader that asks for more than there are gets a new copy each time.
            copiedBytes_ = std::min(pushConstantBytes, kMaxPushConstantBytes);
            snapshot_.pushConstants = arena.copyAll(std::span(pushConstants_).first(std::max(copiedBytes_, 1U))).data();
        }
        return snapshot_;
    }

private:
    ShaderBindings snapshot_; ///< Null where it is out of date.
    uint32_t copiedBytes_ = 0;
    DescriptorSets sets_;
    std::span<const std::byte> pushed_;
    std::array<std::byte, kMaxPushConstantBytes> pushConstants_ = {};
};

} // namespace scoria
