// Cooperative matrices. A lane holds one column, so each row is one value of the IR, and a product is multiply-adds of
// whole rows of B by single numbers of A.
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/values/families.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

constexpr uint32_t kRowBytes = kLanes * sizeof(float);
constexpr uint32_t kMatrixBytes = kLanes * kRowBytes;
/// The sums of this many rows fill half of 16 registers of 8 lanes, and are enough to hide a multiply-add's latency.
constexpr uint32_t kRowsAtOnce = 4;
constexpr ir::Access kOwnMemory = {.flags = ir::kSafe | ir::kOwned};

// The bits of the operands of OpCooperativeMatrixMulAddKHR.
constexpr uint32_t kSignedA = 1;
constexpr uint32_t kSignedB = 2;
constexpr uint32_t kSignedC = 4;
constexpr uint32_t kSignedResult = 8;
constexpr uint32_t kSaturates = 16;

const Type& matrixType(const Type& type) {
    require(type.isCooperative, "a cooperative matrix is needed");
    return type;
}

/// Where the rows of a matrix lie in memory. SPIR-V has the pointer and the stride be the same in every lane.
class MatrixInMemory {
public:
    MatrixInMemory(Context& context, const Instruction& instruction, uint32_t pointer, uint32_t layout,
                   const Type& matrix)
        : context_(context), element_(*matrixType(matrix).element),
          pointer_(viewedAs(context, context.values.object(instruction[pointer]), element_)),
          isRowMajor_(context.module.scalarConstant(instruction[layout]) == 0) {
        require(pointer_.place.space == Space::Memory, "a cooperative matrix must lie in a buffer or in shared memory");
        const Value stride = instruction.size() > layout + 1 ? context.values.integer(instruction[layout + 1])
                                                             : context.builder.int32(kLanes);
        strideBytes_ = stride * pointer_.type->pointee().sizeBytes;
        Type& toElement = context.pointerTypes.emplace_back(*pointer_.type);
        toElement.element = &element_;
        pointer_.type = &toElement;
        pointer_.place.matrix = {};
    }

    Scalars load() {
        ir::Builder& builder = context_.builder;
        std::vector<ir::Variable> rows;
        for (uint32_t row = 0; row < kLanes; ++row) {
            rows.push_back(builder.variable(builder.constant(element_.irType(), 0)));
        }
        const auto loadUnchecked = [&] {
            const ir::Access access = {.bytes = static_cast<uint8_t>(element_.sizeBytes % 4)};
            for (uint32_t row = 0; row < kLanes; ++row) {
                rows[row].set(builder.load(element_.irType(), addressIn(pointerTo(builder.int32(row))), access));
            }
        };
        // Rare, and so a loop, which goes through memory.
        const auto loadChecked = [&] {
            const Value buffer = builder.allocateScratch(kMatrixBytes);
            builder.forRange(0, builder.int32(kLanes), [&](Value row) {
                builder.store({buffer, row * kRowBytes + builder.lane() * 4}, spirv::load(context_, pointerTo(row))[0]);
            });
            for (uint32_t row = 0; row < kLanes; ++row) {
                rows[row].set(
                    builder.load(element_.irType(), {buffer, builder.lane() * 4, row * kRowBytes}, kOwnMemory));
            }
        };
        builder.ifElse(isWhollyInside(), loadUnchecked, loadChecked);
        Scalars results;
        for (const ir::Variable& row : rows) {
            results.push_back(row.get());
        }
        return results;
    }

    void store(const Scalars& rows) {
        for (uint32_t row = 0; row < kLanes; ++row) {
            spirv::store(context_, pointerTo(context_.builder.int32(row)), {rows[row]});
        }
    }

private:
    [[nodiscard]] Object pointerTo(Value row) const {
        const Value column = context_.builder.lane();
        const Value offset = isRowMajor_ ? row * strideBytes_ + column * element_.sizeBytes
                                         : column * strideBytes_ + row * element_.sizeBytes;
        Object pointer = pointer_;
        Value& position = pointer.values[pointer.type->isPhysicalPointer() ? 0 : 1];
        position = position + resize(offset, position.type(), As::Unsigned);
        return pointer;
    }

    [[nodiscard]] Value isWhollyInside() const {
        if (context_.program.addressChecker != nullptr || pointer_.type->isPhysicalPointer()) {
            return context_.builder.boolean(context_.program.addressChecker == nullptr && !context_.isTrial);
        }
        const auto wide = [](Value value) { return convertUnsigned(value, ir::Type::I64); };
        return wide(pointer_.values[1]) + wide(strideBytes_) * (kLanes - 1) + kLanes * element_.sizeBytes <=
               wide(pointer_.values[2]);
    }

    Context& context_;
    const Type& element_;
    Object pointer_;
    bool isRowMajor_;
    Value strideBytes_;
};

