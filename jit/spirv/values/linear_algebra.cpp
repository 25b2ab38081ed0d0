// Products of vectors and matrices, and the geometric and matrix functions of GLSL.std.450.
#include "jit/spirv/values/families.hpp"

#include <spirv/unified1/GLSL.std.450.h>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// In column order. A vector is one column.
struct Matrix {
    Scalars elements;
    uint32_t rows = 0;
    uint32_t columns = 0;

    [[nodiscard]] Value at(uint32_t row, uint32_t column) const { return elements[column * rows + row]; }
};

Matrix matrixOperand(Values& values, Id id) {
    Scalars elements = values.numbers(id, As::Float);
    const Type& type = *values.object(id).type;
    const uint32_t columns = type.kind == Kind::Matrix ? type.count : 1;
    return {std::move(elements), type.scalarCount / columns, columns};
}

Matrix transpose(const Matrix& matrix) {
    Matrix result = {{}, matrix.columns, matrix.rows};
    for (uint32_t row = 0; row < matrix.rows; ++row) {
        for (uint32_t column = 0; column < matrix.columns; ++column) {
            result.elements.push_back(matrix.at(row, column));
        }
    }
    return result;
}

Scalars multiply(const Matrix& left, const Matrix& right, bool fuses) {
    require(left.columns == right.rows && left.elements[0].type() == right.elements[0].type(),
            "the factors of a product do not match");
    Scalars results;
    for (uint32_t column = 0; column < right.columns; ++column) {
        for (uint32_t row = 0; row < left.rows; ++row) {
            Value sum = left.at(row, 0) * right.at(0, column);
            for (uint32_t i = 1; i < left.columns; ++i) {
                const Value a = left.at(row, i);
                const Value b = right.at(i, column);
                sum = fuses ? fma(a, b, sum) : sum + a * b;
            }
            results.push_back(sum);
        }
    }
    return results;
}

Matrix without(const Matrix& matrix, uint32_t skippedRow, uint32_t skippedColumn) {
    Matrix result = {{}, matrix.rows - 1, matrix.columns - 1};
    for (uint32_t i = 0; i < matrix.elements.size(); ++i) {
        if (i % matrix.rows != skippedRow && i / matrix.rows != skippedColumn) {
            result.elements.push_back(matrix.elements[i]);
        }
    }
    return result;
}

/// The builder shares the minors that the expansions have in common.
Value determinant(const Matrix& matrix) {
    require(matrix.rows == matrix.columns, "a matrix must be square");
    if (matrix.rows == 1) {
        return matrix.at(0, 0);
    }
    Value sum = matrix.at(0, 0) * determinant(without(matrix, 0, 0));
    for (uint32_t row = 1; row < matrix.rows; ++row) {
        const Value term = matrix.at(row, 0) * determinant(without(matrix, row, 0));
        sum = row % 2 == 1 ? sum - term : sum + term;
    }
    return sum;
}

Scalars inverse(const Matrix& matrix) {
    require(matrix.columns > 1, "an operand must be a matrix");
    const Value scale = 1.0 / determinant(matrix);
    Scalars results;
    for (uint32_t row = 0; row < matrix.rows; ++row) {
        for (uint32_t column = 0; column < matrix.columns; ++column) {
            results.push_back(determinant(without(matrix, row, column)) * ((row + column) % 2 == 1 ? -scale : scale));
        }
    }
    return results;
}

/// The geometric functions of one instruction, whose vector operands are all like the first.
class Geometry {
public:
    Geometry(Values& values, const Instruction& instruction)
        : values_(values), instruction_(instruction), x_(values.numbers(instruction[kFirstGlslOperand], As::Float)) {}

    Scalars length() { return {lengthOf(x_)}; }

    Scalars distance() {
        const Scalars y = operand(1);
        return {lengthOf(map([&](size_t i) { return x_[i] - y[i]; }))};
    }

    Scalars normalize() {
        if (x_.size() == 1) {
            return {x_[0] / lengthOf(x_)};
        }
        const Value scale = 1.0 / lengthOf(x_);
        return map([&](size_t i) { return x_[i] * scale; });
    }

