#include "jit/shader/address_checker.hpp"

#include "jit/ir/pointer.hpp"
#include "scoria/limits.hpp"

namespace scoria::jit {

/// Replaces each address that is not allowed by zero.
void AddressChecker::checkLanes(uint64_t self, uint64_t addresses, uint64_t lanesAndSize) {
    auto* address = reinterpret_cast<uint64_t*>(addresses);
    auto& checker = *reinterpret_cast<AddressChecker*>(self);
    const auto sizeBytes = static_cast<uint32_t>(lanesAndSize >> 32);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        if ((lanesAndSize >> lane & 1) != 0 &&
            !(sizeBytes == kAsksForDescriptor ? checker.knowsDescriptor(address[lane])
                                              : checker.allows(address[lane], sizeBytes))) {
            address[lane] = 0;
        }
    }
}

void AddressChecker::noteLanes(uint64_t self, uint64_t faults, uint64_t lanes) {
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        if ((lanes >> lane & 1) != 0) {
            reinterpret_cast<AddressChecker*>(self)->note(reinterpret_cast<const BufferFault*>(faults)[lane]);
        }
    }
}

void AddressChecker::emitCall(const void* function, ir::Value memory, uint32_t extra) {
    ir::Builder& builder = memory.builder();
    const auto addressOf = [&](const void* object) { return builder.int64(reinterpret_cast<uintptr_t>(object)); };
    builder.call(ir::Pointer<const void*>(addressOf(function)).load(), addressOf(this), memory,
                 convertUnsigned(ballot(builder.boolean(true)), ir::Type::I64) | (uint64_t{extra} << 32));
}

ir::Value AddressChecker::emitCheck(ir::Value address, uint32_t sizeBytes) {
    ir::Builder& builder = address.builder();
    const ir::Address slot = {builder.allocateScratch(kLanes * sizeof(uint64_t)), builder.lane() * sizeof(uint64_t)};
    builder.store(slot, address);
    emitCall(&checkLanes_, slot.base, sizeBytes);
    return notEqual(builder.load(ir::Type::I64, slot), 0);
}

void AddressChecker::emitNote(ir::Value isFault, const BufferFault& known, ir::Value offsetBytes,
                              ir::Value boundAddress, ir::Value boundBytes) {
    ir::Builder& builder = isFault.builder();
    const ir::Pointer<BufferFault> faults(builder.allocateScratch(kLanes * sizeof(BufferFault)));
    const ir::Pointer<BufferFault> fault = faults + builder.lane();
    builder.ifThen(isFault, [&] {
        fault[&BufferFault::set].store(builder.int32(known.set));
        fault[&BufferFault::binding].store(builder.int32(known.binding));
        fault[&BufferFault::sizeBytes].store(builder.int32(known.sizeBytes));
        fault[&BufferFault::offsetBytes].store(offsetBytes);
        fault[&BufferFault::boundAddress].store(boundAddress);
        fault[&BufferFault::boundBytes].store(boundBytes);
        fault[&BufferFault::isDescriptor].store(builder.int32(known.isDescriptor));
        emitCall(&noteLanes_, faults.value(), 0);
    });
}

} // namespace scoria::jit
