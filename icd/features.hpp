// The features that the device supports: every feature of Vulkan 1.4 and of the advertised extensions, but for a list.
#pragma once

#include "icd/fields.hpp"
#include "icd/generated/features.hpp"

namespace scoria {

class Offer;

/// A feature has one field for each structure that holds it.
std::span<const Field> featureFields();
bool isSupported(const Field& feature);

/// Throws Error if the application asks for a feature that is not supported, or not on offer.
Features requestedFeatures(const VkDeviceCreateInfo& info, const Offer& offer);

} // namespace scoria
