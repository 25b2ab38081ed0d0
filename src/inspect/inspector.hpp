// What scoria-run asks of the driver by SCORIA_INSPECT: how far the program gets, its images, the commands that wrote
// them, and a profile. There is one for the process. It writes each record as soon as it has it, so nothing depends on
// how the process ends. Safe to use from any thread, unless a member says otherwise.
#pragma once

#include "base/platform/file_descriptor.hpp"
#include "base/settings/settings.hpp"
#include "src/inspect/named_images.hpp"
#include "src/inspect/pixel_history.hpp"

#include <atomic>

namespace scoria {

class Inspector {
public:
    /// Does nothing without a folder, or if this process has one.
    static void start(const InspectSettings& settings);
    /// Null unless the program runs under scoria-run.
    static Inspector* get() { return current.load(std::memory_order_acquire); }
    static bool separatesDraws() { return get() != nullptr && get()->settings_.separatesDraws(); }

    [[nodiscard]] const InspectSettings& settings() const { return settings_; }

    /// `instance` is any address that stands for it.
    void noteInstance(const void* instance, const char* engineName);
    void noteProgress(const void* instance, records::Progress progress);
    void forgetMemory(AddressRange range);

    /// While jobs are watched, each holds this. It guards the history.
    [[nodiscard]] std::unique_lock<std::mutex> takeTurn() { return std::unique_lock(turn_); }
    /// Null unless it is kept. For the holder of the turn.
    [[nodiscard]] PixelHistory* history() const { return history_.get(); }
    NamedImages& namedImages() { return namedImages_; }

    /// Saves each layer's first sample, in place of what was saved of it in the same `order`. If a history is kept, it
    /// saves that instead, and the caller holds the turn. A failure is logged.
    void save(records::Source source, const NamedTexels& texels);
    /// Saves the named images that have bytes in `written`, if they are wanted.
    void saveNamed(AddressRange written);
    /// Of encoded records::Timing.
    void addToProfile(const std::string& timings) const;

private:
    explicit Inspector(const InspectSettings& settings);

    void saveLayer(records::ImageHeader header, const Surface& layer) const;

    static inline std::atomic<Inspector*> current = nullptr;

    const InspectSettings settings_;
    Origin origin_;
    // These stay open, as a sandbox may close in on the process later.
    FileDescriptor usageFile_;
    FileDescriptor profileFile_;
    ProcessMutex usageMutex_;
    std::map<const void*, records::Usage> usage_;
    std::mutex turn_;
    std::unique_ptr<PixelHistory> history_;
    NamedImages namedImages_;
};

} // namespace scoria
