#include "src/sync/payload.hpp"

#include <algorithm>

namespace scoria {

Payload::~Payload() {
    releaseSockets(UINT64_MAX);
}

void Payload::advance(uint64_t value) {
    uint64_t seen = counters_->value;
    while (seen < value && !counters_->value.compare_exchange_weak(seen, value)) {
    }
    releaseSockets(value);
}

void Payload::shutDownAt(uint64_t value, FileDescriptor socket) {
    {
        const std::scoped_lock lock(mutex_);
        sockets_.push_back({value, std::move(socket), getpid()});
    }
    releaseSockets(this->value());
}

void Payload::releaseSockets(uint64_t value) {
    const std::scoped_lock lock(mutex_);
    released_ = std::max(released_, value);
    std::erase_if(sockets_, [&](const WaitingSocket& waiting) {
        if (waiting.value > released_) {
            return false;
        }
        if (waiting.process == getpid()) {
            shutDownWriting(waiting.socket.get());
        }
        return true;
    });
}

} // namespace scoria
