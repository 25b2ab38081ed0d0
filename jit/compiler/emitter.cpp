#include "jit/compiler/emitter.hpp"

#include "jit/ir/op_table.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace scoria::compiler {
namespace {

Node repeated(NodeType type, FunctionRef<Node(NodeType)> make) {
    if (LLVMGetTypeKind(type) != LLVMVectorTypeKind) {
        return make(type);
    }
    std::vector<Node> elements(LLVMGetVectorSize(type), make(LLVMGetElementType(type)));
    return LLVMConstVector(elements.data(), static_cast<unsigned>(elements.size()));
}

NodeType signatureOf(NodeType result, std::initializer_list<Node> arguments) {
    std::vector<NodeType> types;
    for (Node argument : arguments) {
        types.push_back(typeOf(argument));
    }
    return LLVMFunctionType(result, types.data(), static_cast<unsigned>(types.size()), 0);
}

} // namespace

NodeType typeOf(Node node) {
    return LLVMTypeOf(node);
}

bool isVector(Node node) {
    return LLVMGetTypeKind(typeOf(node)) == LLVMVectorTypeKind;
}

uint32_t lengthOf(Node node) {
    return isVector(node) ? LLVMGetVectorSize(typeOf(node)) : 1;
}

NodeType vectorOf(NodeType element, uint32_t length) {
    return LLVMVectorType(element, length);
}

NodeType like(Node model, NodeType element) {
    return isVector(model) ? vectorOf(element, lengthOf(model)) : element;
}

Node integerConstant(NodeType type, uint64_t value) {
    return repeated(type, [&](NodeType element) { return LLVMConstInt(element, value, 0); });
}

Node realConstant(NodeType type, double value) {
    return repeated(type, [&](NodeType element) { return LLVMConstReal(element, value); });
}

Emitter::Emitter(Target target, uint32_t width)
    : target_(target), width_(width), context_(LLVMContextCreate()),
      module_(LLVMModuleCreateWithNameInContext("scoria", context_)), builder_(LLVMCreateBuilderInContext(context_)),
      stackBuilder_(LLVMCreateBuilderInContext(context_)) {
    NodeType parameters[] = {integer(64), integer(64), integer(32), pointer(), pointer()};
    function_ = LLVMAddFunction(module_, kEntryName, LLVMFunctionType(integer(64), parameters, 5, 0));
    Label stack = newLabel();
    Label start = newLabel();
    LLVMPositionBuilderAtEnd(stackBuilder_, stack);
    LLVMPositionBuilderBefore(stackBuilder_, LLVMBuildBr(stackBuilder_, start));
    LLVMPositionBuilderAtEnd(builder_, start);
}

Emitter::~Emitter() {
    LLVMDisposeBuilder(stackBuilder_);
    LLVMDisposeBuilder(builder_);
    LLVMDisposeModule(module_);
    LLVMContextDispose(context_);
}

NodeType Emitter::scalarType(ir::Type type) const {
    switch (type) {
    case ir::Type::Bool: return integer(1);
    case ir::Type::I32: return integer(32);
    case ir::Type::I64: return integer(64);
    case ir::Type::F32: return LLVMFloatTypeInContext(context_);
    case ir::Type::F64: return LLVMDoubleTypeInContext(context_);
    default: return LLVMVoidTypeInContext(context_);
    }
}

NodeType Emitter::vectorType(ir::Type type) const {
    return vectorOf(type == ir::Type::Bool && !target_.hasMaskRegisters ? integer(32) : scalarType(type), width_);
}

Node Emitter::ramp(int32_t stride) const {
    std::vector<Node> elements;
    for (uint32_t lane = 0; lane < width_; ++lane) {
        elements.push_back(int32(lane * static_cast<uint32_t>(stride)));
    }
    return LLVMConstVector(elements.data(), width_);
}

Node Emitter::binary(LLVMOpcode op, Node a, Node b) {
    return LLVMBuildBinOp(builder_, op, a, b, "");
}

Node Emitter::compare(LLVMIntPredicate predicate, Node a, Node b) {
    return LLVMBuildICmp(builder_, predicate, a, b, "");
}

Node Emitter::compare(LLVMRealPredicate predicate, Node a, Node b) {
    return LLVMBuildFCmp(builder_, predicate, a, b, "");
}

Node Emitter::select(Node condition, Node ifTrue, Node ifFalse) {
    // LLVM would turn a choice between the two floats of a comparison into FMINNM or FMAXNM, which treat negative zero
    // and signalling NaNs in another way.
    for (const ir::Type type : {ir::Type::F32, ir::Type::F64}) {
        if (isArm64() && LLVMIsAFCmpInst(condition) != nullptr && typeOf(ifTrue) == like(ifTrue, scalarType(type))) {
            NodeType bits = like(ifTrue, integer(8 * ir::sizeBytes(type)));
            return bitcast(select(condition, bitcast(ifTrue, bits), bitcast(ifFalse, bits)), typeOf(ifTrue));
        }
    }
    return LLVMBuildSelect(builder_, condition, ifTrue, ifFalse, "");
}

