// Emits LLVM IR for one function. It goes through LLVM's C API, whose headers compile in a hundredth of the time of
// the C++ ones. Operations take scalars and vectors alike.
#pragma once

#include "jit/ir/ir.hpp"
#include "scoria/function_ref.hpp"
#include "scoria/target.hpp"

#include <llvm-c/Core.h>

#include <initializer_list>
#include <span>

namespace scoria::compiler {

using Node = LLVMValueRef;
using NodeType = LLVMTypeRef;
using Label = LLVMBasicBlockRef;

inline constexpr const char* kEntryName = "routine";

NodeType typeOf(Node node);
bool isVector(Node node);
/// One for a scalar.
uint32_t lengthOf(Node node);
NodeType vectorOf(NodeType element, uint32_t length);
/// `element`, or a vector of it as long as `model`.
NodeType like(Node model, NodeType element);
/// In every element, for a vector type.
Node integerConstant(NodeType type, uint64_t value);
Node realConstant(NodeType type, double value);

class Emitter {
public:
    /// Begins a RoutineEntry that handles `width` lanes at a time.
    Emitter(Target target, uint32_t width);
    ~Emitter();
    Emitter(const Emitter&) = delete;
    Emitter& operator=(const Emitter&) = delete;

    [[nodiscard]] Target target() const { return target_; }
    [[nodiscard]] bool isArm64() const { return target_.architecture == Architecture::Arm64; }
    [[nodiscard]] uint32_t width() const { return width_; }
    [[nodiscard]] uint32_t nativeWidth() const { return target_.vectorLanes; }
    [[nodiscard]] LLVMModuleRef module() const { return module_; }
    [[nodiscard]] LLVMBuilderRef builder() const { return builder_; }
    [[nodiscard]] Node parameter(uint32_t index) const { return LLVMGetParam(function_, index); }

    [[nodiscard]] NodeType integer(uint32_t bits) const { return LLVMIntTypeInContext(context_, bits); }
    [[nodiscard]] NodeType pointer() const { return LLVMPointerTypeInContext(context_, 0); }
    [[nodiscard]] NodeType half() const { return LLVMHalfTypeInContext(context_); }
    [[nodiscard]] NodeType scalarType(ir::Type type) const;
    /// A varying Bool is a mask: bits with AVX-512, and elsewhere words of all ones, as those CPUs compare and blend.
    [[nodiscard]] NodeType vectorType(ir::Type type) const;

    [[nodiscard]] Node int32(uint32_t value) const { return integerConstant(integer(32), value); }
    [[nodiscard]] Node int64(uint64_t value) const { return integerConstant(integer(64), value); }
    /// 0, stride, 2 * stride and so on, for each lane.
    [[nodiscard]] Node ramp(int32_t stride) const;

    Node binary(LLVMOpcode op, Node a, Node b);
    Node binary(LLVMOpcode op, Node a, uint64_t b) { return binary(op, a, integerConstant(typeOf(a), b)); }
    Node compare(LLVMIntPredicate predicate, Node a, Node b);
    Node compare(LLVMRealPredicate predicate, Node a, Node b);
    Node select(Node condition, Node ifTrue, Node ifFalse);
    Node cast(LLVMOpcode op, Node value, NodeType to);
    Node bitcast(Node value, NodeType to) { return cast(LLVMBitCast, value, to); }
    /// Truncates each element, or extends it with zeros.
    Node resize(Node value, uint32_t bits);
    Node intrinsic(std::string_view name, std::initializer_list<NodeType> overloads,
                   std::initializer_list<Node> arguments);
    Node call(Node function, NodeType result, std::initializer_list<Node> arguments);

    Node toMask(Node condition);
    Node toCondition(Node mask);
    /// An integer with a bit for each element of a vector of conditions.
    Node laneBits(Node condition) { return bitcast(condition, integer(lengthOf(condition))); }
    Node any(Node condition);
    Node all(Node condition);
    /// The same as any(), straight from a mask.
    Node anyOfMask(Node mask);

    Node extract(Node vector, uint32_t index) { return extract(vector, int32(index)); }
    Node extract(Node vector, Node index);
    Node build(std::span<const Node> elements);
    Node splat(Node scalar);
    /// Element i is element `source(i)` of a followed by b, which may be null.
    Node shuffle(Node a, Node b, uint32_t length, FunctionRef<uint32_t(uint32_t)> source);
    Node slice(Node vector, uint32_t first, uint32_t length);
    /// Of a power of two of equal vectors.
    Node concatenate(std::span<const Node> parts);
    /// Applies `apply` to each register's worth of the lanes of a and of b, which may be null.
    Node byRegisters(Node a, Node b, FunctionRef<Node(Node, Node)> apply);
    /// Words of `vector` by varying indices, which are taken modulo its length.
    Node permute(Node vector, Node indices);

    Node advance(Node address, Node bytes);
    Node advance(Node address, int64_t bytes) { return advance(address, int64(static_cast<uint64_t>(bytes))); }
    /// Neither needs alignment.
    Node load(NodeType type, Node address, bool isVolatile = false);
    void store(Node value, Node address, bool isVolatile = false);
    void prefetch(Node address);
    /// A slot that becomes registers, as long as it is only loaded and stored whole.
    Node local(NodeType type);
    Node stackBuffer(uint32_t bytes);
    /// The address of kZeroBytes zeros.
    Node zeros();
    static constexpr uint32_t kZeroBytes = 256;

    static constexpr uint32_t kLikely = 15;
    Label newLabel();
    void moveTo(Label label);
    void jump(Label label);
    /// `odds` is how many times as often the condition holds as not, or zero if that is not known.
    void branch(Node condition, Label ifTrue, Label ifFalse, uint32_t odds = 0);
    /// Branches on `condition`, and gives the result of the side taken. Both sides may give null.
    Node choose(Node condition, FunctionRef<Node()> likely, FunctionRef<Node()> unlikely);

private:
    Node lookUpWords(Node table, Node indices);

    Target target_;
    uint32_t width_;
    LLVMContextRef context_;
    LLVMModuleRef module_;
    LLVMBuilderRef builder_;
    LLVMBuilderRef stackBuilder_;
    Node function_;
    Node zeros_ = nullptr;
};

} // namespace scoria::compiler
