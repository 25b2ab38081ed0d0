// Writes presented frames as numbered PNG files into the folder that SCORIA_FRAMES names. Never replaces a file.
// Safe to use from any thread.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>

namespace scoria {

struct Surface;

class FrameWriter {
public:
    explicit FrameWriter(std::string folder);

    /// Does nothing without a folder. Throws on the first failure, and does nothing from then on.
    void write(const Surface& frame);

private:
    void writeNextFile(const Surface& frame);

    std::mutex mutex_;
    std::string folder_;
    uint64_t nextNumber_ = 0;
};

} // namespace scoria
