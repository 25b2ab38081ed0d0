// Features and properties are each kept once, in a flat structure. A table of fields maps them to the many Vulkan
// structures that repeat them.
#pragma once

#include "scoria/vulkan.hpp"

#include <cstddef>
#include <cstring>
#include <span>

namespace scoria {

struct Field {
    VkStructureType structure;
    uint16_t offsetBytes; ///< In the Vulkan structure.
    uint16_t flatOffsetBytes;
    uint16_t sizeBytes;
    const char* name;
};

/// Copies from `flat` into every structure of the chain that `fields` knows.
inline void fillChain(void* chain, std::span<const Field> fields, const void* flat) {
    for (auto* link = static_cast<VkBaseOutStructure*>(chain); link != nullptr; link = link->pNext) {
        for (const Field& field : fields) {
            if (field.structure == link->sType) {
                std::memcpy(reinterpret_cast<std::byte*>(link) + field.offsetBytes,
                            static_cast<const std::byte*>(flat) + field.flatOffsetBytes, field.sizeBytes);
            }
        }
    }
}

} // namespace scoria
