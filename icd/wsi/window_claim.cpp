#include "icd/wsi/window_claim.hpp"

#include "base/platform/fork_gate.hpp"
#include "icd/core/api.hpp"

#include <set>

namespace scoria {
namespace {

ProcessMutex claimsMutex;

std::set<std::string>& claims() {
    static std::set<std::string> identities;
    return identities;
}

} // namespace

WindowClaim::WindowClaim(std::string identity) : identity_(std::move(identity)) {
    const std::scoped_lock lock(claimsMutex);
    if (!claims().insert(identity_).second) {
        throw Error(VK_ERROR_NATIVE_WINDOW_IN_USE_KHR,
                    "the window already has a swapchain: destroy that first, or give it as oldSwapchain");
    }
}

WindowClaim::~WindowClaim() {
    const std::scoped_lock lock(claimsMutex);
    claims().erase(identity_);
}

} // namespace scoria
