// The features that the device supports: those that a row of icd/support.txt turns on.
#pragma once

#include "icd/generated/features.hpp"
#include "icd/instance/fields.hpp"

namespace scoria {

class Offer;

/// A feature has one field for each structure that holds it.
std::span<const Field> featureFields();
bool isSupported(const Field& feature);

/// Throws Error if the application asks for a feature that is not supported, or not on offer.
Features requestedFeatures(const VkDeviceCreateInfo& info, const Offer& offer);

} // namespace scoria