    Scalars cross() {
        require(x_.size() == 3, "a cross product needs three components");
        const Scalars y = operand(1);
        // Unfused, the product of parallel vectors is exactly zero.
        values_.builder().setMayFuse(false);
        return map([&](size_t i) { return x_[(i + 1) % 3] * y[(i + 2) % 3] - y[(i + 1) % 3] * x_[(i + 2) % 3]; });
    }

    Scalars faceForward() {
        const Value facesAway = dot(operand(2), operand(1)) < 0.0;
        return map([&](size_t i) { return select(facesAway, x_[i], -x_[i]); });
    }

    Scalars reflect() {
        const Scalars normal = operand(1);
        const Value scale = dot(normal, x_) * 2.0;
        return map([&](size_t i) { return x_[i] - scale * normal[i]; });
    }

    Scalars refract() {
        const Scalars normal = operand(1);
        const Value eta =
            resize(values_.number(instruction_[kFirstGlslOperand + 2], As::Float), x_[0].type(), As::Signed);
        const Value cosine = dot(normal, x_);
        const Value k = 1.0 - eta * eta * (1.0 - cosine * cosine);
        const Value scale = eta * cosine + sqrt(k);
        return map([&](size_t i) { return select(k < 0.0, 0.0, eta * x_[i] - scale * normal[i]); });
    }

private:
    Scalars operand(uint32_t index) {
        return values_.numbers(instruction_[kFirstGlslOperand + index], As::Float, x_.size(), x_[0].type());
    }

    [[nodiscard]] Scalars map(FunctionRef<Value(size_t)> component) const {
        Scalars results;
        for (size_t i = 0; i < x_.size(); ++i) {
            results.push_back(component(i));
        }
        return results;
    }

    [[nodiscard]] Value dot(const Scalars& a, const Scalars& b) const {
        const auto count = static_cast<uint32_t>(a.size());
        return multiply({a, 1, count}, {b, count, 1}, values_.mayTransform(instruction_))[0];
    }

    [[nodiscard]] Value lengthOf(const Scalars& a) const { return a.size() == 1 ? abs(a[0]) : sqrt(dot(a, a)); }

    Values& values_;
    const Instruction& instruction_;
    Scalars x_;
};

} // namespace

bool emitLinearAlgebra(Values& values, const Instruction& instruction) {
    const auto operand = [&](uint32_t index) { return matrixOperand(values, instruction[2 + index]); };
    const auto product = [&](bool transposesLeft, bool transposesRight) {
        const Matrix left = transposesLeft ? transpose(operand(0)) : operand(0);
        const Matrix right = transposesRight ? transpose(operand(1)) : operand(1);
        values.defineNumbers(instruction, multiply(left, right, values.mayTransform(instruction)));
    };
    switch (instruction.opcode()) {
    case spv::OpDot:
    case spv::OpVectorTimesMatrix: product(true, false); break;
    case spv::OpMatrixTimesVector:
    case spv::OpMatrixTimesMatrix: product(false, false); break;
    case spv::OpOuterProduct: product(false, true); break;
    case spv::OpTranspose: values.defineNumbers(instruction, transpose(operand(0)).elements); break;
    default: return false;
    }
    return true;
}

bool emitGlslGeometry(Values& values, const Instruction& instruction) {
    Scalars results;
    switch (instruction[3]) {
    case GLSLstd450Length: results = Geometry(values, instruction).length(); break;
    case GLSLstd450Distance: results = Geometry(values, instruction).distance(); break;
    case GLSLstd450Normalize: results = Geometry(values, instruction).normalize(); break;
    case GLSLstd450Cross: results = Geometry(values, instruction).cross(); break;
    case GLSLstd450FaceForward: results = Geometry(values, instruction).faceForward(); break;
    case GLSLstd450Reflect: results = Geometry(values, instruction).reflect(); break;
    case GLSLstd450Refract: results = Geometry(values, instruction).refract(); break;
    case GLSLstd450Determinant: results = {determinant(matrixOperand(values, instruction[kFirstGlslOperand]))}; break;
    case GLSLstd450MatrixInverse: results = inverse(matrixOperand(values, instruction[kFirstGlslOperand])); break;
    default: return false;
    }
    values.defineNumbers(instruction, std::move(results));
    return true;
}

} // namespace scoria::jit::spirv
