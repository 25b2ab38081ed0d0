#include "icd/external_payloads.hpp"

#include "icd/api.hpp"
#include "scoria/thread.hpp"

#include <linux/futex.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <climits>

namespace scoria {
namespace {

/// Tells a payload from exported memory, and changes with the layout of its page.
constexpr uint64_t kSignature = 0x31'4E'59'53'41'49'52'43;
/// A process may die between a change and its announcement.
constexpr timespec kLongestSleep = {.tv_sec = 1, .tv_nsec = 0};

void announce(std::atomic<uint32_t>& changes) {
    ++changes;
    syscall(SYS_futex, &changes, FUTEX_WAKE, INT_MAX);
}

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
    announce(page().changes);
}

std::jthread SharedPayload::relayChanges(Monitor& monitor) {
    return startThread<std::jthread>("scoria relay",
                                     [&monitor, &changes = page().changes](const std::stop_token& stop) {
                                         const std::stop_callback wake(stop, [&] { announce(changes); });
                                         for (uint32_t seen = changes; !stop.stop_requested(); seen = changes) {
                                             monitor.notify();
                                             syscall(SYS_futex, &changes, FUTEX_WAIT, seen, &kLongestSleep);
                                         }
                                     });
}

SyncFilePayload::SyncFilePayload(int descriptor) : Payload(0, 1) {
    // A kernel's sync file has no type, or on some kernels that of an empty regular file.
    struct stat status = {};
    if (fstat(descriptor, &status) != 0 || status.st_size != 0) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE,
                    "file descriptor " + std::to_string(descriptor) + " is not a sync file");
    }
    file_ = duplicate(descriptor);
}

uint64_t SyncFilePayload::value() const {
    pollfd file = {file_.get(), POLLIN, 0};
    int readyCount = 0;
    do {
        readyCount = poll(&file, 1, 0);
    } while (readyCount < 0 && errno == EINTR);
    return readyCount > 0 ? UINT64_MAX : 0;
}

std::jthread SyncFilePayload::relayChanges(Monitor& monitor) {
    FileDescriptor stopFile = requireOpened(eventfd(0, EFD_CLOEXEC));
    return startThread<std::jthread>(
        "scoria relay", [this, &monitor, stopFile = std::move(stopFile)](const std::stop_token& stop) {
            const std::stop_callback wake(stop, [&] { eventfd_write(stopFile.get(), 1); });
            std::array<pollfd, 2> files = {{{file_.get(), POLLIN, 0}, {stopFile.get(), POLLIN, 0}}};
            while (poll(files.data(), files.size(), -1) < 0 && errno == EINTR) {
            }
            monitor.notify();
        });
}

FileDescriptor createPollableSignal(const TimelinePoint& point) {
    std::array<int, 2> ends = {};
    const bool isOpen = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
    FileDescriptor file = requireOpened(isOpen ? ends[0] : -1);
    point.payload->shutDownAt(point.value, FileDescriptor(ends[1]));
    return file;
}

} // namespace scoria
