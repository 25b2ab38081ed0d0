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
