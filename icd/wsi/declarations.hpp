// The Vulkan declarations with those of presentation, and the window systems' types that entry points name. The
// window systems' own headers stay out of the rest of the driver, since Xlib's macros take many common words.
#pragma once

#include "scoria/vulkan.hpp"

#include "icd/generated/presentation_newer.hpp"

struct VkWaylandSurfaceCreateInfoKHR;
struct VkXcbSurfaceCreateInfoKHR;
struct VkXlibSurfaceCreateInfoKHR;

struct wl_display;
struct xcb_connection_t;
using xcb_visualid_t = uint32_t;
using Display = struct _XDisplay;
using VisualID = unsigned long;
