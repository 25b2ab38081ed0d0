#include "jit/stages/varying_layout.hpp"

namespace scoria::jit {

VaryingLayout::VaryingLayout(const ShaderInfo* fragment) {
    if (fragment == nullptr) {
        return;
    }
    inputs = fragment->inputs;
    words.push_back(Interpolation::Flat);
    for (const InterfaceSlot& slot : inputs) {
        words.push_back(slot.interpolation);
        hash = hash.with(std::array{slot.location, slot.component});
    }
    const auto add = [&](BuiltIn builtIn, uint32_t count) {
        if (fragment->reads(builtIn)) {
            builtIns_.push_back({builtIn, static_cast<uint32_t>(words.size()), count});
            words.insert(words.end(), count, Interpolation::Perspective);
            hash = hash.with(builtIn).with(count);
        }
    };
    add(BuiltIn::ClipDistance, fragment->clipDistanceCount);
    add(BuiltIn::CullDistance, fragment->cullDistanceCount);
    add(BuiltIn::PointCoord, 2);
    strideBytes = static_cast<uint32_t>((words.size() + 3) / 4 * 16);
    hash = hash.with(strideBytes);
}

uint32_t VaryingLayout::wordOf(const InterfaceSlot& slot) const {
    for (uint32_t i = 0; i < inputs.size(); ++i) {
        if (inputs[i].location == slot.location && inputs[i].component == slot.component) {
            return kFirstInputWord + i;
        }
    }
    return 0;
}

uint32_t VaryingLayout::wordOf(BuiltIn builtIn, uint32_t component) const {
    for (const BuiltInWords& run : builtIns_) {
        if (run.builtIn == builtIn && component < run.count) {
            return run.first + component;
        }
    }
    return 0;
}

} // namespace scoria::jit
