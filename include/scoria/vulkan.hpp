// The Vulkan declarations, the same whichever version of the headers the system has.
#pragma once

#include <vulkan/vulkan_core.h>