/// Puts widened rows where single numbers of them can be loaded. Integers take 16 bits, so a word holds two of a row.
Value stage(Context& context, const Scalars& rows) {
    ir::Builder& builder = context.builder;
    const auto isSame = [](Value a, Value b) { return a.id() == b.id(); };
    StagedMatrix& staged = context.stagedMatrices[rows[0].id()];
    if (std::ranges::equal(staged.rows, rows, isSame) && staged.region.id == builder.innermostRegion().id) {
        return staged.address;
    }
    staged = {rows, builder.allocateScratch(kMatrixBytes), builder.innermostRegion()};
    context.scratchBytes += kMatrixBytes;
    const uint8_t bytes = rows[0].type() == ir::Type::F32 ? 4 : 2;
    for (uint32_t row = 0; row < kLanes; ++row) {
        builder.store({staged.address, builder.lane() * bytes, row * kRowBytes}, rows[row],
                      {.flags = kOwnMemory.flags, .bytes = static_cast<uint8_t>(bytes % 4)});
    }
    builder.fence(ir::Ordering::Relaxed);
    return staged.address;
}

/// Adds A times B to `sums`, with the terms of each sum in the order of k.
void addProduct(Context& context, const Scalars& a, const Scalars& b, Scalars& sums) {
    ir::Builder& builder = context.builder;
    const Value numbers = stage(context, a);
    const bool isFloat = a[0].type() == ir::Type::F32;
    for (uint32_t first = 0; first < kLanes; first += kRowsAtOnce) {
        for (uint32_t k = 0; k < kLanes; k += isFloat ? 1 : 2) {
            const Value row = isFloat ? b[k] : (b[k] & 0xFFFF) | b[k + 1] << 16;
            for (uint32_t i = first; i < first + kRowsAtOnce; ++i) {
                const Value factor =
                    builder.load(row.type(), {numbers, {}, i * kRowBytes + k * (isFloat ? 4 : 2)}, kOwnMemory);
                sums[i] = isFloat ? fma(factor, row, sums[i]) : sums[i] + dotPairs(factor, row);
            }
        }
    }
}

Value addSaturating(Value product, Value addend, uint32_t operands, uint32_t width) {
    const bool isSigned = (operands & kSignedResult) != 0;
    const Value sum = convert(product, ir::Type::I64) +
                      resize(addend, ir::Type::I64, (operands & kSignedC) != 0 ? As::Signed : As::Unsigned);
    const int64_t limit = int64_t{1} << (isSigned ? width - 1 : width);
    return toInt(clamp(sum, isSigned ? -limit : 0, limit - 1));
}

void emitMultiplyAdd(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Type& result = *matrixType(values.resultType(instruction)).element;
    const uint32_t operands = instruction.size() > 5 ? instruction[5] : 0;
    const bool isFloat = result.kind == Kind::Float;
    const auto rowsOf = [&](uint32_t index, uint32_t signBit) {
        const Type& type = matrixType(*values.object(instruction[index]).type);
        require(isFloat || signBit == kSignedC || type.width == 8,
                "integer matrices that are multiplied must have 8 bits");
        return values.numbers(instruction[index], isFloat                     ? As::Float
                                                  : (operands & signBit) != 0 ? As::Signed
                                                                              : As::Unsigned);
    };
    const Scalars addends = rowsOf(4, kSignedC);
    const bool saturates = !isFloat && (operands & kSaturates) != 0;
    Scalars sums = saturates ? Scalars(kLanes, context.builder.int32(0)) : addends;
    values.charge(size_t{kLanes} * kLanes);
    addProduct(context, rowsOf(2, kSignedA), rowsOf(3, kSignedB), sums);
    for (uint32_t row = 0; saturates && row < kLanes; ++row) {
        sums[row] = addSaturating(sums[row], addends[row], operands, result.width);
    }
    values.defineNumbers(instruction, std::move(sums));
}

} // namespace

bool emitCooperativeMatrix(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    switch (instruction.opcode()) {
    case kOpCooperativeMatrixLoad:
        values.define(instruction, MatrixInMemory(context, instruction, 2, 3, values.resultType(instruction)).load());
        break;
    case kOpCooperativeMatrixStore:
        MatrixInMemory(context, instruction, 0, 2, *values.object(instruction[1]).type)
            .store(values.data(instruction[1]));
        break;
    case kOpCooperativeMatrixMulAdd: emitMultiplyAdd(context, instruction); break;
    case kOpCooperativeMatrixLength: values.define(instruction, {context.builder.int32(kLanes)}); break;
    default: return false;
    }
    require(context.program.strict.subgroupSize == kLanes, "cooperative matrices need subgroups of 16");
    context.info.usesSubgroups = context.info.needsQuads = true;
    return true;
}

} // namespace scoria::jit::spirv