Node Emitter::cast(LLVMOpcode op, Node value, NodeType to) {
    return LLVMBuildCast(builder_, op, value, to, "");
}

Node Emitter::resize(Node value, uint32_t bits) {
    return LLVMBuildIntCast2(builder_, value, like(value, integer(bits)), 0, "");
}

Node Emitter::intrinsic(std::string_view name, std::initializer_list<NodeType> overloads,
                        std::initializer_list<Node> arguments) {
    std::vector<NodeType> types(overloads);
    Node function = LLVMGetIntrinsicDeclaration(module_, LLVMLookupIntrinsicID(name.data(), name.size()), types.data(),
                                                types.size());
    return call(function, LLVMGetReturnType(LLVMGlobalGetValueType(function)), arguments);
}

Node Emitter::call(Node function, NodeType result, std::initializer_list<Node> arguments) {
    std::vector<Node> values(arguments);
    return LLVMBuildCall2(builder_, signatureOf(result, arguments), function, values.data(),
                          static_cast<unsigned>(values.size()), "");
}

Node Emitter::toMask(Node condition) {
    return isVector(condition) && !target_.hasMaskRegisters ? cast(LLVMSExt, condition, like(condition, integer(32)))
                                                            : condition;
}

Node Emitter::toCondition(Node mask) {
    return isVector(mask) && !target_.hasMaskRegisters ? compare(LLVMIntSLT, mask, LLVMConstNull(typeOf(mask))) : mask;
}

Node Emitter::any(Node condition) {
    Node bits = laneBits(condition);
    return compare(LLVMIntNE, bits, LLVMConstNull(typeOf(bits)));
}

Node Emitter::anyOfMask(Node mask) {
    if (target_.hasMaskRegisters) {
        return any(mask);
    }
    Node either = slice(mask, 0, nativeWidth());
    for (uint32_t first = nativeWidth(); first < width_; first += nativeWidth()) {
        either = binary(LLVMOr, either, slice(mask, first, nativeWidth()));
    }
    if (isArm64()) {
        Node pairs = intrinsic("llvm.aarch64.neon.umaxp", {typeOf(either)}, {either, either});
        return compare(LLVMIntNE, extract(bitcast(pairs, vectorOf(integer(64), 2)), 0U), int64(0));
    }
    const char* name = nativeWidth() == 8 ? "llvm.x86.avx.movmsk.ps.256" : "llvm.x86.sse.movmsk.ps";
    return compare(LLVMIntNE, intrinsic(name, {}, {bitcast(either, like(either, scalarType(ir::Type::F32)))}),
                   int32(0));
}

Node Emitter::all(Node condition) {
    Node bits = laneBits(condition);
    return compare(LLVMIntEQ, bits, LLVMConstAllOnes(typeOf(bits)));
}

Node Emitter::extract(Node vector, Node index) {
    return LLVMBuildExtractElement(builder_, vector, index, "");
}

Node Emitter::build(std::span<const Node> elements) {
    Node vector = LLVMGetPoison(vectorOf(typeOf(elements[0]), static_cast<uint32_t>(elements.size())));
    for (uint32_t i = 0; i < elements.size(); ++i) {
        vector = LLVMBuildInsertElement(builder_, vector, elements[i], int32(i), "");
    }
    return vector;
}

Node Emitter::splat(Node scalar) {
    Node first =
        LLVMBuildInsertElement(builder_, LLVMGetPoison(vectorOf(typeOf(scalar), width_)), scalar, int32(0), "");
    return shuffle(first, nullptr, width_, [](uint32_t) { return 0U; });
}

Node Emitter::shuffle(Node a, Node b, uint32_t length, FunctionRef<uint32_t(uint32_t)> source) {
    std::vector<Node> indices;
    for (uint32_t i = 0; i < length; ++i) {
        indices.push_back(int32(source(i)));
    }
    return LLVMBuildShuffleVector(builder_, a, b != nullptr ? b : LLVMGetPoison(typeOf(a)),
                                  LLVMConstVector(indices.data(), length), "");
}

Node Emitter::slice(Node vector, uint32_t first, uint32_t length) {
    return length == lengthOf(vector) ? vector
                                      : shuffle(vector, nullptr, length, [&](uint32_t i) { return first + i; });
}

Node Emitter::concatenate(std::span<const Node> parts) {
    if (parts.size() == 1) {
        return parts[0];
    }
    Node low = concatenate(parts.first(parts.size() / 2));
    Node high = concatenate(parts.last(parts.size() / 2));
    return shuffle(low, high, 2 * lengthOf(low), [](uint32_t i) { return i; });
}

Node Emitter::byRegisters(Node a, Node b, FunctionRef<Node(Node, Node)> apply) {
    std::vector<Node> parts;
    for (uint32_t first = 0; first < width_; first += nativeWidth()) {
        Node ofA = slice(a, first, nativeWidth());
        parts.push_back(apply(ofA, b != nullptr ? slice(b, first, nativeWidth()) : nullptr));
    }
    return concatenate(parts);
}

