// The state of a fence or a semaphore: a value that only grows, and a target that says which value counts as signalled.
// Submissions share ownership of it, since an import or a reset may part it from its object while they wait to run.
// This class lives within one device; those derived from it reach other devices and processes.
#pragma once

#include "base/platform/file_descriptor.hpp"
#include "src/sync/monitor.hpp"

#include <memory>
#include <thread>
#include <vector>

namespace scoria {

class Payload {
public:
    struct Counters {
        Timeline value = 0;
        /// A reset of a fence raises it, and so does submitting a signal of a binary semaphore.
        Timeline target = 0;
    };

    Payload(uint64_t value, uint64_t target) : own_{value, target} {}
    Payload(const Payload&) = delete;
    Payload& operator=(const Payload&) = delete;
    virtual ~Payload();

    [[nodiscard]] virtual uint64_t value() const { return counters_->value; }
    [[nodiscard]] uint64_t target() const { return counters_->target; }
    [[nodiscard]] bool isSignalled() const { return value() >= target(); }
    uint64_t raiseTarget() { return ++counters_->target; }

    /// Never lowers the value. Monitor::notify() must follow.
    virtual void advance(uint64_t value);
    /// For a signal that a lost device will never make: frees those who wait for it outside the device.
    virtual void abandon(uint64_t value) { releaseSockets(value); }
    /// Makes the peer of a connected socket readable for good, once the value is reached or abandoned.
    void shutDownAt(uint64_t value, FileDescriptor socket);

    /// If the value can change from outside the device, a thread that notifies `monitor` of that while it lives.
    [[nodiscard]] virtual std::jthread relayChanges(Monitor& /*monitor*/) { return {}; }

protected:
    void keepCountersIn(Counters& counters) { counters_ = &counters; }

private:
    struct WaitingSocket {
        uint64_t value;
        FileDescriptor socket;
        pid_t process; ///< A child that destroys its copy of the payload must not give the signal.
    };

    void releaseSockets(uint64_t value);

    Counters own_;
    Counters* counters_ = &own_;
    std::mutex mutex_;
    uint64_t released_ = 0;
    std::vector<WaitingSocket> sockets_;
};

struct TimelinePoint {
    std::shared_ptr<Payload> payload;
    uint64_t value = 0;

    [[nodiscard]] bool isReached() const { return payload->value() >= value; }
};

} // namespace scoria
