// Which bindings a shader reads and writes, and so which memory it can touch once sets are bound. The queue lets
// commands overlap by this, so it may overstate, and must never understate.
#pragma once

#include "jit/spirv/parser/program.hpp"

namespace scoria::jit::spirv {

class ResourceUses {
public:
    struct Use {
        const DescriptorBinding* binding;
        bool isWritten;
    };

    void note(Use use);
    void visitMemory(const DescriptorSets& sets, MemoryVisitor visit) const;
    /// The memory of a binding's first descriptor, or none if another use may reach it too.
    [[nodiscard]] AddressRange memoryOnlyOf(const DescriptorBinding& binding, const DescriptorSets& sets) const;

    bool usesAddresses = false;
    bool writesAddresses = false;
    bool writesAnyBuffer = false; ///< Through a pointer that is chosen at run time.

private:
    std::vector<Use> uses_;
};

} // namespace scoria::jit::spirv
