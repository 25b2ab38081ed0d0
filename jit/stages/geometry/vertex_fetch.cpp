#include "jit/stages/geometry/vertex_fetch.hpp"

#include "base/format/format.hpp"
#include "jit/format/texel_codec.hpp"

#include <algorithm>

namespace scoria::jit {

using namespace ir;

namespace {

Value wideProduct(Value a, Value b) {
    return convertUnsigned(a, Type::I64) * convertUnsigned(b, Type::I64);
}

Value numberAt(Pointer<LaneNumbers> numbers, Value position) {
    const Value offset = (numbers[&LaneNumbers::offsets].follow() + position).load();
    return numbers[&LaneNumbers::first].load() + minUnsigned(offset, numbers[&LaneNumbers::lastOffset].load());
}

void prefetchStreams(Builder& b, Pointer<VertexWork> work) {
    constexpr int64_t kLineBytes = 64;
    const Value firstVertexIndex = numberAt(work[&VertexWork::vertexIndices], b.batch() * kLanes);
    b.forRange(0, work[&VertexWork::streamCount].load(), [&](Value number) {
        const Pointer<VertexStream> stream = work[&VertexWork::streams][number];
        const Value stride = stream[&VertexStream::strideBytes].load();
        const Value first = stream[&VertexStream::address].load() + wideProduct(firstVertexIndex, stride);
        for (int64_t at = 0; at < VertexStream::kBytes; at += kLineBytes) {
            b.prefetch(first, at);
        }
    });
}

/// The words of one attribute. A 64-bit one may have eight.
using AttributeWords = std::vector<Value>;

class AttributeReader {
public:
    AttributeReader(Pointer<VertexWork> work, uint32_t location, const AttributeKey& key)
        : b_(work.builder()), work_(work), source_(work[&VertexWork::attributes][location]), key_(key) {}

    [[nodiscard]] Value elementOf(Value instance) const {
        if (key_.rate == ElementRate::DividedInstance) {
            const Value divisor = source_[&AttributeSource::divisor].load();
            instance = select(equal(divisor, 0), 0, divideUnsigned(instance, divisor));
        }
        return work_[&VertexWork::firstInstance].load() + instance;
    }

    /// A lane outside the range reads the last element inside it, and drops what it gets.
    [[nodiscard]] AttributeWords readChecked(Value element) const {
        const Value nearest = minUnsigned(element, source_[&AttributeSource::lastElement].load());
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
        const Value first = work_[&VertexWork::vertexIndices][&LaneNumbers::first].load();
        const Address inRun{address() + wideProduct(first, stride()), b_.invocation() * stride()};
        b_.ifElse(isRun, [&] { keep(read(inRun, {.flags = kInvariant})); }, [&] { keep(readChecked(vertexIndex)); });
        AttributeWords words;
        std::ranges::transform(variables, std::back_inserter(words), &Variable::get);
        return words;
    }

private:
    [[nodiscard]] Value address() const { return source_[&AttributeSource::address].load(); }
    [[nodiscard]] Value stride() const { return source_[&AttributeSource::strideBytes].load(); }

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
    Pointer<VertexWork> work_;
    Pointer<AttributeSource> source_;
    AttributeKey key_;
};

} // namespace

VertexFetch::VertexFetch(const VertexFetchKey& key, std::span<const InterfaceSlot> inputs, Pointer<VertexWork> work)
    : builder_(work.builder()), vertexIndex_(numberAt(work[&VertexWork::vertexIndices], builder_.invocation())),
      instance_(numberAt(work[&VertexWork::instances], builder_.invocation())) {
    prefetchStreams(builder_, work);
    const Value isRun = builder_.batch() < work[&VertexWork::runBatches].load();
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
