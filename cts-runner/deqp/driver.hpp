// Finds the driver's manifest, and makes sure that deqp-vk really runs on that driver.
#pragma once

#include "cts-runner/deqp/batch.hpp"

namespace scoria::cts {

// The absolute path of `icd`, or of Scoria's manifest if `icd` is empty.
std::string findManifest(const std::string& icd);

// Starts deqp-vk once and returns the name of its device. Throws if it has none, if the loader took it from another
// library than the manifest's, or if the name lacks `expectedName`. Returns nothing if asked to stop.
std::string checkDevice(const Deqp& deqp, const BatchSettings& settings, const std::string& expectedName);

} // namespace scoria::cts
