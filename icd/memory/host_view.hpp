// What the host maps of memory that is not coherent, in a strict run. It is a copy, which only a flush or an
// invalidation brings into step with the device's bytes.
#pragma once

#include "base/platform/pages.hpp"
#include "base/settings/final_report.hpp"

#include <span>
#include <string>

namespace scoria {

class HostView {
public:
    /// Throws Error if there is no memory for it.
    explicit HostView(std::span<std::byte> device);

    [[nodiscard]] std::byte* address() const { return host_.address(); }

    // The ranges are cut to fit.
    void flush(uint64_t offsetBytes, uint64_t sizeBytes);
    void invalidate(uint64_t offsetBytes, uint64_t sizeBytes);

    /// For when the memory is freed: tells, once, of a flush that never came. Empty if there is
    /// none.
    [[nodiscard]] std::string takeOmission();

private:
    std::span<std::byte> device_;
    Pages host_;
    Pages agreed_; ///< The bytes as they were when the two were last in step.
    bool isEverFlushed_ = false;
    bool isEverInvalidated_ = false;
    bool hasTold_ = false;
    FinalReport reportIfNeverFreed_;
};

} // namespace scoria