/// TBL picks bytes from one register, or from four.
Node Emitter::lookUpWords(Node table, Node indices) {
    NodeType bytes = vectorOf(integer(8), 16);
    const auto part = [&](uint32_t number) { return bitcast(slice(table, 4 * number, 4), bytes); };
    Node firstBytes = binary(LLVMMul, binary(LLVMAnd, indices, lengthOf(table) - 1), 0x04040404);
    return byRegisters(binary(LLVMOr, firstBytes, 0x03020100), nullptr, [&](Node words, Node) {
        Node places = bitcast(words, bytes);
        Node found = lengthOf(table) == 4
                         ? intrinsic("llvm.aarch64.neon.tbl1", {bytes}, {part(0), places})
                         : intrinsic("llvm.aarch64.neon.tbl4", {bytes}, {part(0), part(1), part(2), part(3), places});
        return bitcast(found, typeOf(words));
    });
}

Node Emitter::permute(Node vector, Node indices) {
    const uint32_t length = lengthOf(vector);
    if (target_.hasPermute && isArm64() && typeOf(vector) == typeOf(indices)) {
        return lookUpWords(vector, indices);
    }
    if (target_.hasPermute && length == nativeWidth() && typeOf(vector) == typeOf(indices)) {
        return intrinsic(length == 16 ? "llvm.x86.avx512.permvar.si.512" : "llvm.x86.avx2.permd", {},
                         {vector, indices});
    }
    Node wrapped = binary(LLVMAnd, indices, length - 1);
    std::vector<Node> elements;
    for (uint32_t i = 0; i < lengthOf(indices); ++i) {
        elements.push_back(extract(vector, extract(wrapped, i)));
    }
    return build(elements);
}

Node Emitter::advance(Node address, Node bytes) {
    return LLVMBuildGEP2(builder_, integer(8), address, &bytes, 1, "");
}

Node Emitter::load(NodeType type, Node address, bool isVolatile) {
    Node result = LLVMBuildLoad2(builder_, type, address, "");
    LLVMSetAlignment(result, 1);
    LLVMSetVolatile(result, isVolatile ? 1 : 0);
    return result;
}

void Emitter::store(Node value, Node address, bool isVolatile) {
    Node result = LLVMBuildStore(builder_, value, address);
    LLVMSetAlignment(result, 1);
    LLVMSetVolatile(result, isVolatile ? 1 : 0);
}

void Emitter::prefetch(Node address) {
    intrinsic("llvm.prefetch", {pointer()}, {address, int32(0), int32(3), int32(1)});
}

Node Emitter::local(NodeType type) {
    return LLVMBuildAlloca(stackBuilder_, type, "");
}

Node Emitter::stackBuffer(uint32_t bytes) {
    Node buffer = local(LLVMArrayType2(integer(8), bytes));
    LLVMSetAlignment(buffer, std::min(std::bit_ceil(bytes), 64U));
    return buffer;
}

Node Emitter::zeros() {
    if (zeros_ == nullptr) {
        NodeType type = LLVMArrayType2(integer(8), kZeroBytes);
        zeros_ = LLVMAddGlobal(module_, type, "zeros");
        LLVMSetInitializer(zeros_, LLVMConstNull(type));
        LLVMSetGlobalConstant(zeros_, 1);
        LLVMSetLinkage(zeros_, LLVMPrivateLinkage);
        LLVMSetAlignment(zeros_, 64);
    }
    return zeros_;
}

Label Emitter::newLabel() {
    return LLVMAppendBasicBlockInContext(context_, function_, "");
}

void Emitter::moveTo(Label label) {
    LLVMMoveBasicBlockAfter(label, LLVMGetInsertBlock(builder_));
    LLVMPositionBuilderAtEnd(builder_, label);
}

void Emitter::jump(Label label) {
    LLVMBuildBr(builder_, label);
}

void Emitter::branch(Node condition, Label ifTrue, Label ifFalse, uint32_t odds) {
    Node instruction = LLVMBuildCondBr(builder_, condition, ifTrue, ifFalse);
    if (odds == 0) {
        return;
    }
    LLVMMetadataRef weights[] = {LLVMMDStringInContext2(context_, "branch_weights", std::strlen("branch_weights")),
                                 LLVMValueAsMetadata(int32(odds)), LLVMValueAsMetadata(int32(1))};
    LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context_, "prof", 4),
                    LLVMMetadataAsValue(context_, LLVMMDNodeInContext2(context_, weights, 3)));
}

Node Emitter::choose(Node condition, FunctionRef<Node()> likely, FunctionRef<Node()> unlikely) {
    Label sides[] = {newLabel(), newLabel()};
    Label after = newLabel();
    branch(condition, sides[0], sides[1], kLikely);
    Node results[2] = {};
    for (size_t side = 0; side < 2; ++side) {
        moveTo(sides[side]);
        results[side] = side == 0 ? likely() : unlikely();
        sides[side] = LLVMGetInsertBlock(builder_);
        jump(after);
    }
    moveTo(after);
    if (results[0] == nullptr) {
        return nullptr;
    }
    Node phi = LLVMBuildPhi(builder_, typeOf(results[0]), "");
    LLVMAddIncoming(phi, results, sides, 2);
    return phi;
}

} // namespace scoria::compiler
