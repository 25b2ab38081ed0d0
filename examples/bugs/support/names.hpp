// Debug names and labels, by which a report says where a fault is.
#pragma once

#include "bugs/support/programs.hpp"

namespace scoria::bugs {

void setName(const Device& device, VkObjectType type, const void* handle, const char* name);

/// Records commands under a label, submits them, and waits for them.
void submit(const Device& device, const char* label, const std::function<void(VkCommandBuffer)>& record);

} // namespace scoria::bugs
