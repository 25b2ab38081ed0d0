#include "jit/shader/address_checker.hpp"

#include "jit/ir/pointer.hpp"

#include <bit>

namespace scoria::jit {
namespace {

constexpr uint32_t kAsksForDescriptor = UINT32_MAX; ///< In the place of a size.
constexpr uint32_t kLanesOffsetBytes = 64;          ///< In the frame, after the site.

} // namespace

/// Replaces each address that is not allowed by zero.
void AddressChecker::checkLanes(uint64_t site, uint64_t addresses, uint64_t lanesAndSize) {
    const auto& from = *reinterpret_cast<const Site*>(site);
    const auto sizeBytes = static_cast<uint32_t>(lanesAndSize >> 32);
    uint64_t allowed = 0;
    for (auto lanes = static_cast<uint32_t>(lanesAndSize); lanes != 0; lanes &= lanes - 1) {
        uint64_t& address = reinterpret_cast<uint64_t*>(addresses)[std::countr_zero(lanes)];
        const bool isAllowed = (address == allowed && address != 0) ||
                               (sizeBytes == kAsksForDescriptor ? from.checker->knowsDescriptor(from, address)
                                                                : from.checker->allows(from, address, sizeBytes));
        allowed = address = isAllowed ? address : 0;
    }
}

void AddressChecker::noteLanes(uint64_t site, uint64_t faults, uint64_t lanes) {
    const auto& from = *reinterpret_cast<const Site*>(site);
    for (; lanes != 0; lanes &= lanes - 1) {
        from.checker->note(from, reinterpret_cast<const ShaderFault*>(faults)[std::countr_zero(lanes)]);
    }
}

void Checks::call(const void* function, uint32_t extra) const {
    using Site = AddressChecker::Site;
    ir::Builder& builder = frame_.builder();
    const auto addressOf = [&](const void* object) { return builder.int64(reinterpret_cast<uintptr_t>(object)); };
    const ir::Pointer<Site> site(frame_);
    site[&Site::checker].store(addressOf(&checker_));
    site[&Site::command].store(command_);
    site[&Site::line].store(addressOf(line_));
    builder.call(ir::Pointer<const void*>(addressOf(function)).load(), frame_, frame_ + kLanesOffsetBytes,
                 convertUnsigned(ballot(builder.boolean(true)), ir::Type::I64) | (uint64_t{extra} << 32));
}

ir::Value Checks::allow(ir::Value address, uint32_t sizeBytes) const {
    ir::Builder& builder = address.builder();
    const ir::Address slot = {frame_, builder.lane() * sizeof(uint64_t), kLanesOffsetBytes};
    builder.store(slot, address);
    call(&checker_.checkLanes_, sizeBytes);
    return notEqual(builder.load(ir::Type::I64, slot), 0);
}

ir::Value Checks::allowDescriptor(ir::Value address) const {
    return allow(address, kAsksForDescriptor);
}

void Checks::note(ir::Value isFault, const ShaderFault& known, ir::Value offsetBytes, ir::Value boundBytes,
                  ir::Value boundAddress) const {
    ir::Builder& builder = isFault.builder();
    if (builder.constantBits(isFault) == uint64_t{0}) {
        return;
    }
    const ir::Pointer<ShaderFault> fault = ir::Pointer<ShaderFault>(frame_ + kLanesOffsetBytes) + builder.lane();
    const ir::Region region = builder.beginBlock();
    builder.breakIf(region, !isFault, ir::kUsual);
    fault[&ShaderFault::kind].store(builder.int32(static_cast<uint32_t>(known.kind)));
    fault[&ShaderFault::set].store(builder.int32(known.set));
    fault[&ShaderFault::binding].store(builder.int32(known.binding));
    fault[&ShaderFault::sizeBytes].store(builder.int32(known.sizeBytes));
    fault[&ShaderFault::offsetBytes].store(offsetBytes);
    fault[&ShaderFault::boundBytes].store(boundBytes);
    fault[&ShaderFault::boundAddress].store(boundAddress.isSet() ? boundAddress : builder.int64(0));
    call(&checker_.noteLanes_, 0);
    builder.end(region);
}

} // namespace scoria::jit
