// For SCORIA_DEBUG=bounds: tells of each access outside a buffer, with the names that the application gave its objects.
// A device has one only in that mode. Safe to use from any thread.
#pragma once

#include "jit/shader/address_checker.hpp"
#include "scoria/descriptors.hpp"
#include "src/checks/buffer_addresses.hpp"
#include "src/checks/reporter.hpp"
#include "src/state/graphics_state.hpp"

#include <array>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

namespace scoria {

class BoundsReporter final : public jit::AddressChecker {
public:
    /// A record that lies outside its shader binding table.
    struct RecordFault {
        std::string_view table;
        uint64_t index;
        uint64_t sizeBytes;
        uint64_t strideBytes;

        auto operator<=>(const RecordFault&) const = default;
    };

    /// Commands hold only addresses, so a buffer's name is found by its address.
    BoundsReporter(Reporter& reporter, const BufferAddresses& buffers) : reporter_(reporter), buffers_(buffers) {}

    // Each line that these report starts with `heading`.
    void checkFetches(const std::string& heading, const DrawState& state, const DrawRange& range);
    /// `run` takes one command to its end.
    void watchShaders(const std::string& heading, FunctionRef<void()> run);

    bool allows(uint64_t address, uint32_t sizeBytes) noexcept override;
    /// Says that the application has been given a descriptor to keep in its own memory.
    void addDescriptor(const ImageDescriptor& descriptor);
    bool knowsDescriptor(uint64_t address) noexcept override;
    void note(const jit::BufferFault& fault) noexcept override;
    void note(const RecordFault& fault);

private:
    struct WildAccess {
        uint64_t address;
        uint32_t sizeBytes;
    };

    [[nodiscard]] std::string describeBufferAt(const std::byte* address) const;

    Reporter& reporter_;
    const BufferAddresses& buffers_;
    std::mutex mutex_;
    /// Commands of all queues take turns, so that the faults below belong to one. It is locked before `mutex_`.
    std::mutex commandMutex_;
    std::vector<jit::BufferFault> faults_;   ///< The furthest of each binding. It never grows past its capacity.
    std::optional<WildAccess> wildAccess_;   ///< The one at the highest address.
    std::optional<RecordFault> recordFault_; ///< The last, by table and index.
    uint64_t strangeDescriptor_ = 0;         ///< The highest address of one.
    std::set<std::array<uint64_t, 2>> descriptorHalves_;
};

} // namespace scoria
