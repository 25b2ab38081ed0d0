// Builds a function of the lane IR. It folds constants and shares equal values as it goes, so a generator may ask
// for the same thing twice, and whatever nothing uses costs nothing.
#pragma once

#include "jit/ir/value.hpp"
#include "scoria/function_ref.hpp"

#include <memory>
#include <optional>

namespace scoria::ir {

/// base + offset + displacement. Accesses that differ only in displacement and share a predicate run as one wide
/// access for each lane and a transpose, and an offset of `uniform + lane * size` runs as one vector access.
/// An offset that grows evenly from lane to lane must not wrap within a batch, unless the access has a predicate.
struct Address {
    Value base;        ///< I64.
    Value offset = {}; ///< I32, in bytes, signed. Unset for zero.
    int64_t displacement = 0;

    [[nodiscard]] Address plus(int64_t bytes) const { return {base, offset, displacement + bytes}; }
};

struct Access {
    Value predicate = {}; ///< Unset for every active lane.
    Flags flags = kNoFlags;
    uint8_t bytes = 0; ///< 1 or 2 for part of an I32, which loads fill with zeros. 0 for the size of the type.
};

/// For memory that every lane may read, active or not, and that does not change during the call.
inline constexpr Access kAlwaysThere = {.flags = kInvariant | kSafe};

/// A mutable value. It exists to the end of the region that declares it.
class Variable {
public:
    Variable() = default;
    explicit Variable(Value declaration) : declaration_(declaration) {}

    [[nodiscard]] bool isSet() const { return declaration_.isSet(); }
    [[nodiscard]] Value get() const;
    void set(Operand value) const;

private:
    Value declaration_;
};

struct Region {
    Id id = kNone;
};

class Builder {
public:
    explicit Builder(std::string name, bool isRoundingSettled = false);
    ~Builder();
    Builder(const Builder&) = delete;
    Builder& operator=(const Builder&) = delete;

    /// Makes room for about this many instructions. It comes first.
    void reserve(size_t count);
    /// Ends the building. No region may be open.
    Function finish();

    // Constants are visible everywhere, whichever region asked for them.
    Value constant(Type type, uint64_t bits);
    Value boolean(bool value);
    Value int32(uint32_t value);
    Value int64(uint64_t value);
    Value float32(float value);
    Value float64(double value);
    /// The bits of a value that is known now.
    [[nodiscard]] std::optional<uint64_t> constantBits(Value value) const {
        const bool isKnown = value.isSet() && instruction(value.id()).op == Op::Constant;
        return isKnown ? std::optional(instruction(value.id()).immediate) : std::nullopt;
    }

    Value argument(uint32_t index); ///< 0 or 1.
    Value batch();
    Value lane();
    Value invocation(); ///< batch * 16 + lane.
    /// Memory of each batch's own, aligned to 64 bytes. It survives barriers and starts undefined.
    Value allocateScratch(uint32_t bytes);

    /// Whether the float multiplies, adds and subtracts emitted from now on carry kMayFuse. At first they do not.
    void setMayFuse(bool mayFuse);

    Value load(Type type, Address address, Access access = {});
    void store(Address address, Value value, Access access = {});
    /// On a whole value, so `access` gives no size.
    Value atomic(AtomicOp op, Ordering ordering, Address address, Access access, Value value, Value comparator = {});
    void prefetch(Value address, int64_t displacement);
    void fence(Ordering ordering);
    /// Calls `void function(uint64_t, uint64_t, uint64_t)` if any lane is active. Compiled code is cached across
    /// processes, so the function's address must be loaded from memory, never be a constant.
    void call(Value function, Value first, Value second, Value third);
    void barrier();

    Variable variable(Value initial);
    /// Declares a variable at the start of `region`, which is open, with zero in it. kNone stands for the function.
    Variable variableIn(Region region, Type type);

    [[nodiscard]] Region innermostRegion() const;
    Region beginBlock();
    Region beginLoop(Flags flags = kNoFlags);
    void end(Region region);
    void breakIf(Region region, Value condition, Flags flags = kNoFlags);
    void breakOut(Region region);

    void ifThen(Value condition, FunctionRef<void()> then);
    void ifElse(Value condition, FunctionRef<void()> then, FunctionRef<void()> otherwise);
    /// Runs `body` for each I32 from `first` up to, and not including, `last`.
    void forRange(Operand first, Value last, FunctionRef<void(Value)> body, Flags flags = kNoFlags);

    /// Emits any instruction. The functions above and in value.hpp all come down to this. It throws std::logic_error
    /// for operands of the wrong type, or from a region that has ended.
    Value emit(const Instruction& instruction);
    [[nodiscard]] const Instruction& instruction(Id id) const { return function_.code[id]; }
    /// Whether the region that defines `id` is still open.
    [[nodiscard]] bool isVisible(Id id) const;
    /// The bits of an integer that are not known to be zero.
    [[nodiscard]] uint64_t possibleBits(Id id) const;
    /// No lower than its value, taken as unsigned.
    [[nodiscard]] uint64_t highest(Id id) const;

private:
    struct State;
    Function function_;
    std::unique_ptr<State> state_;
};

} // namespace scoria::ir
