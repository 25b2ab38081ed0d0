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
    /// The Inspector knows the instance by `instance`.
    FrameWriter(std::string folder, const void* instance);

    /// Does nothing without a folder. Does nothing after a failure, for which it throws unless another writer of the
    /// process has done so for this folder.
    void write(const Surface& frame);

private:
    void writeNextFile(const Surface& frame);

    std::mutex mutex_;
    std::string folder_;
    const void* instance_;
    uint64_t nextNumber_ = 0;
};

} // namespace scoria
