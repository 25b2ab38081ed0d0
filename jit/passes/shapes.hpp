// Finds how each value differs between the active lanes, and where lanes part ways. Needs promoted variables.
#pragma once

#include "jit/passes/structure.hpp"

namespace scoria::ir {

/// Unless it is varying, lane i holds the value of lane 0 plus i * stride. Only an I32 has a stride other than zero.
struct Shape {
    bool isVarying = false;
    int32_t stride = 0;

    bool operator==(const Shape&) const = default;
    [[nodiscard]] bool isUniform() const { return !isVarying && stride == 0; }
};

/// What values are compared across. Across batches, a value is either varying or the same in all.
enum class Across : uint8_t { Lanes, Batches };

class Shapes {
public:
    Shapes(const Function& function, const Structure& structure, Across across = Across::Lanes);

    /// An absent operand is uniform.
    [[nodiscard]] Shape of(Id id) const { return id == kNone ? Shape{} : shapes_[id]; }
    [[nodiscard]] bool isUniform(Id id) const { return of(id).isUniform(); }
    [[nodiscard]] bool hasUniformAddress(const Instruction& access) const {
        return isUniform(access.a) && isUniform(access.b);
    }

    /// Whether some lanes may wait at the region's End while others go on inside.
    [[nodiscard]] bool isDivergent(Id region) const { return shapes_[region].isVarying; }
    /// Whether the Break may take only some of the lanes that are inside its region.
    [[nodiscard]] bool isPartial(Id breakId) const { return shapes_[breakId].isVarying; }
    /// The region whose exits set the variable, or kNone if it goes round a loop.
    [[nodiscard]] Id exitRegion(Id variable) const { return exitRegions_[variable]; }

private:
    void findExitRegions(const Function& function, const Structure& structure);
    bool propagate(const Function& function, const Structure& structure, std::vector<uint8_t>& isSet);
    void propagateAlongUses(const Function& function, const Structure& structure);
    /// Gives the value, variable or region whose shape the instruction has changed, or kNone.
    Id visit(const Function& function, const Structure& structure, Id id);
    Id makeVarying(Id id);
    [[nodiscard]] Shape acrossBatches(const Instruction& instruction) const;
    [[nodiscard]] Shape ofValue(const Function& function, const Instruction& instruction) const;
    [[nodiscard]] Shape ofInteger(const Function& function, const Instruction& instruction) const;

    Across across_;
    std::vector<Shape> shapes_;
    std::vector<Id> exitRegions_;
};

} // namespace scoria::ir
