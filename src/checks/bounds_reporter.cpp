#include "src/checks/bounds_reporter.hpp"

#include "base/settings/log.hpp"
#include "scoria/poison.hpp"
#include "src/checks/draw_bounds.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <tuple>

namespace scoria {
namespace {

using jit::ShaderFault;
using Kind = ShaderFault::Kind;
using std::to_string;

std::string placeOf(const ShaderFault& fault) {
    if (fault.kind == Kind::SharedMemory) {
        return "in a shared variable";
    }
    if (fault.set == ShaderFault::kUnknownSet) {
        return "through a variable pointer";
    }
    if (fault.set < kResourceHeap) {
        return "at binding " + to_string(fault.binding) + " of set " + to_string(fault.set);
    }
    if (fault.kind != Kind::Descriptor) {
        return "through a descriptor in the resource heap";
    }
    return fault.set == kSamplerHeap ? "in the sampler heap" : "in the resource heap";
}

std::string textOf(const ShaderFault& fault, Poison poison) {
    switch (fault.kind) {
    case Kind::Index:
        return "a shader uses element " + to_string(fault.offsetBytes) + " of an array of " +
               to_string(fault.boundBytes);
    case Kind::Race:
        return "a race on byte " + to_string(fault.offsetBytes) +
               " of shared memory: one invocation writes it and another uses it, with no barrier between";
    case Kind::StoresPoison:
        return "a shader stores an undefined value, which came from " + std::string(originOf(poison));
    case Kind::OutputsPoison:
        return "the colour at location " + to_string(fault.binding) + " is undefined, and came from " +
               std::string(originOf(poison));
    default: break;
    }
    return placeOf(fault) +
           (fault.kind == Kind::Descriptor ? ", a shader needs the descriptor in bytes "
                                           : ", a shader accesses bytes ") +
           to_string(fault.offsetBytes) + " to " + to_string(int64_t{fault.offsetBytes} + fault.sizeBytes - 1) +
           ", but " + to_string(fault.boundBytes) + (fault.kind == Kind::SharedMemory ? " are declared" : " are bound");
}

std::string suffixOf(const jit::SourceLine& line) {
    return line.number != 0 ? " (" + line.file + ":" + to_string(line.number) + ")" : "";
}

jit::SourceLine lineOf(const jit::AddressChecker::Site& site) {
    return site.line != nullptr ? *site.line : jit::SourceLine();
}

auto rank(const ShaderFault& fault) {
    return std::tuple(uint64_t{static_cast<uint32_t>(fault.offsetBytes)} + fault.sizeBytes, fault.sizeBytes,
                      fault.boundBytes, fault.boundAddress);
}

} // namespace

void BoundsReporter::checkFetches(const std::string& heading, const DrawState& state, const DrawRange& range) {
    for (const BoundsFault& fault : findBoundsFaults(state, range)) {
        reporter_.reportError(heading + fault.description + describeBufferAt(fault.boundAddress));
    }
}

void BoundsReporter::watchShaders(const std::string& heading, FunctionRef<void()> run) {
    const std::scoped_lock lock(commandMutex_);
    takeFindings(0);
    run();
    for (const Finding& finding : takeFindings(0)) {
        reporter_.reportError(heading + finding.text);
    }
}

void BoundsReporter::describe(const Faults& faults, std::vector<Finding>& findings) const {
    for (const auto& [key, fault] : faults.noted) {
        const bool isPoison = fault.kind >= Kind::StoresPoison;
        const Poison poison = isPoison ? poisonIn(fault.boundBytes, seed_) : Poison::None;
        const std::string line = suffixOf(std::get<jit::SourceLine>(key));
        if (!isPoison || poison != Poison::None) {
            const std::string buffer = fault.boundAddress != 0 ? describeBufferAt(hostAddress(fault.boundAddress)) : "";
            findings.push_back({fault.kind < Kind::Race, textOf({fault.kind, fault.set, fault.binding}, poison) + line,
                                textOf(fault, poison).append(buffer).append(line), fault.kind, poison});
        }
    }
    for (const auto& [key, access] : faults.wild) {
        char address[32];
        std::snprintf(address, sizeof address, "%#" PRIx64, access.address);
        std::string text = key.first ? "a shader uses an image or sampler descriptor that the driver did not write"
                                     : "a shader accesses " + to_string(access.sizeBytes) +
                                           " bytes at device address " + address + ", which no buffer holds";
        if (const std::string holder = key.first ? describeBufferAt(hostAddress(access.address)) : "";
            !holder.empty()) {
            text += ", taken" + holder;
        }
        if (const Poison poison = poisonIn(access.address >> 32, seed_); poison != Poison::None) {
            text.append("; the address or its descriptor came from ").append(originOf(poison));
        }
        findings.push_back(
            {true, (key.first ? "descriptor" : "address") + suffixOf(key.second), text + suffixOf(key.second)});
    }
}

std::vector<BoundsReporter::Finding> BoundsReporter::takeFindings(uint64_t command) {
    const std::scoped_lock lock(mutex_);
    std::vector<Finding> findings;
    for (auto next = faults_.lower_bound(command); next != faults_.end() && (command == 0 || next->first == command);
         next = faults_.erase(next)) {
        describe(next->second, findings);
    }
    if (const std::optional<RecordFault> fault = std::exchange(recordFault_, std::nullopt)) {
        findings.push_back({true, std::string(fault->table),
                            "a shader needs record " + to_string(fault->index) + " of the " +
                                std::string(fault->table) + " shader binding table, which has " +
                                to_string(fault->sizeBytes) + " bytes at a stride of " +
                                to_string(fault->strideBytes)});
    }
    hasFaults_ = !faults_.empty();
    return findings;
}

bool BoundsReporter::isNew(const std::string& identity) {
    const std::scoped_lock lock(mutex_);
    return reported_.insert(identity).second;
}

void BoundsReporter::addDescriptor(const ImageDescriptor& descriptor) {
    const std::scoped_lock lock(mutex_);
    descriptorHalves_.insert({descriptor.imageKey, reinterpret_cast<uintptr_t>(descriptor.image)});
    descriptorHalves_.insert({descriptor.samplerKey, reinterpret_cast<uintptr_t>(descriptor.sampler)});
}

bool BoundsReporter::allows(const Site& site, uint64_t address, uint32_t sizeBytes) noexcept {
    if (buffers_.holds(address, sizeBytes)) {
        return true;
    }
    noteWild(site, {address, sizeBytes});
    return false;
}

bool BoundsReporter::knowsDescriptor(const Site& site, uint64_t address) noexcept {
    // Spares most calls the lock. No half is ever forgotten.
    struct Known {
        const BoundsReporter* by;
        std::array<uint64_t, 2> half;
    };
    thread_local std::array<Known, 2048> recent;
    const auto half = readUnaligned<std::array<uint64_t, 2>>(hostAddress(address));
    Known& slot = recent[address / sizeof half % recent.size()];
    if (half[0] == 0 || (slot.by == this && slot.half == half)) {
        return true;
    }
    if (const std::scoped_lock lock(mutex_); descriptorHalves_.contains(half)) {
        slot = {this, half};
        return true;
    }
    noteWild(site, {address, 0});
    return false;
}

void BoundsReporter::noteWild(const Site& site, WildAccess access) noexcept {
    try {
        const std::scoped_lock lock(mutex_);
        WildAccess& known =
            faults_[site.command].wild.try_emplace({access.sizeBytes == 0, lineOf(site)}, access).first->second;
        known = std::tie(known.address, known.sizeBytes) < std::tie(access.address, access.sizeBytes) ? access : known;
        hasFaults_ = true;
    } catch (const std::exception&) {
        logLine("out of memory: a shader's fault is not reported");
    }
}

void BoundsReporter::note(const Site& site, const ShaderFault& fault) noexcept {
    try {
        const std::scoped_lock lock(mutex_);
        ShaderFault& known = faults_[site.command]
                                 .noted.try_emplace({fault.kind, fault.set, fault.binding, lineOf(site)}, fault)
                                 .first->second;
        known = rank(known) < rank(fault) ? fault : known;
        hasFaults_ = true;
    } catch (const std::exception&) {
        logLine("out of memory: a shader's fault is not reported");
    }
}

void BoundsReporter::note(const RecordFault& fault) {
    const std::scoped_lock lock(mutex_);
    recordFault_ = std::max(recordFault_.value_or(fault), fault);
    hasFaults_ = true;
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
