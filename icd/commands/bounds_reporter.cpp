#include "icd/commands/bounds_reporter.hpp"

#include "icd/buffer.hpp"
#include "icd/instance.hpp"
#include "src/commands/draw_bounds.hpp"
#include "src/commands/executor.hpp"

#include <algorithm>
#include <cstdio>
#include <tuple>

namespace scoria {
namespace {

std::string heading(const std::string& command, const CommandPlace& place, const Executor& executor) {
    const std::string pipeline = place.pipeline != nullptr ? ", with pipeline " + quotedName(*place.pipeline) : "";
    return "out of bounds in " + command + " of command buffer " + quotedName(*place.commandBuffer) + pipeline +
           executor.describePlace() + ": ";
}

std::string drawHeading(uint32_t drawIndex, const CommandPlace& place, const Executor& executor) {
    const std::string index = drawIndex != 0 ? " (draw index " + std::to_string(drawIndex) + ")" : "";
    return heading("draw " + std::to_string(place.number) + index, place, executor);
}

std::string describe(const jit::BufferFault& fault) {
    using std::to_string;
    const std::string place = fault.set == jit::BufferFault::kUnknownSet
                                  ? "through a variable pointer"
                                  : "at binding " + to_string(fault.binding) + " of set " + to_string(fault.set);
    return place + ", a shader accesses bytes " + to_string(fault.offsetBytes) + " to " +
           to_string(int64_t{fault.offsetBytes} + fault.sizeBytes - 1) + ", but " + to_string(fault.boundBytes) +
           " are bound";
}

/// Orders all faults, so that the one that is reported does not depend on which thread came first.
auto rank(const jit::BufferFault& fault) {
    return std::tuple(fault.set, fault.binding, uint64_t{static_cast<uint32_t>(fault.offsetBytes)} + fault.sizeBytes,
                      fault.sizeBytes, fault.boundBytes, fault.boundAddress);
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

void BoundsReporter::draw(const CommandPlace& place, Executor& executor, const DrawState& state,
                          const DrawRange& range) {
    const std::string start = drawHeading(range.drawIndex, place, executor);
    for (const BoundsFault& fault : findBoundsFaults(state, range)) {
        instance_.reportError(start + fault.description + describeBufferAt(fault.boundAddress));
    }
    watchShaders(start, [&] {
        executor.draw(state, range);
        executor.barrier();
    });
}

void BoundsReporter::draw(const CommandPlace& place, Executor& executor, const DrawState& state,
                          const MeshRange& range) {
    watchShaders(drawHeading(range.drawIndex, place, executor), [&] {
        executor.draw(state, range);
        executor.barrier();
    });
}

void BoundsReporter::dispatch(const CommandPlace& place, const Executor& executor, FunctionRef<void()> run) {
    watchShaders(heading("dispatch " + std::to_string(place.number), place, executor), run);
}

void BoundsReporter::watchShaders(const std::string& heading, FunctionRef<void()> run) {
    constexpr size_t kMaxFaultyBindings = 64;
    const std::scoped_lock lock(commandMutex_);
    faults_.clear();
    faults_.reserve(kMaxFaultyBindings);
    wildAccess_.reset();
    run();
    std::sort(faults_.begin(), faults_.end(), [](const auto& a, const auto& b) { return rank(a) < rank(b); });
    for (const jit::BufferFault& fault : faults_) {
        instance_.reportError(heading + describe(fault) + describeBufferAt(hostAddress(fault.boundAddress)));
    }
    if (wildAccess_) {
        char address[32];
        std::snprintf(address, sizeof(address), "%#llx", static_cast<unsigned long long>(wildAccess_->address));
        instance_.reportError(heading + "a shader accesses " + std::to_string(wildAccess_->sizeBytes) +
                              " bytes at device address " + address + ", which no buffer holds");
    }
}

bool BoundsReporter::allows(uint64_t address, uint32_t sizeBytes) noexcept {
    const std::scoped_lock lock(mutex_);
    for (const Buffer* buffer : buffers_) {
        const uint64_t offset = address - reinterpret_cast<uintptr_t>(buffer->address());
        if (buffer->address() != nullptr && offset < buffer->sizeBytes() && sizeBytes <= buffer->sizeBytes() - offset) {
            return true;
        }
    }
    if (!wildAccess_ || std::tie(wildAccess_->address, wildAccess_->sizeBytes) < std::tie(address, sizeBytes)) {
        wildAccess_ = {address, sizeBytes};
    }
    return false;
}

void BoundsReporter::note(const jit::BufferFault& fault) noexcept {
    const std::scoped_lock lock(mutex_);
    for (jit::BufferFault& known : faults_) {
        if (known.set == fault.set && known.binding == fault.binding) {
            known = rank(known) < rank(fault) ? fault : known;
            return;
        }
    }
    if (faults_.size() < faults_.capacity()) {
        faults_.push_back(fault);
    }
}

// Buffers that alias each other are all named.
std::string BoundsReporter::describeBufferAt(const std::byte* address) {
    const std::scoped_lock lock(mutex_);
    std::string text;
    for (const Buffer* buffer : buffers_) {
        if (address >= buffer->address() && address < buffer->address() + buffer->sizeBytes()) {
            text += (text.empty() ? " from buffer " : " or ") + quotedName(*buffer);
        }
    }
    return text;
}

} // namespace scoria
