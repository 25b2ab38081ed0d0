// For SCORIA_DEBUG=bounds: a shader asks before each access through a buffer device address, and an access that is
// not allowed reads zero or writes nothing.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

class AddressChecker {
public:
    /// Called from any thread.
    virtual bool allows(uint64_t address, uint32_t sizeBytes) noexcept = 0;

    /// Emits the question for the active lanes, and gives those that may go on. The code holds this object's address.
    ir::Value emitCheck(ir::Value address, uint32_t sizeBytes);

protected:
    ~AddressChecker() = default;

private:
    static void checkLanes(AddressChecker* self, uint64_t* addresses, uint64_t lanesAndSize);

    /// Routines load it from here, since cached code may meet the function at another address.
    decltype(&checkLanes) function_ = checkLanes;
};

} // namespace scoria::jit
