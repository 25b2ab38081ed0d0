// VkDeviceMemory. All of it is host memory, coherent and always mapped, and a device address is a host address.
#pragma once

#include "base/platform/fork_gate.hpp"
#include "base/platform/pages.hpp"
#include "base/settings/strict.hpp"
#include "icd/core/object.hpp"
#include "icd/instance/memory_types.hpp"

namespace scoria {

class HostView;
class MovedBlocks;
class SharedMemory;

/// Starts as zeros, or in a strict run as poison, unless it is imported.
class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
public:
    DeviceMemory(const VkMemoryAllocateInfo& info, const StrictSettings& strict);
    ~DeviceMemory();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return sizeBytes_; }
    [[nodiscard]] bool isImported() const { return isImported_; }
    /// Throws Error unless the memory has all these bytes.
    [[nodiscard]] std::byte* addressOf(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) const;
    /// Where the host finds the first byte.
    std::byte* map();
    /// Null unless the memory has been mapped, and is not coherent.
    [[nodiscard]] HostView* hostView() const { return hostView_.get(); }

    /// Whether it has pages that are also those of the process that forked this one.
    [[nodiscard]] bool sharesWithAncestor() const;
    /// Where a sparse bind finds these bytes, which start at a block. Throws Error if they cannot have a second
    /// address.
    [[nodiscard]] std::byte* shareablePages(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes);
    /// A new one, which the caller owns. Throws Error unless the memory was allocated for that.
    [[nodiscard]] int exportDescriptor() const;

private:
    enum class Source : uint8_t { Heap, PrivateMapping, SharedMapping, File, HostPointer };

    void allocate(const VkMemoryAllocateInfo& info);

    std::byte* address_ = nullptr;
    VkDeviceSize sizeBytes_;
    Source source_ = Source::Heap;
    bool isImported_ = false;
    bool isCoherent_ = true;
    Origin origin_;
    Pages pages_; ///< Of either kind of mapping.
    std::unique_ptr<SharedMemory> file_;
    std::unique_ptr<MovedBlocks> movedBlocks_;
    std::unique_ptr<HostView> hostView_;
};

/// Fills in the requirements of a buffer or an image of this size, and the structures chained to them.
void writeMemoryRequirements(VkDeviceSize sizeBytes, bool isSparse, VkMemoryRequirements2& requirements);

} // namespace scoria
