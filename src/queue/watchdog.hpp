// SCORIA_TIMEOUT for one queue. It times a dispatch, a trace, a build, or a render pass with all its draws, and
// interrupts the device's routines when that has run too long. Without a limit it does nothing and has no thread. Only
// its queue calls it.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <unordered_map>

namespace scoria {

namespace jit {
class RoutineCache;
} // namespace jit

struct GraphicsShaders;

class Watchdog {
public:
    Watchdog(jit::RoutineCache& routines, double limitSeconds) : routines_(routines), limitSeconds_(limitSeconds) {}
    ~Watchdog();

    /// What a message calls the GraphicsShaders, the RayPipeline or the shader at this address.
    void setName(const void* subject, std::string name) { names_[subject] = std::move(name); }
    void forgetNames() { names_.clear(); }

    /// Both are for the message.
    void start(const char* kind, const void* shaders = nullptr);
    /// Throws jit::Interrupted if the time ran out, even if the work has ended since.
    void finish();

    [[nodiscard]] bool hasExpired() const;
    /// Why the device is lost. `shaders` are those of the draw that was running, or null.
    [[nodiscard]] std::string describeExpiry(const GraphicsShaders* shaders) const;

private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] static Clock::time_point after(double seconds);
    [[nodiscard]] std::string namesOf(std::initializer_list<const void*> subjects) const;
    void watch();

    jit::RoutineCache& routines_;
    double limitSeconds_;
    std::unordered_map<const void*, std::string> names_;
    const char* kind_ = "";
    const void* shaders_ = nullptr;
    std::thread thread_;

    mutable std::mutex mutex_; ///< Guards the rest.
    std::condition_variable closing_;
    std::optional<Clock::time_point> deadline_;
    bool hasExpired_ = false;
    bool isClosed_ = false;
};

} // namespace scoria
