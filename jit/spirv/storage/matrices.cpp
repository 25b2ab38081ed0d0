#include "jit/spirv/storage/matrices.hpp"

#include "jit/spirv/storage/memory.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// Where the chunks of a matrix lie in the application's memory, or in shared memory.
class MatrixInMemory {
public:
    MatrixInMemory(Context& context, const Instruction& instruction, uint32_t pointer, uint32_t layout,
                   const Type& matrix)
        : context_(context), shape_(matrix), count_(matrix.count), element_(*matrix.element),
          pointer_(viewedAs(context, context.values.object(instruction[pointer]), element_)),
          isRowMajor_(context.module.scalarConstant(instruction[layout]) == 0) {
        require(pointer_.place.space == Space::Memory, "a cooperative matrix must lie in a buffer or in shared memory");
        context.values.charge(count_);
        const Value stride = instruction.size() > layout + 1 ? context.values.integer(instruction[layout + 1])
                                                             : context.builder.int32(lineLength());
        // SPIR-V has the pointer and the stride be the same in every lane (OpCooperativeMatrixLoadKHR). Taking them
        // from one lane shows the passes that a chunk of a row is one access.
        strideBytes_ = shuffle(stride, 0) * pointer_.type->pointee().sizeBytes;
        positionIn(pointer_) = shuffle(positionIn(pointer_), 0);
        pointer_ = reinterpreted(context, pointer_, element_);
        pointer_.place.matrix = {};
    }

    Scalars load() {
        ir::Builder& builder = context_.builder;
        std::vector<ir::Variable> chunks;
        for (uint32_t chunk = 0; chunk < count_; ++chunk) {
            chunks.push_back(builder.variable(builder.constant(element_.irType(), 0)));
        }
        // Floats are staged on the way, which saves holding them all until a product needs them.
        const Value staged = element_.kind == Kind::Float ? allocateChunks(context_, count_) : Value();
        const auto take = [&](uint32_t chunk, Value value) {
            chunks[chunk].set(value);
            if (staged.isSet()) {
                builder.store(chunkIn(staged, chunk), widen(value, element_, As::Float), kOwnMemory);
            }
        };
        const auto loadUnchecked = [&] {
            const ir::Access access = {.bytes = static_cast<uint8_t>(element_.sizeBytes % 4)};
            for (uint32_t chunk = 0; chunk < count_; ++chunk) {
                take(chunk, builder.load(element_.irType(), addressIn(pointerTo(builder.int32(chunk))), access));
            }
        };
        // Rare, and so a loop, which goes through memory.
        const auto loadChecked = [&] {
            const Value buffer = allocateChunks(context_, count_);
            const auto copy = [&](Value chunk) {
                const Value place = buffer + convert(chunk * kChunkBytes, ir::Type::I64);
                builder.store(chunkIn(place, 0), spirv::load(context_, pointerTo(chunk))[0]);
            };
            builder.forRange(0, builder.int32(count_), copy, ir::kStaysRolled);
            for (uint32_t chunk = 0; chunk < count_; ++chunk) {
                take(chunk, builder.load(element_.irType(), chunkIn(buffer, chunk), kOwnMemory));
            }
        };
        builder.ifElse(isWhollyInside(), loadUnchecked, loadChecked);
        Scalars results;
        for (const ir::Variable& chunk : chunks) {
            results.push_back(chunk.get());
        }
        if (staged.isSet()) {
            context_.stagedMatrices[results[0].id()] = {results, &element_, staged, builder.innermostRegion()};
        }
        return results;
    }

    void store(const Scalars& chunks) {
        for (uint32_t chunk = 0; chunk < count_; ++chunk) {
            spirv::store(context_, pointerTo(context_.builder.int32(chunk)), {chunks[chunk]});
        }
    }

private:
    // A line is a row or a column, whichever has its elements side by side.
    [[nodiscard]] uint32_t lineLength() const { return isRowMajor_ ? shape_.columns() : shape_.rows; }
    [[nodiscard]] uint32_t lineCount() const { return isRowMajor_ ? shape_.rows : shape_.columns(); }

    [[nodiscard]] Object pointerTo(Value chunk) const {
        const Value row = divideUnsigned(chunk, shape_.chunksAcross);
        const Value column = (chunk - row * shape_.chunksAcross) * kLanes + context_.builder.lane();
        const Value offset = isRowMajor_ ? row * strideBytes_ + column * element_.sizeBytes
                                         : column * strideBytes_ + row * element_.sizeBytes;
        Object pointer = pointer_;
        Value& position = positionIn(pointer);
        position = position + resize(offset, position.type(), As::Unsigned);
        return pointer;
    }

    [[nodiscard]] Value isWhollyInside() const {
        if (context_.program.addressChecker != nullptr || pointer_.type->isPhysicalPointer()) {
            return context_.builder.boolean(context_.program.addressChecker == nullptr && !context_.isTrial);
        }
        const auto wide = [](Value value) { return convertUnsigned(value, ir::Type::I64); };
        return wide(pointer_.values[1]) + wide(strideBytes_) * (lineCount() - 1) + lineLength() * element_.sizeBytes <=
               wide(pointer_.values[2]);
    }

    Context& context_;
    MatrixShape shape_;
    uint32_t count_; ///< Of chunks.
    const Type& element_;
    Object pointer_;
    bool isRowMajor_;
    Value strideBytes_;
};

} // namespace

MatrixShape::MatrixShape(const Type& type) : rows(type.cooperativeRows), chunksAcross(type.count / std::max(rows, 1U)) {
    require(type.isCooperative(), "a cooperative matrix is needed");
}

Value allocateChunks(Context& context, uint32_t count) {
    context.scratchBytes += uint64_t{count} * kChunkBytes;
    return context.builder.allocateScratch(count * kChunkBytes);
}

ir::Address chunkIn(Value memory, uint32_t number) {
    return {memory, memory.builder().lane() * 4, number * kChunkBytes};
}

Value stageFloats(Context& context, const Object& matrix) {
    ir::Builder& builder = context.builder;
    const Scalars& chunks = matrix.values;
    const auto isSame = [](Value a, Value b) { return a.id() == b.id(); };
    StagedMatrix& staged = context.stagedMatrices[chunks[0].id()];
    const bool isThere = std::ranges::equal(staged.chunks, chunks, isSame) && staged.element == matrix.type->element &&
                         (staged.region.id == ir::kNone || builder.isVisible(staged.region.id));
    if (!isThere) {
        staged = {chunks, matrix.type->element, allocateChunks(context, matrix.type->count), builder.innermostRegion()};
        for (uint32_t chunk = 0; chunk < chunks.size(); ++chunk) {
            builder.store(chunkIn(staged.address, chunk), widen(chunks[chunk], *staged.element, As::Float), kOwnMemory);
        }
    }
    return staged.address;
}

void emitMatrixLoad(Context& context, const Instruction& instruction) {
    const Type& type = context.values.resultType(instruction);
    context.values.define(instruction, MatrixInMemory(context, instruction, 2, 3, type).load());
}

void emitMatrixStore(Context& context, const Instruction& instruction) {
    const Type& type = *context.values.object(instruction[1]).type;
    MatrixInMemory(context, instruction, 0, 2, type).store(context.values.data(instruction[1]));
}

} // namespace scoria::jit::spirv
