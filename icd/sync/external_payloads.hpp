// The payloads of fences and semaphores that cross to other devices and processes by file descriptor.
#pragma once

#include "base/platform/shared_memory.hpp"
#include "src/sync/payload.hpp"

namespace scoria {

enum class PayloadKind : uint8_t { Fence, BinarySemaphore, TimelineSemaphore };

/// Behind an opaque file descriptor: the counters lie in shared memory, beside a futex that tells of each change.
class SharedPayload final : public Payload {
public:
    SharedPayload(PayloadKind kind, uint64_t value, uint64_t target);
    /// Leaves `descriptor` to the caller. Throws Error unless it was exported from an object of this kind.
    SharedPayload(PayloadKind kind, int descriptor);

    [[nodiscard]] int descriptor() const { return memory_.descriptor(); }

    void advance(uint64_t value) override;
    /// As with a reset GPU, the signal is given although its work was not done.
    void abandon(uint64_t value) override { advance(value); }
    [[nodiscard]] std::jthread relayChanges(Monitor& monitor) override;

private:
    struct Page;

    [[nodiscard]] Page& page() const { return *reinterpret_cast<Page*>(memory_.address()); }

    SharedMemory memory_;
};

/// An imported sync file, which is signalled once it is readable.
class SyncFilePayload final : public Payload {
public:
    /// Leaves `descriptor` to the caller. Throws Error if it cannot be waited for.
    explicit SyncFilePayload(int descriptor);

    [[nodiscard]] int descriptor() const { return file_.get(); }

    [[nodiscard]] uint64_t value() const override;
    [[nodiscard]] std::jthread relayChanges(Monitor& monitor) override;

private:
    FileDescriptor file_;
};

/// A file that becomes readable, and stays so, when the point is reached or its device is lost or its process ends.
/// It is a socket, which the kernel's calls for sync files refuse.
FileDescriptor createPollableSignal(const TimelinePoint& point);

} // namespace scoria
