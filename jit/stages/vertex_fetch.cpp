#include "jit/stages/vertex_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "scoria/format.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

using namespace ir;

VertexFetch::VertexFetch(Builder& b, const VertexFetchKey& key, Value work, Value vertexIndex, Value instance)
    : builder_(b) {
    for (uint32_t location = 0; location < kMaxVertexAttributes; ++location) {
        const AttributeKey& attribute = key[location];
        if (attribute.format == VK_FORMAT_UNDEFINED) {
            continue;
        }
        const auto source = [&](Type type, size_t member) {
            return b.field(type, work, offsetof(VertexWork, attributes) + location * sizeof(AttributeSource) + member);
        };

        Value element = vertexIndex;
        if (attribute.rate != ElementRate::Vertex) {
            Value step = instance;
            if (attribute.rate == ElementRate::DividedInstance) {
                const Value divisor = source(Type::I32, offsetof(AttributeSource, divisor));
                step = select(equal(divisor, 0), 0, divideUnsigned(instance, divisor));
            }
            element = b.field(Type::I32, work, offsetof(VertexWork, firstInstance)) + step;
        }
        const Value inside = notEqual(source(Type::I32, offsetof(AttributeSource, hasElements)), 0) &
                             !lessUnsigned(source(Type::I32, offsetof(AttributeSource, lastElement)), element);

        const Value first = source(Type::I64, offsetof(AttributeSource, address));
        const Value stride = source(Type::I32, offsetof(AttributeSource, strideBytes));
        const Address address =
            attribute.isHuge != 0
                ? Address{first + convertUnsigned(element, Type::I64) * convertUnsigned(stride, Type::I64)}
                : Address{first, element * stride};
        fetch(location, attribute.format, address, {inside, kInvariant});
    }
}

void VertexFetch::fetch(uint32_t location, VkFormat format, Address address, Access access) {
    const FormatInfo& info = formatInfo(format);
    if (info.components[0].count != 64) {
        locations_[location] = decodeTexel(builder_, format, loadTexelWords(builder_, format, address, access));
        return;
    }
    // 64-bit components are never converted or filled in, and the third and fourth go on in the next location.
    for (uint32_t word = 0; word < info.blockBytes / 4U; ++word) {
        locations_[location + word / 4][word % 4] = builder_.load(Type::I32, address.plus(word * 4), access);
    }
}

Value VertexFetch::input(const InterfaceSlot& slot) const {
    const Type type = slot.kind == NumberKind::Float ? Type::F32 : Type::I32;
    const Value value = slot.location < kMaxVertexAttributes ? locations_[slot.location][slot.component] : Value();
    // With legacyVertexAttributes the format and the shader may disagree on the kind of number.
    return value.isSet() ? bitcast(value, type) : builder_.constant(type, 0);
}

} // namespace scoria::jit
