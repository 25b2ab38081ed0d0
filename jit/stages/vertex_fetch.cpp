#include "jit/stages/vertex_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "scoria/format.hpp"
#include "scoria/geometry_abi.hpp"

#include <bit>

namespace scoria::jit {

using namespace ir;

namespace {

Value wideProduct(Value a, Value b) {
    return convertUnsigned(a, Type::I64) * convertUnsigned(b, Type::I64);
}

void prefetchStreams(Builder& b, Value work) {
    constexpr Access kThere{.flags = kInvariant | kSafe};
    constexpr int64_t kLineBytes = 64;
    constexpr int64_t kLinesAtOnce = 4;
    const Value indices = b.field(Type::I64, work, offsetof(VertexWork, vertexIndices));
    const Value firstVertexIndex = b.load(Type::I32, {indices, b.batch() * (kLanes * 4)}, kThere);
    b.forRange(0, b.field(Type::I32, work, offsetof(VertexWork, streamCount)), [&](Value number) {
        const Address stream{work, number * sizeof(VertexStream), offsetof(VertexWork, streams)};
        const Value stride = b.load(Type::I32, stream.plus(offsetof(VertexStream, strideBytes)), kThere);
        const Value first = b.load(Type::I64, stream, kThere) + wideProduct(firstVertexIndex, stride);
        const Value rounds = (stride * kLanes + (kLinesAtOnce * kLineBytes - 1)) >>
                             std::countr_zero<uint64_t>(kLinesAtOnce * kLineBytes);
        b.forRange(0, rounds, [&](Value round) {
            for (int64_t line = 0; line < kLinesAtOnce; ++line) {
                b.prefetch(first + convert(round * (kLinesAtOnce * kLineBytes), Type::I64), line * kLineBytes);
            }
        });
    });
}

} // namespace

VertexFetch::VertexFetch(Builder& b, const VertexFetchKey& key, Value work, Value vertexIndex, Value instance)
    : builder_(b) {
    prefetchStreams(b, work);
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
        // A lane outside the range reads the last element inside it, and drops what it gets.
        const Value nearest = minUnsigned(element, source(Type::I32, offsetof(AttributeSource, lastElement)));
        const Value inside =
            equal(nearest, element) & notEqual(source(Type::I32, offsetof(AttributeSource, hasElements)), 0);

        const Value first = source(Type::I64, offsetof(AttributeSource, address));
        const Value stride = source(Type::I32, offsetof(AttributeSource, strideBytes));
        fetch(location, attribute.format,
              attribute.isHuge != 0 ? Address{first + wideProduct(nearest, stride)} : Address{first, nearest * stride},
              inside);
    }
}

void VertexFetch::fetch(uint32_t location, VkFormat format, Address address, Value inside) {
    constexpr Access kInRange{.flags = kInvariant | kSafe};
    const FormatInfo& info = formatInfo(format);
    if (!info.is64Bit()) {
        TexelWords words = loadTexelWords(builder_, format, address, kInRange);
        for (Value& word : words) {
            word = word.isSet() ? select(inside, word, 0) : word;
        }
        locations_[location] = decodeTexel(builder_, format, words);
        return;
    }
    // 64-bit components are never converted or filled in, and the third and fourth go on in the next location.
    for (uint32_t word = 0; word < info.blockBytes / 4U; ++word) {
        locations_[location + word / 4][word % 4] =
            select(inside, builder_.load(Type::I32, address.plus(word * 4), kInRange), 0);
    }
}

Value VertexFetch::input(const InterfaceSlot& slot) const {
    const Type type = slot.kind == NumberKind::Float ? Type::F32 : Type::I32;
    const Value value = slot.location < kMaxVertexAttributes ? locations_[slot.location][slot.component] : Value();
    // With legacyVertexAttributes the format and the shader may disagree on the kind of number.
    return value.isSet() ? bitcast(value, type) : builder_.constant(type, 0);
}

} // namespace scoria::jit
