// What each SPIR-V id stands for in the IR being built. Every composite is a flat run of scalars.
// Operands and results are checked here, so that a malformed module cannot make ill-typed IR.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/math/small_floats.hpp"
#include "jit/spirv/module/module.hpp"

namespace scoria::jit::spirv {

using Scalars = std::vector<ir::Value>;

struct LocalVariable;
struct DescriptorBinding;

enum class Space : uint8_t {
    Memory,     ///< Any value that its scalars describe in full, as a pointer to a buffer or to shared memory is.
    Local,      ///< A pointer into `variable`. Its one scalar is the offset.
    Descriptor, ///< An image, a sampler, or a pointer to descriptors. Its scalars are indices into the bindings.
};

/// The decorations of a buffer and its members that bear on how it is accessed.
struct Qualifiers {
    bool isNonWritable = false;
    bool isRestrict = false;
    bool isAliased = false;
    bool isVolatile = false; ///< Or coherent.

    void add(const Decorations& decorations);
};

/// What is known of a pointer or a descriptor before the shader runs.
struct Place {
    Space space = Space::Memory;
    ir::Flags flags = ir::kNoFlags; ///< Those that follow from the kind of memory.
    Qualifiers qualifiers;
    MatrixLayout matrix;
    const LocalVariable* variable = nullptr;
    std::vector<uint32_t> choices; ///< Each offset that a pointer to a variable outside memory may have.
    const DescriptorBinding* binding = nullptr;
    const DescriptorBinding* samplerBinding = nullptr;
    ir::Variable writtenMark; ///< Of a texel that may be a compressed block: ImageMemory::markAddress().
};

struct Object {
    const Type* type = nullptr;
    Scalars values;
    Place place;
};

/// How an operation reads its operands. Narrow floats and integers are widened to 32 bits.
enum class As : uint8_t { Bool, Float, Signed, Unsigned };

ir::Value widen(ir::Value value, const Type& type, As as);
/// The inverse of widen(), which rounds or wraps.
ir::Value narrow(ir::Value value, const Type& type);
/// From an F32 or an F64, to a float of 16 or 8 bits.
ir::Value roundToNarrowFloat(ir::Value value, const Type& type, SmallFloatRounding rounding);
/// From a widened number to one of any type. `signedness` is that of whichever side is an integer.
ir::Value convertNumber(ir::Value value, const Type& to, As signedness, SmallFloatRounding rounding = {});
/// Conversions and casts that also take a value which has the type already.
ir::Value resize(ir::Value value, ir::Type to, As as);
ir::Value reinterpret(ir::Value value, ir::Type to);

class Values {
public:
    Values(const Module& module, ir::Builder& builder);

    [[nodiscard]] const Module& module() const { return module_; }
    [[nodiscard]] ir::Builder& builder() const { return builder_; }
    [[nodiscard]] const Type& resultType(const Instruction& instruction) const;

    const Object& object(Id id);
    /// The scalars of a value that may be copied through IR variables and selects.
    const Scalars& data(Id id);
    /// As above, for one that is to become a value of `type`.
    const Scalars& data(Id id, const Type& type);
    /// The components of a scalar, vector or matrix.
    Scalars numbers(Id id, As as);
    /// As above, for one that must have `count` components of type `type` once widened.
    Scalars numbers(Id id, As as, size_t count, ir::Type type);
    ir::Value number(Id id, As as);
    /// An integer scalar of any width as an I32.
    ir::Value integer(Id id);

    void define(Id id, Object object);
    void define(const Instruction& instruction, Scalars values, Place place = {});
    /// Defines a result from widened numbers.
    void defineNumbers(const Instruction& instruction, Scalars values);
    /// Makes the next definition of `id` outlast its region, to the end of the one at `depth`.
    void keep(Id id, uint32_t depth);
    Scalars zeros(const Type& type);
    /// Says that the instruction's result may show what another invocation has just written.
    void notePoll(const Instruction& instruction);
    /// Whether an instruction has read the value, in any copy of its function.
    [[nodiscard]] bool isUsed(Id id) const { return entries_.at(id).isUsed; }
    /// Whether any such result from inside a loop has been used.
    [[nodiscard]] bool usesPolledValue() const { return usesPolledValue_; }

    /// Whether the instruction may be fused with others, and divide by way of a reciprocal.
    [[nodiscard]] bool mayTransform(const Instruction& instruction) const;
    /// Whether the instruction may also take it that no operand is infinite or NaN, and lose the sign of a zero.
    [[nodiscard]] bool mayAssumeFinite(const Instruction& instruction) const;
    /// Counts towards kMaxWork.
    void charge(size_t work);
    /// About how many instructions the routine has so far.
    [[nodiscard]] ir::Id routineSize() const { return routineSize_; }

    // The open regions. The one at depth zero is that in which the shader began.
    [[nodiscard]] uint32_t depth() const { return static_cast<uint32_t>(regions_.size() - 1); }
    [[nodiscard]] ir::Region region(uint32_t depth) const { return regions_[depth]; }
    [[nodiscard]] bool isInLoop() const { return loopDepth_ != 0; }
    void enter(ir::Region region);
    void leave();

private:
    struct Scope {
        uint32_t depth = 0;
        ir::Id region = ir::kNone;
    };

    struct Entry {
        Object object;
        Scope scope;
        std::optional<Scope> keptScope;
        std::vector<ir::Variable> kept; ///< Unset for a constant.
        bool isPolled = false;
        bool isUsed = false;
    };

    [[nodiscard]] bool hasFastMath(const Instruction& instruction, uint32_t flags) const;
    [[nodiscard]] bool isOpen(Scope scope) const;
    [[nodiscard]] bool isLoop(ir::Region region) const { return builder_.instruction(region.id).op == ir::Op::Loop; }
    const Object& materialize(Id id);

    const Module& module_;
    ir::Builder& builder_;
    std::unordered_map<Id, Entry> entries_;
    std::vector<ir::Region> regions_ = {ir::Region{}};
    uint32_t loopDepth_ = 0;
    bool usesPolledValue_ = false;
    size_t work_ = 0;
    ir::Id routineSize_ = 0;
};

/// Refuses scalars that are not those of the type.
void requireShape(const Scalars& values, const Type& type);

} // namespace scoria::jit::spirv
