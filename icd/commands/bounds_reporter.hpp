// For SCORIA_DEBUG=bounds: tells of each access outside a buffer, with the names that the application gave its objects.
// A device has one only in that mode. Safe to use from any thread.
#pragma once

#include "icd/object.hpp"
#include "jit/spirv/address_checker.hpp"
#include "scoria/function_ref.hpp"

#include <mutex>
#include <optional>
#include <unordered_set>
#include <vector>

namespace scoria {

class Buffer;
struct DrawRange;
struct DrawState;
class Executor;
struct MeshRange;

/// Which draw or dispatch command of which command buffer.
struct CommandPlace {
    const ObjectBase* commandBuffer = nullptr;
    const ObjectBase* pipeline = nullptr; ///< Null with shader objects.
    uint32_t number = 0;                  ///< Counted from zero, with draws and dispatches apart.
};

class BoundsReporter final : public jit::AddressChecker {
public:
    explicit BoundsReporter(Instance& instance) : instance_(instance) {}

    // Commands hold only addresses, so a buffer's name is found by its address.
    void addBuffer(const Buffer* buffer);
    void removeBuffer(const Buffer* buffer);

    // These run the command to its end, and report what it accessed outside its buffers.
    void draw(const CommandPlace& place, Executor& executor, const DrawState& state, const DrawRange& range);
    void draw(const CommandPlace& place, Executor& executor, const DrawState& state, const MeshRange& range);
    void dispatch(const CommandPlace& place, const Executor& executor, FunctionRef<void()> run);

    bool allows(uint64_t address, uint32_t sizeBytes) noexcept override;
    void note(const jit::BufferFault& fault) noexcept override;

private:
    struct WildAccess {
        uint64_t address;
        uint32_t sizeBytes;
    };

    void watchShaders(const std::string& heading, FunctionRef<void()> run);
    std::string describeBufferAt(const std::byte* address);

    Instance& instance_;
    std::mutex mutex_;
    std::unordered_set<const Buffer*> buffers_;
    /// Commands of all queues take turns, so that the faults below belong to one. It is locked before `mutex_`.
    std::mutex commandMutex_;
    std::vector<jit::BufferFault> faults_; ///< The furthest of each binding. It never grows past its capacity.
    std::optional<WildAccess> wildAccess_; ///< The one at the highest address.
};

} // namespace scoria
