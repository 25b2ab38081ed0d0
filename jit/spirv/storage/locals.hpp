// Variables that belong to one invocation: those of the Function, Private, Input and Output storage classes.
// Each is a flat run of scalars. Indices are clamped, so no access leaves its variable.
#pragma once

#include "jit/spirv/storage/interface.hpp"

namespace scoria::jit::spirv {

enum class Home : uint8_t {
    Cells,     ///< An IR variable for each scalar. A run-time index becomes selects.
    Constants, ///< The same for a variable that only ever holds one constant.
    Input,     ///< The same, but each read asks the stage.
    Record,    ///< The same, in the records of a primitive or patch, which other invocations share.
    Scratch,   ///< Memory in which the lanes of each scalar are adjacent, so a uniform index is one vector access.
    Table,     ///< Memory that holds one constant for all lanes.
};

struct LocalVariable {
    Home home = Home::Cells;
    std::vector<ir::Variable> cells;
    Scalars constants;
    std::vector<InterfaceScalar> interface; ///< For an input or output.
    bool isOutput = false;
    /// Of an array with an element for each vertex, or else zero. `interface` then describes one element, and a pointer
    /// into one has the vertex as its second scalar.
    uint32_t vertexCount = 0;
    ir::Value address;
    uint32_t slotBytes = 0;   ///< What one lane of one scalar takes in memory.
    uint32_t scalarCount = 0; ///< Of one in scratch.
    /// For a large one in scratch, which is not cleared: the offset up to which each lane's memory holds its value.
    ir::Variable validEnd;

    [[nodiscard]] bool isInMemory() const { return home == Home::Scratch || home == Home::Table; }
    /// The distance between scalars, in the units of a pointer's offset.
    [[nodiscard]] uint32_t scalarStride() const;
};

/// Writes the large constant arrays that are indexed at run time to memory, once for all their variables.
void prepareTables(Context& context);
/// Creates a variable in the current region, and defines its id as a pointer to it. It starts as zero by default.
const LocalVariable& declareLocal(Context& context, Id id, const Type& pointerType, Id initializer);

/// Moves a pointer to one part of the composite that it points to, and gives the part's type.
const Type& indexLocal(Object& pointer, const Type& composite, ir::Value index);
Scalars loadLocal(Context& context, const Object& pointer);
void storeLocal(Context& context, const Object& pointer, const Scalars& scalars);
/// The value at a pointer to a variable outside memory, given a way to read each scalar.
Scalars selectLocal(Context& context, const Object& pointer, FunctionRef<ir::Value(uint32_t)> read);

} // namespace scoria::jit::spirv
