#include "jit/spirv/address_checker.hpp"

#include "jit/ir/builder.hpp"
#include "scoria/limits.hpp"

namespace scoria::jit {

/// Replaces each address that is not allowed by zero.
void AddressChecker::checkLanes(AddressChecker* self, uint64_t* addresses, uint64_t lanesAndSize) {
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        if ((lanesAndSize >> lane & 1) != 0 &&
            !self->allows(addresses[lane], static_cast<uint32_t>(lanesAndSize >> 32))) {
            addresses[lane] = 0;
        }
    }
}

ir::Value AddressChecker::emitCheck(ir::Value address, uint32_t sizeBytes) {
    ir::Builder& builder = address.builder();
    const auto addressOf = [&](const void* object) { return builder.int64(reinterpret_cast<uintptr_t>(object)); };
    const ir::Address slot = {builder.allocateScratch(kLanes * sizeof(uint64_t)), builder.lane() * sizeof(uint64_t)};
    builder.store(slot, address);
    const ir::Value lanes = convertUnsigned(ballot(builder.boolean(true)), ir::Type::I64);
    builder.call(builder.field(ir::Type::I64, addressOf(&function_), 0), addressOf(this), slot.base,
                 lanes | (uint64_t{sizeBytes} << 32));
    return notEqual(builder.load(ir::Type::I64, slot), 0);
}

} // namespace scoria::jit
