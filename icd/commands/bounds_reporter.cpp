#include "icd/commands/bounds_reporter.hpp"

#include "icd/buffer.hpp"
#include "icd/instance.hpp"
#include "src/commands/draw_bounds.hpp"
#include "src/commands/executor.hpp"

#include <cstdio>

namespace scoria {
namespace {

/// Its name in quotes, or else its handle.
std::string describe(const ObjectBase& object) {
    if (const std::string name = object.debugName(); !name.empty()) {
        return '"' + name + '"';
    }
    char handle[32];
    std::snprintf(handle, sizeof(handle), "%p", static_cast<const void*>(&object));
    return handle;
}

std::string describe(const DrawPlace& place, const DrawRange& range) {
    std::string text = "draw " + std::to_string(place.drawNumber);
    if (range.drawIndex != 0) {
        text += " (draw index " + std::to_string(range.drawIndex) + ")";
    }
    text += " of command buffer " + describe(*place.commandBuffer);
    return place.pipeline != nullptr ? text + ", with pipeline " + describe(*place.pipeline) : text;
}

} // namespace

void BoundsReporter::addBuffer(const Buffer* buffer) {
    const std::scoped_lock lock(mutex_);
    buffers_.insert(buffer);
}

void BoundsReporter::removeBuffer(const Buffer* buffer) {
    const std::scoped_lock lock(mutex_);
    buffers_.erase(buffer);
}

void BoundsReporter::check(const DrawPlace& place, const Executor& executor, const DrawState& state,
                           const DrawRange& range) {
    for (const BoundsFault& fault : findBoundsFaults(state, range)) {
        instance_.reportError("out of bounds in " + describe(place, range) + executor.describePlace() + ": " +
                              fault.description + describeBufferAt(fault.boundAddress));
    }
}

bool BoundsReporter::allows(uint64_t address, uint32_t sizeBytes) noexcept {
    constexpr uint32_t kMaxReports = 16;
    {
        const std::scoped_lock lock(mutex_);
        for (const Buffer* buffer : buffers_) {
            const uint64_t offset = address - reinterpret_cast<uintptr_t>(buffer->address());
            if (buffer->address() != nullptr && offset < buffer->sizeBytes() &&
                sizeBytes <= buffer->sizeBytes() - offset) {
                return true;
            }
        }
        if (wildAccessCount_ == kMaxReports) {
            return false;
        }
        ++wildAccessCount_;
    }
    std::array<char, 24> hexadecimal = {};
    std::snprintf(hexadecimal.data(), hexadecimal.size(), "0x%llx", static_cast<unsigned long long>(address));
    instance_.reportError("out of bounds in a shader: no buffer holds the " + std::to_string(sizeBytes) +
                          " bytes at device address " + hexadecimal.data() + describeBufferAt(hostAddress(address)));
    return false;
}

// Buffers that alias each other are all named.
std::string BoundsReporter::describeBufferAt(const std::byte* address) {
    const std::scoped_lock lock(mutex_);
    std::string text;
    for (const Buffer* buffer : buffers_) {
        if (address >= buffer->address() && address < buffer->address() + buffer->sizeBytes()) {
            text += (text.empty() ? " from buffer " : " or ") + describe(*buffer);
        }
    }
    return text;
}

} // namespace scoria
