// The cases that a deqp-vk has. Listing them is slow, so only the top-level groups that are needed get listed, and each
// is cached on disk for that binary. Runners that share the cache wait for each other's listing.
#pragma once

#include "cts-runner/deqp/deqp.hpp"

#include <functional>
#include <set>

namespace scoria::cts {

// Stands for every top-level group.
inline constexpr const char* kAllGroups = "*";

void forEachCatalogCase(const Deqp& deqp, const std::set<std::string>& groups,
                        const std::function<void(std::string_view name)>& visit);

} // namespace scoria::cts
