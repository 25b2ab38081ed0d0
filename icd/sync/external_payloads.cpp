#include "icd/sync/external_payloads.hpp"

#include "base/platform/thread.hpp"
#include "base/platform/waiting.hpp"
#include "icd/core/api.hpp"

namespace scoria {
namespace {

/// Tells a payload from exported memory, and changes with the layout of its page.
constexpr uint64_t kSignature = 0x31'4E'59'53'41'49'52'43;
/// A process may die between a change and its announcement.
constexpr std::chrono::seconds kLongestSleep(1);

} // namespace

struct SharedPayload::Page {
    uint64_t signature;
    PayloadKind kind;
    std::atomic<uint32_t> changes;
    Counters counters;
};

SharedPayload::SharedPayload(PayloadKind kind, uint64_t value, uint64_t target)
    : Payload(0, 0), memory_("scoria payload", sizeof(Page)) {
    new (memory_.address()) Page{kSignature, kind, 0, {value, target}};
    keepCountersIn(page().counters);
}

SharedPayload::SharedPayload(PayloadKind kind, int descriptor) : Payload(0, 0), memory_(descriptor, sizeof(Page)) {
    if (page().signature != kSignature || page().kind != kind) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE,
                    "file descriptor " + std::to_string(descriptor) + " was exported from another kind of object");
    }
    keepCountersIn(page().counters);
}

void SharedPayload::advance(uint64_t value) {
    Payload::advance(value);
    ringShared(page().changes);
}

std::jthread SharedPayload::relayChanges(Monitor& monitor) {
    return startThread<std::jthread>("scoria relay",
                                     [&monitor, &changes = page().changes](const std::stop_token& stop) {
                                         const std::stop_callback wake(stop, [&] { ringShared(changes); });
                                         for (uint32_t seen = changes; !stop.stop_requested(); seen = changes) {
                                             monitor.notify();
                                             awaitSharedRing(changes, seen, kLongestSleep);
                                         }
                                     });
}

SyncFilePayload::SyncFilePayload(int descriptor) : Payload(0, 1) {
    // A kernel's sync file has no type, or on some kernels that of an empty regular file.
    if (!isOpenAndEmpty(descriptor)) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE,
                    "file descriptor " + std::to_string(descriptor) + " is not a sync file");
    }
    file_ = duplicate(descriptor);
}

uint64_t SyncFilePayload::value() const {
    return isReadable(file_.get()) ? UINT64_MAX : 0;
}

std::jthread SyncFilePayload::relayChanges(Monitor& monitor) {
    const auto ends = std::make_shared<std::pair<FileDescriptor, FileDescriptor>>(createSocketPair());
    return startThread<std::jthread>("scoria relay", [this, &monitor, ends](const std::stop_token& stop) {
        const std::stop_callback wake(stop, [&] { shutDownWriting(ends->first.get()); });
        waitUntilReadable(file_.get(), ends->second.get());
        monitor.notify();
    });
}

FileDescriptor createPollableSignal(const TimelinePoint& point) {
    auto [file, peer] = createSocketPair();
    point.payload->shutDownAt(point.value, std::move(peer));
    return std::move(file);
}

} // namespace scoria
