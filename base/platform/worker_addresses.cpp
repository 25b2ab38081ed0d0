#include "base/platform/worker_addresses.hpp"

#include <pthread.h>
#include <sys/resource.h>

#include <atomic>
#include <new>

namespace scoria {
namespace {

/// That of glibc. Only the application could ask for fewer arenas, as the setting is the whole process's.
constexpr uint64_t kArenaBytes = 64 << 20;
constexpr uint64_t kShareOfLimit = 4;

std::atomic<uint64_t> takenBytes = 0;

uint64_t stackBytes() {
    size_t bytes = 0;
    pthread_attr_t defaults;
    if (pthread_attr_init(&defaults) == 0) {
        pthread_attr_getstacksize(&defaults, &bytes);
        pthread_attr_destroy(&defaults);
    }
    return bytes;
}

} // namespace

WorkerAddresses::WorkerAddresses() : bytes_(stackBytes() + kArenaBytes) {
    rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &limit);
    if ((takenBytes += bytes_) > limit.rlim_cur / kShareOfLimit) {
        takenBytes -= bytes_;
        throw std::bad_alloc();
    }
}

WorkerAddresses::~WorkerAddresses() {
    takenBytes -= bytes_;
}

} // namespace scoria
