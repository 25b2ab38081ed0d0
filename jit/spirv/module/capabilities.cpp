#include "jit/spirv/module/capabilities.hpp"

#include "jit/spirv/module/instruction.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

constexpr uint32_t kCapabilities[] = {
#include "jit/spirv/generated/capabilities.inc"
};

} // namespace

void requireCapability(uint32_t capability) {
    if (std::find(std::begin(kCapabilities), std::end(kCapabilities), capability) == std::end(kCapabilities)) {
        refuse("SPIR-V capability " + std::to_string(capability) + " is not supported");
    }
}

} // namespace scoria::jit::spirv
