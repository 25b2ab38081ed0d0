// For SCORIA_DEBUG=bounds: tells of each fetch outside a buffer, with the names that the application gave its objects.
// A device has one only in that mode. Safe to use from any thread.
#pragma once

#include "icd/object.hpp"
#include "jit/spirv/address_checker.hpp"

#include <mutex>
#include <unordered_set>

namespace scoria {

class Buffer;
struct DrawRange;
struct DrawState;
class Executor;

/// Which draw command of which command buffer.
struct DrawPlace {
    const ObjectBase* commandBuffer = nullptr;
    const ObjectBase* pipeline = nullptr; ///< Null with shader objects.
    uint32_t drawNumber = 0;              ///< Counted from zero.
};

class BoundsReporter final : public jit::AddressChecker {
public:
    explicit BoundsReporter(Instance& instance) : instance_(instance) {}

    // Commands hold only addresses, so a buffer's name is found by its address.
    void addBuffer(const Buffer* buffer);
    void removeBuffer(const Buffer* buffer);

    void check(const DrawPlace& place, const Executor& executor, const DrawState& state, const DrawRange& range);
    bool allows(uint64_t address, uint32_t sizeBytes) noexcept override;

private:
    std::string describeBufferAt(const std::byte* address);

    Instance& instance_;
    std::mutex mutex_;
    std::unordered_set<const Buffer*> buffers_;
    uint32_t wildAccessCount_ = 0;
};

} // namespace scoria
