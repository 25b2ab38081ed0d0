// Gathers the faults of shaders, for SCORIA_DEBUG=bounds and for strict runs, and tells of them with the names that the
// application gave its objects. A device has one only in those modes. Safe to use from any thread.
#pragma once

#include "jit/shader/address_checker.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/poison.hpp"
#include "src/checks/buffer_addresses.hpp"
#include "src/checks/reporter.hpp"
#include "src/state/graphics_state.hpp"

#include <array>
#include <atomic>
#include <map>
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

    struct Finding {
        bool isOutOfBounds;
        std::string identity; ///< The same for the same fault of one shader, whatever its numbers.
        std::string text;
        std::optional<jit::ShaderFault::Kind> kind = {}; ///< Of one that a shader noted.
        Poison poison = Poison::None;                    ///< What it stored or gave out.
    };

    /// Commands hold only addresses, so a buffer's name is found by its address.
    BoundsReporter(Reporter& reporter, const BufferAddresses& buffers, uint32_t seed)
        : reporter_(reporter), buffers_(buffers), seed_(seed) {}

    // Each line that these report starts with `heading`.
    void checkFetches(const std::string& heading, const DrawState& state, const DrawRange& range);
    /// `run` takes one command to its end.
    void watchShaders(const std::string& heading, FunctionRef<void()> run);

    [[nodiscard]] bool hasFindings() const { return hasFaults_; }
    /// Those of the command whose push constants lie there. Zero takes those of every command.
    std::vector<Finding> takeFindings(uint64_t command);
    [[nodiscard]] std::string describeBufferAt(const std::byte* address) const;
    /// Whether this is the first time that it is asked.
    bool isNew(const std::string& identity);

    /// Says that the application has been given a descriptor to keep in its own memory.
    void addDescriptor(const ImageDescriptor& descriptor);

    bool allows(const Site& site, uint64_t address, uint32_t sizeBytes) noexcept override;
    bool knowsDescriptor(const Site& site, uint64_t address) noexcept override;
    void note(const Site& site, const jit::ShaderFault& fault) noexcept override;
    void note(const RecordFault& fault);

private:
    struct WildAccess {
        uint64_t address;
        uint32_t sizeBytes; ///< Zero for a descriptor that the driver did not write.
    };

    /// Of one command. Of each kind at each place it keeps the furthest, whichever thread came first.
    struct Faults {
        std::map<std::tuple<jit::ShaderFault::Kind, uint32_t, uint32_t, jit::SourceLine>, jit::ShaderFault> noted;
        std::map<std::pair<bool, jit::SourceLine>, WildAccess> wild;
    };

    void noteWild(const Site& site, WildAccess access) noexcept;
    void describe(const Faults& faults, std::vector<Finding>& findings) const;

    Reporter& reporter_;
    const BufferAddresses& buffers_;
    const uint32_t seed_;
    std::mutex mutex_;

    /// Commands of all queues take turns in watchShaders(). It is locked before `mutex_`.
    std::mutex commandMutex_;
    std::map<uint64_t, Faults> faults_;
    std::optional<RecordFault> recordFault_; ///< The last, by table and index.
    std::atomic<bool> hasFaults_ = false;
    std::set<std::array<uint64_t, 2>> descriptorHalves_;
    std::set<std::string> reported_;
};

} // namespace scoria
