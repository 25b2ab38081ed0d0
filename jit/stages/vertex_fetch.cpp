#include "jit/stages/vertex_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "scoria/format.hpp"
#include "scoria/geometry_abi.hpp"

#include <algorithm>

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

/// The words of one attribute. A 64-bit one may have eight.
using AttributeWords = std::vector<Value>;

class AttributeReader {
public:
    AttributeReader(Value work, uint32_t location, const AttributeKey& key)
        : b_(work.builder()), work_(work), location_(location), key_(key) {}

    [[nodiscard]] Value elementOf(Value instance) const {
        if (key_.rate == ElementRate::DividedInstance) {
            const Value divisor = source(Type::I32, offsetof(AttributeSource, divisor));
            instance = select(equal(divisor, 0), 0, divideUnsigned(instance, divisor));
        }
        return b_.field(Type::I32, work_, offsetof(VertexWork, firstInstance)) + instance;
    }

    /// A lane outside the range reads the last element inside it, and drops what it gets.
    [[nodiscard]] AttributeWords readChecked(Value element) const {
        const Value nearest = minUnsigned(element, source(Type::I32, offsetof(AttributeSource, lastElement)));
        AttributeWords words = read(key_.isHuge != 0 ? Address{address() + wideProduct(nearest, stride())}
                                                     : Address{address(), nearest * stride()},
                                    kAlwaysThere);
        for (Value& word : words) {
            word = select(equal(nearest, element), word, 0);
        }
        return words;
    }

    /// `isRun` says that the batch is one of the VertexWork's `runBatches`.
    [[nodiscard]] AttributeWords readVertex(Value vertexIndex, Value isRun) const {
        std::vector<Variable> variables((formatInfo(key_.format).blockBytes + 3) / 4);
        std::ranges::generate(variables, [&] { return b_.variable(b_.int32(0)); });
        const auto keep = [&](const AttributeWords& words) {
            for (size_t i = 0; i < variables.size(); ++i) {
                variables[i].set(words[i]);
            }
        };
        const Value first = b_.field(Type::I32, work_, offsetof(VertexWork, vertexIndices.first));
        const Address inRun{address() + wideProduct(first, stride()), b_.invocation() * stride()};
        b_.ifElse(isRun, [&] { keep(read(inRun, {.flags = kInvariant})); }, [&] { keep(readChecked(vertexIndex)); });
        AttributeWords words;
        std::ranges::transform(variables, std::back_inserter(words), &Variable::get);
        return words;
    }

private:
    [[nodiscard]] Value source(Type type, size_t member) const {
        return b_.field(type, work_, offsetof(VertexWork, attributes) + location_ * sizeof(AttributeSource) + member);
    }
    [[nodiscard]] Value address() const { return source(Type::I64, offsetof(AttributeSource, address)); }
    [[nodiscard]] Value stride() const { return source(Type::I32, offsetof(AttributeSource, strideBytes)); }

    [[nodiscard]] AttributeWords read(Address at, Access access) const {
        AttributeWords words;
        if (const FormatInfo& info = formatInfo(key_.format); info.is64Bit()) {
            for (uint32_t offset = 0; offset < info.blockBytes; offset += 4) {
                words.push_back(b_.load(Type::I32, at.plus(offset), access));
            }
        } else {
            std::ranges::copy_if(loadTexelWords(b_, key_.format, at, access), std::back_inserter(words), &Value::isSet);
        }
        return words;
    }

    Builder& b_;
    Value work_;
    uint32_t location_;
    AttributeKey key_;
};

} // namespace

VertexFetch::VertexFetch(Builder& b, const VertexFetchKey& key, std::span<const InterfaceSlot> inputs, Value work)
    : builder_(b), vertexIndex_(numberAt(work, offsetof(VertexWork, vertexIndices), b.invocation())),
      instance_(numberAt(work, offsetof(VertexWork, instances), b.invocation())) {
    prefetchStreams(b, work);
    const Value isRun = b.batch() < b.field(Type::I32, work, offsetof(VertexWork, runBatches));
    for (uint32_t location = 0; location < kMaxVertexAttributes; ++location) {
        const AttributeKey& attribute = key[location];
        if (attribute.format == VK_FORMAT_UNDEFINED) {
            continue;
        }
        const AttributeReader reader(work, location, attribute);
        decode(location, attribute.format,
               attribute.rate == ElementRate::Vertex ? reader.readVertex(vertexIndex_, isRun)
                                                     : reader.readChecked(reader.elementOf(instance_)));
    }
    // The same numbers must give the same results whichever format brought them ("Invariance Rules").
    for (const InterfaceSlot& slot : inputs) {
        if (slot.location < kMaxVertexAttributes) {
            locations_[slot.location][slot.component] = opaque(input(slot));
        }
    }
}

void VertexFetch::decode(uint32_t location, VkFormat format, std::span<const Value> words) {
    if (!formatInfo(format).is64Bit()) {
        TexelWords texel = {};
        std::ranges::copy(words, texel.begin());
        locations_[location] = decodeTexel(builder_, format, texel);
        return;
    }
    // 64-bit components are never converted or filled in, and the third and fourth go on in the next location.
    for (uint32_t word = 0; word < words.size(); ++word) {
        locations_[location + word / 4][word % 4] = words[word];
    }
}

Value VertexFetch::input(const InterfaceSlot& slot) const {
    const Type type = slot.kind == NumberKind::Float ? Type::F32 : Type::I32;
    const Value value = slot.location < kMaxVertexAttributes ? locations_[slot.location][slot.component] : Value();
    // With legacyVertexAttributes the format and the shader may disagree on the kind of number.
    return value.isSet() ? bitcast(value, type) : builder_.constant(type, 0);
}

} // namespace scoria::jit
