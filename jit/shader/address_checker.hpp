// For SCORIA_DEBUG=bounds: a shader asks before each access through a buffer device address, and tells of each access
// outside a uniform or storage buffer. Shaders call it from any thread, and their code holds this object's address.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

/// An access outside the range that a descriptor binds.
struct BufferFault {
    static constexpr uint32_t kUnknownSet = UINT32_MAX; ///< For a pointer that was chosen at run time.

    uint32_t set = kUnknownSet;
    uint32_t binding = 0;
    uint32_t sizeBytes = 0;
    int32_t offsetBytes = 0;
    uint64_t boundAddress = 0;
    uint32_t boundBytes = 0;
    uint32_t isDescriptor = 0; ///< Whether the access is that of a descriptor, outside its set or heap.
};

class AddressChecker {
public:
    /// An access that is not allowed reads zero or writes nothing.
    virtual bool allows(uint64_t address, uint32_t sizeBytes) noexcept = 0;
    /// Whether the driver gave out the half of an ImageDescriptor that lies there.
    virtual bool knowsDescriptor(uint64_t address) noexcept = 0;
    virtual void note(const BufferFault& fault) noexcept = 0;

    /// Emits the question for the active lanes, and gives those that may go on.
    ir::Value emitCheck(ir::Value address, uint32_t sizeBytes);
    ir::Value emitDescriptorCheck(ir::Value address) { return emitCheck(address, kAsksForDescriptor); }
    /// Emits a note for the active lanes where `isFault` holds. `known` gives the set, the binding and the size.
    void emitNote(ir::Value isFault, const BufferFault& known, ir::Value offsetBytes, ir::Value boundAddress,
                  ir::Value boundBytes);

protected:
    ~AddressChecker() = default;

private:
    static constexpr uint32_t kAsksForDescriptor = UINT32_MAX; ///< In the place of a size.

    // These have the type that ir::Op::Call calls.
    static void checkLanes(uint64_t self, uint64_t addresses, uint64_t lanesAndSize);
    static void noteLanes(uint64_t self, uint64_t faults, uint64_t lanes);
    void emitCall(const void* function, ir::Value memory, uint32_t extra);

    // Routines load these from here, since cached code may meet the functions at other addresses.
    decltype(&checkLanes) checkLanes_ = checkLanes;
    decltype(&noteLanes) noteLanes_ = noteLanes;
};

} // namespace scoria::jit
