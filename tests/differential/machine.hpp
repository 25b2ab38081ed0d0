// A long-lived device that runs programs and returns all that they wrote.
#pragma once

#include "compilers.hpp"

#include <memory>

namespace scoria::differential {

struct Output {
    std::string name;
    /// Of a texel, or of what one invocation writes.
    uint32_t itemBytes = 4;
    std::vector<uint8_t> bytes;
};

/// The first is the picture or the results, and the last is the counters. NaNs in attachments are made alike.
using Outputs = std::vector<Output>;

class Machine {
public:
    explicit Machine(std::shared_ptr<const harness::Device> device);

    [[nodiscard]] const harness::Device& device() const { return *device_; }
    Outputs run(const Program& program, const std::vector<Module>& modules);

private:
    std::shared_ptr<const harness::Device> device_;
    harness::Buffer memory_;
    harness::Buffer downloads_;
    harness::Owned<VkQueryPool> query_;
};

} // namespace scoria::differential
