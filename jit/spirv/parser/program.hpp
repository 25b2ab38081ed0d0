// A module with everything worked out that does not depend on the routine it is emitted into.
#pragma once

#include "jit/shader/coverage.hpp"
#include "jit/spirv/parser/bindings.hpp"
#include "jit/spirv/parser/control_flow.hpp"

namespace scoria::jit::spirv {

/// How the entry point uses a variable. It only chooses where the variable lives, so it may overstate.
struct VariableUse {
    bool isIndexed = false; ///< By a value that is not a constant.
    bool isWritten = false; ///< With anything but the whole of `constant`.
    Id constant = 0;

    /// Whether every read may give `constant`.
    [[nodiscard]] bool isTable() const { return constant != 0 && !isWritten; }
};

/// Whether it is an incoming payload, incoming callable data or a hit attribute.
bool isIncoming(uint32_t storageClass);

struct Program {
    explicit Program(const ShaderSource& source);

    Module module;
    VkShaderStageFlagBits stage;
    bool checkEachComponent;
    bool viewIsDevice;
    AddressChecker* addressChecker;
    StrictSettings strict;
    bool notesBufferFaults;
    Printer* printer;
    ShaderCoverage* coverage = nullptr;
    bool hasSharedBlocks = false;             ///< Whether shared memory has an explicit layout.
    std::unordered_map<Id, Plan> plans;       ///< Of each function that the entry point reaches.
    std::map<Id, VariableUse> variableUses;   ///< Of each global and local variable that those mention.
    std::map<Id, DescriptorBinding> bindings; ///< Of each resource variable among them.
    // The heaps as a shader reaches them directly. An index into one is an offset in bytes.
    DescriptorBinding resourceHeap = wholeHeap(kResourceHeap);
    DescriptorBinding samplerHeap = wholeHeap(kSamplerHeap);
};

} // namespace scoria::jit::spirv
