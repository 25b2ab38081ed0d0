// A window has at most one swapchain that is not retired, whichever surface, device or instance it was made through.
#pragma once

#include <string>

namespace scoria {

class WindowClaim {
public:
    /// Throws Error with VK_ERROR_NATIVE_WINDOW_IN_USE_KHR while another claim to this identity lives.
    explicit WindowClaim(std::string identity);
    ~WindowClaim();
    WindowClaim(const WindowClaim&) = delete;
    WindowClaim& operator=(const WindowClaim&) = delete;

private:
    std::string identity_;
};

} // namespace scoria
