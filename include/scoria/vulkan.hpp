// The Vulkan declarations, the same whichever version of the headers the system has. Commands newer than those
// headers have a PFN_ type but no prototype. Their enumerants are macros, so a switch that names one needs an integer
// condition.
#pragma once

#include <vulkan/vulkan_core.h>

#include "scoria/generated/vulkan_newer.hpp"
