// For SCORIA_DEBUG=bounds and strict runs: a shader asks before each access through an address that the application
// wrote, and tells of its other faults. Shaders call it from any thread, and their code holds this object's address.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/shader/source_line.hpp"
#include "scoria/limits.hpp"

namespace scoria::jit {

struct ShaderFault {
    enum class Kind : uint32_t {
        Buffer,       ///< An access outside the range that a descriptor binds.
        Descriptor,   ///< One outside its set or heap.
        SharedMemory, ///< An access outside its variable.
        Index,        ///< Into an invocation's own array. It is `offsetBytes`, and the length is `boundBytes`.
        Race,         ///< On shared memory.
        StoresPoison, ///< The word is `boundBytes`, for this and the next.
        OutputsPoison,
    };
    static constexpr uint32_t kUnknownSet = UINT32_MAX; ///< For a pointer that was chosen at run time.

    Kind kind = Kind::Buffer;
    uint32_t set = kUnknownSet;
    uint32_t binding = 0;
    uint32_t sizeBytes = 0;
    int32_t offsetBytes = 0;
    uint32_t boundBytes = 0;
    uint64_t boundAddress = 0;
};

class AddressChecker {
public:
    /// Where a shader is when it calls.
    struct Site {
        AddressChecker* checker;
        uint64_t command;       ///< The address of its push constants.
        const SourceLine* line; ///< Null if it is not known.
    };

    /// An access that is not allowed reads zero or writes nothing.
    virtual bool allows(const Site& site, uint64_t address, uint32_t sizeBytes) noexcept = 0;
    /// Whether the driver gave out the half of an ImageDescriptor that lies there.
    virtual bool knowsDescriptor(const Site& site, uint64_t address) noexcept = 0;
    virtual void note(const Site& site, const ShaderFault& fault) noexcept = 0;

protected:
    ~AddressChecker() = default;

private:
    friend class Checks;

    // These have the type that ir::Op::Call calls.
    static void checkLanes(uint64_t site, uint64_t addresses, uint64_t lanesAndSize);
    static void noteLanes(uint64_t site, uint64_t faults, uint64_t lanes);

    // Routines load these from here, since cached code may meet the functions at other addresses.
    decltype(&checkLanes) checkLanes_ = checkLanes;
    decltype(&noteLanes) noteLanes_ = noteLanes;
};

/// Emits the calls of one place in a shader, for the active lanes.
class Checks {
public:
    static constexpr uint32_t kFrameBytes = 64 + kLanes * sizeof(ShaderFault);

    /// `frame` is memory of kFrameBytes, which all the places may share.
    Checks(AddressChecker& checker, ir::Value frame, ir::Value command, const SourceLine* line)
        : checker_(checker), frame_(frame), command_(command), line_(line) {}

    // These give the lanes that may go on.
    [[nodiscard]] ir::Value allow(ir::Value address, uint32_t sizeBytes) const;
    [[nodiscard]] ir::Value allowDescriptor(ir::Value address) const;

    /// `known` gives the kind, the set, the binding and the size. The address may be unset.
    void note(ir::Value isFault, const ShaderFault& known, ir::Value offsetBytes, ir::Value boundBytes,
              ir::Value boundAddress = {}) const;

private:
    void call(const void* function, uint32_t extra) const;

    AddressChecker& checker_;
    ir::Value frame_;
    ir::Value command_;
    const SourceLine* line_;
};

} // namespace scoria::jit
