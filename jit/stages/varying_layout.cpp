#include "jit/stages/varying_layout.hpp"

namespace scoria::jit {

VaryingLayout::VaryingLayout(const ShaderInfo* fragment, bool hasShadingRate) {
    if (fragment == nullptr) {
        return;
    }
    inputs = fragment->inputs;
    words.push_back(Interpolation::Flat);
    const auto add = [&](uint32_t varying, Interpolation interpolation) {
        if (varying < wordsByVarying.size() && wordsByVarying[varying] == 0) {
            wordsByVarying[varying] = static_cast<uint16_t>(words.size());
        }
        words.push_back(interpolation);
    };
    for (const InterfaceSlot& slot : inputs) {
        if (slot.location >= kBarycentricLocation) {
            barycentricWords[(slot.location - kBarycentricLocation) * 4 + slot.component] =
                static_cast<uint16_t>(words.size());
        }
        add(varyingOf(slot), slot.interpolation);
    }
    const auto addBuiltIn = [&](BuiltIn builtIn, uint32_t count) {
        for (uint32_t component = 0; fragment->reads(builtIn) && component < count; ++component) {
            add(varyingOf(builtIn, component), Interpolation::Perspective);
        }
    };
    addBuiltIn(BuiltIn::ClipDistance, fragment->clipDistanceCount);
    addBuiltIn(BuiltIn::CullDistance, fragment->cullDistanceCount);
    pointCoordWord = fragment->reads(BuiltIn::PointCoord) ? static_cast<uint32_t>(words.size()) : 0;
    addBuiltIn(BuiltIn::PointCoord, 2);
    for (const InterfaceSlot& slot : inputs) {
        if (slot.isPerVertex) {
            perVertexWords.push_back({wordOf(slot), static_cast<uint32_t>(words.size())});
            words.insert(words.end(), 3, Interpolation::Flat);
        }
    }
    if (hasShadingRate) {
        add(varyingOf(BuiltIn::PrimitiveShadingRate, 0), Interpolation::Flat);
    }
    strideBytes = static_cast<uint32_t>((words.size() + 3) / 4 * 16);
}

uint32_t VaryingPlaces::wordOf(const InterfaceSlot& slot) const {
    if (slot.location >= kBarycentricLocation) {
        return barycentricWords[(slot.location - kBarycentricLocation) * 4 + slot.component];
    }
    const uint32_t varying = varyingOf(slot);
    return varying < wordsByVarying.size() ? wordsByVarying[varying] : 0;
}

uint32_t VaryingPlaces::wordOf(BuiltIn builtIn, uint32_t component) const {
    if (builtIn == BuiltIn::PointCoord) {
        return pointCoordWord != 0 && component < 2 ? pointCoordWord + component : 0;
    }
    const uint32_t varying = varyingOf(builtIn, component);
    return varying < wordsByVarying.size() ? wordsByVarying[varying] : 0;
}

} // namespace scoria::jit
