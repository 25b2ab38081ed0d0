// SPIR-V types, as flat runs of scalars and as laid out in memory.
#pragma once

#include "jit/ir/ir.hpp"
#include "jit/spirv/module/decorations.hpp"
#include "scoria/function_ref.hpp"

#include <vector>

namespace scoria::jit::spirv {

enum class Kind : uint8_t {
    Void,
    Bool,
    Int,
    Float,
    Vector,
    Matrix,
    Array,
    RuntimeArray,
    Struct,
    Pointer,
    Image,
    Sampler,
    SampledImage,
    Function,
    AccelerationStructure, ///< Its address.
    RayQuery,
    BufferDescriptor, ///< In a heap. It is never a value.
};

/// How a float of 16 or 8 bits is stored.
enum class FloatEncoding : uint8_t { Ieee, BFloat16, E4M3, E5M2 };

/// How the matrices in a member lie in memory. A stride of zero packs them.
struct MatrixLayout {
    uint32_t strideBytes = 0;
    bool rowMajor = false;
};

/// Memory with no explicit layout takes its strides from the element types alone, whatever the decorations say. A
/// pointer into it then steps rightly however it was come by.
enum class Strides : uint8_t { Decorated, Natural };

struct Type;

struct Member {
    const Type* type = nullptr;
    const Decorations* decorations = nullptr;
    uint32_t firstScalar = 0;
    uint32_t offsetBytes = 0;
    MatrixLayout matrix;
};

struct Type {
    Kind kind = Kind::Void;
    uint32_t width = 0; ///< Bits in a number, or in each number of a vector or matrix.
    bool isSigned = false;
    FloatEncoding encoding = FloatEncoding::Ieee;
    /// Zero unless it is a cooperative matrix. That is a vector of the elements that one lane of the subgroup holds.
    uint32_t cooperativeRows = 0;
    /// Of a pointer. Each instruction then says what it points to, and `element` is only the latest such view.
    bool isUntyped = false;
    /// The component, column, element, pointee, sampled type or image. Null for a pointee that is not declared yet.
    const Type* element = nullptr;
    uint32_t count = 0; ///< Of components, columns, elements or members.
    std::vector<Member> members;
    const Decorations* decorations = nullptr;
    uint32_t storageClass = 0; ///< Of a pointer.
    uint32_t dimension = 0;    ///< Of an image.
    bool arrayed = false;      ///< Of an image.
    bool multisampled = false;
    bool isStorage = false;

    // Derived by finish(). Sizes saturate.
    uint32_t scalarCount = 0; ///< The IR values that hold one value of the type.
    uint32_t partCount = 1;   ///< Those, and the composites around them.
    uint32_t depth = 0;
    uint32_t sizeBytes = 0; ///< By the layout decorations, or packed if it has none.
    uint32_t alignmentBytes = 1;
    uint32_t strideBytes = 0; ///< Of an array, or of a pointer into one.
    bool hasWideScalars = false;
    bool isPlainData = true; ///< It holds no image, sampler, run-time array or logical pointer.

    void finish();

    [[nodiscard]] bool isArray() const { return kind == Kind::Array || kind == Kind::RuntimeArray; }
    [[nodiscard]] bool isComposite() const { return kind >= Kind::Vector && kind <= Kind::Struct; }
    [[nodiscard]] bool isOpaque() const { return kind >= Kind::Image && kind <= Kind::SampledImage; }
    [[nodiscard]] bool isCooperative() const { return cooperativeRows != 0; }
    [[nodiscard]] bool isPhysicalPointer() const;
    /// The type itself, or the scalar in a vector or matrix.
    [[nodiscard]] const Type& scalar() const;
    /// The type itself, or what its arrays hold.
    [[nodiscard]] const Type& innermostElement() const { return isArray() ? element->innermostElement() : *this; }
    /// What holds one of its scalars. Narrow integers are zero-extended, and a narrow float is its bits in an I32.
    [[nodiscard]] ir::Type irType() const;
    /// The type of a member, element, column or component, which must exist.
    [[nodiscard]] const Type& part(uint32_t index) const;
    [[nodiscard]] uint32_t firstScalarOf(uint32_t index) const;
    [[nodiscard]] const Type& pointee() const;
    /// The IR type of each scalar. A logical pointer is a base, an offset and a size; a descriptor is an index.
    [[nodiscard]] std::vector<ir::Type> scalarTypes() const;
};

/// Whether they have the same parts, whatever their decorations, signedness and pointees. One must be small enough to
/// be a value.
bool isSameType(const Type& a, const Type& b);
/// For a value that takes another type. Scalars alone do not tell a pointer from numbers, which could then forge one.
void requireSamePointers(const Type& a, const Type& b);

/// The distance between the parts of a vector, matrix or array. `matrix` is that of the enclosing matrix, if any.
uint32_t partStrideBytes(const Type& type, MatrixLayout matrix, Strides strides);
/// The layout that the parts of a vector, matrix or array inherit.
MatrixLayout partLayout(const Type& type, MatrixLayout matrix);

/// Visits the numbers, booleans and physical pointers of a value in memory, in order, with their offsets.
void forEachScalarInMemory(const Type& type, MatrixLayout matrix, Strides strides, uint64_t offsetBytes,
                           FunctionRef<void(const Type&, uint64_t)> visit);

} // namespace scoria::jit::spirv
