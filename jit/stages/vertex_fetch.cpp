#include "jit/stages/vertex_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "scoria/format.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

using namespace ir;

namespace {

Value wideProduct(Value a, Value b) {
    return convertUnsigned(a, Type::I64) * convertUnsigned(b, Type::I64);
}

/// Element `position` of the LaneNumbers at `member` of the work.
Value numberAt(Value work, size_t member, Value position) {
    Builder& b = work.builder();
    const Value offsets = b.field(Type::I64, work, member + offsetof(LaneNumbers, offsets));
    const Value offset = b.load(Type::I32, {offsets, position * 4}, kAlwaysThere);
    return b.field(Type::I32, work, member + offsetof(LaneNumbers, first)) +
           minUnsigned(offset, b.field(Type::I32, work, member + offsetof(LaneNumbers, lastOffset)));
}

void prefetchStreams(Builder& b, Value work) {
    constexpr int64_t kLineBytes = 64;
    const Value firstVertexIndex = numberAt(work, offsetof(VertexWork, vertexIndices), b.batch() * kLanes);
    b.forRange(0, b.field(Type::I32, work, offsetof(VertexWork, streamCount)), [&](Value number) {
        const Address stream{work, number * sizeof(VertexStream), offsetof(VertexWork, streams)};
        const Value stride = b.load(Type::I32, stream.plus(offsetof(VertexStream, strideBytes)), kAlwaysThere);
        const Value first = b.load(Type::I64, stream, kAlwaysThere) + wideProduct(firstVertexIndex, stride);
        for (int64_t at = 0; at < VertexStream::kBytes; at += kLineBytes) {
            b.prefetch(first, at);
        }
    });
}

} // namespace

VertexFetch::VertexFetch(Builder& b, const VertexFetchKey& key, Value work)
    : builder_(b), vertexIndex_(numberAt(work, offsetof(VertexWork, vertexIndices), b.invocation())),
      instance_(numberAt(work, offsetof(VertexWork, instances), b.invocation())) {
    prefetchStreams(b, work);
    for (uint32_t location = 0; location < kMaxVertexAttributes; ++location) {
        const AttributeKey& attribute = key[location];
        if (attribute.format == VK_FORMAT_UNDEFINED) {
            continue;
        }
        const auto source = [&](Type type, size_t member) {
            return b.field(type, work, offsetof(VertexWork, attributes) + location * sizeof(AttributeSource) + member);
        };

        Value element = vertexIndex_;
        if (attribute.rate != ElementRate::Vertex) {
            Value step = instance_;
            if (attribute.rate == ElementRate::DividedInstance) {
                const Value divisor = source(Type::I32, offsetof(AttributeSource, divisor));
                step = select(equal(divisor, 0), 0, divideUnsigned(instance_, divisor));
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
    const FormatInfo& info = formatInfo(format);
    if (!info.is64Bit()) {
        TexelWords words = loadTexelWords(builder_, format, address, kAlwaysThere);
        for (Value& word : words) {
            word = word.isSet() ? select(inside, word, 0) : word;
        }
        locations_[location] = decodeTexel(builder_, format, words);
        return;
    }
    // 64-bit components are never converted or filled in, and the third and fourth go on in the next location.
    for (uint32_t word = 0; word < info.blockBytes / 4U; ++word) {
        locations_[location + word / 4][word % 4] =
            select(inside, builder_.load(Type::I32, address.plus(word * 4), kAlwaysThere), 0);
    }
}

Value VertexFetch::input(const InterfaceSlot& slot) const {
    const Type type = slot.kind == NumberKind::Float ? Type::F32 : Type::I32;
    const Value value = slot.location < kMaxVertexAttributes ? locations_[slot.location][slot.component] : Value();
    // With legacyVertexAttributes the format and the shader may disagree on the kind of number.
    return value.isSet() ? bitcast(value, type) : builder_.constant(type, 0);
}

} // namespace scoria::jit
