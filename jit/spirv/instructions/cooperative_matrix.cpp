// The instructions of cooperative matrices, and among them those of SPV_NV_cooperative_matrix2 that transpose a matrix,
// reduce it or call a function for each element.
#include "jit/spirv/instructions/functions.hpp"
#include "jit/spirv/instructions/matrix_product.hpp"
#include "jit/spirv/storage/matrices.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

// The bits of a reduction's mode.
constexpr uint32_t kReducesRows = 1;
constexpr uint32_t kReducesColumns = 2;
constexpr uint32_t kReduces2x2 = 4;

/// Calls a function that gives one element.
Value call(Context& context, Id function, const Type& element, std::vector<Object> arguments) {
    const Object result = inlineFunction(context, function, std::move(arguments));
    requireShape(result.values, element);
    return result.values[0];
}

/// A transposed matrix may have another type of element.
Value converted(Value element, const Type& from, const Type& to) {
    if (isSameType(from, to)) {
        return element;
    }
    const As signedness = (from.kind == Kind::Int ? from : to).isSigned ? As::Signed : As::Unsigned;
    return convertNumber(widen(element, from, signedness), to, signedness);
}

void emitTranspose(Context& context, const Instruction& instruction) {
    ir::Builder& builder = context.builder;
    const Type& type = *context.values.object(instruction[2]).type;
    const MatrixShape from(type);
    const Type& resultType = context.values.resultType(instruction);
    const MatrixShape to(resultType);
    require(from.rows == to.columns() && from.columns() == to.rows, "a transposed matrix has the wrong size");
    const Scalars& chunks = context.values.data(instruction[2]);
    const Value memory = allocateChunks(context, type.count);
    for (uint32_t chunk = 0; chunk < type.count; ++chunk) {
        builder.store(chunkIn(memory, chunk), chunks[chunk], kOwnMemory);
    }
    builder.fence(ir::Ordering::Relaxed);
    const uint32_t rowBytes = from.chunksAcross * kChunkBytes;
    Scalars results;
    for (uint32_t chunk = 0; chunk < type.count; ++chunk) {
        const uint32_t offset = chunk % to.chunksAcross * kLanes * rowBytes + chunk / to.chunksAcross * 4;
        const Value element = builder.load(type.irType(), {memory, builder.lane() * rowBytes, offset}, kOwnMemory);
        results.push_back(converted(element, *type.element, *resultType.element));
    }
    context.values.define(instruction, std::move(results));
}

/// Combines elements in one fixed order, so that the result is the same everywhere.
class Reduction {
public:
    Reduction(Context& context, const Object& matrix, Id function)
        : context_(context), element_(matrix.type->scalar()), function_(function), shape_(*matrix.type),
          chunks_(matrix.values) {}

    /// Leaves one row.
    void reduceColumns() {
        for (size_t chunk = shape_.chunksAcross; chunk < chunks_.size(); ++chunk) {
            Value& total = chunks_[chunk % shape_.chunksAcross];
            total = combine(total, chunks_[chunk]);
        }
        chunks_.resize(shape_.chunksAcross);
        shape_.rows = 1;
    }

    /// Leaves one chunk in each row, with the same in every lane.
    void reduceRows() {
        Scalars totals;
        for (uint32_t row = 0; row < shape_.rows; ++row) {
            Value total = at(row, 0);
            for (uint32_t chunk = 1; chunk < shape_.chunksAcross; ++chunk) {
                total = combine(total, at(row, chunk));
            }
            for (uint32_t distance = 1; distance < kLanes; distance *= 2) {
                total = combine(total, shuffle(total, context_.builder.lane() ^ distance));
            }
            totals.push_back(shuffle(total, 0));
        }
        chunks_ = std::move(totals);
        shape_.chunksAcross = 1;
    }

