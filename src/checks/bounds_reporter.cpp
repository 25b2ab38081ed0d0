#include "src/checks/bounds_reporter.hpp"

#include "scoria/address.hpp"
#include "src/checks/draw_bounds.hpp"

#include <algorithm>
#include <cstdio>
#include <tuple>

namespace scoria {
namespace {

std::string describe(const jit::BufferFault& fault) {
    using std::to_string;
    std::string place = "at binding " + to_string(fault.binding) + " of set " + to_string(fault.set);
    if (fault.set == jit::BufferFault::kUnknownSet) {
        place = "through a variable pointer";
    } else if (fault.set >= kResourceHeap) {
        place = fault.isDescriptor == 0     ? "through a descriptor in the resource heap"
                : fault.set == kSamplerHeap ? "in the sampler heap"
                                            : "in the resource heap";
    }
    return place +
           (fault.isDescriptor != 0 ? ", a shader needs the descriptor in bytes " : ", a shader accesses bytes ") +
           to_string(fault.offsetBytes) + " to " + to_string(int64_t{fault.offsetBytes} + fault.sizeBytes - 1) +
           ", but " + to_string(fault.boundBytes) + " are bound";
}

/// Orders all faults, so that the one that is reported does not depend on which thread came first.
auto rank(const jit::BufferFault& fault) {
    return std::tuple(fault.set, fault.binding, uint64_t{static_cast<uint32_t>(fault.offsetBytes)} + fault.sizeBytes,
                      fault.sizeBytes, fault.boundBytes, fault.boundAddress);
}

} // namespace

void BoundsReporter::checkFetches(const std::string& heading, const DrawState& state, const DrawRange& range) {
    for (const BoundsFault& fault : findBoundsFaults(state, range)) {
        reporter_.reportError(heading + fault.description + describeBufferAt(fault.boundAddress));
    }
}

void BoundsReporter::watchShaders(const std::string& heading, FunctionRef<void()> run) {
    constexpr size_t kMaxFaultyBindings = 64;
    const std::scoped_lock lock(commandMutex_);
    faults_.clear();
    faults_.reserve(kMaxFaultyBindings);
    wildAccess_.reset();
    recordFault_.reset();
    strangeDescriptor_ = 0;
    run();
    std::sort(faults_.begin(), faults_.end(), [](const auto& a, const auto& b) { return rank(a) < rank(b); });
    for (const jit::BufferFault& fault : faults_) {
        reporter_.reportError(heading + describe(fault) + describeBufferAt(hostAddress(fault.boundAddress)));
    }
    if (wildAccess_) {
        char address[32];
        std::snprintf(address, sizeof(address), "%#llx", static_cast<unsigned long long>(wildAccess_->address));
        reporter_.reportError(heading + "a shader accesses " + std::to_string(wildAccess_->sizeBytes) +
                              " bytes at device address " + address + ", which no buffer holds");
    }
    if (strangeDescriptor_ != 0) {
        reporter_.reportError(heading + "a shader uses an image or sampler descriptor that the driver did not write" +
                              describeBufferAt(hostAddress(strangeDescriptor_)));
    }
    if (recordFault_) {
        reporter_.reportError(heading + "a shader needs record " + std::to_string(recordFault_->index) + " of the " +
                              std::string(recordFault_->table) + " shader binding table, which has " +
                              std::to_string(recordFault_->sizeBytes) + " bytes at a stride of " +
                              std::to_string(recordFault_->strideBytes));
    }
}

void BoundsReporter::note(const RecordFault& fault) {
    const std::scoped_lock lock(mutex_);
    recordFault_ = std::max(recordFault_.value_or(fault), fault);
}

bool BoundsReporter::allows(uint64_t address, uint32_t sizeBytes) noexcept {
    if (buffers_.holds(address, sizeBytes)) {
        return true;
    }
    const std::scoped_lock lock(mutex_);
    if (!wildAccess_ || std::tie(wildAccess_->address, wildAccess_->sizeBytes) < std::tie(address, sizeBytes)) {
        wildAccess_ = {address, sizeBytes};
    }
    return false;
}

void BoundsReporter::addDescriptor(const ImageDescriptor& descriptor) {
    const std::scoped_lock lock(mutex_);
    descriptorHalves_.insert({descriptor.imageKey, reinterpret_cast<uintptr_t>(descriptor.image)});
    descriptorHalves_.insert({descriptor.samplerKey, reinterpret_cast<uintptr_t>(descriptor.sampler)});
}

bool BoundsReporter::knowsDescriptor(uint64_t address) noexcept {
    const auto half = readUnaligned<std::array<uint64_t, 2>>(hostAddress(address));
    const std::scoped_lock lock(mutex_);
    const bool isKnown = half[0] == 0 || descriptorHalves_.contains(half);
    strangeDescriptor_ = isKnown ? strangeDescriptor_ : std::max(strangeDescriptor_, address);
    return isKnown;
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
std::string BoundsReporter::describeBufferAt(const std::byte* address) const {
    std::string text;
    buffers_.forEachBufferAt(address, [&](const void* buffer) {
        text += (text.empty() ? " from buffer " : " or ") + reporter_.nameOf(buffer);
    });
    return text;
}

} // namespace scoria