    void reduce2x2() {
        require(shape_.chunksAcross % 2 == 0, "a reduced matrix has the wrong size");
        const Value lane = context_.builder.lane();
        Scalars totals;
        for (uint32_t row = 0; row < shape_.rows; row += 2) {
            for (uint32_t chunk = 0; chunk < shape_.chunksAcross; chunk += 2) {
                const Value left = combine(at(row, chunk), at(row + 1, chunk));
                const Value right = combine(at(row, chunk + 1), at(row + 1, chunk + 1));
                const auto pick = [&](Value column) {
                    return select(column < kLanes, shuffle(left, column), shuffle(right, column));
                };
                const Value even = pick(lane * 2);
                totals.push_back(combine(even, pick(lane * 2 + 1)));
            }
        }
        chunks_ = std::move(totals);
        shape_.rows /= 2;
        shape_.chunksAcross /= 2;
    }

    /// Repeats what is left, to fill a shape.
    [[nodiscard]] Scalars filling(const MatrixShape& shape) const {
        Scalars results;
        for (uint32_t row = 0; row < shape.rows; ++row) {
            for (uint32_t chunk = 0; chunk < shape.chunksAcross; ++chunk) {
                results.push_back(at(row % shape_.rows, chunk % shape_.chunksAcross));
            }
        }
        return results;
    }

private:
    [[nodiscard]] Value at(uint32_t row, uint32_t chunk) const { return chunks_[row * shape_.chunksAcross + chunk]; }

    Value combine(Value a, Value b) {
        return call(context_, function_, element_, {{&element_, {a}}, {&element_, {b}}});
    }

    Context& context_;
    const Type& element_;
    Id function_;
    MatrixShape shape_;
    Scalars chunks_;
};

void emitReduce(Context& context, const Instruction& instruction) {
    const uint32_t mode = instruction[3];
    Reduction reduction(context, context.values.object(instruction[2]), instruction[4]);
    if ((mode & kReduces2x2) != 0) {
        reduction.reduce2x2();
    }
    if ((mode & kReducesColumns) != 0) {
        reduction.reduceColumns();
    }
    if ((mode & kReducesRows) != 0) {
        reduction.reduceRows();
    }
    context.values.define(instruction, reduction.filling(MatrixShape(context.values.resultType(instruction))));
}

void emitPerElement(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Type& type = values.resultType(instruction);
    const MatrixShape shape(type);
    const auto& parameters = context.module.function(instruction[3]).parameters;
    require(parameters.size() >= 3, "a function of elements has too few parameters");
    std::vector<Object> operands = {values.object(instruction[2])};
    for (const Id id : instruction.from(4)) {
        operands.push_back(values.object(id));
    }
    Scalars results;
    for (uint32_t chunk = 0; chunk < type.count; ++chunk) {
        std::vector<Object> arguments = {
            {&values.resultType(parameters[0]), {context.builder.int32(chunk / shape.chunksAcross)}},
            {&values.resultType(parameters[1]), {context.builder.lane() + chunk % shape.chunksAcross * kLanes}}};
        for (const Object& operand : operands) {
            const bool isMatrix = operand.type->isCooperative();
            require(!isMatrix || operand.type->count == type.count, "matrices differ in size");
            arguments.push_back(isMatrix ? Object{operand.type->element, {operand.values[chunk]}} : operand);
        }
        results.push_back(call(context, instruction[3], *type.element, std::move(arguments)));
    }
    values.define(instruction, std::move(results));
}

} // namespace

bool emitCooperativeMatrix(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    switch (instruction.opcode()) {
    case kOpCooperativeMatrixLoad: emitMatrixLoad(context, instruction); break;
    case kOpCooperativeMatrixStore: emitMatrixStore(context, instruction); break;
    case kOpCooperativeMatrixMulAdd: emitMatrixProduct(context, instruction); break;
    case kOpCooperativeMatrixLength:
        values.define(instruction, {context.builder.int32(context.module.type(instruction[2]).count)});
        break;
    // Every use of a matrix has the same layout.
    case kOpCooperativeMatrixConvert: values.define(instruction, values.data(instruction[2])); break;
    case kOpCooperativeMatrixTranspose: emitTranspose(context, instruction); break;
    case kOpCooperativeMatrixReduce: emitReduce(context, instruction); break;
    case kOpCooperativeMatrixPerElementOp: emitPerElement(context, instruction); break;
    default: return false;
    }
    require(context.program.strict.subgroupSize == kLanes, "cooperative matrices need subgroups of 16");
    context.info.usesSubgroups = context.info.needsQuads = true;
    return true;
}

} // namespace scoria::jit::spirv
